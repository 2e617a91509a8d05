/**
 * The interpreter's values that compiled code has locked. They lie on a stack of their own, so that a kill or a throw
 * can let go of them all. A function's slots are counted from the top, and the arguments of a call go above them.
 */
import type { int } from "../../../hal/int";
import { lock, unlock } from "../../../hal/native/interpreter";
import { compiled } from "./board-setup";

export const held = new Int32Array(compiled.heldCount || 1);
export let heldCount: int = 0;

/** Takes over the lock. */
export function push(value: int): void {
  held[heldCount++] = value;
}

/** Hands over the lock. */
export function pop(): int {
  return held[--heldCount];
}

export function release(count: int): void {
  if (compiled.heldCount) for (; count > 0; count--) unlock(pop());
}

/** Takes over the lock, and lets go of what was in the slot. */
export function keep(value: int, slot: int): int {
  unlock(held[heldCount - slot]);
  held[heldCount - slot] = value;
  return value;
}

/** What is in the slot, with one more lock. */
export function copyOf(slot: int): int {
  return lock(held[heldCount - slot]);
}
