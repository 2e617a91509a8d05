/**
 * What happens when: the one alarm, the interpreter's sleep, and the interrupts that drive both.
 *
 * The clock is slow only in a job, and while the interpreter sleeps. Everything else of the app's runs at top
 * speed, as it would without us. Unless a function says otherwise, call it with interrupts masked.
 */
import type { int } from "../int";
import { port, settings } from "./board-setup";
import { MICROS, readSeconds, updateClock } from "./clock";
import { allowedSpeed, isSlow, switchTo } from "./switching";
import { awaitsLanding, landsAtTicks, pumpUart } from "./uart";

export const OFF = 0;
export const IN_FRAME = 1;
/** Between frames, and the interpreter may be running. */
export const AWAKE = 2;
export const ASLEEP = 3;

const FARTHEST_ALARM_MICROS = 1 << 30;
/** How far the firmware's time may fall behind in a slow job, at the most. */
const CORRECTION_MICROS = 1000;
/** The interpreter does not say when it goes to sleep, so we check: soon at first, and then less often. */
const FIRST_SLEEP_CHECK_MICROS = 160;
const LAST_SLEEP_CHECK_MICROS = 1280;
const FIRST_REPEAT_MICROS = 20_000;
/** A signal and its housekeeping must not make a release late. */
const HOUSEKEEPING_MICROS = 700;

export let phase: int = OFF;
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
let sleepCheckTicks: int;
let sleepCheckMicros: int;
/** While a signal is unanswered: when to repeat it, and after how long then. Else 0. */
let repeatAtTicks: int;
let repeatMicros: int = 0;
/** Between frames this calls for housekeeping. In a frame it is one of the app's timers. */
let hasReminder = false;
let remindAtTicks: int;

export function setPhase(next: int): void {
  phase = next;
  port.stayAsleep(next === ASLEEP);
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
  alarmTicks = port.readTicks() + Math.max(0, Math.min(FARTHEST_ALARM_MICROS, micros));
  isArmed = true;
}

/** Needs no mask. */
export function disarm(): void {
  isArmed = false;
}

export function remindAfter(micros: int): void {
  remindAtTicks = port.readTicks() + micros;
  hasReminder = true;
}

/** Needs no mask. Between frames: is the release further off than this? */
export function hasSlack(micros: int): boolean {
  return isArmed && alarmTicks - port.readTicks() > micros;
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
  sleepCheckMicros = FIRST_SLEEP_CHECK_MICROS;
  sleepCheckTicks = port.readTicks() + FIRST_SLEEP_CHECK_MICROS;
}

/** Has the interpreter call us, by way of a `setWatch`. An interrupt must not run JavaScript itself. */
function signal(): void {
  port.raiseSignal();
  // The firmware drops an event when its queue is full. Repeats must not fill it in their turn.
  repeatMicros = Math.min(repeatMicros ? 2 * repeatMicros : FIRST_REPEAT_MICROS, 100 * MICROS);
  repeatAtTicks = port.readTicks() + repeatMicros;
  wakeInterpreter();
}

export function noteSignalAnswered(): void {
  repeatMicros = 0;
}

export function noteWaitingEvent(): void {
  if (eventWaits) return;
  eventWaits = true;
  tellHold(true);
}

export function onTimerInterrupt(): void {
  const wasAsleep = port.cameInSleep();
  port.acknowledgeTimer();
  hasInterrupted = true;
  // From the first frame on, only a frame that ends feeds it.
  if (settings.watchdogSeconds && isSettling) port.feedWatchdog();
  const ticks = updateClock();
  if (isSlow() && ((settings.readsClock && phase === IN_FRAME) || ticks - port.firmwareTickDue() >= 0))
    port.correctFirmwareClock();
  if (isArmed && ticks - alarmTicks >= 0) ringAlarm();
  if (hasReminder && ticks - remindAtTicks >= 0) remind();
  if (phase === AWAKE && ticks - sleepCheckTicks >= 0) checkForSleep(ticks, wasAsleep);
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

function remind(): void {
  hasReminder = false;
  if (settings.setsTimers && phase === IN_FRAME) noteWaitingEvent();
  else if (hasSlack(HOUSEKEEPING_MICROS)) signal();
}

/** With a signal under way, a sleep is one that began just too late to see it. This interrupt ends it. */
function checkForSleep(ticks: int, wasAsleep: boolean): void {
  if (settings.setsTimers) idledAtTicks = ticks;
  if (repeatMicros && ticks - repeatAtTicks >= 0) return signal();
  if (wasAsleep && !repeatMicros) {
    setPhase(ASLEEP);
    switchTo(allowedSpeed(sleepSpeed));
  }
  sleepCheckTicks = ticks + sleepCheckMicros;
  if (sleepCheckMicros < LAST_SLEEP_CHECK_MICROS) sleepCheckMicros *= 2;
}

/** Needs no mask. */
export function remindAndSetTimer(micros: int): void {
  const mask = port.maskInterrupts();
  remindAfter(micros);
  setTimer();
  port.restoreInterrupts(mask);
}

/** Needs no mask. In a frame: one of the app's timers is due so soon, unless an earlier one is known. */
export function expectEventAfter(micros: int): void {
  if (!hasReminder || micros < remindAtTicks - port.readTicks()) remindAndSetTimer(micros);
}

/** Has our timer interrupt at the first moment at which there is something to do. */
export function setTimer(): void {
  // The longest wait counts from an update. Else arming again and again would put that off for too long.
  const ticks = port.updateTicks();
  let micros: int = port.LONGEST_WAIT_MICROS;
  if (isArmed) micros = Math.min(micros, alarmTicks - ticks);
  if (hasReminder) micros = Math.min(micros, remindAtTicks - ticks);
  if (phase === AWAKE) micros = Math.min(micros, sleepCheckTicks - ticks);
  if (awaitsLanding()) micros = Math.min(micros, landsAtTicks - ticks);
  if (isSlow()) {
    micros = Math.min(micros, port.firmwareTickDue() - ticks);
    if (settings.readsClock && phase === IN_FRAME) micros = Math.min(micros, CORRECTION_MICROS);
  }
  port.interruptAfter(ticks, micros);
}
