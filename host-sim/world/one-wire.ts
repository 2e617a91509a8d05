/** A 1-Wire bus, slot by slot: the commands that find and address a device (Maxim's application notes 126 and 187). */
import { type Bytes, type OneWireDevice } from "./devices";

const Command = { READ_ROM: 0x33, MATCH_ROM: 0x55, SKIP_ROM: 0xcc, SEARCH: 0xf0, ALARM_SEARCH: 0xec };

/** Yields the bit that the device offers in the next slot, where 1 leaves the line alone, and gets the bit that the board sent. */
type Talk<Result = void> = Generator<number, Result, number>;

export class OneWireBus {
  private readonly devices = new Map<string, OneWireDevice>();
  private talks: { talk: Talk; next: IteratorResult<number, void> }[] = [];

  attach(device: OneWireDevice): void {
    this.devices.set(device.rom, device);
  }

  detach(rom: string): void {
    this.devices.delete(rom);
    this.talks = [];
  }

  /** What the line shows in the next slot, if the board leaves it alone. */
  get offered(): number {
    return this.talks.reduce((line, { next }) => line & (next.value ?? 1), 1);
  }

  /** True if a device is there. */
  reset(): boolean {
    this.talks = [...this.devices.values()].map(converse).map((talk) => ({ talk, next: talk.next() }));
    return this.talks.length > 0;
  }

  /** The board sends a bit, or sends 1 to read. Returns what it reads. */
  slot(bit: number): number {
    const line = bit & this.offered;
    for (const each of this.talks) each.next = each.talk.next(bit);
    return line;
  }
}

/** The checksum of a ROM or a scratchpad. */
export function crc8(bytes: Iterable<number>): number {
  let crc = 0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ (crc & 1 ? 0x8c : 0);
  }
  return crc;
}

function* converse(device: OneWireDevice): Talk {
  if (!(yield* isAddressed(device))) return;
  device.select?.();
  for (;;) for (const bit of bitsOf(device.write(yield* receive()) ?? [])) yield bit;
}

function* isAddressed(device: OneWireDevice): Talk<boolean> {
  const command = yield* receive();
  if (command === Command.SKIP_ROM) return true;
  const searches = command === Command.SEARCH || (command === Command.ALARM_SEARCH && device.hasAlarm?.());
  if (!searches && command !== Command.MATCH_ROM && command !== Command.READ_ROM) return false;
  for (const bit of bitsOf(Buffer.from(device.rom, "hex"))) {
    if (command !== Command.MATCH_ROM) yield bit;
    if (searches) yield bit ^ 1;
    if (command !== Command.READ_ROM && (yield 1) !== bit) return false;
  }
  return true;
}

function* receive(): Talk<number> {
  let byte = 0;
  for (let bit = 0; bit < 8; bit++) byte |= (yield 1) << bit;
  return byte;
}

/** The lowest first. */
export function bitsOf(bytes: Bytes): number[] {
  return Array.from({ length: 8 * bytes.length }, (_, at) => (bytes[at >> 3] >> (at & 7)) & 1);
}
