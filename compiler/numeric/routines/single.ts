/** The functions that control loops use most, in single precision on the FPU. */
import { int, type Operand } from "../../thumb/ir";
import { twoOverPi } from "./circular";
import type { Definition } from "./library";
import { not, routineOf } from "./numbers";
import { type Float, Floats } from "./reals";
import {
  ARCTANGENT,
  COSINE,
  economised,
  LOGARITHM_TAIL,
  ONE,
  type Series,
  SINE,
  taylorTerm,
  toNumber,
} from "./series";

const TWO_OVER_PI = twoOverPi(11);
const FRACTION = 0x7fffff;
/** Short enough that any exponent times it is exact. */
const LN2_HIGH = Math.round(Math.LN2 * 2 ** 12) / 2 ** 12;

const define = (name: string, body: (f: Floats, x: Float) => Float): Definition =>
  routineOf(Floats, `float ${name}`, 1, body);
const evaluate = (f: Floats, series: Series, z: Float): Float =>
  f.polynomial(z, economised(series, 26).map(toNumber));
const twoTo = (f: Floats, k: Operand): Float => [f.op("shl", f.op("add", k, 127), 23)];

function rounding(name: string, adjust: (f: Floats, x: Float, whole: Float) => Float): Definition {
  return define(name, (f, x) => {
    // From here on every float is whole.
    f.returnIf(not(f.is(f.abs(x), "<", 2 ** 23)), x);
    const whole = adjust(f, x, f.fpu("toFloat", f.fpu("toInt", x)));
    return f.unless(whole, f.is(whole, "===", 0), () => f.of`${x} * 0`);
  });
}

const floorOf = (f: Floats, x: Float, whole: Float): Float =>
  f.unless(whole, f.is(whole, ">", x), () => f.of`${whole} - 1`);

export const trunc = rounding("trunc", (_f, _x, whole) => whole);
export const floor = rounding("floor", floorOf);
export const round = rounding("round", (f, x, whole) => {
  const below = floorOf(f, x, whole);
  return f.unless(below, f.is(f.subtract(x, below), ">=", 0.5), () => f.of`${below} + 1`);
});

/** Of x, above 2^-12, and so many quarter turns more. As for doubles, only a window of the bits of 2/π counts. */
const sine = define("sine", (f, [bits]) => {
  const { b } = f;
  const more = b.parameter("core");
  const firstBit = f.op("sub", f.op("shr", bits, 23), 56);
  const start = b.compute("add", [f.addressOf(TWO_OVER_PI), f.op("shl", f.op("shr", firstBit, 5), 2)]);
  const words = [0, 4, 8, 12].map((offset) => b.compute("load", [start, int(offset)], { width: 4 }));
  const left = f.op("and", firstBit, 31);
  const right = b.compute("sub", [int(32), left]);
  const significand = f.op("or", f.op("and", bits, FRACTION), FRACTION + 1);
  const [[top], [middle, carry], [, bottom]] = [0, 1, 2].map((index) => {
    const window = b.compute("or", [
      b.compute("shl", [words[index], left]),
      b.compute("shr", [words[index + 1], right]),
    ]);
    return b.computeWords(2, "umull", [window, significand]);
  });
  const low = b.compute("add", [middle, bottom]);
  const sum = b.compute("add", [top, carry]);
  const [high] = f.unless<Operand[]>(
    [sum],
    (next) => b.branch("branch", "lo", [low, bottom], next),
    () => [f.op("add", sum, 1)],
  );

  const quadrant = b.compute("add", [f.op("shr", f.op("add", high, 1 << 29), 30), more]);
  const coarse = f.fpu("toFloat", [b.compute("or", [f.op("shl", high, 2), f.op("shr", low, 30)])]);
  const u = f.of`${coarse} * ${2 ** -32} + ${f.fpu("unsignedToFloat", [f.op("shl", low, 2)])} * ${2 ** -64}`;
  const z = f.multiply(u, u);
  const value = f.choose(
    f.wordIs(f.op("and", quadrant, 1), "ne", 0),
    () => evaluate(f, COSINE, z),
    () => f.multiply(u, evaluate(f, SINE, z)),
  );
  return f.unless(value, f.wordIs(f.op("and", quadrant, 2), "ne", 0), () => f.negate(value));
});

function circular(
  name: string,
  nearZero: number | undefined,
  body: (f: Floats, sineOf: (more: number) => Float) => Float,
): Definition {
  return define(name, (f, x) => {
    const size = f.abs(x);
    f.returnIf(f.is(size, "<", 2 ** -12), nearZero ?? x);
    f.returnIf(not(f.is(size, "<", Infinity)), NaN);
    const value = body(f, (more) => f.call(sine, size, [int(more)]));
    return nearZero ? value : f.unless(value, f.is(x, "<", 0), () => f.negate(value));
  });
}

export const sin = circular("sin", undefined, (_, sineOf) => sineOf(0));
export const cos = circular("cos", 1, (_, sineOf) => sineOf(1));
export const tan = circular("tan", undefined, (f, sineOf) => f.divide(sineOf(0), sineOf(1)));

export const atan2 = routineOf(Floats, "float atan2", 2, (f, y, x) => {
  const [up, across] = [f.abs(y), f.abs(x)];
  const isSteep = f.is(up, ">", across);
  const ratio = f.choose(
    isSteep,
    () => f.divide(across, up),
    () => f.divide(up, across),
  );
  // Two zeros, or two infinities.
  const slope = f.unless(
    ratio,
    f.is(up, "===", across),
    () => f.unless(f.constant(1), f.is(up, "===", 0), () => up),
    true,
  );
  const [t, start] = f.unless([...slope, ...f.constant(0)], f.is(slope, ">", Math.SQRT2 - 1), () => [
    ...f.of`(${slope} - 1) / (${slope} + 1)`,
    ...f.constant(Math.PI / 4),
  ]);
  const shallow = f.of`${[start]} + ${[t]} * ${evaluate(f, ARCTANGENT, f.multiply([t], [t]))}`;
  const acute = f.unless(shallow, isSteep, () => f.of`${Math.PI / 2} - ${shallow}`);
  return f.timesSign(
    f.unless(acute, f.wordIs(x[0], "lt", 0), () => f.of`${Math.PI} - ${acute}`),
    y[0],
  );
});

const otherLeg = (f: Floats, x: Float): Float => f.sqrt(f.of`(1 - ${x}) * (1 + ${x})`);
export const asin = define("asin", (f, x) => f.call(atan2, x, otherLeg(f, x)));
export const acos = define("acos", (f, x) => f.call(atan2, otherLeg(f, x), x));

export const exp = define("exp", (f, x) => {
  f.returnIf(f.is(x, "<", -104), 0);
  f.returnIf(f.is(x, ">", 89), Infinity);
  const k = f.op("sub", f.fpu("toInt", f.of`${x} * ${Math.LOG2E} + 256.5`)[0], 256);
  const whole = f.fpu("toFloat", [k]);
  const r = f.of`${x} - ${whole} * ${LN2_HIGH} - ${whole} * ${Math.LN2 - LN2_HIGH}`;
  const taylor = Array.from({ length: 8 }, (_, n) => toNumber(taylorTerm(ONE, n)));
  const half = f.op("sar", k, 1);
  return f.of`${f.polynomial(r, taylor)} * ${twoTo(f, half)} * ${twoTo(f, f.b.compute("sub", [k, half]))}`;
});

/** `join` gets the power of two in x, and the natural logarithm of the rest. */
function logarithm(name: string, join: (f: Floats, power: Float, rest: Float) => Float): Definition {
  return define(name, (f, x) => {
    f.returnIf(f.is(x, "===", 0), -Infinity);
    f.returnIf(not(f.is(x, ">", 0)), NaN);
    f.returnIf(f.is(x, "===", Infinity), x);
    const [bits, shift] = f.unless([...x, int(0)], f.is(x, "<", 2 ** -126), () => [
      ...f.of`${x} * ${2 ** 24}`,
      int(24),
    ]);
    const k = f.op("sar", f.b.compute("sub", [bits, ...f.constant(Math.SQRT1_2)]), 23);
    const u = f.of`${[f.b.compute("sub", [bits, f.op("shl", k, 23)])]} - 1`;
    const s = f.of`${u} / (2 + ${u})`;
    const z = f.multiply(s, s);
    const rest = f.of`${u} - ${s} * (${u} - ${z} * ${evaluate(f, LOGARITHM_TAIL, z)})`;
    return join(f, f.fpu("toFloat", [f.b.compute("sub", [k, shift])]), rest);
  });
}

export const log = logarithm(
  "log",
  (f, power, rest) => f.of`${power} * ${LN2_HIGH} + (${rest} + ${power} * ${Math.LN2 - LN2_HIGH})`,
);
export const log2 = logarithm("log2", (f, power, rest) => f.of`${power} + ${rest} * ${Math.LOG2E}`);
