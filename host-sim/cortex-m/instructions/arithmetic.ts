/** What translated code calls, as `help`, for sums too long to write out. Those that take `r` may set Q or GE. */
import { GE, Q } from "../registers";
import { Shift } from "./alu";

const INT_MIN = -(2 ** 31);
const INT_MAX = 2 ** 31 - 1;

/** The last bit to leave in a shift by 1 to 255. */
export function shiftCarry(type: number, value: number, amount: number): number {
  if (type === Shift.ROR) return (value >>> (amount - 1)) & 1;
  if (amount > 32) return type === Shift.ASR ? value >>> 31 : 0;
  return (value >>> (type === Shift.LSL ? 32 - amount : amount - 1)) & 1;
}

export function reverseInHalves(value: number): number {
  return ((value & 0x00ff00ff) << 8) | ((value >>> 8) & 0x00ff00ff);
}

export function reverseBytes(value: number): number {
  return reverseInHalves((value << 16) | (value >>> 16));
}

export function reverseSignedHalf(value: number): number {
  return reverseBytes(value) >> 16;
}

export function reverseBits(value: number): number {
  let result = 0;
  for (let bit = 0; bit < 32; bit++) result = (result << 1) | ((value >>> bit) & 1);
  return result;
}

/** The top word of a 64-bit product. */
export function unsignedHigh(a: number, b: number): number {
  const low = (a >>> 0) * (b & 0xffff);
  return (((a >>> 0) * (b >>> 16) + Math.floor(low / 0x10000)) / 0x10000) | 0;
}

export function signedHigh(a: number, b: number): number {
  return (unsignedHigh(a, b) - (a < 0 ? b : 0) - (b < 0 ? a : 0)) | 0;
}

export function topWord(addend: number, sign: number, a: number, b: number, rounds: number): number {
  const sum = (BigInt(addend) << 32n) + BigInt(sign * a) * BigInt(b) + (BigInt(rounds) << 31n);
  return Number(BigInt.asIntN(32, sum >> 32n));
}

export function noteOverflow(r: Int32Array, sum: number): number {
  if (sum < INT_MIN || sum > INT_MAX) r[Q] = 1;
  return sum | 0;
}

export function saturate(r: Int32Array, value: number, least: number, most: number): number {
  if (value < least || value > most) r[Q] = 1;
  return clamp(value, least, most) | 0;
}

export function saturateHalves(r: Int32Array, value: number, least: number, most: number): number {
  return fromLanes(16, (index) => saturate(r, lane(value, 16, index, true), least, most));
}

export function addSaturating(r: Int32Array, a: number, b: number, sign: number, factor: number): number {
  return saturate(r, a + sign * saturate(r, factor * b, INT_MIN, INT_MAX), INT_MIN, INT_MAX);
}

export function addBytesToHalves(halves: number, bytes: number, signed: boolean): number {
  return fromLanes(16, (index) => lane(halves, 16, index, false) + lane(bytes, 8, 2 * index, signed));
}

export function selectBytes(ge: number, a: number, b: number): number {
  return fromLanes(8, (index) => lane((ge >> index) & 1 ? a : b, 8, index, false));
}

export function byteDistance(a: number, b: number): number {
  return [0, 1, 2, 3].reduce(
    (sum, index) => sum + Math.abs(lane(a, 8, index, false) - lane(b, 8, index, false)),
    0,
  );
}

/**
 * The parallel additions and subtractions.
 * @param op 0 ADD8, 1 ADD16, 2 ASX, 4 SUB8, 5 SUB16, 6 SAX
 * @param kind 0 wraps and sets GE, 1 saturates, 2 halves
 */
export function parallel(
  r: Int32Array,
  op: number,
  unsigned: number,
  kind: number,
  a: number,
  b: number,
): number {
  const width = op & 3 ? 16 : 8;
  const crossed = (op & 2) !== 0;
  const least = unsigned ? 0 : -(2 ** (width - 1));
  if (kind === 0) r[GE] = 0;
  return fromLanes(width, (index) => {
    const subtracts = op >= 4 !== (crossed && index === 0);
    const other = lane(b, width, crossed ? 1 - index : index, !unsigned);
    const sum = lane(a, width, index, !unsigned) + (subtracts ? -other : other);
    if (kind) return kind === 1 ? clamp(sum, least, least + 2 ** width - 1) : sum >> 1;
    if (sum >= (unsigned && !subtracts ? 2 ** width : 0))
      r[GE] |= width === 8 ? 1 << index : 3 << (2 * index);
    return sum;
  });
}

/** N, Z, C and V, in the top four bits. */
export function compareFloats(a: number, b: number): number {
  return (a === b ? 0b0110 : a < b ? 0b1000 : a > b ? 0b0010 : 0b0011) << 28;
}

export function roundToEven(value: number): number {
  const rounded = Math.round(value);
  return rounded - value === 0.5 && rounded % 2 ? rounded - 1 : rounded;
}

const double = new Float64Array(1);
const doubleBits = new BigInt64Array(double.buffer);

/** A sum rounded to odd, so that rounding it again, to single precision, is the same as rounding once. */
export function fusedSum(a: number, b: number): number {
  const sum = (double[0] = a + b);
  const fromB = sum - a;
  const error = a - (sum - fromB) + (b - fromB);
  if (error && !(doubleBits[0] & 1n)) doubleBits[0] += error > 0 === sum > 0 ? 1n : -1n;
  return double[0];
}

function clamp(value: number, least: number, most: number): number {
  return Math.max(least, Math.min(value, most));
}

function lane(word: number, width: number, index: number, signed: boolean): number {
  const atTop = word << (32 - width * (index + 1));
  return signed ? atTop >> (32 - width) : atTop >>> (32 - width);
}

function fromLanes(width: number, valueOf: (index: number) => number): number {
  let word = 0;
  for (let index = 0; index < 32 / width; index++)
    word |= (valueOf(index) & (2 ** width - 1)) << (width * index);
  return word;
}
