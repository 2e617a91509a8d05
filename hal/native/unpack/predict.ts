/**
 * Predicts each bit of a bundle's packed part from the bytes before it, and learns as it goes. The build packs and
 * the board unpacks with this one source, so they cannot disagree.
 *
 * It is a logistic regression on three hashed contexts: none, the byte before, and the one before that.
 */
import type { int } from "../../int";

/** A chance is a whole number below 2 to this power, and never 0. */
export const CHANCE_BITS = 12;
const CERTAIN = 1 << CHANCE_BITS;
const SLOT_BITS = 13;
/** A sum of weights that is greater by 2 to this power halves the chance of the other bit. */
const HALVING_BITS = 4;
/** An error of a whole `CERTAIN` moves each weight by 8. */
const LEARNING_SHIFT = 9;

/** Signed. Each context has a stretch of 256, and stretches overlap. */
const weights = new Uint8Array((1 << SLOT_BITS) + 256);
let history: int;

export function forget(): void {
  weights.fill(0);
  history = 0;
}

/**
 * Returns the next byte. `codeBit` is told the chance of a 1 for each bit, the highest first, and returns the bit.
 * `place` is 0 or 1, and tells the halves of an instruction apart.
 */
export function codeByte(place: int, codeBit: (chance: int) => int): int {
  const first = slotOf(place);
  const second = slotOf(((history & 0xff) << 8) + 2 + place);
  const third = slotOf((history & 0xff00) + 4 + place);
  let bits = 1;
  while (bits < 256) {
    const chance = chanceOf(weightAt(first + bits) + weightAt(second + bits) + weightAt(third + bits));
    const bit = codeBit(chance);
    const step = ((bit << CHANCE_BITS) - chance + (1 << (LEARNING_SHIFT - 1))) >> LEARNING_SHIFT;
    weights[first + bits] += step;
    weights[second + bits] += step;
    weights[third + bits] += step;
    bits += bits + bit;
  }
  history = (history << 8) | (bits & 0xff);
  return bits & 0xff;
}

function slotOf(context: int): int {
  const mixed = Math.imul(context + 1, 0x2f0b4c47);
  return Math.imul(mixed, mixed) >>> (32 - SLOT_BITS);
}

function weightAt(slot: int): int {
  return (weights[slot] << 24) >> 24;
}

/** Close to the logistic curve: the less likely bit's chance halves, and halves again, along straight lines. */
function chanceOf(sum: int): int {
  const size = Math.abs(sum);
  const within = (size & ((1 << HALVING_BITS) - 1)) << (CHANCE_BITS - 2 - HALVING_BITS);
  const lesser = (((CERTAIN >> 1) - within) >> (size >> HALVING_BITS)) | 1;
  return sum > 0 ? CERTAIN - lesser : lesser;
}
