/*
 * On the wire a record is `~`, the format's version, the record, `*`, the CRC-32 of the record in base 36,
 * and a line end. Records are printable ASCII without `~` or `*`, so any terminal can capture them.
 */
export const WIRE_VERSION = 3;

export const RECORD_HEAD = "~" + WIRE_VERSION;

export function recordTail(crc32: number): string {
  return "*" + crc32.toString(36) + "\r\n";
}

export function framed(record: string, crc32: number): string {
  return RECORD_HEAD + record + recordTail(crc32);
}

/** The HAL's own records: the scheduler was halted; so many characters of the app's output were dropped. */
export const HALTED = "H";
export const OUTPUT_DROPPED = "O";
/** The same, with the count as a word. */
export const OUTPUT_DROPPED_WORD = "D";
/** In their place, from a build that sends no records. */
export const OUTPUT_DROPPED_TEXT = "(output dropped)";
/** The board is not as its driver assumes. A sentence follows. */
export const FAULT = "X";
