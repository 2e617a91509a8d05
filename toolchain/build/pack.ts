/** Packs what `hal/native/unpack/` unpacks. */
import * as format from "../../hal/native/unpack/format";
import { CHANCE_BITS, codeByte, forget } from "../../hal/native/unpack/predict";

export interface Piece {
  bytes: Uint8Array;
  isMachineCode: boolean;
}

/** The firmware's token for a string that is given by its length and its bytes (src/jslex.h). */
const RAW_STRING = 0xd2;

export function piecesOf(bytes: Uint8Array, isMachineCode: boolean): Piece[] {
  const count = Math.ceil(bytes.length / format.PIECE_BYTES);
  return Array.from({ length: count }, (_, index) => ({
    bytes: bytes.subarray(index * format.PIECE_BYTES, (index + 1) * format.PIECE_BYTES),
    isMachineCode,
  }));
}

/** The digits of each piece, a character for each. They can be unpacked only in this order. */
export function pack(pieces: Piece[], printable: boolean): string[] {
  forget();
  return pieces.map((piece) => {
    const digits = digitsOf(piece, printable ? format.PRINTABLE_RADIX : 256);
    if (digits.length > format.PIECE_DIGITS) throw new Error("A piece of the kernel has grown by packing.");
    return String.fromCharCode(...(printable ? digits.map(printableCode) : digits));
  });
}

export function literalOf(digits: string, printable: boolean): string {
  if (printable) return `"${digits}"`;
  return String.fromCharCode(RAW_STRING, digits.length & 255, digits.length >> 8) + digits;
}

function printableCode(digit: number): number {
  const code = digit + format.FIRST_PRINTABLE;
  return code === format.BACKSLASH ? format.FOR_BACKSLASH : code;
}

/** The number is the low end of the last range. */
function digitsOf({ bytes, isMachineCode }: Piece, radix: number): number[] {
  const digits: number[] = [];
  let range = 1;
  const writeBit = (bit: number, chance: number): number => {
    for (; range < format.LEAST_RANGE; range *= radix) digits.push(0);
    const split = (range >> CHANCE_BITS) * chance;
    range = bit ? split : range - split;
    for (let at = digits.length - 1, carry = bit ? 0 : split; carry > 0; at--) {
      const sum = digits[at] + carry;
      digits[at] = sum % radix;
      carry = Math.floor(sum / radix);
    }
    return bit;
  };
  const writeByte = (byte: number, place: number): void => {
    let shift = 8;
    codeByte(place, (chance) => writeBit((byte >> --shift) & 1, chance));
  };
  const swap = Number(isMachineCode);
  const length = bytes.length + (bytes.length & swap);
  const head = 2 * length + swap;
  writeByte(head >> 8, 0);
  writeByte(head & 255, 0);
  for (let at = 0; at < length; at++) writeByte(bytes[at ^ swap] ?? 0, at & swap);
  return digits;
}
