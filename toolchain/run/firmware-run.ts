/** A build on the real firmware, as `dvs run` watches it: in the same terms as on the model of Espruino. */
import { InputError } from "../../formats/input-error";
import { type Board, topPoint } from "../../hal/description";
import { FirmwareBoard } from "../../host-sim/stm32f4/firmware-board";
import { type FirmwareImage, WHICH_FILE } from "../../host-sim/stm32f4/firmware-image";
import type { Alarm, Timeline } from "../../host-sim/cortex-m/timeline";
import { factsOf } from "../../host-sim/model/board/facts";
import { BitBanging } from "../../host-sim/world/bit-banging";
import { randomStream, type Signals } from "../../host-sim/world/signals";
import { World } from "../../host-sim/world/world";
import type { CodePlace, EmulatorOptions } from "../../host-sim/model/emulator";
import type { Canvas } from "../../host-sim/model/library/canvas";
import { PowerMeter, type Residency } from "../../host-sim/model/machine/power-meter";
import { wireInputs, wireOutputs } from "../../host-sim/world/chip-wiring";
import type { Build } from "../build/build";
import { BUS_PROBE_CODE, BUS_PROBE_FILE, BusProbe } from "./bus-probe";
import { JobProbe, PROBE_CODE } from "./job-probe";
import { SCREEN_PROBE, SCREEN_PROBE_CODE, SCREEN_PROBE_FILE, ScreenProbe } from "./screen";

type Options = Pick<EmulatorOptions, "seed" | "inputs" | "usb"> &
  Required<Pick<EmulatorOptions, "patienceSeconds" | "onJob">>;

/** As the firmware prints an exception that nothing caught: the message, and then where it was. */
const UNCAUGHT = /Uncaught ([^\r\n]*)\r\n((?:(?!Uncaught)[^\n]*\n){0,2}?[^\n]*\.bootcde:[^\n]*\n)/g;
const KEPT_CHARACTERS = 1000;
const PLACE_SAMPLES = 500;
const PLACE_SAMPLE_SECONDS = 20e-6;
/** Reads, computes and prints. The console is there one second after power-up. */
const SELF_TEST = { code: "print(JSON.stringify([6*7,'ab'.length/4]))", prints: "[42,0.5]", seconds: 1.5 };

export class FirmwareRun {
  readonly chip: PowerMeter;
  readonly world: World;
  readonly signals: Signals;
  readonly notModelled = new Map<string, CodePlace | undefined>();
  readonly uncaught: { message: string; stack: string }[] = [];
  /** Set once code has run past the patience with neither a sleep nor a new job, or the core has met a fault. */
  stuck?: { place?: CodePlace; fault?: string };
  private readonly board: FirmwareBoard;
  private readonly probe: JobProbe;
  private jobAt = 0;
  private firstJob?: { resets: number; frame: number; wokeAt: number };
  private recentText = "";
  private screenProbe?: ScreenProbe;
  private alarm?: Alarm;

  constructor(
    private readonly build: Build,
    private readonly image: FirmwareImage,
    private readonly options: Options,
  ) {
    const { seed = 1, inputs = {} } = options;
    const world = (this.world = new World(inputs, seed, {
      now: () => this.seconds,
      lacks: (what) => this.lacks(what),
    }));
    this.signals = world.signals;
    this.board = new FirmwareBoard(image, {
      instantDma: true,
      // The firmware seeds Math.random from this noise.
      referenceNoise: (randomStream(seed)() * 2 ** 32) | 0,
      analog: (pin) => world.measure(pin),
      i2c: () => world.i2c.newBus(),
      spi: (bytes) => world.spi.exchange(bytes),
    });
    this.board.storeBootCode(build.stored.toString("latin1") + PROBE_CODE, {
      [BUS_PROBE_FILE]: BUS_PROBE_CODE,
    });
    if (options.usb) this.board.useUsb();
    const pinNames = factsOf(build.board).pins.map(({ name }) => name);
    new BusProbe(this.board, new BitBanging(this.board.chip, world), pinNames);
    this.probe = new JobProbe(this.board.chip, (task, frame) => this.noteJob(task, frame));
    this.chip = new TimelineMeter(build.board, this.board.chip.timeline);
    wireInputs(this.board.chip, this.signals);
    wireOutputs(this.board.chip, world.outputs);
    for (const [port, line] of Object.entries(this.board.chip.serial))
      line.onByte ??= (byte) => world.onSerial?.(port, String.fromCharCode(byte));
  }

  get seconds(): number {
    return this.board.chip.seconds;
  }

  /** By the watchdog, `E.reboot` or `load`. */
  get resets(): number {
    return this.board.resets + this.probe.reloads;
  }

  get garbledBytes(): number {
    return Object.values(this.board.chip.serial).reduce((sum, line) => sum + line.counts.garbled, 0);
  }

  /** Returns the bytes that left the console's port, one character each. */
  run(seconds: number): string {
    const { chip } = this.board;
    const text = this.board.run(seconds);
    this.chip.settle();
    for (const what of chip.unmodelled) this.lacks(what);
    for (const what of chip.misuses.keys()) this.lacks(`what a chip does when ${what}`);
    this.findUncaught(text);
    if (chip.fault) this.stuck ??= { fault: chip.fault.message, place: this.placeOfLastRead() };
    else if (this.seconds > Math.max(this.chip.wokeAt, this.jobAt) + this.options.patienceSeconds)
      this.stuck ??= { place: this.placeOfLoop() };
    return text;
  }

  /** Starts sending bytes to a serial port, by default the console's, at its baud rate. */
  send(bytes: string, port?: string): void {
    if (port === undefined) return this.board.send(bytes);
    const line = Object.entries(this.board.chip.serial).find(([name]) => name === port)?.[1];
    if (line) line.send(Buffer.from(bytes, "latin1"));
    else this.lacks(`what arrives on ${port}`);
  }

  /** Calls `action` at that very time. A new call replaces the last. */
  at(seconds: number, action: () => void): void {
    this.alarm?.set(Infinity);
    this.alarm = this.board.chip.timeline.alarm(action);
    this.alarm.set(seconds);
  }

  /** Before power-up, for `screen`. The app can tell: it costs a file, and a few dozen blocks of memory. */
  watchScreen(): void {
    this.screenProbe = new ScreenProbe(this.board.chip);
    this.board.chip.attach("the probe of the screen", this.screenProbe, SCREEN_PROBE);
    this.board.addFile(SCREEN_PROBE_FILE, SCREEN_PROBE_CODE);
  }

  screen(): Canvas | undefined {
    return this.screenProbe?.canvas();
  }

  /** From Storage. */
  readFile(name: string): Buffer | undefined {
    return this.board.readFile(name);
  }

  residency(): Residency[] {
    return this.chip.residency();
  }

  /** For when a run has failed: an image has no checksum, so damage shows only in what it does. */
  refuseDamagedImage(): void {
    const board = new FirmwareBoard(this.image);
    board.storeBootCode(SELF_TEST.code);
    if (board.run(SELF_TEST.seconds).includes(SELF_TEST.prints)) return;
    const fault = board.chip.fault
      ? `it crashes with ${board.chip.fault.message}`
      : "it does not run even one line";
    throw new InputError(`The firmware image ${this.image.file} is damaged: ${fault}. ${WHICH_FILE}`);
  }

  private noteJob(task: number, knownFrame: number | undefined): void {
    const { build, resets } = this;
    const { releaseCycles, dispatchCycles, switchSeconds } = build.board.costs;
    // An interpreter that other work has kept awake did not wake for this frame.
    const wokeAt = Math.max(
      this.chip.wokeAt,
      this.seconds - switchSeconds - (releaseCycles + dispatchCycles) / topPoint(build.board).hz,
    );
    if (this.firstJob?.resets !== resets)
      this.firstJob = { resets, frame: knownFrame ?? build.offset[task], wokeAt };
    const framesSince = Math.floor((this.seconds - this.firstJob.wokeAt) / build.frameSeconds);
    this.jobAt = this.seconds;
    this.options.onJob(task, knownFrame ?? this.firstJob.frame + framesSince, wokeAt);
  }

  private lacks(what: string): void {
    if (!this.notModelled.has(what)) this.notModelled.set(what, undefined);
  }

  private findUncaught(text: string): void {
    let end = 0;
    this.recentText += text;
    for (const { 0: whole, 1: message, 2: stack, index } of text ? this.recentText.matchAll(UNCAUGHT) : []) {
      this.uncaught.push({ message, stack });
      end = index + whole.length;
    }
    this.recentText = this.recentText.slice(end).slice(-KEPT_CHARACTERS);
  }

  private placeOfLoop(): CodePlace | undefined {
    for (let sample = 0; sample < PLACE_SAMPLES; sample++) {
      const place = this.placeOfLastRead();
      if (place && this.build.placeOf(`.bootcde:${place.line}:${place.column}`)) return place;
      this.board.run(PLACE_SAMPLE_SECONDS);
    }
    return undefined;
  }

  private placeOfLastRead(): CodePlace | undefined {
    const offset = this.board.bootCodeOffset;
    if (offset < 0 || offset >= this.build.code.length) return undefined;
    const lines = this.build.code.slice(0, offset).split("\n");
    return { line: lines.length, column: lines.at(-1)!.length + 1 };
  }
}

class TimelineMeter extends PowerMeter {
  constructor(
    board: Board,
    private readonly timeline: Timeline,
  ) {
    super(board);
    timeline.onStretch = (...stretch) => this.account(...stretch);
  }

  settle(): void {
    this.timeline.settle();
  }
}
