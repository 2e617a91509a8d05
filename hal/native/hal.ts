/** `Hal` on an STM32F4, as machine code below the interpreter. */
import type { int } from "../int";
import { settings } from "./board-setup";
import { moveEpoch, readSeconds, readTicks } from "./clock";
import * as events from "./events";
import { NO_CONSOLE, ON_SERIAL1 } from "./hooks";
import { deferCtrlC, returnCtrlC } from "./interpreter";
import { load32, maskInterrupts, restoreInterrupts, store32 } from "./machine";
import { queuedBytes } from "./outbox";
import { reportDroppedOutput } from "./output";
import * as reg from "./registers";
import { findConsole, route, writeThroughFirmware } from "./sending";
import { hasTimeToStop, park, unpark } from "./stop-mode";
import { allowedSpeed, correctSysTick, isSlow, isUsbAttached, speed, switchTo } from "./switching";
import { allowUart, flyingBytes, landsAtTicks, pumpUart, stopUart } from "./uart";

export { lapCycles } from "./clock";
export { disarm as cancelTimeout } from "./events";
export { send, sendWords } from "./sending";

/** Sending keeps the board out of Stop mode. If the next frame is this near, its jobs can cover for that. */
const DEFER_SECONDS = 2;
/** The last byte on the wire, at 9600 baud. */
const LAST_BYTE_MICROS = 1100;
/** For its first second the firmware has no console. We look this often until it has, or the frames begin. */
const LIMBO_MICROS = 1 << 18;

let coreSlowness: number = 1;
let holds: int = 0;
let wantsStop = false;
let onWake: (speed: int) => void;

export function setSlowness(percent: int): void {
  coreSlowness = percent / 100;
}

/** The hardware is ours by now: see `lifecycle.ts`. */
export function start(
  ready: (slowness: number) => void,
  _: () => void,
  onHold: (held: boolean) => void,
): void {
  events.whenHeld(onHold);
  ready(coreSlowness);
}

export function now(): number {
  unpark();
  return readSeconds();
}

export function setSpeed(wanted: int): int {
  const mask = maskInterrupts();
  const isHeld = events.eventWaits || (settings.holdsTopSpeed && holds > 0);
  const allowed = isHeld ? settings.topSpeed : allowedSpeed(wanted);
  if (allowed !== speed) events.disarm();
  switchTo(allowed);
  restoreInterrupts(mask);
  return allowed;
}

export function armTimeout(atSeconds: number, onTimeout: () => void): void {
  const mask = maskInterrupts();
  events.armTimeoutAlarm(atSeconds, onTimeout);
  events.setTimer();
  restoreInterrupts(mask);
}

export function poll(): void {
  // The time-out can always interrupt.
}

export function idleUntil(
  atSeconds: number,
  idleSpeed: int,
  deep: boolean,
  wake: (speed: int) => void,
): void {
  if (events.phase === events.STOPPED) return;
  if (settings.watchdogSeconds) store32(reg.WATCHDOG_KEY, reg.WATCHDOG_FEED);
  onWake = wake;
  if (settings.deepSleep) wantsStop = deep;
  const wasInFrame = events.phase === events.IN_FRAME;
  const mask = maskInterrupts();
  moveEpoch(atSeconds);
  // Until it can stop, the board sleeps as cheaply as it can.
  events.leaveFrame(settings.deepSleep && deep ? 0 : idleSpeed);
  if (!wasInFrame) events.remindAfter(0);
  events.setTimer();
  restoreInterrupts(mask);
  if (wasInFrame) runErrands();
}

/** The interpreter calls this when we have signalled. */
export function onSignal(): void {
  events.noteSignalAnswered();
  if (events.isReleased) unpark();
  if (events.phase === events.STOPPED || (settings.deepSleep && events.phase === events.PARKED)) return;
  if (!events.isReleased) return runErrands();
  const mask = maskInterrupts();
  events.enterFrame();
  if (settings.deepSleep) sendNow();
  restoreInterrupts(mask);
  deferCtrlC();
  onWake(speed);
  returnCtrlC();
}

/** What has to be done between frames, and not in an interrupt. */
function runErrands(): void {
  findConsole();
  if (settings.queuesPrints) reportDroppedOutput();
  let micros = route === NO_CONSOLE && events.isSettling ? LIMBO_MICROS : writeThroughFirmware();
  const stops = settings.deepSleep && wantsStop && hasTimeToStop() && !isUsbAttached();
  const defers = stops && readSeconds() > -DEFER_SECONDS;
  const mask = maskInterrupts();
  // If the app has shut the port, a transfer would never end.
  if (route !== ON_SERIAL1 && flyingBytes) stopUart();
  allowUart(route === ON_SERIAL1 && !defers);
  pumpUart();
  if (stops && route === ON_SERIAL1) micros = microsUntilQuiet(defers);
  if (micros) events.remindAfter(micros);
  restoreInterrupts(mask);
  if (stops && !micros) park();
  setTimerMasked();
}

/** The firmware would enter Stop mode with our last byte half sent. */
function microsUntilQuiet(defers: boolean): int {
  if (flyingBytes) return landsAtTicks - readTicks() + LAST_BYTE_MICROS;
  return (queuedBytes && !defers) || !(load32(reg.USART1) & reg.USART_SENT) ? LAST_BYTE_MICROS : 0;
}

/** With interrupts masked. */
function sendNow(): void {
  allowUart(route === ON_SERIAL1);
  pumpUart();
}

function setTimerMasked(): void {
  const mask = maskInterrupts();
  events.setTimer();
  restoreInterrupts(mask);
}

/** For code that times itself by counting: top speed until as many calls with `false`, or the job's end. */
export function holdTopSpeed(held: boolean): void {
  if (!settings.holdsTopSpeed || events.phase !== events.IN_FRAME || (!held && !holds)) return;
  const mask = maskInterrupts();
  holds += held ? 1 : -1;
  if (held || (!holds && !events.eventWaits)) events.tellHold(held);
  restoreInterrupts(mask);
}

export function dropHolds(): void {
  holds = 0;
}

/** One of the app's timers is due so long after the interpreter last idled. From then on it is a waiting event. */
export function expectTimer(micros: int): void {
  const mask = maskInterrupts();
  events.remindAfter(events.idledAtTicks + micros - readTicks());
  events.setTimer();
  restoreInterrupts(mask);
}

/** Before JavaScript reads the time. */
export function correctFirmwareTime(): void {
  const mask = maskInterrupts();
  if (isSlow()) correctSysTick();
  restoreInterrupts(mask);
}
