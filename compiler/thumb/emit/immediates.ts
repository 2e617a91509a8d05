/** Which constants fit inside an instruction. Each function gives the field's bits, or undefined. */

/** ThumbExpandImm in reverse: a byte that is rotated, or repeated. */
export function modifiedImmediate(signed: number): number | undefined {
  const value = signed >>> 0;
  const [low, second] = [value & 0xff, (value >>> 8) & 0xff];
  if (value === low) return low;
  if (value === low * 0x00010001) return 0x100 | low;
  if (value === second * 0x01000100) return 0x200 | second;
  if (value === low * 0x01010101) return 0x300 | low;
  const shift = 24 - Math.clz32(value);
  return value % 2 ** shift === 0 ? ((32 - shift) << 7) | ((value >>> shift) & 0x7f) : undefined;
}

/** VFPExpandImm in reverse: a sign, three bits of exponent and four of fraction. */
export function floatImmediate(bits: number): number | undefined {
  const exponent = (bits >>> 25) & 0x3f;
  const fits = (bits & 0x7ffff) === 0 && (exponent === 0x20 || exponent === 0x1f);
  return fits ? ((bits >>> 24) & 0x80) | ((bits >>> 19) & 0x7f) : undefined;
}

export const isModified = (value: number): boolean => modifiedImmediate(value) !== undefined;
export const fitsAdd = (value: number): boolean =>
  Math.abs(value) < 4096 || isModified(value) || isModified(-value);

/** The width of a mask of the lowest bits. */
export function lowMaskBits(mask: number): number | undefined {
  return mask > 0 && (mask & (mask + 1)) === 0 ? 32 - Math.clz32(mask) : undefined;
}
