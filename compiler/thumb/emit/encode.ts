/** The halfwords of Thumb-2 instructions, after the ARMv7-M Architecture Reference Manual. The shortest form wins. */
import {
  type Condition,
  CONDITIONS,
  FIRST_FLOAT,
  type Instruction,
  isRegister,
  LINK,
  numberOf,
  type Operand,
  type Operation,
  PC,
  type Register,
  type Shift,
  STACK,
} from "../ir";
import { floatImmediate, modifiedImmediate } from "./immediates";

export type Halfwords = number[];

export const areLow = (...registers: Register[]): boolean => registers.every((each) => each < 8);
const isFloat = (register: Register): boolean => register >= FIRST_FLOAT;
const codeOf = (condition: Condition): number => CONDITIONS.indexOf(condition);

const WIDE_OPCODES: Partial<Record<Operation, number>> = {
  and: 0,
  bic: 1,
  or: 2,
  orn: 3,
  xor: 4,
  add: 8,
  sub: 13,
  rsb: 14,
};
const NARROW_OPCODES: Partial<Record<Operation, number>> = {
  and: 0,
  xor: 1,
  shl: 2,
  shr: 3,
  sar: 4,
  or: 12,
  mul: 13,
  bic: 14,
};
const SHIFT_TYPES: Record<Shift, number> = { shl: 0, shr: 1, sar: 2 };
export const FLOAT_OPCODES: Partial<Record<Operation, Halfwords>> = {
  fmla: [0xee00, 0x0a00],
  fmls: [0xee00, 0x0a40],
  fmul: [0xee20, 0x0a00],
  fadd: [0xee30, 0x0a00],
  fsub: [0xee30, 0x0a40],
  fdiv: [0xee80, 0x0a00],
  fabs: [0xeeb0, 0x0ac0],
  fneg: [0xeeb1, 0x0a40],
  fsqrt: [0xeeb1, 0x0ac0],
  toFloat: [0xeeb8, 0x0ac0],
  unsignedToFloat: [0xeeb8, 0x0a40],
  toInt: [0xeebd, 0x0ac0],
};

/** The 12 bits go into the fields i, imm3 and imm8. */
function withImmediate(first: number, d: Register, bits: number): Halfwords {
  return [first | ((bits >> 11) << 10), (((bits >> 8) & 7) << 12) | (d << 8) | (bits & 0xff)];
}

export function modified(opcode: number, d: Register, n: Register, value: number): Halfwords | undefined {
  const bits = modifiedImmediate(value);
  return bits === undefined ? undefined : withImmediate(0xf000 | (opcode << 5) | n, d, bits);
}

export function shifted(
  opcode: number,
  d: Register,
  n: Register,
  m: Register,
  shift?: Instruction["shift"],
): Halfwords {
  const { op, bits } = shift ?? { op: "shl", bits: 0 };
  return [
    0xea00 | (opcode << 5) | n,
    ((bits >> 2) << 12) | (d << 8) | ((bits & 3) << 6) | (SHIFT_TYPES[op] << 4) | m,
  ];
}

export const settingFlags = ([first, second]: Halfwords): Halfwords => [first | 0x10, second];

export function vfp(
  [first, second]: Halfwords,
  d = FIRST_FLOAT,
  n = FIRST_FLOAT,
  m = FIRST_FLOAT,
): Halfwords {
  const [sd, sn, sm] = [d, n, m].map((each) => each - FIRST_FLOAT);
  return [
    first | ((sd & 1) << 6) | (sn >> 1),
    second | ((sd >> 1) << 12) | ((sn & 1) << 7) | ((sm & 1) << 5) | (sm >> 1),
  ];
}

export const moveWide = (d: Register, value: number): Halfwords =>
  withImmediate(0xf240 | ((value >> 12) & 15), d, value & 0xfff);
export const moveTop = (d: Register, value: number): Halfwords =>
  withImmediate(0xf2c0 | ((value >> 12) & 15), d, value & 0xfff);

/** Undefined for a constant that no single instruction makes. */
export function moveConstant(d: Register, value: number): Halfwords | undefined {
  if (isFloat(d)) {
    const bits = floatImmediate(value)!;
    return vfp([0xeeb0 | (bits >> 4), 0x0a00 | (bits & 15)], d);
  }
  if (areLow(d) && value >>> 8 === 0) return [0x2000 | (d << 8) | value];
  return (
    modified(2, d, PC, value) ?? modified(3, d, PC, ~value) ?? (value >>> 16 ? undefined : moveWide(d, value))
  );
}

export function move(d: Register, m: Register): Halfwords {
  if (isFloat(d))
    return isFloat(m)
      ? vfp([0xeeb0, 0x0a40], d, undefined, m)
      : vfp([0xee00, 0x0a10 | (m << 12)], undefined, d);
  return isFloat(m)
    ? vfp([0xee10, 0x0a10 | (d << 12)], undefined, m)
    : [0x4600 | ((d >> 3) << 7) | (m << 3) | (d & 7)];
}

export function addConstant(d: Register, n: Register, value: number): Halfwords {
  const size = Math.abs(value);
  const isSub = value < 0;
  if (areLow(d, n) && size < 8) return [(isSub ? 0x1e00 : 0x1c00) | (size << 6) | (n << 3) | d];
  if (areLow(d) && d === n && size < 256) return [(isSub ? 0x3800 : 0x3000) | (d << 8) | size];
  return size < 4096
    ? withImmediate((isSub ? 0xf2a0 : 0xf200) | n, d, size)
    : (modified(8, d, n, value) ?? modified(13, d, n, -value)!);
}

function withConstant(op: Operation, d: Register, n: Register, value: number): Halfwords {
  if (op === "add") return addConstant(d, n, value);
  if (op === "rsb" && value === 0 && areLow(d, n)) return [0x4240 | (n << 3) | d];
  if (op !== "shl" && op !== "shr" && op !== "sar") return modified(WIDE_OPCODES[op]!, d, n, value)!;
  return areLow(d, n)
    ? [(SHIFT_TYPES[op] << 11) | (value << 6) | (n << 3) | d]
    : shifted(2, d, PC, n, { op, bits: value });
}

function withRegister(op: Operation, d: Register, n: Register, m: Register): Halfwords {
  if (d === m && d !== n && ["add", "mul", "and", "or", "xor"].includes(op)) return withRegister(op, d, m, n);
  if ((op === "add" || op === "sub") && areLow(d, n, m))
    return [(op === "add" ? 0x1800 : 0x1a00) | (m << 6) | (n << 3) | d];
  if (op === "add" && d === n) return [0x4400 | ((d >> 3) << 7) | (m << 3) | (d & 7)];
  if (op in NARROW_OPCODES && d === n && areLow(d, m))
    return [0x4000 | (NARROW_OPCODES[op]! << 6) | (m << 3) | d];
  if (op === "mul") return [0xfb00 | n, 0xf000 | (d << 8) | m];
  if (op === "sdiv" || op === "udiv") return [(op === "sdiv" ? 0xfb90 : 0xfbb0) | n, 0xf0f0 | (d << 8) | m];
  if (op in SHIFT_TYPES) return [0xfa00 | (SHIFT_TYPES[op as Shift] << 5) | n, 0xf000 | (d << 8) | m];
  return shifted(WIDE_OPCODES[op]!, d, n, m);
}

/** An offset in a register is shifted left by `scale`. */
export function access(
  isLoad: boolean,
  width: number,
  t: Register,
  n: Register,
  offset: Operand,
  { isSigned = false, scale = 0 } = {},
): Halfwords {
  const load = Number(isLoad);
  const size = Math.log2(width);
  const extendsSign = isSigned && isLoad && width < 4;
  const wide = (extendsSign ? 0xf900 : 0xf800) | (size << 5) | (load << 4) | n;
  if (isRegister(offset)) {
    const narrow = extendsSign ? 0x5600 | (size << 11) : 0x5000 | (load << 11) | ((2 - size) << 9);
    return areLow(t, n, offset) && !scale
      ? [narrow | (offset << 6) | (n << 3) | t]
      : [wide, (t << 12) | (scale << 4) | offset];
  }
  const bytes = offset.value;
  if (isFloat(t))
    return vfp([0xed00 | (bytes < 0 ? 0 : 0x80) | (load << 4) | n, 0x0a00 | (Math.abs(bytes) >> 2)], t);
  if (bytes < 0) return [wide, (t << 12) | 0xc00 | -bytes];
  const steps = bytes / width;
  if (areLow(t, n) && Number.isInteger(steps) && steps < 32 && !extendsSign)
    return [[0x7000, 0x8000, 0x6000][size] | (load << 11) | (steps << 6) | (n << 3) | t];
  if (areLow(t) && n === STACK && width === 4 && Number.isInteger(steps) && steps < 256)
    return [0x9000 | (load << 11) | (t << 8) | steps];
  return [wide | 0x80, (t << 12) | bytes];
}

export function accessPair(isLoad: boolean, [t, u]: Register[], n: Register, bytes: number): Halfwords {
  return [
    0xe940 | (bytes < 0 ? 0 : 0x80) | (Number(isLoad) << 4) | n,
    (t << 12) | (u << 8) | (Math.abs(bytes) >> 2),
  ];
}

/** A sum or a difference that sets all the flags. With no `d`, that is all it does. */
export function withFlags(
  op: "add" | "sub",
  d: Register | undefined,
  n: Register,
  m: Operand,
  shift?: Instruction["shift"],
): Halfwords {
  const [opcode, other] = op === "add" ? [8, 13] : [13, 8];
  const short = d === undefined || shift ? [] : encode({ op, target: d, args: [n, m] });
  if (short.length === 1 && d !== n && d !== m) return short;
  return settingFlags(
    isRegister(m)
      ? shifted(opcode, d ?? PC, n, m, shift)
      : (modified(opcode, d ?? PC, n, m.value) ?? modified(other, d ?? PC, n, -m.value)!),
  );
}

export function compare(n: Register, other: Operand): Halfwords {
  if (isRegister(other))
    return [areLow(n, other) ? 0x4280 | (other << 3) | n : 0x4500 | ((n >> 3) << 7) | (other << 3) | (n & 7)];
  if (areLow(n) && other.value >>> 8 === 0) return [0x2800 | (n << 8) | other.value];
  return settingFlags(modified(13, PC, n, other.value) ?? modified(8, PC, n, -other.value)!);
}

export function compareFloats(d: Register, other: Operand): Halfwords {
  return isRegister(other) ? vfp([0xeeb4, 0x0a40], d, undefined, other) : vfp([0xeeb5, 0x0a40], d);
}

export function testBits(n: Register, mask: Operand): Halfwords {
  if (!isRegister(mask)) return settingFlags(modified(0, PC, n, mask.value)!);
  return areLow(n, mask) ? [0x4200 | (mask << 3) | n] : settingFlags(shifted(0, PC, n, mask));
}

/** An instruction that only computes, loads or stores. Its registers are real, and its constants fit. */
export function encode({ op, target, moreTargets, args, width, shift, isSigned }: Instruction): Halfwords {
  const d = target!;
  const [n, m, third] = args as Register[];
  if (op in FLOAT_OPCODES)
    return args.length === 1 ? vfp(FLOAT_OPCODES[op]!, d, undefined, n) : vfp(FLOAT_OPCODES[op]!, d, n, m);
  switch (op) {
    case "copy":
      return move(d, n);
    case "load":
    case "store":
      return access(op === "load", width!, target ?? third, n, args[1], { isSigned, scale: shift?.bits });
    case "loadPair":
      return accessPair(true, [d, moreTargets![0]], n, numberOf(args[1])!);
    case "storePair":
      return accessPair(false, args.slice(2) as Register[], n, numberOf(args[1])!);
    case "umull":
    case "smull":
      return [(op === "umull" ? 0xfba0 : 0xfb80) | n, (d << 12) | (moreTargets![0] << 8) | m];
    case "mvn":
      return areLow(d, n) ? [0x43c0 | (n << 3) | d] : shifted(3, d, PC, n);
    case "clz":
      return [0xfab0 | n, 0xf080 | (d << 8) | n];
    case "mla":
    case "mls":
      return [0xfb00 | n, (third << 12) | (d << 8) | (op === "mls" ? 0x10 : 0) | m];
    case "ubfx": {
      const [lowest, bits] = args.slice(1).map((each) => (isRegister(each) ? each : each.value));
      if (!lowest && (bits === 8 || bits === 16) && areLow(d, n))
        return [(bits === 8 ? 0xb2c0 : 0xb280) | (n << 3) | d];
      return [0xf3c0 | n, ((lowest >> 2) << 12) | (d << 8) | ((lowest & 3) << 6) | (bits - 1)];
    }
    default:
      if (shift) return shifted(WIDE_OPCODES[op]!, d, n, m, shift);
      return isRegister(args[1]) ? withRegister(op, d, n, m) : withConstant(op, d, n, args[1].value);
  }
}

export const FLOAT_FLAGS_TO_CORE = [0xeef1, 0xfa10];
export const DISABLE_INTERRUPTS = [0xb672];
export const DATA_BARRIER = [0xf3bf, 0x8f4f];
export const INSTRUCTION_BARRIER = [0xf3bf, 0x8f6f];
export const RETURN = [0x4700 | (LINK << 3)];
export const readSpecial = (d: Register, special: number): Halfwords => [0xf3ef, 0x8000 | (d << 8) | special];
export const writeSpecial = (special: number, n: Register): Halfwords => [0xf380 | n, 0x8800 | special];
export const callRegister = (m: Register): Halfwords => [0x4780 | (m << 3)];
export const addProgramCounter = (d: Register): Halfwords => [0x4400 | (PC << 3) | d];

export const maskOf = (registers: Register[]): number =>
  registers.reduce((mask, each) => mask | (1 << each), 0);

/** Floats must be a run, in rising order. */
export function push(registers: Register[]): Halfwords {
  if (isFloat(registers[0])) return vfp([0xed2d, 0x0a00 | registers.length], registers[0]);
  const others = registers.filter((each) => each !== LINK);
  if (areLow(...others)) return [(others.length < registers.length ? 0xb500 : 0xb400) | maskOf(others)];
  return registers.length > 1 ? [0xe92d, maskOf(registers)] : [0xf84d, (registers[0] << 12) | 0xd04];
}

export function pop(registers: Register[]): Halfwords {
  if (isFloat(registers[0])) return vfp([0xecbd, 0x0a00 | registers.length], registers[0]);
  const others = registers.filter((each) => each !== PC);
  if (areLow(...others)) return [(others.length < registers.length ? 0xbd00 : 0xbc00) | maskOf(others)];
  return registers.length > 1 ? [0xe8bd, maskOf(registers)] : [0xf85d, (registers[0] << 12) | 0xb04];
}

export const pushWithLink = (saved: Register[]): Halfwords => push([...saved, LINK]);
export const popAndReturn = (saved: Register[]): Halfwords => pop([...saved, PC]);

export function moveStack(bytes: number): Halfwords {
  return Math.abs(bytes) < 512
    ? [(bytes < 0 ? 0xb080 : 0xb000) | (Math.abs(bytes) >> 2)]
    : addConstant(STACK, STACK, bytes);
}

/** The next `thenCount` instructions run if the condition holds, and the `elseCount` after them if not. */
export function ifThen(condition: Condition, thenCount: number, elseCount: number): Halfwords {
  const code = codeOf(condition);
  let mask = 0x10 >> (thenCount + elseCount);
  for (let index = 1; index < thenCount + elseCount; index++)
    mask |= ((code & 1) ^ Number(index >= thenCount)) << (4 - index);
  return [0xbf00 | (code << 4) | mask];
}

// From here on, `distance` is counted from where the program counter reads. Undefined means out of reach.

const reaches = (distance: number, bits: number): boolean => distance >= -(2 ** bits) && distance < 2 ** bits;

export function shortBranch(distance: number, condition?: Condition): Halfwords | undefined {
  if (!reaches(distance, condition ? 8 : 11)) return undefined;
  return [
    condition
      ? 0xd000 | (codeOf(condition) << 8) | ((distance >> 1) & 0xff)
      : 0xe000 | ((distance >> 1) & 0x7ff),
  ];
}

export function longBranch(distance: number, kind?: Condition | "link"): Halfwords {
  const bit = (position: number): number => (distance >> position) & 1;
  const [sign, low] = [bit(31), (distance >> 1) & 0x7ff];
  if (kind && kind !== "link")
    return [
      0xf000 | (sign << 10) | (codeOf(kind) << 6) | ((distance >> 12) & 0x3f),
      0x8000 | (bit(18) << 13) | (bit(19) << 11) | low,
    ];
  return [
    0xf000 | (sign << 10) | ((distance >> 12) & 0x3ff),
    (kind ? 0xd000 : 0x9000) | ((bit(23) ^ sign ^ 1) << 13) | ((bit(22) ^ sign ^ 1) << 11) | low,
  ];
}

export function branchOnZero(distance: number, condition: Condition, n: Register): Halfwords | undefined {
  if (distance < 0 || distance > 126) return undefined;
  return [
    (condition === "eq" ? 0xb100 : 0xb900) | ((distance >> 6) << 9) | (((distance >> 1) & 31) << 3) | n,
  ];
}

const shortRelative = (opcode: number, d: Register, distance: number): Halfwords | undefined =>
  areLow(d) && distance >= 0 && distance <= 1020 ? [opcode | (d << 8) | (distance >> 2)] : undefined;

export const shortLiteral = (t: Register, distance: number): Halfwords | undefined =>
  shortRelative(0x4800, t, distance);
export const shortAddress = (d: Register, distance: number): Halfwords | undefined =>
  shortRelative(0xa000, d, distance);
export const longLiteral = (t: Register, distance: number): Halfwords | undefined =>
  Math.abs(distance) < 4096 ? [distance < 0 ? 0xf85f : 0xf8df, (t << 12) | Math.abs(distance)] : undefined;
export const longAddress = (d: Register, distance: number): Halfwords | undefined =>
  distance < 4096 ? withImmediate(0xf200 | PC, d, distance) : undefined;
