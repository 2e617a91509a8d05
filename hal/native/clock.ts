/** Time, from TIM11 at 1 MHz, and cycles, from the core's counter. A *tick* count is in microseconds, and wraps. */
import type { int } from "../int";
import { settings } from "./board-setup";
import { load32, maskInterrupts, restoreInterrupts, store32 } from "./machine";
import * as reg from "./registers";

export const MICROS = 1_000_000;
/** TIM10 counts 256 times slower, and so sees through a flash erase, in which TIM11 wraps unseen. */
const COARSE_SHIFT = 8;
/** Within this of the epoch, the time is in ticks alone. */
const NEAR_SECONDS = 1000;
const LAP_CARRY = 0x40000000;

/** The tick count at the last interrupt. Only interrupts write it. */
let knownTicks: int = 0;
/** The time is `wholeSeconds`, and the ticks since `epochTicks`. */
let epochTicks: int = 0;
let epochNanos: int = 0;
let wholeSeconds: int = 0;
let lapStart: int = 0;
let lapCarries: int = 0;

export function startClock(): void {
  store32(reg.RCC_APB2_ENABLE, load32(reg.RCC_APB2_ENABLE) | reg.RCC_TIM10_TIM11);
  // A peripheral ignores what comes in the first cycles after its clock.
  load32(reg.RCC_APB2_ENABLE);
  startTimer(reg.TIM10, settings.timerMegahertz << COARSE_SHIFT);
  startTimer(reg.TIM11, settings.timerMegahertz);
  epochTicks = settings.settleMicros;
}

function startTimer(timer: int, divider: int): void {
  store32(timer + reg.TIM_PRESCALER, divider - 1);
  store32(timer + reg.TIM_RELOAD, 0xffff);
  store32(timer + reg.TIM_EVENTS, 1);
  store32(timer + reg.TIM_CONTROL, 1);
}

export function stopClock(): void {
  store32(reg.TIM10 + reg.TIM_CONTROL, 0);
  store32(reg.TIM11 + reg.TIM_CONTROL, 0);
  store32(reg.RCC_APB2_ENABLE, load32(reg.RCC_APB2_ENABLE) & ~reg.RCC_TIM10_TIM11);
}

export function readTicks(): int {
  const known = knownTicks;
  return known + ((load32(reg.TIM11 + reg.TIM_COUNT) - known) & 0xffff);
}

/** Must run once in every turn of TIM11, or as soon after as it can. Returns the ticks. */
export function updateClock(): int {
  const fine = readTicks();
  const coarse = load32(reg.TIM10 + reg.TIM_COUNT) << COARSE_SHIFT;
  const ticks = fine + ((coarse - fine + 0x8000) & 0xff0000);
  knownTicks = ticks;
  const seconds = wholeSeconds + (((ticks - epochTicks) / MICROS) | 0);
  const whole = Math.abs(seconds) < NEAR_SECONDS ? 0 : seconds;
  epochTicks += (whole - wholeSeconds) * MICROS;
  wholeSeconds = whole;
  if (settings.frameSeconds > 10 && (load32(reg.DWT_CYCLES) - lapStart) & LAP_CARRY) {
    lapStart += LAP_CARRY;
    lapCarries++;
  }
  return ticks;
}

export function readSeconds(): number {
  const mask = maskInterrupts();
  const seconds = wholeSeconds + (readTicks() - epochTicks) / MICROS;
  restoreInterrupts(mask);
  return seconds;
}

/** With interrupts masked. A float cannot hold a frame exactly, so whole frames are counted in whole numbers. */
export function moveEpoch(seconds: number): void {
  const share = seconds / settings.frameSeconds;
  const nearest = Math.round(share);
  const frames = nearest | 0;
  if (Math.abs(share - nearest) > Math.abs(share) * 1e-6) {
    epochTicks += (seconds * MICROS) | 0;
  } else {
    wholeSeconds -= frames * settings.frameWholeSeconds;
    epochTicks += frames * settings.frameMicros;
    if (settings.frameNanos) carryNanos(frames * settings.frameNanos);
  }
  updateClock();
}

function carryNanos(nanos: int): void {
  epochNanos += nanos;
  epochTicks += (epochNanos / 1000) | 0;
  epochNanos %= 1000;
}

/** With interrupts masked: so many microseconds have really passed since `ticks`, though the timers stood still. */
export function setElapsed(ticks: int, micros: int): void {
  epochTicks -= micros - (updateClock() - ticks);
  updateClock();
}

export function lapCycles(): number {
  const mask = maskInterrupts();
  const counter = load32(reg.DWT_CYCLES);
  // An app that profiles itself may set the counter back.
  let cycles: number = Math.max(0, counter - lapStart);
  lapStart = counter;
  if (settings.frameSeconds > 10) {
    const carries: number = lapCarries;
    cycles += carries * LAP_CARRY;
    lapCarries = 0;
  }
  restoreInterrupts(mask);
  return cycles;
}
