/* How machine code holds a value. */
import type { Operand } from "../../thumb/ir";
import type { Primitive } from "../graph/graph";
import { layoutOf, pinnedClassOf } from "../infer/things";
import {
  fitsSingle,
  hasHandles,
  hasNumbers,
  INT_MAX,
  INT_MIN,
  isBoolean,
  isNumber,
  isWithin,
  MINUS_ZERO,
  ofValue,
  REAL,
  soleValue,
  STRING,
  FOREIGN,
  TIME,
  toNumber,
  type Type,
  UINT_MAX,
} from "../infer/type";

export type Form =
  /** One word each. A `single` is a float's bits. */
  | "int"
  | "uint"
  | "bool"
  | "single"
  /** Two words, the low one first. */
  | "double"
  /** Two words that can hold anything: see `Tag`. */
  | "tagged"
  /** The address of a block of the interpreter's, which somebody has locked. */
  | "handle"
  /** The address of a descriptor: of a pinned typed array, or of a record, where 0 may stand for undefined or null. */
  | "view"
  /** No words: the type says it all. */
  | "constant";

/**
 * The second word of a tagged value. Anything above `HANDLE` is the high word of a double, inverted, so these five
 * take the place of NaNs that are never used. A whole number that fits an int is always an `INT`.
 */
export const Tag = { INT: 0, BOOLEAN: 1, NULL: 2, UNDEFINED: 3, HANDLE: 4 } as const;

export interface Value {
  form: Form;
  words: Operand[];
  type: Type;
}

/** How much of a value its users look at. Each takes in those before it. */
export const Need = {
  NOTHING: 0,
  /** `value | 0` */
  BITS: 1,
  /** `+value`, but not the sign of a zero. */
  MAGNITUDE: 2,
  /** `+value` */
  NUMBER: 3,
  ALL: 4,
} as const;
export type Need = (typeof Need)[keyof typeof Need];

export const wordCount = (form: Form): number =>
  form === "constant" ? 0 : form === "double" || form === "tagged" ? 2 : 1;

export const isInt = (type: Type, allowed = 0): boolean => isWithin(type, INT_MIN, INT_MAX, allowed);
export const isUint = (type: Type, allowed = 0): boolean => isWithin(type, 0, UINT_MAX, allowed);
export const isReal = ({ bits }: Type): boolean => (bits & (REAL | TIME)) !== 0;

export function formOf(whole: Type, isSingle: boolean, need: Need = Need.ALL): Form {
  if (soleValue(whole)) return "constant";
  if (hasHandles(whole)) {
    if (pinnedClassOf(whole) || layoutOf(whole)) return "view";
    return whole.bits & ~(STRING | FOREIGN) || hasNumbers(whole) ? "tagged" : "handle";
  }
  if (isBoolean(whole)) return "bool";
  const type = need <= Need.NUMBER ? toNumber(whole) : whole;
  const allowed = need <= Need.MAGNITUDE ? MINUS_ZERO : 0;
  if (need <= Need.BITS || isInt(type, allowed)) return "int";
  if (isUint(type, allowed)) return "uint";
  if (!isNumber(type) || !isReal(type)) return "tagged";
  return isSingle && fitsSingle(type) ? "single" : "double";
}

export const constant = (value: Primitive): Value => ({ form: "constant", words: [], type: ofValue(value) });
