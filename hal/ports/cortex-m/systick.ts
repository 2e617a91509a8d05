/**
 * The firmware tells the time from SysTick, which counts core cycles and so falls behind on a slow clock. Below top
 * speed its count is therefore set from our timer whenever someone may read it, and its interrupt is ours to raise.
 */
import type { int } from "../../int";
import { load32, store32 } from "../../machine";
import * as reg from "./registers";

/** SysTick must not wrap by itself while it changes hands. */
const HANDOVER_COUNTS = 512;

/** SysTick should have read `anchorCount` at `anchorTicks`. */
let anchorCount: int;
let anchorTicks: int;

export function takeSysTick(readTicks: () => int): void {
  while (load32(reg.SYSTICK_VALUE) < HANDOVER_COUNTS);
  store32(reg.SYSTICK_CONTROL, reg.SYSTICK_COUNTS);
  anchorTicks = readTicks();
  anchorCount = load32(reg.SYSTICK_VALUE);
}

export function returnSysTick(): void {
  store32(reg.SYSTICK_CONTROL, reg.SYSTICK_COUNTS | reg.SYSTICK_INTERRUPTS);
}

export function correctSysTick(ticks: int, topMegahertz: int): void {
  let count = anchorCount - (ticks - anchorTicks) * topMegahertz;
  if (count < HANDOVER_COUNTS) {
    // As in the hardware, several wraps in one stall raise one interrupt.
    count = (count % reg.SYSTICK_RANGE) + reg.SYSTICK_RANGE;
    store32(reg.ICSR, reg.ICSR_PEND_SYSTICK);
  }
  anchorCount = count;
  anchorTicks = ticks;
  store32(reg.SYSTICK_LOAD, Math.max(HANDOVER_COUNTS, Math.min(count, reg.SYSTICK_RANGE - 1)));
  store32(reg.SYSTICK_VALUE, 0);
  // It takes the new count one clock later.
  while (!load32(reg.SYSTICK_VALUE));
  store32(reg.SYSTICK_LOAD, reg.SYSTICK_RANGE - 1);
}

export function sysTickDue(topMegahertz: int): int {
  return anchorTicks + ((anchorCount / topMegahertz) | 0);
}
