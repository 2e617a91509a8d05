/** Places in the core's register file. The flags follow r0 to r15, each in the form that is cheapest to set. */

export const SP = 13;
export const LR = 14;
export const PC = 15;
/** Set when negative. */
export const N = 16;
/** Set when zero. */
export const Z = 17;
/** 0 or 1. */
export const C = 18;
/** Set when negative. */
export const V = 19;
/** Saturation: 0 or 1. */
export const Q = 20;
/** A bit for each byte of a parallel addition. */
export const GE = 21;
export const FPSCR = 22;
export const REGISTER_COUNT = 23;

export function readApsr(r: Int32Array): number {
  const flags = (r[N] < 0 ? 8 : 0) | (r[Z] === 0 ? 4 : 0) | (r[C] << 1) | (r[V] >>> 31);
  return (flags << 28) | (r[Q] << 27) | (r[GE] << 16);
}

/** Takes N, Z, C and V from the top four bits. */
export function writeFlags(r: Int32Array, word: number): void {
  r[N] = word;
  r[Z] = ~word & (1 << 30);
  r[C] = (word >>> 29) & 1;
  r[V] = word << 3;
}

export function writeApsr(r: Int32Array, word: number): void {
  writeFlags(r, word);
  r[Q] = (word >>> 27) & 1;
  r[GE] = (word >>> 16) & 15;
}
