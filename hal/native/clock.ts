/** Time since the epoch, from the port's ticks, and laps of its cycle counter. */
import type { int } from "../int";
import { port, settings } from "./board-setup";

export const MICROS = 1_000_000;
/** Within this of the epoch, the time is in ticks alone. */
const NEAR_SECONDS = 1000;
const LAP_CARRY = 0x40000000;

/** The time is `wholeSeconds`, and the ticks since `epochTicks`. */
let epochTicks: int = settings.settleMicros;
let epochNanos: int = 0;
let wholeSeconds: int = 0;
let lapStart: int = 0;
let lapCarries: int = 0;

/** With interrupts masked, at least once in the port's longest wait. Returns the ticks. */
export function updateClock(): int {
  const ticks = port.updateTicks();
  const seconds = wholeSeconds + (((ticks - epochTicks) / MICROS) | 0);
  const whole = Math.abs(seconds) < NEAR_SECONDS ? 0 : seconds;
  epochTicks += (whole - wholeSeconds) * MICROS;
  wholeSeconds = whole;
  if (settings.frameSeconds > 10 && (port.readCycles() - lapStart) & LAP_CARRY) {
    lapStart += LAP_CARRY;
    lapCarries++;
  }
  return ticks;
}

export function readSeconds(): number {
  const mask = port.maskInterrupts();
  const seconds = wholeSeconds + (port.readTicks() - epochTicks) / MICROS;
  port.restoreInterrupts(mask);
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

/**
 * With interrupts masked: so many microseconds have really passed since `ticks`, though the timers stood still.
 * Returns for how long they did.
 */
export function setElapsed(ticks: int, micros: int): int {
  const missedMicros = micros - (port.updateTicks() - ticks);
  epochTicks -= missedMicros;
  updateClock();
  return missedMicros;
}

export function isWithin(sinceTicks: int, micros: int): boolean {
  return (port.readTicks() - sinceTicks) >>> 0 < micros >>> 0;
}

export function lapCycles(): number {
  const mask = port.maskInterrupts();
  const counter = port.readCycles();
  // An app that profiles itself may set the counter back.
  let cycles: number = Math.max(0, counter - lapStart);
  lapStart = counter;
  if (settings.frameSeconds > 10) {
    const carries: number = lapCarries;
    cycles += carries * LAP_CARRY;
    lapCarries = 0;
  }
  port.restoreInterrupts(mask);
  return cycles;
}
