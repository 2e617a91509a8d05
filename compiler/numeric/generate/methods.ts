/* Chooses how each operator is worked out. Both what its operands must provide and its code follow from that. */
import { isBitwise, isComparison, type Node } from "../graph/graph";
import { toInt32 } from "../infer/arithmetic";
import type { Instance } from "../infer/instance";
import { type ElementKind, elementKindOf, pinnedClassOf } from "../infer/things";
import {
  BOOLEAN,
  fitsSingle,
  hasHandles,
  hasWholes,
  isBoolean,
  isNumber,
  isWithin,
  MINUS_ZERO,
  NAN,
  NULLISH,
  ofNumbers,
  REAL,
  STRAY,
  toNumber,
  type Type,
  UNDEFINED,
  without,
} from "../infer/type";
import { type Form, formOf, isInt, isReal, isUint, Need } from "./forms";

/** `"int"` and `"uint"` work on the operands' low 32 bits. With `"any"`, a string or an object may take part. */
export type Method = Exclude<Form, "bool" | "handle" | "view" | "constant"> | "any";

export interface Operation {
  operator: string;
  /** The second is missing where a unary operator stands for a binary one with -1. */
  operands: Type[];
  method: Method;
}

const MINUS_ONE = ofNumbers([-1]);

/** For a binary node, or a unary `-` or `~`. */
export function operationOf(instance: Instance, node: Node, need: Need): Operation {
  const [left, right = MINUS_ONE] = node.args.map((arg) => instance.typeOf(arg));
  const operator = node.op === "binary" ? node.name : node.name === "-" ? "*" : "^";
  const isSingle = instance.phase === "float";
  const method = isComparison(operator)
    ? comparing(operator, left, right, isSingle)
    : calculating(operator, left, right, instance.typeOf(node), need, isSingle);
  return { operator, operands: [left, right], method };
}

const isSafe = (type: Type): boolean => isWithin(type, -(2 ** 53), 2 ** 53, MINUS_ZERO);
/** It has no whole numbers that single precision would have to keep. */
const isOnlyReal = (type: Type): boolean =>
  (type.bits & REAL) !== 0 && !hasWholes(type) && !(type.bits & STRAY);

function calculating(
  operator: string,
  left: Type,
  right: Type,
  result: Type,
  need: Need,
  isSingle: boolean,
): Method {
  if (isBitwise(operator)) return "int";
  if (operator === "+" && (hasHandles(left) || hasHandles(right))) return "any";
  const operands = [left, right].map(toNumber);
  const [a, b] = operands;
  const form = formOf(result, isSingle, need);
  if (form === "int" || form === "uint") {
    if ("+-*".includes(operator) && [a, b, result].every(isSafe)) return "int";
    // The core divides by 0 to give 0, which is right for `|0` of a quotient and not of a remainder.
    const canDivide = operator === "/" || (operator === "%" && !(b.min <= 0 && b.max >= 0));
    if (canDivide && operands.every((each) => isUint(each, MINUS_ZERO))) return "uint";
    if (canDivide && operands.every((each) => isInt(each, MINUS_ZERO))) return "int";
  }
  // A remainder keeps no more digits than its dividend had.
  if (isSingle && isSingleResult(result, operands) && (operator !== "%" || fitsSingle(a))) return "single";
  return isReal(result) || operands.some(isReal) ? "double" : "tagged";
}

export function isSingleResult(result: Type, operands: Type[]): boolean {
  return (
    fitsSingle(result) &&
    (result.bits & REAL) !== 0 &&
    (operands.every(fitsSingle) || operands.some(isOnlyReal))
  );
}

function comparing(operator: string, left: Type, right: Type, isSingle: boolean): Method {
  const sides = [left, right];
  const isNumeric =
    operator[0] === "<" || operator[0] === ">"
      ? !sides.every(hasHandles)
      : sides.every(isBoolean) ||
        // Undefined equals no number, and nor does NaN.
        (sides.some(isNumber) &&
          sides.every((side) => isNumber(without(side, UNDEFINED | (operator[2] ? 0 : BOOLEAN)))));
  if (!isNumeric) return "any";
  const operands = sides.map(toNumber);
  if (operands.every((each) => isInt(each, MINUS_ZERO))) return "int";
  if (operands.every((each) => isUint(each, MINUS_ZERO))) return "uint";
  if (!operands.some(isReal)) return "tagged";
  return isSingle && operands.every(fitsSingle) ? "single" : "double";
}

/** What an operation needs of each operand. */
export function needsOf({ operator, method }: Operation, result: Type, need: Need): [Need, Need] {
  if (method === "any") return [Need.ALL, Need.ALL];
  if (method === "int" || method === "uint") return [Need.BITS, Need.BITS];
  const isUnsigned =
    isComparison(operator) || need <= Need.MAGNITUDE || (!isReal(result) && !(result.bits & MINUS_ZERO));
  const most = isUnsigned ? Need.MAGNITUDE : Need.NUMBER;
  return [most, operator === "/" ? Need.NUMBER : most];
}

/** What a test of its truth needs of a value. */
export function needOfTest(type: Type): Need {
  if (isInt(type, NAN | MINUS_ZERO | NULLISH | BOOLEAN) || isUint(type, NAN | MINUS_ZERO | NULLISH | BOOLEAN))
    return Need.BITS;
  return hasHandles(type) ? Need.ALL : Need.MAGNITUDE;
}

/** How a function of `Math` is worked out. */
export function methodOfMaths(name: string, operands: Type[], result: Type, isSingle: boolean): Method {
  if (name === "imul" || name === "clz32") return "int";
  const numbers = operands.map(toNumber);
  const isRounding = /^(floor|ceil|round|trunc)$/.test(name);
  if (
    (isRounding || /^(abs|min|max|clip|sign)$/.test(name)) &&
    [...numbers, result].every((each) => isInt(each))
  )
    return "int";
  if ((isRounding || /^(abs|min|max)$/.test(name)) && !numbers.some(isReal)) return "tagged";
  // Whole numbers come out of these exactly.
  const isExact = isRounding || /^(sign|isNaN|isFinite)$/.test(name);
  if (!isSingle || numbers.some(({ bits }) => bits & ~(REAL | NAN | MINUS_ZERO | STRAY))) return "double";
  return numbers.every(fitsSingle) && (isExact || isSingleResult(result, numbers)) ? "single" : "double";
}

/** For an element's read or write, if it goes straight to memory. */
export function pinnedKindOf(instance: Instance, { args }: Node): ElementKind | undefined {
  const holder = without(instance.typeOf(args[0]), NULLISH);
  return pinnedClassOf(holder) && !hasHandles(instance.typeOf(args[1]))
    ? elementKindOf(holder.things[0])
    : undefined;
}

export const isShiftInRange = (count: Type): boolean => isWithin(toInt32(count), 0, 31);
