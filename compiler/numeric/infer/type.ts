/* All that a value may be. A type is never less than the truth, since checks are left out on its word. */
import type { Primitive } from "../graph/graph";
import type { Thing } from "./things";

export const UNDEFINED = 1;
export const NULL = 2;
export const FALSE = 4;
export const TRUE = 8;
export const STRING = 16;
/** An object, function or pin that the analysis does not follow. */
export const FOREIGN = 32;
export const NAN = 64;
/** With it, the whole numbers include 0, which is what the interpreter gives in its place. */
export const MINUS_ZERO = 128;
/** Any number, from arithmetic on fractions. `"float"` keeps it in single precision. */
export const REAL = 256;
/** A fraction, where whole numbers are the rule. It keeps double precision. */
export const STRAY = 512;
/** Any number that stems from a clock. It keeps double precision. */
export const TIME = 1024;

export const BOOLEAN = FALSE | TRUE;
export const NULLISH = UNDEFINED | NULL;
export const FRACTION = REAL | STRAY | TIME;
export const ODD_NUMBER = NAN | MINUS_ZERO | FRACTION;

export const INT_MIN = -(2 ** 31);
export const INT_MAX = 2 ** 31 - 1;
export const UINT_MAX = 2 ** 32 - 1;
/** Enough for the powers of two that a transform runs through. */
const MOST_VALUES = 14;

export interface Type {
  readonly bits: number;
  /** Of its whole numbers. With none, `min` is above `max`. An infinite bound may be reached. */
  readonly min: number;
  readonly max: number;
  /** Each of its numbers, if they are few. */
  readonly values?: readonly number[];
  readonly things: readonly Thing[];
}

export const NEVER: Type = { bits: 0, min: Infinity, max: -Infinity, values: [], things: [] };

export const ofBits = (bits: number): Type =>
  bits & ODD_NUMBER ? wholes(Infinity, -Infinity, bits) : { ...NEVER, bits };

export function wholes(min: number, max: number, bits = 0): Type {
  if (bits & MINUS_ZERO) [min, max] = [Math.min(min, 0), Math.max(max, 0)];
  if (min > max) return { ...NEVER, bits, values: bits & ODD_NUMBER ? undefined : [] };
  const values = min === max && Number.isFinite(min) && !(bits & ODD_NUMBER) ? [min + 0] : undefined;
  return { bits, min: min + 0, max: max + 0, values, things: [] };
}

export const ofThing = (thing: Thing): Type => ({ ...NEVER, things: [thing] });

export const ANY_NUMBER = wholes(-Infinity, Infinity, NAN | MINUS_ZERO | STRAY);
export const ANY: Type = { ...ANY_NUMBER, bits: ANY_NUMBER.bits | NULLISH | BOOLEAN | STRING | FOREIGN };
export const INT32 = wholes(INT_MIN, INT_MAX);
export const UINT32 = wholes(0, UINT_MAX);

export function ofNumbers(numbers: readonly number[]): Type {
  const values = numbers.filter(
    (value, index) => numbers.findIndex((each) => Object.is(each, value)) === index,
  );
  const whole = values.filter(Number.isInteger);
  const bits = values.reduce(
    (found, value) =>
      found |
      (Object.is(value, -0) ? MINUS_ZERO : Number.isNaN(value) ? NAN : Number.isInteger(value) ? 0 : REAL),
    0,
  );
  const isFew = values.length <= (bits & REAL ? 1 : MOST_VALUES);
  return { ...wholes(Math.min(...whole), Math.max(...whole), bits), values: isFew ? values : undefined };
}

export function ofValue(value: Primitive): Type {
  if (typeof value === "number") return ofNumbers([value]);
  if (typeof value === "string") return ofBits(STRING);
  return ofBits(value === undefined ? UNDEFINED : value === null ? NULL : value ? TRUE : FALSE);
}

export function union(a: Type, b: Type): Type {
  if (a === b || b === NEVER) return a;
  if (a === NEVER) return b;
  const bits = a.bits | b.bits;
  return {
    bits,
    min: Math.min(a.min, b.min),
    max: Math.max(a.max, b.max),
    values: a.values && b.values && ofNumbers([...a.values, ...b.values]).values,
    things: [...a.things, ...b.things.filter((thing) => !a.things.includes(thing))],
  };
}

export const unionOf = (types: Type[]): Type => types.reduce(union, NEVER);

/** For two types of which one holds the other. */
export const isSame = (a: Type, b: Type): boolean =>
  a.bits === b.bits &&
  a.min === b.min &&
  a.max === b.max &&
  a.values?.length === b.values?.length &&
  a.things.length === b.things.length;

const UPPER_BOUNDS = [0, 2 ** 8 - 1, 2 ** 16 - 1, 2 ** 24, INT_MAX - 1, INT_MAX, UINT_MAX, Infinity];
const LOWER_BOUNDS = [0, -1, -(2 ** 16), -(2 ** 24), INT_MIN + 1, INT_MIN, -Infinity];

/** A union that cannot go on growing for ever: a bound that moves goes to the next of a few. */
export function widen(before: Type, added: Type): Type {
  const both = union(before, added);
  if (both.values || !hasWholes(before)) return both;
  return {
    ...both,
    min: both.min < before.min ? LOWER_BOUNDS.find((bound) => bound <= both.min)! : both.min,
    max: both.max > before.max ? UPPER_BOUNDS.find((bound) => bound >= both.max)! : both.max,
  };
}

export const hasWholes = ({ min, max }: Type): boolean => min <= max;
export const hasNumbers = (type: Type): boolean => hasWholes(type) || (type.bits & ODD_NUMBER) !== 0;
/** Whether it may be something that lives in the interpreter's memory. */
export const hasHandles = ({ bits, things }: Type): boolean =>
  things.length > 0 || (bits & (STRING | FOREIGN)) !== 0;
export const isNever = (type: Type): boolean => !type.bits && !hasWholes(type) && type.things.length === 0;
export const isNumber = (type: Type): boolean => !(type.bits & ~ODD_NUMBER) && type.things.length === 0;
export const isBoolean = (type: Type): boolean =>
  !(type.bits & ~BOOLEAN) && !hasWholes(type) && type.things.length === 0;

/** Whether it is a whole number in this range, or else one of what `allowed` names. */
export const isWithin = (type: Type, min: number, max: number, allowed = 0): boolean =>
  !(type.bits & ~allowed) &&
  type.things.length === 0 &&
  (!hasWholes(type) || (type.min >= min && type.max <= max));

export const numbersOf = (type: Type): Type => ({ ...type, bits: type.bits & ODD_NUMBER, things: [] });
export const withoutNumbers = ({ bits, things }: Type): Type => ({
  ...NEVER,
  bits: bits & ~ODD_NUMBER,
  things,
});
/** For bits that stand for no number. */
export const without = (type: Type, bits: number): Type => ({ ...type, bits: type.bits & ~bits });

/** The value, if it can be only one, and is no string. */
export function soleValue(type: Type): { value: Primitive } | undefined {
  if (isNumber(type)) return type.values?.length === 1 ? { value: type.values[0] } : undefined;
  if (hasNumbers(type) || hasHandles(type)) return undefined;
  return [undefined, null, false, true]
    .map((value) => ({ value }))
    .find(({ value }) => ofValue(value).bits === type.bits);
}

/** What `+value` may be. */
export function toNumber(type: Type): Type {
  if (isNumber(type)) return type;
  const { bits } = type;
  const others = [
    bits & UNDEFINED ? [NaN] : [],
    bits & (NULL | FALSE) ? [0] : [],
    bits & TRUE ? [1] : [],
  ].flat();
  return unionOf([numbersOf(type), ofNumbers(others), hasHandles(type) ? ANY_NUMBER : NEVER]);
}

/** Which of `true` and `false` a test of it may give. */
export function truthOf(type: Type): number {
  const { bits, values, min, max } = type;
  const isAnyNumber = (bits & FRACTION) !== 0;
  const [truthy, falsy] = values
    ? [values.some(Boolean), values.some((value) => !value)]
    : [isAnyNumber || (min <= max && (min !== 0 || max !== 0)), isAnyNumber || (min <= 0 && max >= 0)];
  return (
    (truthy || bits & TRUE || hasHandles(type) ? TRUE : 0) |
    // A pin that does not exist is falsy.
    (falsy || bits & (NULLISH | FALSE | STRING | FOREIGN | NAN) ? FALSE : 0)
  );
}

/** Whether single precision holds it as well as `"float"` promises. */
export const fitsSingle = (type: Type): boolean =>
  isWithin(type, -(2 ** 24), 2 ** 24, REAL | NAN | MINUS_ZERO);
