/** Writes a record into memory, framed as `../framing.ts` says. */
import { WIRE_VERSION } from "../framing";
import type { int } from "../int";
import { load8, store8 } from "../machine";

/** `~`, the version, `*`, up to seven digits of checksum, and the line's end. */
export const FRAMING_BYTES = 12;
export const HEAD_BYTES = 2;

/** CRC-32, four bits at a time. */
const CRC_TABLE = new Int32Array([
  0x00000000, 0x1db71064, 0x3b6e20c8, 0x26d930ac, 0x76dc4190, 0x6b6b51f4, 0x4db26158, 0x5005713c, 0xedb88320,
  0xf00f9344, 0xd6d6a3e8, 0xcb61b38c, 0x9b64c2b0, 0x86d3d2d4, 0xa00ae278, 0xbdbdf21c,
]);

export function base64Length(byteCount: int): int {
  return ((4 * byteCount + 2) / 3) | 0;
}

/** With no padding. Returns where it ends. */
export function writeBase64(to: int, from: int, byteCount: int): int {
  const end = to + base64Length(byteCount);
  const sourceEnd = from + byteCount;
  let source = from;
  let bits = 0;
  let bitCount = 0;
  for (let at = to; at !== end; at++) {
    if (bitCount < 6) {
      bits = (bits << 8) | (source === sourceEnd ? 0 : load8(source++));
      bitCount += 8;
    }
    bitCount -= 6;
    store8(at, base64Digit((bits >>> bitCount) & 63));
  }
  return end;
}

/** A to Z, a to z, 0 to 9, then + and /. A table would take twice the room. */
function base64Digit(value: int): int {
  if (value < 26) return value + "A".charCodeAt(0);
  if (value < 52) return value + ("a".charCodeAt(0) - 26);
  if (value < 62) return value + ("0".charCodeAt(0) - 52);
  return 4 * value + ("+".charCodeAt(0) - 4 * 62);
}

/** The record lies from `start + HEAD_BYTES` to `end`. Returns the length of the whole line. */
export function frameRecord(start: int, end: int): int {
  store8(start, "~".charCodeAt(0));
  store8(start + 1, "0".charCodeAt(0) + WIRE_VERSION);
  let crc = -1;
  for (let at = start + HEAD_BYTES; at !== end; at++) {
    crc ^= load8(at);
    crc = (crc >>> 4) ^ CRC_TABLE[crc & 15];
    crc = (crc >>> 4) ^ CRC_TABLE[crc & 15];
  }
  store8(end, "*".charCodeAt(0));
  writeBase36(end + 1, ~crc);
  store8(end + 8, "\r".charCodeAt(0));
  store8(end + 9, "\n".charCodeAt(0));
  return end + 10 - start;
}

/** Seven digits, of the word taken as unsigned. */
function writeBase36(to: int, word: int): void {
  let rest = word;
  for (let place = 7; place--;) {
    // Halved first, since division is signed.
    const quotient = ((rest >>> 1) / 18) | 0;
    const digit = rest - quotient * 36;
    store8(to + place, digit + (digit < 10 ? "0".charCodeAt(0) : "a".charCodeAt(0) - 10));
    rest = quotient;
  }
}
