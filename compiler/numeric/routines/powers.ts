/** `pow`, `log2` and `cbrt`, for doubles. */
import { int, type Operand } from "../../thumb/ir";
import { trunc } from "./conversions";
import type { Double } from "./library";
import { not, routineOf, SIGN, type Test } from "./numbers";
import { Doubles } from "./reals";
import { EXPONENTIAL, FRACTION_BITS, LN2, LOGARITHM_TAIL, ONE, over } from "./series";
import { polynomialOf, type Wide, Wides } from "./wide";

const exponentials = polynomialOf("exponential", EXPONENTIAL);
const logarithms = polynomialOf("logarithm", LOGARITHM_TAIL);
const LOG2E = over(ONE, LN2);
const LN2_HEAD = (LN2 >> (FRACTION_BITS - 26n)) << (FRACTION_BITS - 26n);
/** The high word of the square root of 2. */
const ROOT_OF_TWO = 0xb504f333;

/** For |x| below 40. */
const exponential = routineOf(Wides, "wide exp", 1, (f, x) => {
  // Rounded down, with room for its own error.
  const power = f.op("sub", f.toInt(f.of`${x} * ${f.exactly(LOG2E)} + ${64 - 1 / 128}`), 64);
  return f.scaled(f.evaluate(exponentials, f.of`${x} - ${f.fromInt(power)} * ${f.exactly(LN2)}`), power);
});

/** What the logarithm of (1 + s) / (1 - s) has beyond 2s. */
function logarithmTail(f: Wides, s: Wide): Wide {
  const z = f.multiply(s, s);
  return f.of`${s} * ${z} * ${f.evaluate(logarithms, z)}`;
}

/** As a power of two, and a factor within a square root of two of 1. */
function split(f: Wides, x: Wide): [power: Operand, factor: Wide] {
  const exponent = f.exponentOf(x);
  const [power] = f.unless([exponent], f.wordIs(x[1], "hi", ROOT_OF_TWO), () => [f.op("add", exponent, 1)]);
  return [power, f.scaled(x, f.b.compute("sub", [int(0), power]))];
}

const binaryLogarithm = routineOf(Wides, "wide log2", 1, (f, x) => {
  const [power, m] = split(f, x);
  const s = f.of`(${m} - 1) / (${m} + 1)`;
  return f.of`${f.fromInt(power)} + (${f.scaled(s, int(1))} + ${logarithmTail(f, s)}) * ${f.exactly(LOG2E)}`;
});

export const log2 = routineOf(Doubles, "double log2", 1, (d, x) => {
  d.returnIf(d.is(x, "===", 0), -Infinity);
  d.returnIf(not(d.is(x, ">", 0)), NaN);
  d.returnIf(d.is(x, "===", Infinity), x);
  const f = new Wides(d.library, d.b);
  return f.narrow(f.call(binaryLogarithm, f.widen(x)));
});

export const cbrt = routineOf(Doubles, "double cbrt", 1, (d, x) => {
  d.returnIf(d.wordIs(d.abs(x)[1], "hs", 0x7ff00000), x);
  const f = new Wides(d.library, d.b);
  const size = f.abs(f.widen(x));
  const third = f.op("sdiv", f.exponentOf(size), 3);
  const logarithm = f.call(binaryLogarithm, f.scaled(size, f.op("mul", third, -3)));
  return f.narrow(
    f.timesSign(f.scaled(f.call(exponential, f.multiply(logarithm, f.exactly(LN2 / 3n))), third), x[1]),
  );
});

/**
 * x^y for x above 0. As y ln x may be near 1,000, even 64 bits of it are too few. So its large parts are
 * products that are exact, and the whole powers of two leave them before the small parts join.
 */
const power = routineOf(Wides, "wide pow", 2, (f, x, y) => {
  const [k, m] = split(f, x);
  const [less, more] = [f.of`${m} - 1`, f.of`${m} + 1`];
  const head = f.head(f.divide(less, more));
  const rest = f.of`(${less} - ${head} * ${f.head(more)} - ${head} * (${more} - ${f.head(more)})) / ${more}`;
  const [large, small] = [
    f.scaled(head, int(1)),
    f.of`${f.scaled(rest, int(1))} + ${logarithmTail(f, f.add(head, rest))}`,
  ];

  const [fromPower, fromFactor] = [f.multiply(y, f.fromInt(k)), f.of`${y} * ${large} * ${f.exactly(LOG2E)}`];
  const total = f.add(fromPower, fromFactor);
  f.when(f.wordIs(f.exponentOf(total), "gt", 10), () =>
    f.give(
      f.choose(
        f.isNegative(total),
        () => f.doubles.constant(0),
        () => f.doubles.constant(Infinity),
      ),
    ),
  );
  const wholes = [f.toInt(fromPower), f.toInt(fromFactor)];
  const [first, second] = wholes.map((each) => f.fromInt(each));
  const left = f.of`${f.head(y)} * ${large} - ${second} * ${f.exactly(LN2_HEAD)} + (${y} - ${f.head(y)}) * ${large}
    - ${second} * ${f.exactly(LN2 - LN2_HEAD)} + (${fromPower} - ${first}) * ${f.exactly(LN2)} + ${y} * ${small}`;
  return f.narrow(f.scaled(f.call(exponential, left), f.b.compute("add", wholes)));
});

export const pow = routineOf(Doubles, "double pow", 2, (d, x, y) => {
  d.returnIf(d.is(y, "===", 0), 1);
  d.returnIf(d.isNaN(x), x);
  d.returnIf(d.isNaN(y), y);
  const size = d.abs(x);
  const isWhole = (value: Double): Test => d.is(d.call(trunc, value), "===", value);
  const [sign] = d.unless<Operand[]>([int(0)], d.wordIs(x[1], "lt", 0), () =>
    d.unless<Operand[]>([int(0)], isWhole(y), () =>
      d.unless([int(SIGN)], isWhole(d.of`${y} / 2`), () => [int(0)]),
    ),
  );
  const toLimit = (isLarge: Test): void =>
    d.give(
      d.timesSign(
        d.choose(
          isLarge,
          () => d.constant(Infinity),
          () => d.constant(0),
        ),
        sign,
      ),
    );
  d.when(d.is(size, "===", 0), () => toLimit(d.wordIs(y[1], "lt", 0)));
  d.when(d.wordIs(size[1], "hs", 0x7ff00000), () => toLimit(d.wordIs(y[1], "ge", 0)));
  d.when(d.wordIs(x[1], "lt", 0), () => d.returnIf(not(isWhole(y)), NaN));
  d.when(d.wordIs(d.abs(y)[1], "hs", 0x7ff00000), () => d.returnIf(d.is(size, "===", 1), NaN));
  const f = new Wides(d.library, d.b);
  return d.timesSign(d.call(power, f.widen(size), f.widen(y)), sign);
});
