/** Rewrites one instruction to a cheaper one with the same result. */
import {
  type Condition,
  type Constant,
  float,
  floatOfBits,
  type Instruction,
  int,
  isRegister,
  isSame,
  numberOf,
  type Operand,
  type Operation,
  type Register,
  type Routine,
  sizedArrayOf,
  symbolOf,
} from "../ir";

/** The instruction whose result a register still holds, if its arguments are unchanged too. */
export type Definitions = (register: Register) => Instruction | undefined;

const INT_FOLDS: Partial<Record<Operation, (a: number, b: number) => number>> = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: Math.imul,
  sdiv: (a, b) => a / b,
  udiv: (a, b) => (a >>> 0) / (b >>> 0),
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
  shl: (a, b) => a << b,
  shr: (a, b) => a >>> b,
  sar: (a, b) => a >> b,
  clz: Math.clz32,
  toInt: (a) => Math.max(-(2 ** 31), Math.min(2 ** 31 - 1, floatOfBits(a))),
  toFloat: (a) => float(a).value,
  unsignedToFloat: (a) => float(a >>> 0).value,
};

const FLOAT_FOLDS: Partial<Record<Operation, (a: number, b: number) => number>> = {
  fadd: (a, b) => a + b,
  fsub: (a, b) => a - b,
  fmul: (a, b) => a * b,
  fdiv: (a, b) => a / b,
  fneg: (a) => -a,
  fabs: Math.abs,
  fsqrt: Math.sqrt,
};

export const COMMUTATIVE = new Set<Operation>(["add", "mul", "and", "or", "xor", "fadd", "fmul"]);
const ONE = float(1).value;
const NEUTRAL: Partial<Record<Operation, number>> = {
  add: 0,
  mul: 1,
  sdiv: 1,
  udiv: 1,
  and: -1,
  or: 0,
  xor: 0,
  shl: 0,
  shr: 0,
  sar: 0,
  fadd: 0,
  fsub: 0,
  fmul: ONE,
  fdiv: ONE,
};
const ABSORBING: Partial<Record<Operation, number>> = { mul: 0, and: 0, or: -1 };
const MIRRORED: Partial<Record<Condition, Condition>> = {
  lt: "gt",
  gt: "lt",
  le: "ge",
  ge: "le",
  lo: "hi",
  hi: "lo",
  ls: "hs",
  hs: "ls",
};
export const MIRRORED_FLOAT: Partial<Record<Condition, Condition>> = {
  mi: "gt",
  gt: "mi",
  ls: "ge",
  ge: "ls",
};

function become(instruction: Instruction, op: Operation, ...args: Operand[]): true {
  instruction.op = op;
  instruction.args = args;
  return true;
}

const isPowerOfTwo = (value: number): boolean => value > 0 && (value & (value - 1)) === 0;

function sum(a: Constant, b: Constant): Constant | undefined {
  return a.symbol && b.symbol ? undefined : { value: (a.value + b.value) | 0, symbol: a.symbol ?? b.symbol };
}

/** Returns whether it changed anything. */
export function simplify(
  instruction: Instruction,
  definitionOf: Definitions,
  goal: Routine["goal"],
): boolean {
  const constant = numberOf(instruction.args[1]);
  // Adding 0 turns -0 into 0.
  if (goal && instruction.op === "fadd" && constant === 0) return false;
  if (goal && instruction.op === "udiv" && constant && isPowerOfTwo(constant))
    return become(instruction, "shr", instruction.args[0], int(Math.log2(constant)));
  switch (instruction.op) {
    case "load":
    case "store":
      return foldAddress(instruction, definitionOf);
    case "length":
    case "sizeLike":
      return foldLength(instruction);
    case "callIndirect":
      return callDirectly(instruction);
    case "branch":
    case "floatBranch":
      return putConstantLast(instruction);
    default:
      return (
        (instruction.op in INT_FOLDS || instruction.op in FLOAT_FOLDS) &&
        foldArithmetic(instruction, definitionOf)
      );
  }
}

/** Those of a pure call or a long product whose arguments are constants. */
export function foldedResults({ op, args, callee }: Instruction): Constant[] | undefined {
  const words = args.map(numberOf) as number[];
  if (words.some((each) => each === undefined)) return undefined;
  if (callee) return callee.fold?.(words).map(int);
  const [a, b] = words.map((each) => BigInt(op === "umull" ? each >>> 0 : each));
  return [a * b, (a * b) >> 32n].map((each) => int(Number(BigInt.asIntN(32, each))));
}

function foldArithmetic(instruction: Instruction, definitionOf: Definitions): boolean {
  const { op, args } = instruction;
  const [left, right = int(0)] = args;
  const [a, b] = [numberOf(left), numberOf(right)];
  if (a !== undefined && b !== undefined) {
    const onInts = INT_FOLDS[op];
    return become(
      instruction,
      "copy",
      onInts ? int(onInts(a, b)) : float(FLOAT_FOLDS[op]!(floatOfBits(a), floatOfBits(b))),
    );
  }
  if (isRegister(right))
    return COMMUTATIVE.has(op) && !isRegister(left) && become(instruction, op, right, left);
  if (b !== undefined) {
    if (b === NEUTRAL[op]) return become(instruction, "copy", left);
    if (b === ABSORBING[op]) return become(instruction, "copy", right);
    if (op === "sub") return become(instruction, "add", left, int(-b));
    if (op === "mul" && b === -1) return become(instruction, "sub", int(0), left);
    if (op === "mul" && isPowerOfTwo(b)) return become(instruction, "shl", left, int(Math.log2(b)));
    // Only a power of two has an exact reciprocal.
    const hasExactReciprocal = (b & 0x7fffff) === 0 && Math.abs(Math.log2(Math.abs(floatOfBits(b)))) < 126;
    if (op === "fdiv" && hasExactReciprocal)
      return become(instruction, "fmul", left, float(1 / floatOfBits(b)));
  }
  const inner = isRegister(left) ? definitionOf(left) : undefined;
  if (inner?.op !== op || args.length < 2 || isRegister(inner.args[1])) return false;
  const first = inner.args[1];
  const joined =
    op === "add"
      ? sum(first, right)
      : (op === "and" || op === "or") && int(INT_FOLDS[op]!(first.value, right.value));
  return !!joined && become(instruction, op, inner.args[0], joined);
}

function foldAddress(instruction: Instruction, definitionOf: Definitions): boolean {
  const [start, offset, ...value] = instruction.args;
  const inner = isRegister(start) ? definitionOf(start) : undefined;
  const joined = inner?.op === "add" && !isRegister(inner.args[1]) && sum(inner.args[1], offset as Constant);
  // What an intrinsic touches may be read and written in ways that cannot be seen, so its address must stay in sight.
  if (joined && !(instruction.isVolatile && joined.symbol))
    return become(instruction, instruction.op, inner.args[0], joined, ...value);
  return false;
}

function foldLength(instruction: Instruction): boolean {
  const array = sizedArrayOf(instruction.args[0]);
  if (!array) return false;
  if (instruction.op === "length") return become(instruction, "copy", int(array.length));
  Object.assign(symbolOf(instruction.args[1])!, { length: array.length });
  return become(instruction, "copy", int(Math.ceil((array.length * array.width) / 4)));
}

function callDirectly(instruction: Instruction): boolean {
  const callee = symbolOf(instruction.args[0]);
  if (callee?.kind !== "routine") return false;
  instruction.callee = callee;
  return become(instruction, "call", ...instruction.args.slice(1, 1 + callee.parameters.length));
}

function putConstantLast(instruction: Instruction): boolean {
  const { op, args, condition } = instruction;
  if (isRegister(args[0]) || !isRegister(args[1])) return false;
  instruction.condition = (op === "branch" ? MIRRORED : MIRRORED_FLOAT)[condition!] ?? condition;
  return become(instruction, op, args[1], args[0]);
}

/** Whether a branch is taken, if its arguments alone say so. */
export function outcomeOf({ op, condition }: Instruction, [left, right]: Operand[]): boolean | undefined {
  let [a, b] = [numberOf(left), numberOf(right)];
  if (op === "addOverflows" || op === "subOverflows") {
    const exact = b === 0 ? 0 : op === "addOverflows" ? a! + b! : a! - b!;
    return Number.isNaN(exact) ? undefined : exact !== (exact | 0);
  }
  if (op === "branch" && isSame(left, right)) a = b = 0;
  // No reference is 0, and no two are alike.
  const isKnownReference =
    !isRegister(left) && !isRegister(right) && (left.symbol ?? right.symbol) && !left.value && !right.value;
  if (a === undefined || b === undefined)
    return isKnownReference && (condition === "eq" || condition === "ne") ? condition === "ne" : undefined;
  if (op === "floatBranch") [a, b] = [floatOfBits(a), floatOfBits(b)];
  else if (["lo", "ls", "hi", "hs"].includes(condition!)) [a, b] = [a >>> 0, b >>> 0];
  const outcomes: Partial<Record<Condition, boolean>> = {
    eq: a === b,
    ne: a !== b,
    lt: a < b,
    lo: a < b,
    mi: a < b,
    le: a <= b,
    ls: a <= b,
    gt: a > b,
    hi: a > b,
    ge: a >= b,
    hs: a >= b,
    vs: Number.isNaN(a) || Number.isNaN(b),
  };
  return outcomes[condition!];
}
