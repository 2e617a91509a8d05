/**
 * The program between the front end and the encoder: blocks of three-address code over any number of
 * registers. Every value is 32 bits, and only the operations say which of them are floats.
 */
import type { Item } from "./emit/items";

/** 0 to 15 are the core's registers, 16 to 31 are s0 to s15, and the rest are virtual. */
export type Register = number;

export const FIRST_FLOAT = 16;
export const FIRST_VIRTUAL = 32;
/** Points at the data. A reference to an array or a function is its distance from here, so none is relocated. */
export const BASE = 7;
export const STACK = 13;
export const LINK = 14;
export const PC = 15;

/** `value`, plus the reference to `symbol` if there is one. A float is held as its bits. */
export interface Constant {
  value: number;
  symbol?: Datum | Routine;
}

export type Operand = Register | Constant;
export type Width = 1 | 2 | 4;

/** A module's variable, or an array. */
export interface Datum {
  kind: "variable" | "array";
  id: number;
  name: string;
  width: Width;
  /** NaN for a copy, until its original is known. */
  length: number;
  /** Elements beyond these are 0. */
  initial: Constant[];
  isFloat: boolean;
  isExported?: boolean;
  /** A reference whose use before its first assignment would throw in JavaScript. */
  isAssignedBeforeUse?: boolean;
}

export type Bank = "core" | "float";

export interface Signature {
  parameters: Bank[];
  /** A pair and a triple are that many words in the core, the lowest first. */
  result?: Bank | "pair" | "triple";
}

/** The real registers in which arguments arrive and results leave. Further arguments are on the stack. */
export interface Convention {
  parameters: Register[];
  results: Register[];
}

/** The code of a routine that was written by hand. Its one block only lists the routines that it calls. */
export interface Handwritten {
  items: Item[];
  destroys: Register[];
  stackBytes: number;
}

export interface Routine {
  kind: "routine";
  id: number;
  name: string;
  signature: Signature;
  parameters: Register[];
  /** In the order of the source. The first is the way in, and nothing jumps to it. */
  blocks: Block[];
  registerCount: number;
  /** Without it, every choice is made for size, and the sign of a float's zero may be lost. */
  goal?: "speed";
  /** The room in its frame that `stackAddress` points into. */
  localBytes?: number;
  handwritten?: Handwritten;
  /** Its results depend on its arguments alone, and it does nothing else. It is never inlined. */
  isPure?: boolean;
  /** It is never inlined, since its callers are many and slow. */
  isKeptApart?: boolean;
  /** The results of a pure routine, for arguments that are known at build time. */
  fold?: (words: number[]) => number[];
  /** Gives the same results with the two halves of the arguments exchanged. It may be the routine itself. */
  mirror?: Routine;
  /** Called from outside, by the AAPCS. */
  isEntry?: boolean;
  /** An entry whose code is freed after start-up, so its size hardly matters. */
  isStartUp?: boolean;
  /** All that it does is write to the array that is its first argument. */
  fillsWith?: "zeros" | "values";
  /** Its one argument, or its result, is what the caller keeps while interrupts are masked. */
  passesMask?: boolean;
}

/** What is reached from outside, by name. The program is all that these lead to. */
export interface Exports {
  entries: Map<string, Routine>;
  variables: Map<string, Datum>;
}

export interface Block {
  /** The last is a jump, a branch or a return. */
  code: Instruction[];
  /** For a branch: where it goes if its condition holds, and then where it goes if not. */
  next: Block[];
  /** Seldom reached, like all that only such blocks lead to. */
  isCold?: boolean;
}

/** In the order of their encodings, so that flipping the lowest bit gives the opposite. */
export const CONDITIONS = [
  "eq",
  "ne",
  "hs",
  "lo",
  "mi",
  "pl",
  "vs",
  "vc",
  "hi",
  "ls",
  "ge",
  "lt",
  "gt",
  "le",
] as const;
export type Condition = (typeof CONDITIONS)[number];

export type Shift = "shl" | "shr" | "sar";
type IntOperation = "add" | "sub" | "mul" | "sdiv" | "udiv" | "and" | "or" | "xor" | "clz" | Shift;
type LongProduct = "umull" | "smull";
type FloatOperation = "fadd" | "fsub" | "fmul" | "fdiv" | "fneg" | "fabs" | "fsqrt";
type Conversion = "toInt" | "toFloat" | "unsignedToFloat";
type Effect =
  | "store"
  | "call"
  | "callIndirect"
  | "callC"
  | "readSpecial"
  | "writeSpecial"
  | "disableInterrupts"
  | "barrier";
/** These branch on whether the sum or the difference of their arguments leaves 32 bits with a sign. */
type OverflowBranch = "addOverflows" | "subOverflows";
type Exit = "jump" | "branch" | "floatBranch" | OverflowBranch | "return";
/** Made only when instructions are selected. */
type Combined = "rsb" | "bic" | "orn" | "mvn" | "mla" | "mls" | "ubfx" | "fmla" | "fmls";
type Placed = "stackArgument" | "loadPair" | "storePair" | "push" | "pop";

export type Operation =
  | "copy"
  | "load"
  | "length"
  /** Gives the second array the length of the first, once that is known, and yields its size in words. */
  | "sizeLike"
  | "interruptedAt"
  | "stackPointer"
  /** Of the byte at its argument's offset in the routine's `localBytes`. */
  | "stackAddress"
  | IntOperation
  | LongProduct
  | FloatOperation
  | Conversion
  | Effect
  | Exit
  | Combined
  | Placed;

export interface Instruction {
  op: Operation;
  target?: Register;
  /** For the words of a result after its first. */
  moreTargets?: Register[];
  /** A load's or a store's address is the sum of its first two. A call through a value has that first. */
  args: Operand[];
  width?: Width;
  isVolatile?: boolean;
  /** A narrow load extends the sign. */
  isSigned?: boolean;
  /** The address is a multiple of 4, so two words may move at once. */
  isAligned?: boolean;
  /** The address may be odd, which only the core's registers can bear. */
  isUnaligned?: boolean;
  /** The load is safe anywhere, and gives the same for as long as the routine runs. */
  isInvariant?: boolean;
  /** Accesses to two different regions never overlap. */
  region?: object | string;
  /** Of a cold call that is still to be given its real registers: see `emit/cold-calls.ts`. */
  convention?: Convention;
  condition?: Condition;
  callee?: Routine;
  /** Of a call through a value. */
  signature?: Signature;
  /** Applied to the second argument. */
  shift?: { op: Shift; bits: number };
  /** File and line, on what may yet be refused. */
  place?: string;
}

const CALLS = new Set<Operation>(["call", "callIndirect", "callC"]);
const FENCES = new Set<Operation>([...CALLS, "readSpecial", "writeSpecial", "disableInterrupts", "barrier"]);
const EXITS: Operation[] = ["jump", "branch", "floatBranch", "addOverflows", "subOverflows", "return"];
const EFFECTS = new Set<Operation>([...FENCES, ...EXITS, "store"]);

export const isRegister = (operand: Operand | undefined): operand is Register => typeof operand === "number";
export const isCall = ({ op }: Instruction): boolean => CALLS.has(op);
/** After it, any variable may have changed. */
export const isFence = ({ op, isVolatile, callee }: Instruction): boolean =>
  isVolatile || (FENCES.has(op) && !callee?.isPure);
export const hasEffect = ({ op, isVolatile, callee }: Instruction): boolean =>
  isVolatile || (EFFECTS.has(op) && !callee?.isPure);
export const targetsOf = ({ target, moreTargets }: Instruction): Register[] =>
  target === undefined ? [] : moreTargets ? [target, ...moreTargets] : [target];
export const withTargets = ([target, ...more]: Register[]): Pick<Instruction, "target" | "moreTargets"> => ({
  target,
  moreTargets: more.length ? more : undefined,
});
export const exitOf = ({ code }: Block): Instruction => code[code.length - 1];
export const opposite = (condition: Condition): Condition => CONDITIONS[CONDITIONS.indexOf(condition) ^ 1];
export const newRegister = (routine: Routine): Register => routine.registerCount++;
export const int = (value: number): Constant => ({ value: value | 0 });
export const copy = (target: Register, source: Operand): Instruction => ({
  op: "copy",
  target,
  args: [source],
});
export const jump = (): Instruction => ({ op: "jump", args: [] });

const floatView = new Float32Array(1);
const bitsView = new Int32Array(floatView.buffer);

export function float(value: number): Constant {
  floatView[0] = value;
  return { value: bitsView[0] };
}

export function floatOfBits(bits: number): number {
  bitsView[0] = bits;
  return floatView[0];
}

/** The value of a constant that does not depend on the layout. */
export function numberOf(operand: Operand | undefined): number | undefined {
  return typeof operand === "object" && !operand.symbol ? operand.value : undefined;
}

export function symbolOf(operand: Operand | undefined): Datum | Routine | undefined {
  return typeof operand === "object" ? operand.symbol : undefined;
}

export function isSame(a: Operand, b: Operand): boolean {
  return isRegister(a) || isRegister(b) ? a === b : a.value === b.value && a.symbol === b.symbol;
}

export function instructionsOf({ blocks }: Routine): Instruction[] {
  const all: Instruction[] = [];
  for (const { code } of blocks) all.push(...code);
  return all;
}

/** The array that an operand refers to, if both it and its length are known. */
export function sizedArrayOf(operand: Operand | undefined): Datum | undefined {
  const symbol = symbolOf(operand);
  return symbol?.kind === "array" && !Number.isNaN(symbol.length) ? symbol : undefined;
}

/** The same instruction on other registers. */
export function renamed(instruction: Instruction, nameOf: (register: Register) => Register): Instruction {
  return {
    ...instruction,
    ...withTargets(targetsOf(instruction).map(nameOf)),
    args: instruction.args.map((operand) => (isRegister(operand) ? nameOf(operand) : operand)),
  };
}

/** The bank of each word of the result. */
export function resultBanks({ result }: Signature): Bank[] {
  if (result === "pair") return ["core", "core"];
  return result === "triple" ? ["core", "core", "core"] : result ? [result] : [];
}
