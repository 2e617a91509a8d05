/** What can be attached to a board's buses. Users write these, so the types are public. */

/** Each is taken modulo 256. */
export type Bytes = ArrayLike<number>;

export interface I2CDevice {
  /** The bytes of one `writeTo`. */
  write?(bytes: number[]): void;
  /** The answer to one `readFrom`. Bytes that are missing read as 255. */
  read?(count: number): Bytes | void;
}

export interface SPIDevice {
  /** Takes a byte, and gives the one that travels the other way meanwhile; 255 by default. */
  transfer(byte: number): number | void;
  /** Before the first byte since the select pin went low. */
  select?(): void;
  /** The select pin has gone high after at least one byte. */
  deselect?(): void;
}

export interface OneWireDevice {
  /** Its address, as `OneWire.search()` gives it: sixteen hexadecimal digits. */
  readonly rom: string;
  /** The board has addressed it, and a command follows. */
  select?(): void;
  /** Takes a byte that the board wrote, and may give bytes for the board to read next. */
  write(byte: number): Bytes | void;
  /** Whether it answers a search for alarms. */
  hasAlarm?(): boolean;
}

/** "no-acknowledge": the device has gone. "stuck-bus": it holds the data line low, so no device on its bus is heard. */
export type I2CFailure = "no-acknowledge" | "stuck-bus";

/** What a line reads when nothing drives it. */
export const FLOATING = 255;

export function padded(bytes: Bytes | void, count: number): number[] {
  return Array.from({ length: count }, (_, at) => (bytes?.[at] ?? FLOATING) & 255);
}
