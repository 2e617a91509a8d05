/* The code for operators and for `Math`. */
import { newBlock } from "../../thumb/builder";
import { type Condition, float, int, numberOf, type Operand, type Operation as Op } from "../../thumb/ir";
import { arityOf } from "../infer/arithmetic";
import {
  BOOLEAN,
  hasHandles,
  isNumber,
  MINUS_ZERO,
  NULLISH,
  ofBits,
  soleValue,
  type Type,
} from "../infer/type";
import { double } from "../routines";
import { asNumber, asOperand, convert, toDouble } from "./convert";
import type { Emitter, Sides } from "./emitter";
import { constant, isInt, isUint, Need, Tag, type Value } from "./forms";
import { isShiftInRange, type Method, type Operation } from "./methods";
import * as helpers from "./tagged";

const INT_OPERATIONS: Record<string, Op> = {
  "+": "add",
  "-": "sub",
  "*": "mul",
  "&": "and",
  "|": "or",
  "^": "xor",
};
const SHIFTS: Record<string, Op> = { "<<": "shl", ">>": "sar", ">>>": "shr" };
const SINGLE_OPERATIONS: Record<string, Op> = { "+": "fadd", "-": "fsub", "*": "fmul", "/": "fdiv" };
const UNSIGNED: Record<string, Condition> = { "<": "lo", "<=": "ls", ">": "hi", ">=": "hs", "===": "eq" };
const SINGLE: Record<string, Condition> = { "<": "mi", "<=": "ls", ">": "gt", ">=": "ge", "===": "eq" };

export interface Site {
  type: Type;
  need: Need;
  /** Only there is the quick way for ints worth its bytes. */
  isInLoop: boolean;
}

/** The word of a whole result. If it is in neither range, only its bits are needed. */
export const wordOf = (word: Operand, type: Type): Value => ({
  form: !isInt(type, MINUS_ZERO) && isUint(type, MINUS_ZERO) ? "uint" : "int",
  words: [word],
  type,
});

/** For any method but `"any"`. */
export function calculate(
  b: Emitter,
  { operator, method }: Operation,
  [left, right]: Value[],
  site: Site,
): Value {
  const { type } = site;
  const name = helpers.DOUBLE_OPERATIONS[operator as helpers.Arithmetic];
  const negates = operator === "*" && soleValue(right.type)?.value === -1;
  switch (method) {
    case "int":
    case "uint":
      return wordOf(onWords(b, operator, method, left, right), type);
    case "single": {
      const [[x], [y]] = [left, right].map((side) => convert(b, side, "single"));
      const word = negates
        ? b.compute("fneg", [x])
        : operator === "%"
          ? b.image.maths.float(b, name, x, y)
          : b.compute(SINGLE_OPERATIONS[operator], [x, y]);
      return { form: "single", words: [word], type };
    }
    case "double": {
      const [x, y] = [left, right].map((side) => toDouble(b, side));
      return {
        form: "double",
        words: negates ? b.image.maths.double(b, "negate", x) : b.image.maths.double(b, name, x, y),
        type,
      };
    }
    default: {
      const [x, y] = [left, right].map((side) => asOperand(b, side));
      const arithmetic = operator as helpers.Arithmetic;
      const slowly = (): Operand[] => b.call(helpers.calculate(b.image, arithmetic), [...x, ...y]);
      const keepsSign = site.need > Need.MAGNITUDE && (type.bits & MINUS_ZERO) !== 0;
      const words = site.isInLoop
        ? b.either(
            2,
            (slow) => [helpers.tryOnInts(b, arithmetic, x, y, slow, keepsSign), int(Tag.INT)],
            [slowly],
            true,
          )
        : slowly();
      return { form: "tagged", words, type };
    }
  }
}

function onWords(b: Emitter, operator: string, method: Method, left: Value, right: Value): Operand {
  const [[x], [y]] = [left, right].map((side) => convert(b, side, "int"));
  if (operator in INT_OPERATIONS) return b.compute(INT_OPERATIONS[operator], [x, y]);
  if (operator in SHIFTS)
    return b.compute(SHIFTS[operator], [x, isShiftInRange(right.type) ? y : b.compute("and", [y, int(31)])]);
  const divisor = numberOf(y) ?? 0;
  if (operator === "%" && method === "uint" && divisor !== 0 && (divisor & (divisor - 1)) === 0)
    return b.compute("and", [x, int(divisor - 1)]);
  const quotient = b.compute(method === "uint" ? "udiv" : "sdiv", [x, y]);
  return operator === "/" ? quotient : b.compute("sub", [x, b.compute("mul", [quotient, y])]);
}

export function compare(
  b: Emitter,
  operation: Operation,
  [left, right]: Value[],
  sides: Sides,
  isInLoop: boolean,
): void {
  const { method } = operation;
  if (operation.operator[0] === "!")
    return compare(
      b,
      { ...operation, operator: `=${operation.operator.slice(1)}` },
      [left, right],
      [sides[1], sides[0]],
      isInLoop,
    );
  if (method === "any") return compareAny(b, operation.operator, left, right, sides);
  const operator = (operation.operator === "==" ? "===" : operation.operator) as helpers.Comparison;
  const both = (form: "int" | "single"): Operand[] => [left, right].map((side) => convert(b, side, form)[0]);
  if (method === "int" || method === "uint")
    return b.branch("branch", (method === "int" ? helpers.SIGNED : UNSIGNED)[operator], both("int"), sides);
  if (method === "single" || [left, right].every(isExactSingle))
    return b.branch("floatBranch", SINGLE[operator], both("single"), sides);
  if (method === "double")
    return b.image.maths.branch(b, operator, toDouble(b, left), toDouble(b, right), sides);
  const [x, y] = [left, right].map((side) => asOperand(b, side));
  if (isInLoop) {
    const slow = newBlock({ isCold: true });
    helpers.requireInts(b, [x[1], y[1]], slow);
    b.branch("branch", helpers.SIGNED[operator], [x[0], y[0]], sides);
    if (!b.enter(slow)) return;
  }
  b.branch("branch", "ne", [b.call(helpers.compare(b.image, operator), [...x, ...y])[0], int(0)], sides);
}

function isExactSingle({ form, type }: Value): boolean {
  const sole = soleValue(type)?.value;
  return form === "single" || (typeof sole === "number" && Math.fround(sole) === sole);
}

function compareAny(b: Emitter, operator: string, left: Value, right: Value, sides: Sides): void {
  const onWord = (word: Operand): void => b.branch("branch", "ne", [word, int(0)], sides);
  if (
    operator === "===" &&
    left.form === "view" &&
    right.form === "view" &&
    (left.type.bits | right.type.bits) !== NULLISH
  )
    return b.branch("branch", "eq", [left.words[0], right.words[0]], sides);
  if (left.form === "constant" && right.form !== "constant" && operator[0] === "=")
    return compareAny(b, operator, right, left, sides);
  if (
    left.form === "view" &&
    right.form === "constant" &&
    right.type.bits & (operator === "==" ? NULLISH : operator === "===" ? left.type.bits : 0)
  )
    return b.branch("branch", "eq", [left.words[0], int(0)], sides);
  const [x, y] = [left, right].map((side) => convert(b, side, "tagged"));
  if (right.form === "constant" && right.type.bits & NULLISH && operator === "==")
    return helpers.branchIfNullish(b, x[1], sides);
  if (operator !== "===") return onWord(b.call(helpers.compareAny(b.image, operator), [...x, ...y])[0]);
  // These have one spelling each, which 0 and NaN have not.
  const isSpeltOneWay = !isNumber(right.type)
    ? right.form === "constant" || right.form === "bool"
    : isInt(right.type) && (right.type.min > 0 || right.type.max < 0);
  if (!isSpeltOneWay)
    return onWord(
      b.call(helpers.isSame(b.image, hasHandles(left.type) && hasHandles(right.type)), [...x, ...y])[0],
    );
  b.leaveIf("ne", x[1], y[1], sides[1]);
  b.branch("branch", "eq", [x[0], y[0]], sides);
}

export function applyMaths(b: Emitter, name: string, method: Method, given: Value[], type: Type): Value {
  const args = Array.from(
    { length: arityOf(name, given.length) },
    (_, at) => given[at] ?? constant(undefined),
  );
  if (method === "int")
    return wordOf(
      onInts(
        b,
        name,
        args.map((arg) => convert(b, arg, "int")[0]),
      ),
      type,
    );
  if (method === "tagged") return { form: "tagged", words: onTagged(b, name, args), type };
  const form = method as "single" | "double";
  const operands = args.map((arg) => convert(b, arg, form));
  const { maths } = b.image;
  const apply = (called: string, ...words: Operand[][]): Operand[] =>
    form === "single"
      ? [maths.float(b, called as never, ...words.flat())]
      : maths.double(b, called as never, ...words);
  const test = (operator: helpers.Comparison, x: Operand[], y: Operand[], sides: Sides): void =>
    form === "single"
      ? b.branch("floatBranch", SINGLE[operator], [x[0], y[0]], sides)
      : maths.branch(b, operator, x, y, sides);
  const choose = (operator: "<" | ">", x: Operand[], bound: Operand[]): Operand[] =>
    b.either(x.length, (yes, no) => test(operator, x, bound, [yes, no]), [() => bound, () => x]);
  const [x, y, z] = operands;
  if (name === "isNaN" || name === "isFinite") {
    const infinity = form === "single" ? [float(Infinity)] : double(Infinity);
    const truth = b.truthOf(([yes, no]) =>
      name === "isNaN" ? test("===", x, x, [no, yes]) : test("<", apply("abs", x), infinity, [yes, no]),
    );
    return { form: "bool", words: [truth], type: ofBits(BOOLEAN) };
  }
  if (name === "clip") return { form, words: choose(">", choose("<", x, y), z), type };
  if (name === "pow" && soleValue(args[1].type)?.value === 2)
    return {
      form,
      words: form === "single" ? [b.compute("fmul", [x[0], x[0]])] : apply("multiply", x, x),
      type,
    };
  return { form, words: apply(name, ...operands), type };
}

function onInts(b: Emitter, name: string, words: Operand[]): Operand {
  const [x, y, z] = words;
  const pick = (condition: Condition, first: Operand, second: Operand): Operand =>
    b.either(1, (other) => (b.leaveIf(condition, second, first, other), [first]), [() => [second]])[0];
  switch (name) {
    case "imul":
      return b.compute("mul", [x, y]);
    case "clz32":
      return b.compute("clz", [x]);
    case "abs": {
      const sign = b.compute("sar", [x, int(31)]);
      return b.compute("sub", [b.compute("xor", [x, sign]), sign]);
    }
    case "sign":
      return pick("lt", pick("gt", x, int(-1)), int(1));
    case "clip":
      return pick("lt", pick("gt", x, y), z);
    case "min":
    case "max":
      return words.reduce((best, word) => pick(name === "min" ? "lt" : "gt", best, word));
    default:
      return x;
  }
}

/** For numbers that are most likely ints. */
function onTagged(b: Emitter, name: string, args: Value[]): Operand[] {
  const { image } = b;
  const helper = image.helper(`${name}Tagged ${args.length}`, 2 * args.length, 2, (inner, words) => {
    const pairs = args.map((_, at) => words.slice(2 * at, 2 * at + 2));
    const slow = newBlock();
    helpers.requireInts(
      inner,
      pairs.map(([, tag]) => tag),
      slow,
    );
    if (name === "abs") inner.leaveIf("eq", words[0], int(1 << 31), slow);
    inner.returns(
      onInts(
        inner,
        name,
        pairs.map(([low]) => low),
      ),
      int(Tag.INT),
    );
    inner.enter(slow);
    const doubles = pairs.map((pair) => inner.call(helpers.taggedToDouble(image, false), pair));
    inner.returns(
      ...inner.call(helpers.doubleToTagged(image), image.maths.double(inner, name as never, ...doubles)),
    );
  });
  return b.call(
    helper,
    args.flatMap((arg) => convert(b, asNumber(b, arg), "tagged")),
  );
}
