/* What JavaScript's operators and `Math` may give, from what they may be given. */
import { isBitwise } from "../graph/graph";
import {
  ANY_NUMBER,
  BOOLEAN,
  FALSE,
  fitsSingle,
  FOREIGN,
  FRACTION,
  hasHandles,
  hasNumbers,
  hasWholes,
  INT32,
  INT_MAX,
  INT_MIN,
  isNever,
  isWithin,
  MINUS_ZERO,
  NAN,
  NEVER,
  NULL,
  NULLISH,
  numbersOf,
  ofBits,
  ofNumbers,
  REAL,
  soleValue,
  STRAY,
  STRING,
  TIME,
  toNumber,
  TRUE,
  truthOf,
  type Type,
  UINT_MAX,
  UNDEFINED,
  union,
  unionOf,
  wholes,
  without,
  withoutNumbers,
} from "./type";

type Operator = (a: number, b: number) => number;

const OPERATORS: Record<string, Operator> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "%": (a, b) => a % b,
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
  "<<": (a, b) => a << b,
  ">>": (a, b) => a >> b,
  ">>>": (a, b) => a >>> b,
};

export interface Setting {
  /** Whether a quotient of whole numbers is expected to be whole too. */
  isIndex: boolean;
  /** Whether code in single precision may get the result. */
  mayBeRounded: boolean;
}

const mayBeZero = ({ min, max }: Type): boolean => min <= 0 && max >= 0;
const isUnbounded = ({ min, max }: Type): boolean => min === -Infinity || max === Infinity;
const sizeOf = ({ min, max }: Type): number => Math.max(-min, max);
const when = (condition: unknown, bits: number): number => (condition ? bits : 0);

function fold(operands: Type[], operate: (...numbers: number[]) => number): Type | undefined {
  if (!operands.every(({ values }) => values)) return undefined;
  const lists = operands.reduce<number[][]>(
    (starts, { values }) => starts.flatMap((start) => values!.map((value) => [...start, value])),
    [[]],
  );
  return ofNumbers(lists.map((list) => operate(...list)));
}

export function binary(operator: string, left: Type, right: Type, setting: Setting): Type {
  if (isNever(left) || isNever(right)) return NEVER;
  if (!(operator in OPERATORS)) return ofBits(compare(operator, left, right));
  if (operator === "+" && (hasHandles(left) || hasHandles(right))) {
    const [a, b] = [left, right].map((side) => without(side, STRING));
    const sum = isNever(a) || isNever(b) ? NEVER : arithmetic(operator, toNumber(a), toNumber(b), setting);
    return union(ofBits(STRING), sum);
  }
  return arithmetic(operator, toNumber(left), toNumber(right), setting);
}

function arithmetic(operator: string, a: Type, b: Type, setting: Setting): Type {
  const folded = fold([a, b], OPERATORS[operator]);
  if (folded) return folded;
  if (isBitwise(operator)) return bitwise(operator, a, b);
  if ((a.bits | b.bits) & TIME) return ofBits(TIME);
  const real = ofBits(((a.bits | b.bits) & REAL) | ((a.bits | b.bits) & NAN));
  const isExact = (type: Type): boolean => hasWholes(type) || (type.bits & STRAY) !== 0;
  if (!isExact(a) || !isExact(b)) return real;
  return union(
    real,
    (a.bits | b.bits) & STRAY && operator !== "/" ? ANY_NUMBER : ofWholes(operator, a, b, setting),
  );
}

function ofWholes(operator: string, a: Type, b: Type, { isIndex, mayBeRounded }: Setting): Type {
  const [minusA, minusB] = [a.bits & MINUS_ZERO, b.bits & MINUS_ZERO];
  const between = (bounds: number[], bits: number): Type =>
    bounds.some(Number.isNaN)
      ? wholes(-Infinity, Infinity, bits | NAN)
      : wholes(Math.min(...bounds), Math.max(...bounds), bits);
  const clashes = when(isUnbounded(a) && isUnbounded(b), NAN);
  switch (operator) {
    case "+":
      return between([a.min + b.min, a.max + b.max], clashes | (minusA & minusB));
    case "-":
      return between([a.min - b.max, a.max - b.min], clashes | when(mayBeZero(b), minusA));
    case "*": {
      const corners = [a.min, a.max].flatMap((x) => [b.min, b.max].map((y) => (x && y ? x * y : 0)));
      const givesMinusZero = minusA || minusB || (mayBeZero(a) && b.min < 0) || (mayBeZero(b) && a.min < 0);
      const givesNaN = (mayBeZero(a) && isUnbounded(b)) || (mayBeZero(b) && isUnbounded(a));
      return between(corners, when(givesMinusZero, MINUS_ZERO) | when(givesNaN, NAN));
    }
    case "%": {
      const most = Math.max(0, sizeOf(b) - 1);
      const bits = when(a.min < 0 || minusA, MINUS_ZERO) | when(mayBeZero(b) || isUnbounded(a), NAN);
      // Beyond 2^53, one less than the divisor may round to less than a remainder.
      const bound = most > Number.MAX_SAFE_INTEGER ? Infinity : most;
      return wholes(Math.max(-bound, Math.min(a.min, 0)), Math.min(bound, Math.max(a.max, 0)), bits);
    }
    default:
      return isIndex || (mayBeRounded && !(fitsSingle(a) && fitsSingle(b))) ? ANY_NUMBER : ofBits(REAL);
  }
}

/** What `value | 0` may be. */
export function toInt32(type: Type): Type {
  const numbers = toNumber(type);
  const folded = fold([numbers], (value) => value | 0);
  if (folded) return folded;
  if (!isWithin(numbers, INT_MIN, INT_MAX, NAN | MINUS_ZERO)) return INT32;
  return union(wholes(numbers.min, numbers.max), numbers.bits ? wholes(0, 0) : NEVER);
}

function bitwise(operator: string, left: Type, right: Type): Type {
  const [a, b] = [toInt32(left), toInt32(right)];
  const [fewest, most] = b.min >= 0 && b.max < 32 ? [b.min, b.max] : [0, 31];
  const span = 2 ** (32 - Math.clz32(Math.max(a.max, b.max, ~a.min, ~b.min, 0)));
  switch (operator) {
    case "&":
      if (a.min < 0 && b.min < 0) return wholes(-span, span - 1);
      return wholes(0, Math.min(a.min < 0 ? INT_MAX : a.max, b.min < 0 ? INT_MAX : b.max));
    case "<<": {
      const shifted = wholes(
        a.min * 2 ** (a.min < 0 ? most : fewest),
        a.max * 2 ** (a.max < 0 ? fewest : most),
      );
      return isWithin(shifted, INT_MIN, INT_MAX) ? shifted : INT32;
    }
    case ">>":
      return wholes(a.min >> (a.min < 0 ? fewest : most), a.max >> (a.max < 0 ? most : fewest));
    case ">>>":
      return a.min < 0 ? wholes(0, UINT_MAX >>> fewest) : wholes(a.min >>> most, a.max >>> fewest);
    default:
      return wholes(a.min < 0 || b.min < 0 ? -span : 0, span - 1);
  }
}

export function unary(operator: string, operand: Type, setting: Setting): Type {
  if (isNever(operand)) return NEVER;
  if (operator === "+") return toNumber(operand);
  if (operator === "!") return ofBits(opposite(truthOf(operand)));
  return binary(operator === "~" ? "^" : "*", operand, ofNumbers([-1]), setting);
}

const opposite = (truth: number): number => when(truth & TRUE, FALSE) | when(truth & FALSE, TRUE);

/** Which of `true` and `false` a comparison may give. */
function compare(operator: string, a: Type, b: Type): number {
  if (operator[0] === "!") return opposite(compare(`=${operator.slice(1)}`, a, b));
  const [x, y] = [soleValue(a), soleValue(b)];
  if (operator === "===" && x && y) return x.value === y.value ? TRUE : FALSE;
  if (operator[0] === "=") {
    const isNullish = (type: Type): boolean => isNever(without(type, NULLISH));
    if ((isNullish(a) && !(b.bits & NULLISH)) || (isNullish(b) && !(a.bits & NULLISH))) return FALSE;
    if (operator === "==" && isNullish(a) && isNullish(b)) return TRUE;
  }
  if (![a, b].every((side) => isWithin(side, -Infinity, Infinity, MINUS_ZERO))) return BOOLEAN;
  if (operator[0] === "=") return a.max < b.min || b.max < a.min ? FALSE : BOOLEAN;
  const [low, high] = operator[0] === "<" ? [a, b] : [b, a];
  return operator[1]
    ? when(low.min <= high.max, TRUE) | when(low.max > high.min, FALSE)
    : when(low.min < high.max, TRUE) | when(low.max >= high.min, FALSE);
}

const NEGATED: Record<string, string> = { "<": ">=", "<=": ">", ">": "<=", ">=": "<" };

/** What is left of `type` once `value TEST other` has come out as `holds`. */
export function narrow(type: Type, test: string, holds: boolean, other: Type = NEVER): Type {
  if (!test) return type;
  if (test.startsWith("typeof ")) return byTypeOf(type, test.slice("typeof ".length), holds);
  if (test === "truthy") {
    if (holds) return withNumbers(without(type, NULLISH | FALSE), without0(numbersOf(type)));
    return withNumbers({ ...without(type, TRUE), things: [] }, within(numbersOf(type), 0, 0));
  }
  if (test[0] === "!") return narrow(type, `=${test.slice(1)}`, !holds, other);
  if (test[0] === "=") return narrowByEquality(type, test, holds, other);
  // A comparison with NaN fails whichever way it is put.
  if (!isWithin(other, -Infinity, Infinity, MINUS_ZERO | when(holds, NAN | UNDEFINED)) || !hasWholes(other))
    return type;
  const fact = holds ? test : NEGATED[test];
  const step = fact[1] ? 0 : 1;
  const [min, max] = fact[0] === "<" ? [-Infinity, other.max - step] : [other.min + step, Infinity];
  const kept = within(numbersOf(type), min, max);
  return holds ? withNumbers(without(type, UNDEFINED), withoutNaN(kept)) : withNumbers(type, kept);
}

const TYPE_NAMES = new Map([
  ["undefined", UNDEFINED],
  ["boolean", BOOLEAN],
  ["string", STRING],
  ["object", NULL],
]);

/** The part of a type whose `typeof` is `name`, or is not. What the analysis does not follow stays in both. */
function byTypeOf(type: Type, name: string, holds: boolean): Type {
  const own = TYPE_NAMES.get(name) ?? 0;
  const things = type.things.filter(
    ({ kind }) => kind === "builtIn" || (name === (kind === "function" ? "function" : "object")) === holds,
  );
  const others = { ...NEVER, bits: withoutNumbers(type).bits & (FOREIGN | (holds ? own : ~own)), things };
  return union(others, (name === "number") === holds ? numbersOf(type) : NEVER);
}

export function typeIs(type: Type, name: string): Type {
  return ofBits(
    when(!isNever(byTypeOf(type, name, true)), TRUE) | when(!isNever(byTypeOf(type, name, false)), FALSE),
  );
}

function narrowByEquality(type: Type, test: string, holds: boolean, other: Type): Type {
  const sole = soleValue(other);
  if (sole && other.bits & NULLISH) {
    const matching = test === "==" ? NULLISH : other.bits;
    return holds ? ofBits(type.bits & matching) : without(type, matching);
  }
  if (!isWithin(other, -Infinity, Infinity, MINUS_ZERO)) return type;
  const numbers = numbersOf(type);
  if (holds) return withNumbers(type, withoutNaN(within(numbers, other.min, other.max)));
  if (!sole || !Number.isSafeInteger(sole.value)) return type;
  const { min, max } = numbers;
  return withNumbers(
    type,
    within(numbers, min === sole.value ? min + 1 : min, max === sole.value ? max - 1 : max),
  );
}

const withNumbers = (type: Type, numbers: Type): Type => union(withoutNumbers(type), numbers);

/** Leaves out the whole numbers beyond a range. */
function within(numbers: Type, min: number, max: number): Type {
  const fits = (value: number): boolean => !Number.isInteger(value) || (value >= min && value <= max);
  if (numbers.values) return ofNumbers(numbers.values.filter(fits));
  const bits = fits(0) ? numbers.bits : numbers.bits & ~MINUS_ZERO;
  return wholes(Math.max(numbers.min, min), Math.min(numbers.max, max), bits);
}

function withoutNaN(numbers: Type): Type {
  if (numbers.values) return ofNumbers(numbers.values.filter((value) => !Number.isNaN(value)));
  return wholes(numbers.min, numbers.max, numbers.bits & ~NAN);
}

function without0(numbers: Type): Type {
  if (numbers.values) return ofNumbers(numbers.values.filter(Boolean));
  const { min, max, bits } = numbers;
  return wholes(min || 1, max || -1, bits & ~(NAN | MINUS_ZERO));
}

/** These give the same bits on every machine, so the build may work them out. */
const EXACT_MATHS = /^(abs|floor|ceil|round|trunc|sign|fround|min|max|imul|clz32|sqrt)$/;
const OTHER_MATHS = /^(a?(sin|cos|tan)h?|atan2|exp|expm1|log(2|10|1p)?|cbrt|hypot|pow)$/;

/** `clip` is `E.clip`. */
export const isMaths = (name: string): boolean =>
  EXACT_MATHS.test(name) || OTHER_MATHS.test(name) || name === "clip";

/** How many of the arguments a function of `Math` takes. */
export const arityOf = (name: string, given: number): number =>
  /^(min|max|hypot)$/.test(name) ? given : name === "clip" ? 3 : /^(atan2|pow|imul)$/.test(name) ? 2 : 1;

export function maths(name: string, given: Type[]): Type {
  if (given.some(isNever)) return NEVER;
  const args = Array.from({ length: arityOf(name, given.length) }, (_, at) =>
    toNumber(given[at] ?? ofBits(UNDEFINED)),
  );
  const [x, y] = args;
  const all = unionOf(args);
  const isWholePower = name === "pow" && isWithin(all, -Infinity, Infinity) && y.min >= 0;
  const exact = EXACT_MATHS.test(name) || (isWholePower && sizeOf(x) ** y.max <= Number.MAX_SAFE_INTEGER);
  const folded = exact && args.length <= 2 && fold(args, Math[name as "max"]);
  if (folded) return folded;
  switch (name) {
    case "imul":
      return INT32;
    case "clz32":
      return wholes(0, 32);
    case "sign":
      return wholes(-1, 1, x.bits & FRACTION ? NAN | MINUS_ZERO : x.bits);
    case "abs":
      return hasWholes(x)
        ? wholes(Math.max(0, x.min, -x.max), sizeOf(x), x.bits & ~MINUS_ZERO)
        : ofBits(x.bits);
    case "floor":
    case "ceil":
    case "round":
    case "trunc":
      return x.bits & FRACTION ? wholes(-Infinity, Infinity, NAN | MINUS_ZERO | (x.bits & TIME)) : x;
    case "min":
    case "max":
      return args.length > 2
        ? maths(name, [maths(name, [x, y]), ...args.slice(2)])
        : y
          ? extreme(name, x, y)
          : all;
    case "clip":
      return all.bits ? all : extreme("min", extreme("max", x, y), args[2]);
    case "pow":
      if (exact)
        return wholes(x.min < 0 ? -Math.max(1, sizeOf(x) ** y.max) : 0, Math.max(1, sizeOf(x) ** y.max));
      // A power of whole numbers is whole, however large.
      return union(
        ofBits(all.bits & (REAL | TIME)),
        args.every((each) => hasWholes(each) || each.bits & STRAY) ? ANY_NUMBER : ofBits(REAL),
      );
    default:
      return ofBits(REAL);
  }
}

function extreme(name: "min" | "max", a: Type, b: Type): Type {
  const bits = a.bits | b.bits;
  const whole =
    hasWholes(a) && hasWholes(b) ? wholes(Math[name](a.min, b.min), Math[name](a.max, b.max)) : NEVER;
  // Beside a fraction, either's whole numbers may be chosen.
  const chosen = [
    a.bits & FRACTION ? wholes(b.min, b.max) : NEVER,
    b.bits & FRACTION ? wholes(a.min, a.max) : NEVER,
  ];
  return unionOf([whole, ...chosen, ofBits(bits)]);
}

/** `Math.floor(a / b)`, if a division of unsigned words gives it. */
export function wholeQuotient(a: Type, b: Type): Type | undefined {
  if (!isWithin(a, 0, UINT_MAX) || !isWithin(b, 1, UINT_MAX) || !hasNumbers(a) || !hasNumbers(b))
    return undefined;
  return (
    fold([a, b], (x, y) => Math.floor(x / y)) ?? wholes(Math.floor(a.min / b.max), Math.floor(a.max / b.min))
  );
}
