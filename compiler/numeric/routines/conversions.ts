/** Between doubles and the other kinds of number, and from a double to a whole one. A float travels as its bits, in the core. */
import { float, floatOfBits } from "../../thumb/ir";
import { testForNaN } from "./arithmetic";
import { byHand, type Definition, foldBy, numberOfWords, wordsOf } from "./library";

/** r0 is not 0, and is multiplied by a power of two that r1 holds with the sign. */
const FROM_MAGNITUDE = `
  clz r2, r0
  lsls r0, r2
  sub r1, r1, r2, lsl #20
  add r1, r1, r0, lsr #11
  lsls r0, r0, #21
  bx lr`;

const toDouble = (name: string, valueOf: (word: number) => number, text: string): Definition =>
  byHand(
    `double from ${name}`,
    { words: 1, result: "pair", destroys: [0, 1, 2], fold: ([word]) => wordsOf(valueOf(word)) },
    text,
  );

export const fromInt32 = toDouble(
  "int32",
  (word) => word,
  `
  movs r1, r0
  beq done
  ldr r1, =0x41d00000
  itt mi
  negmi r0, r0
  orrmi r1, r1, #0x80000000
  ${FROM_MAGNITUDE}
done:
  bx lr`,
);

export const fromUint32 = toDouble(
  "uint32",
  (word) => word >>> 0,
  `
  movs r1, r0
  beq done
  ldr r1, =0x41d00000
  ${FROM_MAGNITUDE}
done:
  bx lr`,
);

export const fromFloat = toDouble(
  "float",
  floatOfBits,
  `
  lsls r2, r0, #1
  asr r1, r0, #3
  sub r2, r2, #0x1000000
  cmp r2, #0xfe000000
  bhs unusual
  bic r1, r1, #0x70000000
  add r1, r1, #0x38000000
  lsls r0, r0, #29
  bx lr
unusual:
  cmp r2, #0xff000000
  bhs small
  orr r1, r1, #0x70000000
  lsls r0, r0, #29
done:
  bx lr
small:
  and r1, r0, #0x80000000
  lsls r0, r0, #9
  beq done
  ldr r2, =0x37f00000
  add r1, r2
  ${FROM_MAGNITUDE}`,
);

const fromDouble = (name: string, wordOf: (value: number) => number, text: string): Definition =>
  byHand(
    `double to ${name}`,
    { words: 2, result: "core", fold: ([low, high]) => [wordOf(numberOfWords(low, high))] },
    text,
  );

/** The top 32 bits of the significand, into r2. */
const TOP_BITS = `
  lsls r2, r1, #11
  orr r2, r2, #0x80000000
  orr r2, r2, r0, lsr #21`;

export const toFloat = fromDouble(
  "float",
  (value) => float(value).value,
  `
  lsls r2, r1, #1
  sub r2, r2, #0x70000000
  sub r3, r2, #0x200000
  cmp r3, #0x1fc00000
  bhs unusual
  and r1, r1, #0x80000000
  orr r1, r1, r2, lsl #2
  lsls r2, r0, #3
  orr r0, r1, r0, lsr #29
round:
  lsrs r1, r0, #1
  sbcs r2, r2, #0x80000000
  adc r0, r0, #0
  bx lr
unusual:
  ubfx r3, r1, #20, #11
  cmp r3, #0x400
  bhs large
  ${TOP_BITS}
  lsls r0, r0, #11
  it ne
  orrne r2, r2, #1
  and r0, r1, #0x80000000
  sub r3, r3, #873           @ how many bits a subnormal float has of it
  cmp r3, #0
  bmi done
  rsb r1, r3, #32
  lsr r1, r2, r1
  orrs r0, r1
  lsls r2, r3
  b round
large:
  ${testForNaN("r0", "r1")}
  and r0, r1, #0x80000000
  orr r0, r0, #0x7f800000
  it hi
  orrhi r0, r0, #0x400000
done:
  bx lr`,
);

/** ECMAScript's ToInt32. A shift by a negative number, or by 32 or more, gives 0. */
export const toInt32 = fromDouble(
  "int32",
  (value) => value | 0,
  `
  ubfx r12, r1, #20, #11
  sub r12, r12, #1023
  rsbs r3, r12, #31
  blo outside
  ${TOP_BITS}
  lsrs r2, r3
sign:
  eor r0, r2, r1, asr #31
  sub r0, r0, r1, asr #31
  bx lr
outside:
  movs r2, #0
  cmp r12, #84
  bhs sign
  adds r3, #21
  lsr r2, r0, r3
  negs r3, r3
  lsls r0, r3
  orrs r2, r0
  adds r3, #32
  lsl r0, r1, r3
  orrs r2, r0
  b sign`,
);

/**
 * With the fraction's mask in r3 and r12, `bias` adds what makes cutting it off the right rounding.
 * Below 1, `isOne` leaves the flags at "higher" if the result is 1 and not 0, with the sign of the argument.
 */
function rounding(name: "trunc" | "floor" | "round", bias: string, isOne?: string): Definition {
  const one = `
  ${isOne}
  and r1, r1, #0x80000000
  itt hi
  orrhi r1, r1, #0x3fc00000
  orrhi r1, r1, #0x300000`;
  return byHand(
    `double ${name}`,
    { words: 2, result: "pair", fold: foldBy(Math[name]) },
    `
  ubfx r2, r1, #20, #11
  sub r2, r2, #1023
  cmp r2, #52
  bhs outside
  mvn r12, #0
  lsr r3, r12, #12
  lsrs r3, r2
  subs r2, #20
  it gt
  lsrgt r12, r12, r2
  ${bias}
  bic r0, r0, r12
  bics r1, r3
done:
  bx lr
outside:
  bge done
  ${isOne ? one : "and r1, r1, #0x80000000"}
  movs r0, #0
  bx lr`,
  );
}

export const trunc = rounding("trunc", "");

export const floor = rounding(
  "floor",
  `
  and r2, r12, r1, asr #31
  adds r0, r0, r2
  and r2, r3, r1, asr #31
  adcs r1, r2`,
  `
  cmp r0, #1
  adc r2, r1, #0
  cmp r2, #0x80000000`,
);

/** A half goes up, so a negative number gets one bit less than half added to its magnitude. */
export const round = rounding(
  "round",
  `
  rsbs r2, r1, #0x80000000
  lsr r2, r12, #1
  orr r2, r2, r3, lsl #31
  adcs r0, r2
  adc r1, r1, r3, lsr #1`,
  `
  mvns r2, r1
  orr r0, r0, r2, lsr #31
  cmp r0, #1
  adc r2, r1, r1
  ldr r3, =0x7fc00000
  cmp r2, r3`,
);
