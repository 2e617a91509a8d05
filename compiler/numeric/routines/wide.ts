/**
 * Numbers with 64 bits of significand, in which the elementary functions are worked out and then rounded once.
 * With 11 bits to spare they need no rounding, and with 28 of exponent no special values: 0 is just very small, and
 * infinity very large. So they are several times quicker than doubles.
 */
import { newDatum } from "../../thumb/builder";
import { type Bank, type Datum, int, type Operand } from "../../thumb/ir";
import { RECIPROCAL, WITH_FPU } from "./arithmetic";
import { toInt32 } from "./conversions";
import { byHand, type Definition, type Double, SCRATCH } from "./library";
import { Numbers, routineOf, type Test } from "./numbers";
import { ENTER, finish } from "./packing";
import { Doubles } from "./reals";
import { economised, FRACTION_BITS, ONE, type Series, wordOf } from "./series";

/** The significand has its top bit set, and counts from 1 to 2. The last word is the sign and the biased exponent. */
export type Wide = readonly [low: Operand, high: Operand, top: Operand];

export const BIAS = 0x10000000;
/** The exponents that stand for 0 and for infinity. Their product is still 0. */
const [TINY, HUGE] = [-0x100000, 0x80000];
const BINARY = { words: 6, result: "triple" as const, destroys: [...SCRATCH, 4, 5] };

/** Shifts the significand in r1 and r0 up to its place. */
export const normaliseWide = byHand(
  "wide normalising",
  { words: 3, result: "triple" },
  `
  cbnz r1, shift
  cbz r0, zero
  mov r1, r0
  movs r0, #0
  subs r2, #32
shift:
  clz r3, r1
  subs r2, r2, r3
  lsls r1, r3
  rsb r12, r3, #32
  lsr r12, r0, r12
  orr r1, r1, r12
  lsls r0, r3
  bx lr
zero:
  mov r1, #0x80000000
  ands r2, r1
  add r2, r2, #${BIAS + TINY}
  bx lr`,
);

const widen = byHand(
  "wide from double",
  { words: 2, result: "triple", calls: { normaliseWide } },
  `
  ubfx r3, r1, #20, #11
  and r2, r1, #0x80000000
  add r2, r2, #${BIAS}
  sub r2, r2, #1023
  add r2, r3
  lsls r1, r1, #11
  orr r1, r1, r0, lsr #21
  lsls r0, r0, #11
  cbz r3, small
  orr r1, r1, #0x80000000
  adds r3, #1
  cmp r3, #0x800
  it eq
  addeq r2, r2, #${HUGE}
  bx lr
small:
  adds r2, #1
  b normaliseWide`,
);

const narrow = byHand(
  "wide to double",
  { words: 3, result: "pair", calls: { finish } },
  `
  ${ENTER}
  mov lr, r2
  bic r4, r2, #0x80000000
  sub r4, r4, #${BIAS}
  add r4, r4, #1022
  lsl r12, r0, #21
  lsrs r0, r0, #11
  orr r0, r0, r1, lsl #21
  lsrs r1, r1, #11
  b finish`,
);

const add = byHand(
  "wide add",
  { ...BINARY, calls: { normaliseWide }, isCommutative: true },
  `
  lsl r12, r2, #1
  cmp r12, r5, lsl #1
  bhs ordered
  ${[0, 1, 2].map((word) => `mov r12, r${word} \n mov r${word}, r${word + 3} \n mov r${word + 3}, r12`).join("\n")}
ordered:
  subs r5, r2, r5            @ the gap, and in the top bit whether the signs differ
  bic r12, r5, #0x80000000
  cmp r12, #64
  bhs done
  cmp r12, #32
  ittt hs
  movhs r3, r4
  movhs r4, #0
  subhs r12, r12, #32
  lsr r3, r3, r12
  ror r4, r4, r12            @ what leaves the high word comes round to its top
  eors r3, r4
  lsl r4, r4, r12
  lsr r4, r4, r12
  eors r3, r4
  cmp r5, #0
  bmi subtract
  adds r0, r0, r3
  adcs r1, r4
  bcc done
  rrxs r1, r1
  rrx r0, r0
  adds r2, #1
done:
  bx lr
subtract:
  subs r0, r0, r3
  sbcs r1, r4
  bhs positive
  negs r0, r0
  sbc r1, r1, r1, lsl #1
  eor r2, r2, #0x80000000
positive:
  orrs r3, r0, r1
  it eq
  moveq r2, #0
  b normaliseWide`,
);

const multiply = byHand(
  "wide multiply",
  { ...BINARY, isCommutative: true },
  `
  add r2, r5
  sub r2, r2, #${BIAS}
  umull r12, r5, r0, r3
  mov r12, #0
  umlal r5, r12, r0, r4
  movs r0, #0
  umaal r5, r0, r1, r3
  umaal r0, r12, r1, r4
  movs r1, r12
  bpl belowTwo
  adds r2, #1
  bx lr
belowTwo:
  adds r5, r5, r5
  adcs r0, r0
  adcs r1, r1
  bx lr`,
);

/** To 29 bits. */
const reciprocal = byHand(
  "wide reciprocal",
  { words: 3, result: "triple", destroys: [...SCRATCH, ...WITH_FPU], calls: { normaliseWide } },
  `
  push {r5, r6}
  mov r6, r1
  ${RECIPROCAL}
  mov r1, r5
  pop {r5, r6}
  movs r0, #0
  rsb r2, r2, #${2 * BIAS}
  subs r2, #1
  b normaliseWide`,
);

/**
 * Takes z from 0 to below 1, the address of the highest coefficient, their count, and -1 if the signs alternate or else 0.
 * It works in fixed point, with 64 bits of z and 62 of the coefficients after the point.
 */
const horner = byHand(
  "wide polynomial",
  { ...BINARY, calls: { normaliseWide } },
  `
  push {r6, r8, r9, lr}
  rsb r2, r2, #${BIAS}
  subs r2, #1
  cmp r2, #64
  it hi
  movhi r2, #64
  rsb r6, r2, #32
  lsr r8, r0, r2
  lsl r12, r1, r6
  orr r8, r8, r12
  negs r6, r6
  lsr r12, r1, r6
  orr r8, r8, r12
  lsr r9, r1, r2
  ldm r3!, {r0, r1}
  subs r4, #1
turn:
  umull r6, r2, r0, r8
  movs r6, #0
  umlal r2, r6, r0, r9
  movs r0, #0
  umaal r2, r0, r1, r8
  umaal r0, r6, r1, r9
  eors r0, r5
  eors r6, r5
  ldm r3!, {r2, r12}
  adds r0, r0, r2
  adc r1, r6, r12
  subs r4, #1
  bne turn
  pop {r6, r8, r9, lr}
  mov r2, #${BIAS}
  adds r2, #1
  b normaliseWide`,
);

export const tableOf = (name: string, words: number[]): Datum =>
  newDatum({ kind: "array", name, width: 4, length: words.length, initial: words.map(int), isFloat: false });

export interface Polynomial {
  table: Definition<Datum>;
  alternates: boolean;
}

export function polynomialOf(name: string, series: Series): Polynomial {
  const words = (): number[] =>
    economised(series, 62)
      .reverse()
      .map((each) => (each < 0n ? -each : each) >> (FRACTION_BITS - 62n))
      .flatMap((each) => [wordOf(each, 0), wordOf(each, 1)]);
  return { table: () => tableOf(name, words()), alternates: series.term(1) < 0n };
}

export class Wides extends Numbers<Wide> {
  readonly banks: Bank[] = ["core", "core", "core"];
  readonly result = "triple";
  readonly doubles = new Doubles(this.library, this.b);

  /** For a value with at most 64 bits after the point. */
  constant(value: number): Wide {
    return this.exactly((BigInt(value * 2 ** 64) * ONE) >> 64n);
  }

  /** From a number above 0 in fixed point. */
  exactly(fixed: bigint): Wide {
    const bits = fixed.toString(2).length;
    const significand = ((fixed >> BigInt(bits - 65)) + 1n) >> 1n;
    return [
      int(wordOf(significand, 0)),
      int(wordOf(significand, 1)),
      int(BIAS + bits - 1 - Number(FRACTION_BITS)),
    ];
  }

  add(x: Wide, y: Wide): Wide {
    return this.call(add, x, y);
  }

  multiply(x: Wide, y: Wide): Wide {
    return this.call(multiply, x, y);
  }

  divide(x: Wide, y: Wide): Wide {
    return this.call(divide, x, y);
  }

  sqrt(x: Wide): Wide {
    const half = this.op("sar", this.exponentOf(x), 1);
    const scaled = this.scaled(x, this.op("mul", half, -2));
    const estimate = this.widen(this.doubles.sqrt(this.narrow(scaled)));
    return this.scaled(this.of`${estimate} + ${scaled} / ${estimate}`, this.op("sub", half, 1));
  }

  evaluate({ table, alternates }: Polynomial, z: Wide): Wide {
    return this.call(horner, z, [
      this.addressOf(table),
      int(this.library.get(table).length / 2),
      int(-alternates),
    ]);
  }

  widen(x: Double): Wide {
    return this.call(widen, x);
  }

  narrow(x: Wide): Double {
    return this.call<Double>(narrow, x);
  }

  fromInt(word: Operand): Wide {
    return this.widen(this.doubles.fromInt(word));
  }

  /** Towards 0. */
  toInt(x: Wide): Operand {
    return this.call(toInt32, this.narrow(x))[0];
  }

  exponentOf(x: Wide): Operand {
    return this.op("sub", this.abs(x)[2], BIAS);
  }

  /** Times 2 to the `power`. */
  scaled(x: Wide, power: Operand): Wide {
    return this.withLast(x, this.b.compute("add", [x[2], power]));
  }

  /** Its first 26 bits. Such a number times one of up to 38 is exact. */
  head([, high, top]: Wide): Wide {
    return [int(0), this.op("and", high, ~63), top];
  }

  isNegative(x: Wide): Test {
    return this.wordIs(x[2], "lt", 0);
  }
}

const divide = routineOf(Wides, "wide divide", 2, (f, x, y) => {
  const inverse = f.call(reciprocal, y);
  const estimate = f.multiply(x, inverse);
  return f.of`${estimate} + (${x} - ${estimate} * ${y}) * ${inverse}`;
});
