/**
 * `exp`, `log`, and the functions that Node builds on them. Node's hyperbolic functions and its `log10` are up to two
 * units in the last place from the truth, so only the same steps stay within one of them. The method, the order of the
 * roundings, the thresholds and the coefficients are therefore those of Sun's fdlibm 5.3, as V8 has it.
 */
import { int, type Operand } from "../../thumb/ir";
import { toInt32 } from "./conversions";
import { type Definition, type Double, wordsOf } from "./library";
import { not, routineOf, type Test } from "./numbers";
import { Doubles } from "./reals";

const [LN2_HIGH, LN2_LOW] = [0.6931471803691238, 1.9082149292705877e-10];
const [LOG10_2_HIGH, LOG10_2_LOW] = [0.30102999566361177, 3.694239077158931e-13];
const EXP = [
  0.16666666666666602, -0.0027777777777015593, 6.613756321437934e-5, -1.6533902205465252e-6,
  4.1381367970572385e-8,
];
const EXPM1 = [
  1, -0.03333333333333313, 0.0015873015872548146, -7.93650757867488e-5, 4.008217827329362e-6,
  -2.0109921818362437e-7,
];
const LOG = [
  0.6666666666666735, 0.3999999999940942, 0.2857142874366239, 0.22222198432149784, 0.1818357216161805,
  0.15313837699209373, 0.14798198605116586,
];
const FRACTION = 0xfffff;

const define = (name: string, body: (f: Doubles, x: Double) => Double): Definition =>
  routineOf(Doubles, `double ${name}`, 1, body);

/** These two look only at the high word of |x|, and take a NaN to be large. */
const isBelow = (f: Doubles, x: Double, limit: number): Test =>
  f.wordIs(f.abs(x)[1], "lo", wordsOf(limit)[1]);
const isAbove = (f: Doubles, x: Double, limit: number): Test =>
  f.wordIs(f.abs(x)[1], "hi", wordsOf(limit)[1]);

const exponentOf = (f: Doubles, x: Double): Operand => f.op("sub", f.op("shr", x[1], 20), 1023);
const twoTo = (f: Doubles, k: Operand): Double => [int(0), f.op("shl", f.op("add", k, 1023), 20)];
const minus = (f: Doubles, a: Operand, b: Operand): Operand => f.b.compute("sub", [a, b]);

/** In two steps, since 2^k itself may be out of range. */
function timesTwoTo(f: Doubles, x: Double, k: Operand): Double {
  const half = f.op("sar", k, 1);
  return f.multiply([x[0], f.b.compute("add", [x[1], f.op("shl", half, 20)])], twoTo(f, minus(f, k, half)));
}

/** x = k ln 2 + high - low, with the difference within half of ln 2. */
function reduced(f: Doubles, x: Double): { k: Operand; high: Double; low: Double } {
  const [k] = f.unless<Operand[]>([int(0)], isAbove(f, x, Math.LN2 / 2), () => [
    f.call(toInt32, f.of`${Math.LOG2E} * ${x} + ${f.timesSign(f.constant(0.5), x[1])}`)[0],
  ]);
  const whole = f.fromInt(k);
  return { k, high: f.of`${x} - ${whole} * ${LN2_HIGH}`, low: f.of`${whole} * ${LN2_LOW}` };
}

export const exp = define("exp", (f, x) => {
  f.when(not(isBelow(f, x, 746)), () => {
    f.returnIf(f.is(x, "<", 0), 0);
    f.give(f.of`${x} * ${Infinity}`);
  });
  f.returnIf(isBelow(f, x, 2 ** -28), () => f.of`1 + ${x}`);
  f.returnIf(f.is(x, "===", 1), Math.E);
  const { k, high, low } = reduced(f, x);
  const r = f.subtract(high, low);
  const z = f.multiply(r, r);
  const c = f.of`${r} - ${z} * ${f.polynomial(z, EXP)}`;
  return timesTwoTo(f, f.of`1 - (${low} - ${r} * ${c} / (2 - ${c}) - ${high})`, k);
});

export const expm1 = define("expm1", (f, x) => {
  f.when(not(isBelow(f, x, 56 * Math.LN2)), () => {
    f.returnIf(f.is(x, "<", 0), -1);
    f.returnIf(not(isBelow(f, x, 746)), () => f.of`${x} * ${Infinity}`);
  });
  f.returnIf(isBelow(f, x, 2 ** -54), x);
  const { k, high, low } = reduced(f, x);
  const r = f.subtract(high, low);
  const half = f.of`0.5 * ${r}`;
  const z = f.multiply(r, half);
  const p = f.polynomial(z, EXPM1);
  const t = f.of`3 - ${p} * ${half}`;
  const ratio = f.of`${z} * ((${p} - ${t}) / (6 - ${r} * ${t}))`;
  f.returnIf(f.wordIs(k, "eq", 0), () => f.of`${r} - (${r} * ${ratio} - ${z})`);
  const lost = f.of`${high} - ${r} - ${low}`;
  const e = f.of`${r} * (${ratio} - ${lost}) - ${lost} - ${z}`;
  const rise = f.subtract(r, e);
  f.returnIf(f.wordIs(k, "eq", -1), () => f.of`0.5 * ${rise} - 0.5`);
  f.when(f.wordIs(k, "eq", 1), () => {
    f.returnIf(f.is(r, "<", -0.25), () => f.of`-2 * (${e} - (${r} + 0.5))`);
    f.give(f.of`1 + 2 * ${rise}`);
  });
  f.returnIf(f.wordIs(k, "hi", 56), () => f.of`${timesTwoTo(f, f.of`1 + ${rise}`, k)} - 1`);
  const unit = twoTo(f, minus(f, int(0), k));
  const scaled = f.choose(
    f.wordIs(k, "lt", 20),
    () => f.of`1 - ${unit} + ${rise}`,
    () => f.of`${r} - (${e} + ${unit}) + 1`,
  );
  return f.multiply(scaled, twoTo(f, k));
});

/** Returns early unless x is positive and finite. Gives its exponent, and x with the bits of its fraction in place. */
function unpacked(f: Doubles, x: Double): { k: Operand; low: Operand; fraction: Operand } {
  f.when(f.wordIs(f.op("sub", x[1], 1), "hs", wordsOf(Infinity)[1] - 1), () => {
    f.returnIf(f.is(x, "===", 0), -Infinity);
    f.returnIf(f.wordIs(x[1], "lt", 0), NaN);
    f.returnIf(f.wordIs(x[1], "ne", 0), x);
  });
  const [low, high, shift] = f.unless([...x, int(0)], isBelow(f, x, 2 ** -1022), () => [
    ...f.of`${x} * ${2 ** 54}`,
    int(54),
  ]);
  return { k: minus(f, exponentOf(f, [low, high]), shift), low, fraction: f.op("and", high, FRACTION) };
}

/** With the exponent of 1, or if `isHalved` is 1 with that of a half. */
const nearOne = (f: Doubles, low: Operand, fraction: Operand, isHalved: Operand): Double => [
  low,
  f.b.compute("or", [fraction, twoTo(f, minus(f, int(0), isHalved))[1]]),
];

export const log = define("log", (f, x) => {
  const { k, low, fraction } = unpacked(f, x);
  const isHalved = f.op("shr", f.op("add", fraction, 0x95f64), 20);
  const whole = f.fromInt(f.b.compute("add", [k, isHalved]));
  const u = f.of`${nearOne(f, low, fraction, isHalved)} - 1`;
  const little = f.of`${whole} * ${LN2_LOW}`;
  const shortfall = f.choose(
    f.wordIs(f.op("and", f.op("add", fraction, 2), FRACTION), "lo", 3),
    () => f.of`${u} * ${u} * (0.5 - ${1 / 3} * ${u}) - ${little}`,
    () => {
      const s = f.of`${u} / (2 + ${u})`;
      const z = f.multiply(s, s);
      const w = f.multiply(z, z);
      const [even, odd] = [0, 1].map((parity) =>
        f.polynomial(
          w,
          LOG.filter((_, index) => index % 2 === parity),
        ),
      );
      const tail = f.of`${z} * ${even} + ${w} * ${odd}`;
      return f.choose(
        f.wordIs(f.op("sub", fraction, 0x6147a), "ls", 0x6b851 - 0x6147a),
        () => {
          const halfSquare = f.of`0.5 * ${u} * ${u}`;
          return f.of`${halfSquare} - (${s} * (${halfSquare} + ${tail}) + ${little})`;
        },
        () => f.of`${s} * (${u} - ${tail}) - ${little}`,
      );
    },
  );
  return f.of`${whole} * ${LN2_HIGH} - (${shortfall} - ${u})`;
});

export const log10 = define("log10", (f, x) => {
  const { k, low, fraction } = unpacked(f, x);
  const isHalved = f.op("shr", k, 31);
  const whole = f.fromInt(f.b.compute("add", [k, isHalved]));
  const logarithm = f.call(log, nearOne(f, low, fraction, isHalved));
  return f.of`${whole} * ${LOG10_2_LOW} + ${Math.LOG10E} * ${logarithm} + ${whole} * ${LOG10_2_HIGH}`;
});

export const log1p = define("log1p", (f, x) => {
  f.returnIf(isBelow(f, x, 2 ** -54), x);
  f.returnIf(isBelow(f, x, 2 ** -29), () => f.of`${x} - ${x} * ${x} * 0.5`);
  const sum = f.of`1 + ${x}`;
  const {
    k: exponent,
    low,
    fraction,
  } = unpacked(
    f,
    f.unless(sum, not(isBelow(f, x, 2 ** 53)), () => x),
  );
  const isHalved = f.op("shr", f.op("add", fraction, FRACTION + 1 - 0x6a09e), 20);
  // From about -0.29 to 0.41, x itself is the distance from 1.
  const isNear: Test = (next) => {
    const [limit] = f.unless([int(0x3fda827a)], f.wordIs(x[1], "lt", 0), () => [int(0x3fd2bec5)]);
    f.b.branch("branch", "lo", [f.abs(x)[1], limit], next);
  };
  const [k, ...distance] = f.choose<Operand[]>(
    isNear,
    () => [int(0), ...x],
    () => [f.b.compute("add", [exponent, isHalved]), ...f.of`${nearOne(f, low, fraction, isHalved)} - 1`],
  );
  const u: Double = [distance[0], distance[1]];
  const lost = f.unless(f.constant(0), f.wordIs(k, "ne", 0), () =>
    f.unless(f.constant(0), isBelow(f, x, 2 ** 53), () =>
      f.divide(
        f.choose(
          f.wordIs(exponent, "gt", 0),
          () => f.of`1 - (${sum} - ${x})`,
          () => f.of`${x} - (${sum} - 1)`,
        ),
        sum,
      ),
    ),
  );
  const whole = f.fromInt(k);
  const little = f.of`${whole} * ${LN2_LOW} + ${lost}`;
  const halfSquare = f.of`0.5 * ${u} * ${u}`;
  const s = f.of`${u} / (2 + ${u})`;
  const z = f.multiply(s, s);
  const tail = f.of`${s} * (${halfSquare} + ${z} * ${f.polynomial(z, LOG)})`;
  return f.of`${whole} * ${LN2_HIGH} - (${halfSquare} - (${tail} + ${little}) - ${u})`;
});

/** `body` gets |x|, and the result gets the sign of x. */
function odd(name: string, body: (f: Doubles, size: Double) => Double): Definition {
  return define(name, (f, x) => {
    f.returnIf(isBelow(f, x, 2 ** -28), x);
    return f.timesSign(body(f, f.abs(x)), x[1]);
  });
}

/** Half of e^x, which is finite a little longer than e^x. */
const halfExp = define("half exp", (f, x) => {
  f.returnIf(f.is(x, "<=", 709.7822265625), () => f.of`0.5 * ${f.call(exp, x)}`);
  const root = f.call(exp, f.of`0.5 * ${x}`);
  return f.of`0.5 * ${root} * ${root}`;
});

export const sinh = odd("sinh", (f, x) =>
  f.choose(
    isBelow(f, x, 22),
    () => {
      const t = f.call(expm1, x);
      return f.of`0.5 * ${f.choose(
        isBelow(f, x, 1),
        () => f.of`2 * ${t} - ${t} * ${t} / (${t} + 1)`,
        () => f.of`${t} + ${t} / (${t} + 1)`,
      )}`;
    },
    () => f.call(halfExp, x),
  ),
);

export const cosh = define("cosh", (f, signed) => {
  const x = f.abs(signed);
  f.returnIf(not(isBelow(f, x, 22)), () => f.call(halfExp, x));
  f.returnIf(isAbove(f, x, Math.LN2 / 2), () => f.of`0.5 * ${f.call(exp, x)} + 0.5 / ${f.call(exp, x)}`);
  const t = f.call(expm1, x);
  return f.of`1 + ${t} * ${t} / (2 * (1 + ${t}))`;
});

export const tanh = odd("tanh", (f, x) =>
  f.choose(
    isBelow(f, x, 1),
    () => {
      const t = f.call(expm1, f.of`-2 * ${x}`);
      return f.of`-${t} / (${t} + 2)`;
    },
    () => f.of`1 - 2 / (${f.call(expm1, f.of`2 * ${x}`)} + 2)`,
  ),
);

export const asinh = odd("asinh", (f, x) => {
  const square = f.multiply(x, x);
  const root = f.sqrt(f.of`${square} + 1`);
  return f.choose(
    isAbove(f, x, 2 ** 28),
    () => f.of`${f.call(log, x)} + ${Math.LN2}`,
    () =>
      f.choose(
        isAbove(f, x, 2),
        () => f.call(log, f.of`2 * ${x} + 1 / (${root} + ${x})`),
        () => f.call(log1p, f.of`${x} + ${square} / (1 + ${root})`),
      ),
  );
});

export const acosh = define("acosh", (f, x) => {
  f.returnIf(f.is(x, "<", 1), NaN);
  f.returnIf(not(isBelow(f, x, 2 ** 28)), () => f.of`${f.call(log, x)} + ${Math.LN2}`);
  f.returnIf(isAbove(f, x, 2), () =>
    f.call(log, f.of`2 * ${x} - 1 / (${x} + ${f.sqrt(f.of`${x} * ${x} - 1`)})`),
  );
  const t = f.of`${x} - 1`;
  return f.call(log1p, f.add(t, f.sqrt(f.of`2 * ${t} + ${t} * ${t}`)));
});

export const atanh = odd("atanh", (f, x) => {
  const [twice, rest] = [f.add(x, x), f.of`1 - ${x}`];
  const ratio = f.choose(
    isBelow(f, x, 0.5),
    () => f.of`${twice} + ${twice} * ${x} / ${rest}`,
    () => f.divide(twice, rest),
  );
  return f.of`0.5 * ${f.call(log1p, ratio)}`;
});
