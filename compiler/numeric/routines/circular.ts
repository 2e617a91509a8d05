/** The sine and its kin, for doubles. */
import { type Datum, int, type Operand } from "../../thumb/ir";
import { byHand, type Definition, type Double } from "./library";
import { not, routineOf, type Test } from "./numbers";
import { significand } from "./packing";
import { Doubles } from "./reals";
import { ARCTANGENT, COSINE, FRACTION_BITS, ONE, over, PI, SINE, wordOf } from "./series";
import { BIAS, normaliseWide, polynomialOf, tableOf, type Wide, Wides } from "./wide";

const PADDING_WORDS = 3;
/** The high words of 2^-27, below which the sine is its argument, and of infinity. */
const [SMALL, INFINITE] = [0x3e400000, 0x7ff00000];

/** The bits of 2/π, the highest word first, after 96 zeros. */
export function twoOverPi(words: number): Definition<Datum> {
  return () => {
    const bits = over(2n * ONE, PI) >> (FRACTION_BITS - BigInt(32 * (words - PADDING_WORDS)));
    return tableOf(
      "bits of 2/pi",
      Array.from({ length: words }, (_, index) => wordOf(bits, words - 1 - index)),
    );
  };
}
const TWO_OVER_PI = twoOverPi(41);

/**
 * After Payne and Hanek: of 2/π, only the 192 bits count whose product with x neither is whole turns nor vanishes.
 * It takes |x| and the table. It gives the quarter turns from the nearest whole one, whose number is in their lowest two bits.
 */
const quarterTurns = byHand(
  "quarter turns",
  { words: 3, result: "triple", calls: { normaliseWide } },
  `
  push {r4, r5, r6, r8, r9, lr}
  lsrs r3, r1, #20
  sub r3, r3, #981           @ the window's first bit
  ${significand("r1")}
  lsrs r4, r3, #5
  add r8, r2, r4, lsl #2
  and r3, r3, #31
  rsb r9, r3, #32
  movs r2, #20
  movs r4, #0
  movs r5, #0
word:                        @ pushes the product, from its lowest word up
  add r6, r8, r2
  ldm r6, {r6, r12}
  lsls r6, r3
  lsr r12, r12, r9
  orr r6, r6, r12
  mov r12, #0
  umlal r4, r12, r6, r0
  push {r4}
  umaal r12, r5, r6, r1
  mov r4, r12
  subs r2, #4
  bpl word
  pop {r1}
  pop {r0, r5, r8}
  add sp, #8
  add r4, r1, #0x20000000
  sbfx r3, r1, #29, #1       @ past a half, it counts back from the next
  eors r0, r3
  eors r1, r3
  eors r5, r3
  and r2, r3, #0x80000000
  add r2, r2, #${BIAS}
  adds r2, #1
  bics r1, r1, #0xc0000000
  bne shift                  @ no double comes so near a whole number of them that the next word is 0 too
  mov r1, r0
  mov r0, r5
  eor r5, r8, r3
  subs r2, #32
shift:
  clz r6, r1
  rsb r6, r6, #32
  lsrs r5, r6
  bl normaliseWide
  orrs r0, r5
  lsrs r4, r4, #30
  bfi r0, r4, #0, #2
  pop {r4, r5, r6, r8, r9, pc}`,
);

const [sines, cosines] = [polynomialOf("sine", SINE), polynomialOf("cosine", COSINE)];
const arctangents = polynomialOf("arctangent", ARCTANGENT);

/** Of what `quarterTurns` gave, and so many more. */
const sineOfTurns = routineOf(Wides, "wide sine", 1, (f, u) => {
  const quadrant = f.b.compute("add", [u[0], f.b.parameter("core")]);
  const z = f.multiply(u, u);
  const isOdd = f.wordIs(f.op("and", quadrant, 1), "ne", 0);
  const value = f.choose(
    isOdd,
    () => f.evaluate(cosines, z),
    () => f.multiply(u, f.evaluate(sines, z)),
  );
  return f.timesSign(value, f.op("shl", quadrant, 30));
});

function circular(
  name: string,
  nearZero: (x: Double) => Double | number,
  body: (f: Wides, sine: (more: number) => Wide, x: Double) => Wide,
): Definition {
  return routineOf(Doubles, `double ${name}`, 1, (d, x) => {
    const size = d.abs(x);
    d.returnIf(d.wordIs(size[1], "lo", SMALL), nearZero(x));
    d.returnIf(d.wordIs(size[1], "hs", INFINITE), NaN);
    const f = new Wides(d.library, d.b);
    const u = f.call(quarterTurns, size, [f.addressOf(TWO_OVER_PI)]);
    return f.narrow(body(f, (more) => f.call(sineOfTurns, u, [int(more)]), x));
  });
}

export const sin = circular(
  "sin",
  (x) => x,
  (f, sine, x) => f.timesSign(sine(0), x[1]),
);
export const cos = circular(
  "cos",
  () => 1,
  (_, sine) => sine(1),
);
export const tan = circular(
  "tan",
  (x) => x,
  (f, sine, x) => f.timesSign(f.divide(sine(0), sine(1)), x[1]),
);

/** The angle of the point (x, y). */
const angle = routineOf(Wides, "wide angle", 2, (f, y, x) => {
  const [up, across] = [f.abs(y), f.abs(x)];
  const exceeds =
    (a: Wide, b: Wide): Test =>
    (next) =>
      f.isNegative(f.subtract(b, a))(next);
  const [halfPi, quarterPi] = [f.exactly(PI / 2n), f.exactly(PI / 4n)];
  const tangent = f.constant(Math.SQRT2 - 1);
  // It is turned back by 0, 1 or 2 eighths of a turn, to within a sixteenth of the axis.
  const turned = f.choose<Operand[]>(
    exceeds(f.multiply(across, tangent), up),
    () => [...up, ...across, int(0)],
    () =>
      f.choose<Operand[]>(
        exceeds(f.multiply(up, tangent), across),
        () => [...f.negate(across), ...up, halfPi[2]],
        () => [...f.subtract(up, across), ...f.add(up, across), quarterPi[2]],
      ),
  );
  const t = f.divide([turned[0], turned[1], turned[2]], [turned[3], turned[4], turned[5]]);
  const rest = f.multiply(t, f.evaluate(arctangents, f.multiply(t, t)));
  const acute = f.add(rest, f.withLast(halfPi, turned[6]));
  return f.narrow(
    f.timesSign(
      f.unless(acute, f.isNegative(x), () => f.subtract(f.exactly(PI), acute)),
      y[2],
    ),
  );
});

export const atan2 = routineOf(Doubles, "double atan2", 2, (d, y, x) => {
  d.returnIf(d.isNaN(y), y);
  d.returnIf(d.isNaN(x), x);
  const f = new Wides(d.library, d.b);
  // At the origin, the angle is that of the x axis.
  const across = d.unless(x, d.is(y, "===", 0), () => d.timesSign(d.constant(1), x[1]));
  return f.call(angle, f.widen(y), f.widen(across));
});

function arc(name: "asin" | "acos"): Definition {
  return routineOf(Doubles, `double ${name}`, 1, (d, x) => {
    d.returnIf(not(d.is(d.abs(x), "<=", 1)), NaN);
    const f = new Wides(d.library, d.b);
    const leg = f.widen(x);
    const other = f.sqrt(f.of`(1 - ${leg}) * (1 + ${leg})`);
    return name === "asin" ? f.call(angle, leg, other) : f.call(angle, other, leg);
  });
}

export const [asin, acos] = [arc("asin"), arc("acos")];
