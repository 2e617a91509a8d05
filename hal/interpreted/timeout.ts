/**
 * The time-out, on the firmware's hardware timer.
 *
 * Adding a timer is slow, and each one holds one of 16 slots until the interpreter is idle. So a timer that
 * is due no later than the time-out is left running; if it fires too early, it is set again then.
 */
import { driver, settings } from "./board-setup";
import { calendarSeconds } from "./built-ins";

interface TimerModule {
  add(timer: { type: "EXEC"; fn: () => void; time: number; interval?: number }): number;
  remove(id: number): void;
}

declare const global: { require(name: "timer"): TimerModule };
declare const process: { env: { MODULES?: string; BOARD: string } };

const NEVER = 1e9;
/** The firmware loses a call that falls due while it skips a block or runs another timer, so ours repeats. */
const REPEAT_MS = 1;
const ALARM_REPEAT_MS = 2;
/** Even at top speed, it takes this long from finding a time-out due to calling it. */
const FIRING_SECONDS = 0.0003;
/** And this long to add a timer, answer it and call the time-out. */
const ADDING_MS = 0.9;
/** The timer follows the core's clock. Without a crystal, an STM32's calendar may be an eighth ahead of that. */
const MS_PER_FAST_SECOND = 875;
/** A longer time overflows in the firmware. */
const LONGEST_MS = 30_000;

const timers = settings.mayUseTimer && hasTimer() ? global.require("timer") : undefined;

/** The module came with 2v29. The Linux build has it, but its timers never fire. */
function hasTimer(): boolean {
  return process.env.BOARD !== "LINUX" && ("," + process.env.MODULES + ",").indexOf(",timer,") >= 0;
}

let dueAt = NEVER;
let onDue: () => void;
let timerId = -1;
let timerAt = NEVER;
let timerIsOdd = false;
let isDeferred = false;
let onNoTimer: () => void;

export function whenNoTimer(action: () => void): void {
  onNoTimer = action;
}

export function armTimeout(atSeconds: number, onTimeout: () => void): void {
  onDue = onTimeout;
  dueAt = atSeconds;
  if (timerAt > atSeconds) setTimer();
}

export function disarmTimeout(): void {
  dueAt = NEVER;
}

/** After `stopTimerHardware`. */
export function resumeTimeout(): void {
  if (dueAt !== NEVER) setTimer();
}

/** Around steps that a time-out must not come between. */
export function deferTimeout(defers: boolean): void {
  isDeferred = defers;
}

/** @hot */
function setTimer(): void {
  if (timerId >= 0) releaseTimer();
  timerIsOdd = !timerIsOdd;
  if (settings.mayUseTimer && timers) {
    const ms = (dueAt - driver.now()) * (settings.isStm32f4 ? MS_PER_FAST_SECOND : 1000) - ADDING_MS;
    // A time that is past fires at once.
    timerId = timers.add({
      type: "EXEC",
      fn: timerIsOdd ? onOddTimer : onEvenTimer,
      time: ms < LONGEST_MS ? ms : LONGEST_MS,
      interval: REPEAT_MS,
    });
  }
  // With no slot free, or no timer at all.
  if (timerId < 0) onNoTimer();
  // Last, so that a time-out that is already due waits for the code that it is meant for.
  timerAt = dueAt;
}

export function releaseTimer(): void {
  // First, so that `onTimer` keeps out of the steps below.
  timerAt = NEVER;
  if (settings.mayUseTimer && timerId >= 0) timers!.remove(timerId);
  timerId = -1;
}

// Calls that fell due while the interpreter could not listen all come at once, also after their timer has been
// replaced. Each would set the timer yet again, and starve the job. So timers take turns between two callbacks.
function onOddTimer(): void {
  if (timerIsOdd) onTimer();
}

function onEvenTimer(): void {
  if (!timerIsOdd) onTimer();
}

/** @hot */
function onTimer(): void {
  // A timer that fires just as it is removed still calls.
  if (timerAt === NEVER || isDeferred) return;
  const earlySeconds = dueAt - driver.now();
  if (earlySeconds < FIRING_SECONDS) fire();
  else if (dueAt === NEVER) releaseTimer();
  else if (earlySeconds > (2 * REPEAT_MS) / 1000) setTimer();
}

export function fireIfDue(): void {
  if (driver.now() >= dueAt) fire();
}

function fire(): void {
  releaseTimer();
  dueAt = NEVER;
  onDue();
}

/** Between frames: wakes the core, again and again until `releaseTimer`. Returns false if it has no timer. */
export function setAlarm(afterSeconds: number): boolean {
  if (!settings.mayUseTimer || !timers) return false;
  const time = afterSeconds * MS_PER_FAST_SECOND;
  timerId = timers.add({ type: "EXEC", fn: calendarSeconds, time: time, interval: ALARM_REPEAT_MS });
  return timerId >= 0;
}

export function hasAlarm(): boolean {
  return timerId >= 0;
}

/**
 * A removed timer keeps the hardware running until its time would have come. That draws current, keeps the board
 * out of Stop mode, and the firmware may take the time since then off the next timer. One that fires at once ends it.
 */
export function stopTimerHardware(): void {
  releaseTimer();
  if (settings.mayUseTimer && timers) timers.add({ type: "EXEC", fn: calendarSeconds, time: 0 });
}
