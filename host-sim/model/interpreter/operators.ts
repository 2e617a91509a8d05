/** Operators, and what they cost beyond their text. Floats are done in software, and strings are chains of blocks. */
import { basicClassOf, isIntegerLike, toFloat, toInt, typeName } from "./convert";
import { isInteger, isWholeNumberText } from "./numbers";
import { fieldOf } from "./properties";
import type { Runtime } from "./runtime";
import { convertToText, textOf, withinMemory } from "./text";
import { Callable, Fault, isNumeric, isObject, List, plain, Thing, Unknown, type Value } from "./values";

type Operation = (left: Value, right: Value) => Value;

/** The core shifts by the count's low byte, where JavaScript takes five bits. */
const shiftsOut = (count: number): boolean => (count & 255) > 31;

const ON_BITS: Record<string, (a: number, b: number) => number> = {
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
  "<<": (a, b) => (shiftsOut(b) ? 0 : a << b),
  ">>": (a, b) => a >> (shiftsOut(b) ? 31 : b),
  ">>>": (a, b) => (shiftsOut(b) ? 0 : a >>> b),
};

const ARITHMETIC: Record<string, (a: number, b: number) => number> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  // An integer has no negative zero.
  "*": (a, b) => (isInteger(a) && isInteger(b) ? a * b + 0 : a * b),
  "/": (a, b) => a / b,
  "%": (a, b) => (isInteger(a) && isInteger(b) ? (a % b) + 0 : a % b),
};

const COMPARISONS: Record<string, <Side extends number | string>(a: Side, b: Side) => boolean> = {
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
};

/** `inPlace` says that a string on the left can be extended without a copy. */
export function operationFor(runtime: Runtime, operator: string, inPlace: boolean): Operation | undefined {
  const { meter } = runtime;
  if (operator === "instanceof")
    return (left, right) => (meter.charge("mixedOperation"), isInstance(runtime, left, right));
  const operate = rulesOf(runtime, operator, inPlace);
  const onFloats = { "/": "floatDivide", "%": "floatRemainder" }[operator] ?? "floatOperation";
  if (!operate) return undefined;
  return (left, right) => {
    if (typeof left === "number" && typeof right === "number") {
      if (operator === "/" || !isInteger(left) || !isInteger(right)) {
        meter.charge(onFloats);
        if (operator === "%") meter.charge("remainderStep", doublings(left, right));
      }
      return operate(left, right);
    }
    if (typeof left === "string" && typeof right === "string" && operator !== "+") {
      meter.charge("compareText");
      meter.charge("comparedChar", sharedStart(left, right));
    } else meter.charge("mixedOperation");
    meter.charge("objectOperand", Number(isObject(left)) + Number(isObject(right)));
    return operate(valueOf(runtime, left), valueOf(runtime, right));
  };
}

/** The board asks each object for its `valueOf`, even to compare it by `===`. */
export function valueOf(runtime: Runtime, value: Value): Value {
  if (!isObject(value)) return value instanceof Unknown ? 0 : plain(value);
  const method = fieldOf(runtime, value, "valueOf");
  const isOwn = method instanceof Callable && method !== runtime.classes.methodsOf("Object").get("valueOf");
  return isOwn ? plain(runtime.callBack(method, value, [])) : value;
}

function rulesOf(runtime: Runtime, operator: string, inPlace: boolean): Operation | undefined {
  const [onBits, calculate, compare] = [ON_BITS[operator], ARITHMETIC[operator], COMPARISONS[operator]];
  if (operator === "===") return (a, b) => areIdentical(runtime, a, b);
  if (operator === "!==") return (a, b) => !areIdentical(runtime, a, b);
  if (operator === "==") return (a, b) => areEqual(runtime, a, b);
  if (operator === "!=") return (a, b) => !areEqual(runtime, a, b);
  const operate: Operation | undefined =
    (onBits && ((a, b) => onBits(toInt(a), toInt(b)))) ??
    (calculate &&
      ((a, b) =>
        operator !== "+" || (isScalar(a) && isScalar(b))
          ? calculate(toFloat(a), toFloat(b))
          : concatenate(runtime, a, b, inPlace))) ??
    (compare &&
      ((a, b) => {
        const numbers = asNumbers(a, b);
        return numbers ? compare(...numbers) : compare(textOf(runtime, a), textOf(runtime, b));
      }));
  return operate && ((a, b) => (a === undefined && b === undefined ? undefined : operate(a, b)));
}

function isScalar(value: Value): boolean {
  return isNumeric(value) || value === undefined || value === null;
}

/** The two sides of a comparison, if it is one of numbers. */
function asNumbers(a: Value, b: Value): [number, number] | undefined {
  const [text, other] = typeof a === "string" ? [a, b] : [b, a];
  if (typeof text === "string" && isNumeric(other)) {
    const convert = isIntegerLike(other) && isWholeNumberText(text) ? toInt : toFloat;
    return [convert(a), convert(b)];
  }
  return isScalar(a) && isScalar(b) ? [toFloat(a), toFloat(b)] : undefined;
}

function areEqual(runtime: Runtime, a: Value, b: Value): boolean {
  if (isScalar(a) && isScalar(b) && !(isNumeric(a) && isNumeric(b))) return !isNumeric(a) && !isNumeric(b);
  const numbers = asNumbers(a, b);
  if (numbers) return numbers[0] === numbers[1];
  if ((a instanceof Thing || b instanceof Thing) && a instanceof List === b instanceof List) return a === b;
  // So two typed arrays with the same items are equal.
  return textOf(runtime, a) === textOf(runtime, b);
}

export function areIdentical(runtime: Runtime, a: Value, b: Value): boolean {
  if (a === b) return true;
  [a, b] = [plain(a), plain(b)];
  if (typeof a !== "object" || typeof b !== "object" || !a || !b) return a === b;
  return a.constructor === b.constructor && areEqual(runtime, a, b);
}

function isInstance({ classes }: Runtime, value: Value, maker: Value): boolean {
  if (!(maker instanceof Callable)) throw new Fault(`Expecting function on RHS, got ${typeName(maker)}`);
  const prototype = maker.own("prototype") ?? maker.builtIns?.get("prototype");
  for (let link = value instanceof Thing && value.proto; link instanceof Thing; link = link.proto) {
    if (link === prototype) return true;
  }
  const basic = basicClassOf(value);
  if (basic && maker === classes.named(basic).maker) return true;
  return maker === classes.named("Object").maker && typeof value === "object" && !isScalar(value);
}

/** For each set bit of the quotient, the board doubles the divisor up to that bit. */
function doublings(dividend: number, divisor: number): number {
  const quotient = Math.floor(Math.abs(dividend / divisor));
  if (!Number.isFinite(quotient)) return 0;
  return [...quotient.toString(2)].reverse().reduce((sum, bit, place) => sum + Number(bit) * (place + 1), 0);
}

function sharedStart(left: string, right: string): number {
  let length = 0;
  while (length < left.length && left[length] === right[length]) length++;
  return length;
}

function concatenate(runtime: Runtime, a: Value, b: Value, inPlace: boolean): string {
  const { meter } = runtime;
  const [left, right] = [convertToText(runtime, a), convertToText(runtime, b)];
  meter.charge(inPlace ? "append" : "concatenate");
  meter.charge(inPlace ? "passedChar" : "copiedChar", left.length);
  meter.charge("appendedChar", right.length);
  return withinMemory(left + right);
}
