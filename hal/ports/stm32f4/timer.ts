/** Ticks, from TIM11 at 1 MHz. It has 16 bits, so the rest of the count is kept here. */
import type { int } from "../../int";
import { load32, store32 } from "../../machine";
import { raiseInterrupt } from "../cortex-m/core";
import { chip } from "./board-setup";
import * as reg from "./registers";

/** Well within a turn of TIM11. */
export const LONGEST_WAIT_MICROS = 50_000;
/** TIM10 counts 256 times slower, and so sees through a flash erase, in which TIM11 wraps unseen. */
const COARSE_SHIFT = 8;
const TIMER_MEGAHERTZ = (chip.busHz / 500_000) | 0;

let knownTicks: int = 0;

export function startTimer(): void {
  store32(reg.RCC_APB2_ENABLE, load32(reg.RCC_APB2_ENABLE) | reg.RCC_TIM10_TIM11);
  // A peripheral ignores what comes in the first cycles after its clock.
  load32(reg.RCC_APB2_ENABLE);
  startCounting(reg.TIM10, TIMER_MEGAHERTZ << COARSE_SHIFT);
  startCounting(reg.TIM11, TIMER_MEGAHERTZ);
  store32(reg.TIM11 + reg.TIM_INTERRUPTS, reg.TIM_COMPARE_INTERRUPT);
}

function startCounting(timer: int, divider: int): void {
  store32(timer + reg.TIM_PRESCALER, divider - 1);
  store32(timer + reg.TIM_RELOAD, 0xffff);
  store32(timer + reg.TIM_EVENTS, 1);
  store32(timer + reg.TIM_CONTROL, 1);
}

export function stopTimer(): void {
  store32(reg.TIM10 + reg.TIM_CONTROL, 0);
  store32(reg.TIM11 + reg.TIM_CONTROL, 0);
  store32(reg.RCC_APB2_ENABLE, load32(reg.RCC_APB2_ENABLE) & ~reg.RCC_TIM10_TIM11);
}

export function readTicks(): int {
  const known = knownTicks;
  return known + ((load32(reg.TIM11 + reg.TIM_COUNT) - known) & 0xffff);
}

export function updateTicks(): int {
  const fine = readTicks();
  const coarse = load32(reg.TIM10 + reg.TIM_COUNT) << COARSE_SHIFT;
  knownTicks = fine + ((coarse - fine + 0x8000) & 0xff0000);
  return knownTicks;
}

export function interruptAfter(ticks: int, micros: int): void {
  // An odd count is never 0, where a match would coincide with the wrap.
  store32(reg.TIM11 + reg.TIM_COMPARE, ((ticks + micros) & 0xffff) | 1);
  if (readTicks() - ticks >= micros) raiseInterrupt(reg.TIM11_VECTOR);
}

export function acknowledgeTimer(): void {
  store32(reg.TIM11 + reg.TIM_STATUS, 0);
}
