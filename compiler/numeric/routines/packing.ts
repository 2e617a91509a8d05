/**
 * The parts that the arithmetic of doubles shares. Each routine starts with `ENTER`, and may end by jumping to one of these with:
 *
 * - r1 and r0, the significand, whose leading bit is bit 20 of r1;
 * - r12, the bits below it, of which the lowest is set if any further one would be;
 * - r4, the biased exponent less 1, which may be out of range;
 * - lr, the sign, in its top bit.
 */
import { byHand, type Definition } from "./library";

export const ENTER = "push {r4, r5, r6, lr}";
export const LEAVE = "pop {r4, r5, r6, pc}";

/** To nearest, and a tie to even: the last bit comes in as the carry, and r12 + 0x7fffffff + carry goes out as one. */
export const ROUND = `
  lsrs r2, r0, #1
  sbcs r12, r12, #0x80000000
  adcs r0, r0, #0
  adc r1, r1, #0`;

export const significand = (high: string): string => `
  ubfx ${high}, ${high}, #0, #20
  orr ${high}, ${high}, #0x100000`;

const part = (name: string, text: string, calls?: Record<string, Definition>): Definition =>
  byHand(name, { words: 0, result: "pair", calls }, text);

export const finish = part(
  "double rounding",
  `
  movw r5, #0x7fe
  cmp r4, r5
  bhs outside
pack:
  and lr, lr, #0x80000000
  add r1, r1, r4, lsl #20
  orr r1, r1, lr
  ${ROUND}
  ${LEAVE}
outside:
  blt subnormal
  adds r4, r5, #1
  movs r0, #0
  movs r1, #0
  mov r12, r0
  b pack
subnormal:
  cmn r4, #62
  it lt
  mvnlt r4, #61
shift:                     @ by at most 31 bits at a time
  negs r5, r4
  cmp r5, #31
  it hi
  movhi r5, #31
  rsb r6, r5, #32
  lsls r2, r12, r6
  lsr r12, r12, r5
  it ne
  orrne r12, r12, #1
  lsl r2, r0, r6
  orr r12, r12, r2
  lsrs r0, r5
  lsl r2, r1, r6
  orrs r0, r2
  lsrs r1, r5
  adds r4, r4, r5
  bne shift
  b pack`,
);

/** For a significand that may have lost its leading bits, or all of them. */
export const normalise = part(
  "double normalising",
  `
again:
  clz r5, r1
  subs r5, #11
  rsb r6, r5, #32
  lsls r1, r5
  lsr r2, r0, r6
  orrs r1, r2
  lsls r0, r5
  lsr r2, r12, r6
  orrs r0, r2
  lsl r12, r12, r5
  subs r4, r4, r5
  cmp r5, #21
  bne finish
  orrs r2, r0, r1
  bne again
  and r1, lr, #0x80000000
  ${LEAVE}`,
  { finish },
);

/** The result is infinite if r6 is 2, NaN if it is 3, and zero if it is less. */
export const finishSpecial = part(
  "double zero, infinity or NaN",
  `
  movs r0, #0
  and r1, lr, #0x80000000
  lsrs r6, r6, #1
  beq done
  orr r1, r1, #0x7f000000
  orr r1, r1, #0xf00000
  it cs
  orrcs r1, r1, #0x80000
done:
  ${LEAVE}`,
);

const classifyOne = (low: string, high: string, exponent: string, zeroBit: number): string => `
  cbz ${exponent}, small${zeroBit}
  add r12, ${exponent}, #1
  cmp r12, #0x800
  bne done${zeroBit}
  orr r6, r6, #${2 * zeroBit}
  orrs r12, ${low}, ${high}, lsl #12
  bne zero${zeroBit}
  b done${zeroBit}
small${zeroBit}:
  ubfx ${high}, ${high}, #0, #20
  orrs r12, ${low}, ${high}
  beq zero${zeroBit}
  movs ${exponent}, #1
shift${zeroBit}:
  clz r12, ${high}
  subs r12, r12, #11
  beq done${zeroBit}
  sub ${exponent}, ${exponent}, r12
  lsl ${high}, ${high}, r12
  rsb lr, r12, #32
  lsr lr, ${low}, lr
  orr ${high}, ${high}, lr
  lsl ${low}, ${low}, r12
  b shift${zeroBit}
zero${zeroBit}:
  adds r6, #${zeroBit}
done${zeroBit}:`;

/**
 * Is called with two doubles, and their exponents in r4 and r5. It makes a subnormal one normal, with an exponent below 1.
 * It sets two bits of r6 for each double, as `finishSpecial` reads them.
 */
export const classify = part(
  "double classes",
  `
  push {lr}
  ${classifyOne("r0", "r1", "r4", 1)}
  ${classifyOne("r2", "r3", "r5", 4)}
  pop {pc}`,
);

export const CLASSIFY = `
  and r6, lr, #0x80000000
  bl classify
  mov lr, r6`;
