/** The entry of the machine code that unpacks the rest. `format.ts` describes a piece. */
import type { int } from "../../int";
import { load8, store8 } from "../../machine";
import { digits } from "./board-setup";
import * as format from "./format";
import { CHANCE_BITS, codeByte } from "./predict";

export { forget } from "./predict";

let nextDigit: int;
let range: int;
/** Where in the range the piece's number lies. */
let value: int;

/** Returns how many bytes it wrote. */
export function unpack(from: int, to: int): int {
  nextDigit = from;
  range = 1;
  value = 0;
  const head = (codeByte(0, readBit) << 8) | codeByte(0, readBit);
  const swap = head & 1;
  for (let at = 0; at < head >> 1; at++) store8(to + (at ^ swap), codeByte(at & swap, readBit));
  return head >> 1;
}

function readBit(chance: int): int {
  const radix = digits.arePrintable ? format.PRINTABLE_RADIX : 256;
  while (range < format.LEAST_RANGE) {
    range *= radix;
    value = value * radix + digitOf(load8(nextDigit++));
  }
  const split = (range >> CHANCE_BITS) * chance;
  if (value < split) {
    range = split;
    return 1;
  }
  range -= split;
  value -= split;
  return 0;
}

function digitOf(code: int): int {
  if (!digits.arePrintable) return code;
  return (code === format.FOR_BACKSLASH ? format.BACKSLASH : code) - format.FIRST_PRINTABLE;
}
