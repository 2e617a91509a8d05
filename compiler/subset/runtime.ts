/** What takes more than an instruction or two. It is compiled like any other code, and only if it is used. */
export const RUNTIME_SOURCE = `
declare function readSpecial(special: int): int;
declare function writeSpecial(special: int, value: int): void;
declare function disableInterrupts(): void;
const IPSR = 5;
const PRIMASK = 16;
const BASEPRI = 17;
const BASEPRI_MAX = 18;
const HIGHEST_MASKED_PRIORITY = 0x20;

export function maskInterrupts(): int {
  if (readSpecial(IPSR)) {
    const priority = readSpecial(BASEPRI);
    writeSpecial(BASEPRI_MAX, HIGHEST_MASKED_PRIORITY);
    return ~priority;
  }
  const mask = readSpecial(PRIMASK);
  disableInterrupts();
  return mask;
}
export function restoreInterrupts(token: int): void {
  if (token < 0) writeSpecial(BASEPRI, ~token);
  else writeSpecial(PRIMASK, token);
}
export function floor(x: number): number {
  // From 2^23 on, every float is whole.
  if (!(Math.abs(x) < 8388608)) return x;
  const whole: number = x | 0;
  return whole > x ? whole - 1 : whole;
}
export function ceil(x: number): number {
  return -floor(-x);
}
export function round(x: number): number {
  const whole = floor(x);
  return x - whole >= 0.5 ? whole + 1 : whole;
}
export function clear(table: Int32Array, count: int): void {
  while (count--) table[count] = 0;
}
export function fill1(table: Uint8Array, count: int, value: int): void {
  while (count--) table[count] = value;
}
export function fill2(table: Uint16Array, count: int, value: int): void {
  while (count--) table[count] = value;
}
export function fill4(table: Int32Array, count: int, value: int): void {
  while (count--) table[count] = value;
}
export function fillFrom(table: Int32Array, count: int, source: Int32Array): void {
  while (count--) table[count] = source[count];
}
`;
