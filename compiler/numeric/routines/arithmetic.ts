/** IEEE 754 arithmetic on doubles, rounded to nearest. The first operand is in r1 and r0, and the second in r3 and r2. */
import { FIRST_FLOAT } from "../../thumb/ir";
import { byHand, foldBy, numberOfWords, SCRATCH } from "./library";
import {
  CLASSIFY,
  classify,
  ENTER,
  finish,
  finishSpecial,
  LEAVE,
  normalise,
  ROUND,
  significand,
} from "./packing";

export const WITH_FPU = [FIRST_FLOAT + 14, FIRST_FLOAT + 15];

/** The larger operand stays packed. Unless the sum changes its exponent, rounding is all that is left to do. */
export const add = byHand(
  "double add",
  { words: 4, result: "pair", calls: { normalise }, fold: foldBy((x, y) => x + y), isCommutative: true },
  `
  ${ENTER}
  lsls r4, r1, #1
  cmp r4, r3, lsl #1
  bhs ordered
  mov r4, r0
  mov r0, r2
  mov r2, r4
  mov r4, r1
  mov r1, r3
  mov r3, r4
ordered:
  eor lr, r1, r3
  ubfx r4, r1, #20, #11
  ubfx r5, r3, #20, #11
  ubfx r3, r3, #0, #20
  cmp r4, #0x7f8
  bhs large
finite:
  cbz r5, tiny
  orr r3, r3, #0x100000
align:
  subs r5, r4, r5
  lsrs r4, r1, #20           @ the sign and the exponent
  rsbs r6, r5, #32
  blo far
  lsl r12, r2, r6
  lsrs r2, r5
  lsl r6, r3, r6
  orrs r2, r6
  lsrs r3, r5
aligned:
  cmp lr, #0
  bmi subtract
  adds r0, r0, r2
  adcs r1, r3
  cmp r4, r1, lsr #20
  bne carried
round:
  ${ROUND}
  ${LEAVE}

tiny:
  cbz r4, bothTiny
  movs r5, #1
  orrs r6, r2, r3
  bne align
  ${LEAVE}

carried:                     @ halves the significand
  sub r1, r1, r4, lsl #20
  add r1, r1, #0x100000
  lsrs r1, r1, #1
  rrxs r0, r0
  rrxs r12, r12
  it cs
  orrcs r12, r12, #1
  add r1, r1, r4, lsl #20
  lsls r2, r1, #1
  cmn r2, #0x200000
  bcc round
  lsrs r1, r1, #20
  lsls r1, r1, #20
  movs r0, #0
  ${LEAVE}

bothTiny:                    @ with no leading bits, they add as they are
  cmp lr, #0
  bmi tinyDifference
  adds r0, r0, r2
  adcs r1, r3
  ${LEAVE}
tinyDifference:
  and lr, r1, #0x80000000
  sub r1, r1, lr
  mov r12, r4
  subs r0, r0, r2
  sbcs r1, r3
  b mayBeNegative

large:
  adds r6, r4, #1
  cmp r6, #0x800
  bne finite
  cmp r4, r5
  bne done
  orrs r2, r3
  orrs r2, r2, lr, lsr #31   @ a NaN, or infinities of opposite signs
  it ne
  orrne r1, r1, #0x80000
done:
  ${LEAVE}

far:
  subs r5, #32
  cmp r5, #24
  bhs done
  adds r6, #32
  lsl r12, r3, r6
  lsls r6, r2, r6
  it ne
  orrne r12, r12, #1
  lsrs r2, r5
  orr r12, r12, r2
  lsr r2, r3, r5
  movs r3, #0
  b aligned

subtract:
  negs r12, r12
  sbcs r0, r2
  sbcs r1, r3
  cmp r4, r1, lsr #20
  beq round
  lsl lr, r4, #20
  sub r1, r1, lr
  ubfx r4, r4, #0, #11
  subs r4, #1
  adds r1, r1, #0x100000
  bgt normalise
mayBeNegative:               @ only the high words were compared
  bpl notNegative
  negs r0, r0
  sbc r1, r1, r1, lsl #1
  eor lr, lr, #0x80000000
notNegative:
  orr r2, r0, r12
  orrs r2, r1
  bne normalise
  ${LEAVE}`,
);

/** Goes to `unusual` unless both are normal, and not near the largest. */
const UNPACK = `
  ${ENTER}
  eor lr, r1, r3
  ubfx r4, r1, #20, #11
  ubfx r5, r3, #20, #11
  cbz r4, unusual
  cbz r5, unusual
  cmp r4, #0x7f8
  it lo
  cmplo r5, #0x7f8`;

export const multiply = byHand(
  "double multiply",
  {
    words: 4,
    result: "pair",
    calls: { classify, finish, finishSpecial },
    fold: foldBy((x, y) => x * y),
    isCommutative: true,
  },
  `
  ${UNPACK}
  bhs unusual
usual:
  add r4, r5
  lsls r5, r1, #11           @ moved up to 64 bits, so that the product's upper half is the significand
  orr r5, r5, r0, lsr #21
  orr r5, r5, #0x80000000
  lsls r0, r0, #11
  ${significand("r3")}
  umull r6, r12, r0, r2
  movs r1, #0
  umlal r12, r1, r0, r3
  movs r0, #0
  umaal r12, r0, r5, r2
  umaal r0, r1, r5, r3
  cbz r6, noMore
  orr r12, r12, #1
noMore:
  sub r4, r4, #1023
  lsls r2, r1, #12
  bcs finish
  adds r12, r12, r12
  adcs r0, r0
  adcs r1, r1
  subs r4, #1
  b finish

unusual:
  adds r6, r4, r5
  cmp r6, #0x7f8
  bhs rare
  orrs r6, r0, r1, lsl #1
  it ne
  orrsne r6, r2, r3, lsl #1
  beq finishSpecial
rare:
  ${CLASSIFY}
  orr r6, r6, r6, lsr #2
  ands r6, r6, #3
  beq usual
  b finishSpecial`,
);

/**
 * From r6, whose top bit is set, to r5: a little less than 2^63 / (r6 + 1), and right to 29 bits. It changes r6 and r12.
 * The FPU's estimate is made too small on purpose, and one step of Newton's method keeps it so.
 */
export const RECIPROCAL = `
  vmov s15, r6
  vcvt.f32.u32 s15, s15
  ldr r5, =0x5efffffc        @ 2^63 - 2^41
  vmov s14, r5
  vdiv.f32 s15, s14, s15
  vcvt.u32.f32 s15, s15
  vmov r5, s15
  umull r12, r6, r5, r6
  adds r12, r12, r5
  adc r6, r6, #0
  lsls r6, r6, #21
  orr r6, r6, r12, lsr #11
  mvns r6, r6
  umull r12, r6, r5, r6
  add r5, r5, r6, lsr #20`;

/** One step of long division. The digit is right, or 1 too small. r3 and r2 hold the divisor negated. */
const digit = (target: string, bits: number): string => `
  lsls r6, r1, #10
  orr r6, r6, r0, lsr #22
  umull r6, ${target}, r6, r5
  lsrs ${target}, ${target}, #${30 - bits}
  lsls r1, r1, #${bits}
  orr r1, r1, r0, lsr #${32 - bits}
  lsls r0, r0, #${bits}
  umlal r0, r1, ${target}, r2
  mla r1, ${target}, r3, r1`;

export const divide = byHand(
  "double divide",
  {
    words: 4,
    result: "pair",
    destroys: [...SCRATCH, ...WITH_FPU],
    calls: { classify, finish, finishSpecial },
    fold: foldBy((x, y) => x / y),
  },
  `
  ${UNPACK}
  blo usual
unusual:
  ${CLASSIFY}
  ubfx r12, r6, #3, #1       @ an infinite divisor gives 0, and 0 gives infinity
  orr r6, r6, r12
  and r12, r6, #4
  orr r6, r6, r12, lsr #1
  ands r6, r6, #3
  bne finishSpecial
usual:
  subs r4, r4, r5
  add r4, r4, #1022
  ${significand("r1")}
  ${significand("r3")}
  cmp r0, r2
  sbcs r5, r1, r3
  bhs atLeastOne
  adds r0, r0, r0
  adcs r1, r1
  subs r4, #1
atLeastOne:
  lsls r6, r3, #11
  orr r6, r6, r2, lsr #21
  ${RECIPROCAL}
  negs r2, r2
  sbc r3, r3, r3, lsl #1
  ${digit("r12", 27)}
  ${digit("r5", 26)}
  adds r2, r0, r2            @ carries if the divisor fits once more
  adcs r3, r1
  adc r5, r5, #0
  lsls r6, r5, #31
  orrs r0, r1
  it ne
  orrsne r2, r3
  it ne
  orrne r6, r6, #1
  lsrs r5, r5, #1
  adds r0, r5, r12, lsl #25
  lsr r1, r12, #7
  adc r1, r1, #0
  mov r12, r6
  b finish`,
);

/** Squares the root so far, from r2 and r12 into r6 and r5. The bits above those are known to cancel. */
const SQUARE = `
  umull r5, r6, r12, r12
  add lr, r2, r2
  mla r6, lr, r12, r6`;

/** The FPU gives 24 bits. Twice, the remainder times r3, the root's reciprocal, gives more. The last remainder's sign rounds. */
export const squareRoot = byHand(
  "double square root",
  {
    words: 2,
    result: "pair",
    destroys: [...SCRATCH, ...WITH_FPU],
    calls: { classify },
    fold: foldBy(Math.sqrt),
  },
  `
  ${ENTER}
  lsrs r4, r1, #20
  subs r5, r4, #1
  movw r6, #0x7fe
  cmp r5, r6
  bhs unusual
usual:
  ${significand("r1")}
  add r4, r4, #1021
  asrs r4, r4, #1
  bcc evenPower
  adds r0, r0, r0
  adcs r1, r1
evenPower:
  lsls r2, r1, #10
  orr r2, r2, r0, lsr #22
  vmov s15, r2
  vcvt.f32.u32 s15, s15
  vsqrt.f32 s15, s15
  mov r3, #0x56000000        @ 2^45
  vmov s14, r3
  vdiv.f32 s14, s14, s15
  vcvt.s32.f32 s14, s14
  vmov r3, s14
  vmov r2, s15
  sub r2, r2, #0x46800000    @ leaves the float's significand
  lsls r2, r2, #3

  umull r5, r6, r2, r2
  subs r5, r0, r5
  sbc r6, r1, r6
  lsrs r5, r5, #4
  orr r5, r5, r6, lsl #28
  smull r5, r6, r5, r3
  asrs r6, r6, #7
  adds r12, r6, r2, lsl #14
  lsr r2, r2, #18
  adc r2, r2, r6, asr #31

  ${SQUARE}
  lsls r1, r1, #28
  orr r1, r1, r0, lsr #4
  rsbs r5, r5, r0, lsl #28
  sbc r6, r1, r6
  lsrs r5, r5, #13
  orr r5, r5, r6, lsl #19
  smull r5, r6, r5, r3
  asrs r6, r6, #13
  lsls r2, r2, #13
  orr r2, r2, r12, lsr #19
  adds r12, r6, r12, lsl #13
  adc r2, r2, r6, asr #31

  orr r12, r12, #1           @ halfway between the two doubles that are left
  ${SQUARE}
  sub r6, r6, r0, lsl #22
  lsrs r1, r2, #1
  rrx r0, r12
  adds r0, r0, r6, lsr #31
  adc r1, r1, r4, lsl #20
done:
  ${LEAVE}

unusual:
  orrs r6, r0, r1, lsl #1
  beq done
  lsrs r6, r4, #11
  it ne
  mvnne r1, #0
  cmp r4, #0
  bne done
  movs r5, #1
  bl classify
  b usual`,
);

/** Leaves the flags at "higher" for a NaN. */
export const testForNaN = (low: string, high: string): string => `
  cmp ${low}, #1
  adc r12, ${high}, ${high}
  cmn r12, #0x200000`;

/** JavaScript's `%`, which is exact. It takes a turn for each bit of the quotient. */
export const remainder = byHand(
  "double remainder",
  { words: 4, result: "pair", calls: { classify, normalise }, fold: foldBy((x, y) => x % y) },
  `
  ${ENTER}
  bic r3, r3, #0x80000000
  ${testForNaN("r2", "r3")}
  bhi invalid
  bic r4, r1, #0x80000000
  cmp r0, r2
  sbcs r4, r3
  blo done
  mov lr, r1
  ubfx r4, r1, #20, #11
  lsrs r5, r3, #20
  ${CLASSIFY}
  lsls r6, r6, #1
  bne invalid
  ${significand("r1")}
  ${significand("r3")}
  subs r4, r4, r5
  b step
shift:
  adds r0, r0, r0
  adcs r1, r1
step:
  subs r6, r0, r2
  sbcs r12, r1, r3
  itt hs
  movhs r0, r6
  movhs r1, r12
  subs r4, #1
  bpl shift
  subs r4, r5, #1
  mov r12, #0
  b normalise
invalid:
  mvn r1, #0
done:
  ${LEAVE}`,
);

export const UNORDERED = 2;

/** Gives -1, 0 or 1 as the first is less, equal or greater, and `UNORDERED` if either is NaN. */
export const compare = byHand(
  "double compare",
  {
    words: 4,
    result: "core",
    fold: ([a, b, c, d]) => {
      const [x, y] = [numberOfWords(a, b), numberOfWords(c, d)];
      return [x < y ? -1 : x === y ? 0 : x > y ? 1 : UNORDERED];
    },
  },
  `
  ${testForNaN("r0", "r1")}
  bhi unordered
  ${testForNaN("r2", "r3")}
  bhi unordered
  teq r1, r3
  bmi oppositeSigns
  cmp r1, r3
  it eq
  cmpeq r0, r2
  beq equal
  sbcs r0, r0
  eor r0, r0, r1, asr #31
  orr r0, r0, #1
  bx lr
oppositeSigns:
  orrs r0, r2
  orrs r3, r1
  orrs r0, r0, r3, lsl #1
  itt ne
  asrne r0, r1, #31
  orrne r0, r0, #1
  bx lr
equal:
  movs r0, #0
  bx lr
unordered:
  movs r0, #${UNORDERED}
  bx lr`,
);
