/** The firmware on host-sim/stm32f4/, with the same surroundings as the rig gives it. */
import { FirmwareBoard } from "../host-sim/stm32f4/firmware-board";
import { type FirmwareImage, readFirmwareImage } from "../host-sim/stm32f4/firmware-image";
import type { BoardOptions, BoardRun } from "./board";

const STIMULI_START_SECONDS = 4;

let image: FirmwareImage | undefined;

export function firmwareImage(): FirmwareImage {
  return (image ??= readFirmwareImage(process.env.ESPRUINO_FIRMWARE!));
}

export function runOnChip(code: string, seconds: number, options: BoardOptions = {}): BoardRun {
  const { cyclesPerInstruction, rtcError, wave, serial2, typed = [] } = options;
  const board = new FirmwareBoard(firmwareImage(), { cyclesPerInstruction, rtcError });
  const { timeline, pins, serial, rcc, misuses } = board.chip;
  const edges: BoardRun["edges"] = [];
  if (options.storage) board.storage = options.storage;
  else board.storeBootCode(code);
  if (options.watchPins) pins.watch((pin, high, at) => edges.push({ seconds: at, pin, level: high ? 1 : 0 }));
  if (wave) driveWave(board.chip, wave);
  if (serial2) {
    serial.Serial2.followsPort = false;
    timeline.alarm(() => serial.Serial2.send(Buffer.from(serial2))).set(STIMULI_START_SECONDS);
  }
  for (const [at, text] of typed) timeline.alarm(() => board.send(text)).set(at);

  const output = board.run(seconds);
  if (board.chip.fault)
    throw new Error(`the firmware crashed: ${board.chip.fault.message}\n${output.slice(-400)}`);
  const report = {
    seconds: board.chip.seconds,
    ...rcc.counts,
    garbledBytes: serial.Serial1.counts.garbled,
    serial2Sent: serial.Serial2.counts.sent,
    serial2Lost: serial.Serial2.counts.lost,
    residency: timeline.residency(),
    misuses: [...misuses.keys()],
    resets: board.resets,
  };
  return { output, report, edges, storage: board.storage };
}

function driveWave(
  { timeline, pins }: FirmwareBoard["chip"],
  { pin, periodMs }: Required<BoardOptions>["wave"],
): void {
  let flips = 0;
  const flip = timeline.alarm(() => {
    pins.drive(pin, flips % 2 === 0);
    flip.set(STIMULI_START_SECONDS + (++flips * periodMs) / 2000);
  });
  pins.drive(pin, false);
  flip.set(STIMULI_START_SECONDS);
}
