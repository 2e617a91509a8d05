/** `Hal` in Espruino's interpreter: a driver's clocks, the time-out and the outbox, joined by waking and sleeping. */
import type { Espruino } from "../espruino/built-ins";
import { measureSlowness } from "../espruino/slowness";
import { HALTED } from "../framing";
import { driver, settings } from "./board-setup";
import { blockBytes, standIns, memory, setEcho } from "./built-ins";
import {
  flush,
  hasRoomForOutput,
  queuedBytes,
  queueOutput,
  reportDroppedOutput,
  send,
  setBaud,
} from "./serial";
import { keepReserve, reserveBlocks, returnConsole, runGuarded } from "./frame-guard";
import { clearTimer, moveWakeUp, noteDirectOutput, setTimerIn, sleep, whenTimerFires } from "./sleep";
import { dropHolds, holdTopSpeed, idleAt, leaveIdle, checkForEvent, speed, whenHeld } from "./speed";
import {
  deferTimeout,
  disarmTimeout,
  fireIfDue,
  releaseTimer,
  resumeTimeout,
  stopTimerHardware,
  whenNoTimer,
} from "./timeout";

export { queueOutput, send, sendWords } from "./serial";
export { hasMemoryRecovered, memoryStaysFull } from "./frame-guard";
export { setSpeed } from "./speed";
export { armTimeout } from "./timeout";

declare const E: Espruino;
declare const global: AbiGlobals;

/** Time for a host to halt a board that has just started, whatever its jobs will do. */
const LISTEN_SECONDS = 0.5;
/** An STM32 chooses its real-time clock's source 2 s after power-up, and the clock may jump then. */
const STM32_SETTLE_SECONDS = 2.1;
/** The longest that an STM32 allows. A halt may come before a flash erase, in which nothing feeds the watchdog. */
const HALTED_WATCHDOG_SECONDS = 26;

/** From a wake-up until `idleUntil`. */
let isAwake = false;
let isWatched = false;
let onWake: (speed: number) => void;
let onAbandoned: (() => void) | undefined;

export function start(
  ready: (slowness: number) => void,
  mustPoll: () => void,
  onHold?: (held: boolean) => void,
): void {
  whenNoTimer(mustPoll);
  whenTimerFires(onTimer);
  if (settings.topSpeed && onHold) {
    whenHeld(onHold);
    global.$B = holdTopSpeed;
  }
  standIns.scheduler = { setTimerAgain: setTimerAgain, setCalendar: setCalendar, queueLine: queueLine };
  isWatched = false;
  // Else the console would redraw its prompt in the middle of a record.
  setEcho(false);
  if (settings.setsBaud) setBaud();
  if (settings.hasStop) standIns.setDeepSleep(false);
  const slowness = settings.isStm32f4 ? measureSlowness() : 1;
  keepReserve();
  driver.start();
  moveWakeUp(settings.isStm32f4 ? STM32_SETTLE_SECONDS : LISTEN_SECONDS, false);
  ready(slowness);
}

/** `recover` is called from an empty stack if the interpreter gives up a wake-up before its `idleUntil`. */
export function whenAbandoned(recover: () => void): void {
  onAbandoned = recover;
}

export function now(): number {
  return driver.now();
}

export function lapCycles(): number {
  return driver.lapCycles();
}

export function cancelTimeout(): void {
  disarmTimeout();
  if (settings.topSpeed) dropHolds();
}

export function poll(): void {
  fireIfDue();
  if (settings.topSpeed && settings.hasHandlers) checkForEvent();
}

export function idleUntil(
  atSeconds: number,
  idleSpeed: number,
  deep: boolean,
  wake: (speed: number) => void,
): void {
  onWake = wake;
  // From here on the wake-up is at time 0.
  moveWakeUp(atSeconds, deep);
  isAwake = false;
  stopTimerHardware();
  returnConsole();
  reportDroppedOutput();
  if (settings.topSpeed) idleAt(idleSpeed);
  sleep();
}

/** @ram */
function onTimer(): void {
  returnConsole();
  if (!isAwake && driver.now() < 0) return sleep();
  // `idleUntil` replaces this timer, so it fires only if the frame is abandoned.
  setTimerIn(0);
  runGuarded(isAwake ? recover : wakeUp);
}

/** @hot @ram */
function wakeUp(): void {
  isAwake = true;
  if (settings.isStm32f4 || settings.isUnknown) releaseTimer();
  if (settings.topSpeed) leaveIdle();
  if (settings.watchdogSeconds && !isWatched) {
    isWatched = true;
    E.enableWatchdog(settings.watchdogSeconds, false);
  }
  onWake(settings.topSpeed ? speed : 0);
}

/** @rare */
function recover(): void {
  deferTimeout(false);
  if (onAbandoned) onAbandoned();
  if (isAwake) onWake(speed);
}

function setTimerAgain(): void {
  if (isAwake) setTimerIn(0);
  else sleep();
}

/** An app or a tool may set the calendar at any moment. A hardware timer that is pending then goes wrong. */
function setCalendar(seconds: number, builtInSetTime: (seconds: number) => void): void {
  stopTimerHardware();
  driver.setCalendar(seconds, builtInSetTime);
  if (isAwake) resumeTimeout();
  else sleep();
}

/** Between frames nothing is dropped: past a backlog, the app waits for the wire as it would without a scheduler. */
function queueLine(values: unknown[]): boolean {
  if (isAwake || (queuedBytes > 0 && hasRoomForOutput())) {
    queueOutput(values);
    return true;
  }
  flush();
  noteDirectOutput();
  return false;
}

/** The variable blocks that are free, were it not for the outbox and the reserve. It takes a millisecond. @rare */
export function spareBlocks(collects: boolean): number {
  const room = memory(collects);
  return (room.free + reserveBlocks + queuedBytes / blockBytes(room)) | 0;
}

/** Ends the scheduling, and gives the board back as it booted. */
export function halt(): void {
  if (!standIns.scheduler) return;
  standIns.scheduler = undefined;
  clearTimer();
  stopTimerHardware();
  returnConsole();
  isAwake = false;
  if (settings.topSpeed) idleAt(settings.topSpeed);
  if (settings.deepSleep) standIns.setDeepSleep(false);
  // A watchdog cannot be turned off, but the firmware can be left to feed it.
  if (settings.watchdogSeconds && isWatched) E.enableWatchdog(HALTED_WATCHDOG_SECONDS, true);
  if (settings.sendsRecords) send(HALTED);
  flush();
  setEcho(true);
}
