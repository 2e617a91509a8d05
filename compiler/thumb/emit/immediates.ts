/** Which constants fit inside an instruction. */
import { type Instruction, int, isRegister, numberOf, type Operand } from "../ir";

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

const isModified = (value: number): boolean => modifiedImmediate(value) !== undefined;
const fitsAdd = (value: number): boolean => Math.abs(value) < 4096 || isModified(value) || isModified(-value);

/** The width of a mask of the lowest bits. */
export function lowMaskBits(mask: number): number | undefined {
  return mask > 0 && (mask & (mask + 1)) === 0 ? 32 - Math.clz32(mask) : undefined;
}

/** Chooses the form that holds a constant argument, and says at which positions constants may stay. */
export function withImmediates(instruction: Instruction): { instruction: Instruction; immediates: number[] } {
  const { op, args } = instruction;
  const as = (form: Instruction["op"], ...operands: Operand[]): ReturnType<typeof withImmediates> => ({
    instruction: { ...instruction, op: form, args: operands },
    immediates: [1, 2],
  });
  if (op === "stackAddress" || op === "readSpecial" || op === "writeSpecial")
    return { instruction, immediates: [0] };
  const minuend = numberOf(args[0]);
  if (op === "sub" && minuend !== undefined && isModified(minuend) && isRegister(args[1]))
    return as("rsb", args[1], args[0]);
  const value = numberOf(args[1]);
  if (value === undefined) return { instruction, immediates: [] };
  if (op === "xor" && value === -1) return as("mvn", args[0]);
  const maskBits = op === "and" ? lowMaskBits(value) : undefined;
  if (maskBits && maskBits >= 8) return as("ubfx", args[0], int(0), int(maskBits));
  if ((op === "and" || op === "or") && !isModified(value) && isModified(~value))
    return as(op === "and" ? "bic" : "orn", args[0], int(~value));
  const fits: Partial<Record<typeof op, boolean>> = {
    add: fitsAdd(value),
    and: isModified(value),
    or: isModified(value),
    xor: isModified(value),
    shl: true,
    shr: true,
    sar: true,
    ubfx: true,
    branch: isModified(value) || isModified(-value),
    addOverflows: isModified(value) || isModified(-value),
    floatBranch: value === 0,
  };
  return fits[op] ? as(op, ...args) : { instruction, immediates: [] };
}
