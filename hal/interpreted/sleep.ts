/** The time between frames: sends what is queued, and sleeps until time 0, all on one `setTimeout`. */
import type { Espruino } from "../espruino/built-ins";
import { driver, settings } from "./board-setup";
import { callAfter, cancelCall, standIns } from "./built-ins";
import { fullChunkSeconds, queuedBytes, writeChunk } from "./serial";
import { hasAlarm, setAlarm, stopTimerHardware } from "./timeout";

declare const E: Espruino;
declare const global: { setDeepSleep?: unknown };

/** What it takes to wake, write, and go to sleep. It must not make a release late. */
const SENDING_CYCLES = 400_000;
/** With a margin for a calendar that runs fast. */
const STM32_TICK_SECONDS = 0.24;

const isStm32 = settings.isStm32f4 || (settings.isUnknown && !!global.setDeepSleep);

let onTimer: () => void;
let mayStop = false;
/** When the wire will be idle again. */
let drainedAt = -Infinity;

export function whenTimerFires(action: () => void): void {
  onTimer = action;
}

/** Replaces the timer. */
export function setTimerIn(seconds: number): void {
  clearTimer();
  standIns.timerId = callAfter(onTimer, seconds * 1000);
}

export function clearTimer(): void {
  if (standIns.timerId) cancelCall(standIns.timerId);
  standIns.timerId = 0;
}

export function moveWakeUp(atSeconds: number, deep: boolean): void {
  if (settings.deepSleep) mayStop = deep;
  driver.moveEpoch(atSeconds);
  drainedAt -= atSeconds;
}

/** Sends a chunk if the wire is free, then sleeps until it is free for more or it is time to wake. @hot */
export function sleep(): void {
  if (queuedBytes && driver.now() >= drainedAt) drainedAt = writeChunk() + driver.now();
  const now = driver.now();
  const wantsStop = settings.deepSleep && mayStop && !standIns.forbidsStop && now < -2 * settings.stopSeconds;
  // The firmware would enter Stop mode with the last byte half sent.
  const waitsForWire = (queuedBytes || wantsStop) && now < drainedAt;
  const stops = wantsStop && !waitsForWire;
  if (settings.deepSleep) standIns.setDeepSleep(stops);
  let until = stops ? stopUntil() : isStm32 ? stm32SleepUntil(now) : 0;
  if (waitsForWire && drainedAt < until - SENDING_CYCLES / settings.slowestHz) until = drainedAt;
  if (settings.watchdogSeconds) {
    E.kickWatchdog();
    until = Math.min(until, now + settings.watchdogSeconds / 2);
  }
  setTimerIn(until - driver.now());
}

/** The firmware does not allow for the time that entering and leaving Stop mode take. */
function stopUntil(): number {
  if (hasAlarm()) stopTimerHardware();
  return -settings.stopSeconds;
}

/**
 * From 2v29 on, an STM32's wake-up can fire just before the core sleeps, which then sleeps on to its next tick.
 * So the last stretch has an alarm that repeats, or else no sleep.
 */
function stm32SleepUntil(now: number): number {
  if (now < -STM32_TICK_SECONDS) return -STM32_TICK_SECONDS;
  return hasAlarm() || setAlarm(-now) ? 0 : now;
}

/** Something is printed past the outbox, and may fill the firmware's buffer. */
export function noteDirectOutput(): void {
  drainedAt = driver.now() + fullChunkSeconds();
}
