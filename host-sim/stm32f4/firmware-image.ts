/** Espruino's firmware files, as published (the bootloader, a gap, then the firmware) or as its `make` leaves them. */
import { readBytes } from "../../formats/files/text";
import { InputError } from "../../formats/input-error";
import { RAM_START } from "../cortex-m/memory";
import { FLASH_BYTES, FLASH_START, type Part, STM32F401, STM32F411 } from "./parts";

/** Places in flash are offsets. From the firmware's boards/PICO_R1_3.py and boards/ESPRUINOWIFI.py. */
export interface Layout {
  /** `process.env.BOARD` */
  boardId: string;
  part: Part;
  firmwareAt: number;
  storageAt: number;
  storageBytes: number;
}

const LAYOUTS: Layout[] = [
  { boardId: "PICO_R1_3", part: STM32F401, firmwareAt: 0x10000, storageAt: 0x4000, storageBytes: 0xc000 },
  {
    boardId: "ESPRUINOWIFI",
    part: STM32F411,
    firmwareAt: 0x20000,
    storageAt: 0x10000,
    storageBytes: 0x10000,
  },
];

export interface FirmwareImage extends Layout {
  file: string;
  /** From the firmware's vector table on. The bootloader only waits for USB, and is left out. */
  bytes: Buffer;
  /** Such as "2v29" or "2v29.277", if the file says. */
  version?: string;
}

export const WHICH_FILE =
  "Get espruino_VERSION_pico_1r3.bin (or espruino_VERSION_wifi.bin), 2v29 or later, from espruino.com/Download.";

const OTHER_KINDS: [start: RegExp, kind: string][] = [
  [/^PK/, "a zip archive, so unpack it first"],
  [/^.ELF/, "an ELF file, and not the .bin that is made from it"],
  [/^:[0-9A-F]{10}/i, "in Intel HEX, which Espruino uses for other boards"],
  [/^\s*</, "a web page, as a failed download leaves one"],
];
/** Room for a zip of all boards' images, so that it gets its own message. */
const MOST_FILE_BYTES = 64 << 20;
/** As a bad copy leaves one. A sound image has no run a fifth as long. */
const BLANK_STRETCH = /\0{512}|\xff{512}/;
const STARTUP_CODE_BYTES = 128;

export function readFirmwareImage(file: string): FirmwareImage {
  const whole = readBytes(file, "firmware image", MOST_FILE_BYTES);
  const refuse = (fault: string): never => {
    throw new InputError(`The firmware image ${file} is ${fault}. ${WHICH_FILE}`);
  };
  const text = whole.toString("latin1");
  const otherKind = OTHER_KINDS.find(([start]) => start.test(text.slice(0, 64)))?.[1];
  if (whole.length === 0 || otherKind) refuse(otherKind ?? "empty");

  for (const layout of LAYOUTS) {
    const bytes = [whole, whole.subarray(layout.firmwareAt)].find((each) => startsFirmware(each, layout));
    if (!bytes) continue;
    const needed = statedLength(bytes, layout);
    if (bytes.length < needed) refuse(`cut short: its firmware has ${bytes.length} bytes, and needs more`);
    if (BLANK_STRETCH.test(bytes.toString("latin1", 0, needed))) refuse("damaged: a stretch of it is blank");
    if (!text.includes(`${layout.boardId}\0`)) continue;
    if (bytes.length > FLASH_BYTES - layout.firmwareAt) refuse("larger than the board's flash");
    return { ...layout, file, bytes, version: /\b\dv\d\d(\.\d+)?(?=[\0 ])/.exec(text)?.[0] };
  }
  if (LAYOUTS.some(({ boardId }) => text.includes(`${boardId}\0`)))
    refuse("damaged: it has no sound vector table");
  return refuse(
    text.includes("Espruino") ? "not the whole firmware of a Pico or a WiFi" : "not Espruino's firmware",
  );
}

/** A vector table begins with the top of the stack, and then the address of the start-up code. */
function startsFirmware(bytes: Buffer, layout: Layout): boolean {
  if (bytes.length < 8 || bytes.readUInt32LE(0) !== RAM_START + layout.part.ramBytes) return false;
  const entry = bytes.readInt32LE(4) & ~FLASH_START;
  return entry % 2 === 1 && entry > layout.firmwareAt && entry < FLASH_BYTES;
}

/**
 * The file has no length or checksum. But it ends with the variables' first values, and the start-up code
 * that copies those holds three constants: where they are, and the start and the end of their place in RAM.
 */
function statedLength(bytes: Buffer, { firmwareAt }: Layout): number {
  const offsetOf = (at: number): number => (bytes.readInt32LE(at) & ~FLASH_START) - firmwareAt;
  const entry = offsetOf(4) & ~3;
  const end = entry + STARTUP_CODE_BYTES;
  for (let at = entry + 4; at < end && at + 8 <= bytes.length; at += 4)
    if (bytes.readUInt32LE(at) === RAM_START)
      return offsetOf(at - 4) + bytes.readUInt32LE(at + 4) - RAM_START;
  return end;
}
