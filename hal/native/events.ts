/**
 * What happens when: the one alarm, the interpreter's sleep, and the interrupts that drive both.
 *
 * The clock is slow only in a job, and while the interpreter sleeps. Everything else of the app's runs at top
 * speed, as it would without us. Unless a function says otherwise, call it with interrupts masked.
 */
import type { int } from "../int";
import { settings } from "./board-setup";
import { MICROS, readSeconds, readTicks, updateClock } from "./clock";
import { load32, store32 } from "./machine";
import * as reg from "./registers";
import { allowedSpeed, correctSysTick, isSlow, switchTo, sysTickDueTicks } from "./switching";
import { awaitsLanding, landsAtTicks, pumpUart } from "./uart";

export const STOPPED = 0;
export const IN_FRAME = 1;
/** Between frames, and the interpreter may be running. */
export const AWAKE = 2;
export const ASLEEP = 3;
/** Left to the firmware, for Stop mode. If it does not stop after all, our timer runs on and has the release on time. */
export const PARKED = 4;

/** Well within a turn of the timer. */
const LONGEST_WAIT_MICROS = 50_000;
const FARTHEST_ALARM_MICROS = 1 << 30;
/** How far the firmware's time may fall behind in a slow job, at the most. */
const CORRECTION_MICROS = 1000;
/** The interpreter does not say when it goes to sleep, so we look: soon at first, and then less often. */
const FIRST_LOOK_MICROS = 160;
const LAST_LOOK_MICROS = 1280;
const FIRST_REPEAT_MICROS = 20_000;
/** An errand must not make a release late. */
const ERRAND_MICROS = 1500;

export let phase: int = STOPPED;
/** The release has come, and the interpreter has yet to call us. */
export let isReleased = false;
/** Something of the app's waits for the frame's end. */
export let eventWaits = false;
/** About when the interpreter last went through its idle loop. */
export let idledAtTicks: int;
export let hasInterrupted = false;
/** No frame has run yet. */
export let isSettling = true;

export let isArmed = false;
let alarmSeconds: number;
let alarmTicks: int;
let onTimeout: () => void;
let onHold: (held: boolean) => void;

let sleepSpeed: int;
let lookAtTicks: int;
let lookMicros: int;
/** While a signal is unanswered: when to repeat it, and after how long then. Else 0. */
let repeatAtTicks: int;
let repeatMicros: int = 0;
/** Between frames this is an errand. In a frame it is one of the app's timers. */
let hasReminder = false;
let remindAtTicks: int;

export function setPhase(next: int): void {
  phase = next;
  const sleeps = next === ASLEEP ? reg.SCR_SLEEP_ON_EXIT : 0;
  store32(reg.SCR, (load32(reg.SCR) & ~reg.SCR_SLEEP_ON_EXIT) | sleeps);
}

export function whenHeld(action: (held: boolean) => void): void {
  onHold = action;
}

export function tellHold(held: boolean): void {
  if (isArmed && phase === IN_FRAME) onHold(held);
}

export function armTimeoutAlarm(atSeconds: number, action: () => void): void {
  onTimeout = action;
  armAlarm(atSeconds);
}

export function armAlarm(atSeconds: number): void {
  alarmSeconds = atSeconds;
  // In machine code the conversion saturates.
  const micros = ((atSeconds - readSeconds()) * MICROS) | 0;
  alarmTicks = readTicks() + Math.max(0, Math.min(FARTHEST_ALARM_MICROS, micros));
  isArmed = true;
}

/** Needs no mask. */
export function disarm(): void {
  isArmed = false;
}

export function remindAfter(micros: int): void {
  remindAtTicks = readTicks() + micros;
  hasReminder = true;
}

export function enterFrame(): void {
  setPhase(IN_FRAME);
  isSettling = false;
  isReleased = false;
  eventWaits = false;
  hasReminder = false;
}

/** The release is at time 0. */
export function leaveFrame(idleSpeed: int): void {
  sleepSpeed = idleSpeed;
  isReleased = false;
  hasReminder = false;
  armAlarm(0);
  wakeInterpreter();
}

export function wakeInterpreter(): void {
  if (phase === ASLEEP || phase === IN_FRAME) switchTo(settings.topSpeed);
  setPhase(AWAKE);
  lookMicros = FIRST_LOOK_MICROS;
  lookAtTicks = readTicks() + FIRST_LOOK_MICROS;
}

/** Has the interpreter call us, by way of a `setWatch`. An interrupt must not run JavaScript itself. */
function signal(): void {
  store32(reg.EXTI_TRIGGER, reg.SIGNAL_LINE);
  // The firmware drops an event when its queue is full. Repeats must not fill it in their turn.
  repeatMicros = Math.min(repeatMicros ? 2 * repeatMicros : FIRST_REPEAT_MICROS, 100 * MICROS);
  repeatAtTicks = readTicks() + repeatMicros;
  if (!settings.deepSleep || phase !== PARKED) wakeInterpreter();
}

export function noteSignalAnswered(): void {
  repeatMicros = 0;
}

export function noteWaitingEvent(): void {
  if (eventWaits) return;
  eventWaits = true;
  tellHold(true);
}

/** Our timer's interrupt. `wasAsleep` says that it came in the firmware's sleep instruction. */
export function serveTimer(wasAsleep: boolean): void {
  store32(reg.TIM11 + reg.TIM_STATUS, 0);
  hasInterrupted = true;
  // From the first frame on, only a frame that ends feeds it.
  if (settings.watchdogSeconds && isSettling) store32(reg.WATCHDOG_KEY, reg.WATCHDOG_FEED);
  const ticks = updateClock();
  if (isSlow() && ((settings.readsClock && phase === IN_FRAME) || ticks - sysTickDueTicks() >= 0))
    correctSysTick();
  if (isArmed && ticks - alarmTicks >= 0) ringAlarm();
  if (hasReminder && ticks - remindAtTicks >= 0) remind(ticks);
  if (phase === AWAKE && ticks - lookAtTicks >= 0) look(ticks, wasAsleep);
  pumpUart();
  setTimer();
}

function ringAlarm(): void {
  // A far alarm is reached in steps.
  if (readSeconds() < alarmSeconds) return armAlarm(alarmSeconds);
  isArmed = false;
  if (phase === IN_FRAME) return onTimeout();
  isReleased = true;
  signal();
}

function remind(ticks: int): void {
  hasReminder = false;
  if (settings.setsTimers && phase === IN_FRAME) noteWaitingEvent();
  else if (isArmed && alarmTicks - ticks > ERRAND_MICROS) signal();
}

/** With a signal under way, a sleep is one that began just too late to see it. This interrupt ends it. */
function look(ticks: int, wasAsleep: boolean): void {
  if (settings.setsTimers) idledAtTicks = ticks;
  if (repeatMicros && ticks - repeatAtTicks >= 0) return signal();
  if (wasAsleep && !repeatMicros) {
    setPhase(ASLEEP);
    switchTo(allowedSpeed(sleepSpeed));
  }
  lookAtTicks = ticks + lookMicros;
  if (lookMicros < LAST_LOOK_MICROS) lookMicros *= 2;
}

/** Has our timer interrupt at the first moment at which there is something to do. */
export function setTimer(): void {
  const ticks = readTicks();
  let micros: int = LONGEST_WAIT_MICROS;
  if (isArmed) micros = Math.min(micros, alarmTicks - ticks);
  if (hasReminder) micros = Math.min(micros, remindAtTicks - ticks);
  if (phase === AWAKE) micros = Math.min(micros, lookAtTicks - ticks);
  if (awaitsLanding()) micros = Math.min(micros, landsAtTicks - ticks);
  if (isSlow()) {
    micros = Math.min(micros, sysTickDueTicks() - ticks);
    if (settings.readsClock && phase === IN_FRAME) micros = Math.min(micros, CORRECTION_MICROS);
  }
  // An odd count is never 0, where a match would coincide with the wrap.
  store32(reg.TIM11 + reg.TIM_COMPARE, ((ticks + micros) & 0xffff) | 1);
  if (readTicks() - ticks >= micros) store32(reg.NVIC_PEND, 1 << reg.TIM11_IRQ);
}
