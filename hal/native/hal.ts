/** `Hal` as machine code below the interpreter. */
import type { int } from "../int";
import { port, settings } from "./board-setup";
import { isWithin, MICROS, moveEpoch, readSeconds } from "./clock";
import {
  findConsole,
  isRestless,
  RESTLESS_CHECK_MICROS,
  route,
  serviceMicros,
  writeThroughFirmware,
} from "./console";
import * as events from "./events";
import { NO_CONSOLE, ON_SERIAL1 } from "./hooks";
import { deferCtrlC, returnCtrlC } from "./interpreter";
import { queuedBytes } from "./outbox";
import { reportDroppedOutput } from "./output";
import { handOver, hasTimeToStop, isHandedOver, pauseLeftMicros, takeBack } from "./stop-mode";
import { allowedSpeed, isSlow, speed, switchTo } from "./switching";
import { allowUart, flyingBytes, landsAtTicks, pumpUart, stopUart } from "./uart";
import { hasUsbHost } from "./usb";

export { lapCycles } from "./clock";
export { disarm as cancelTimeout } from "./events";
export { send, sendWords } from "./sending";

/** Sending keeps the board out of Stop mode. If the next frame is this near, its jobs can cover for that. */
const DEFER_SECONDS = 2;
/** The last byte on the wire, at 9600 baud. */
const LAST_BYTE_MICROS = 1100;
/** If the frames leave no slack for this long, a host is served all the same. Else it would hear nothing. */
const STARVED_MICROS = 2 * MICROS;
/** The firmware gets from its events to its timers in this time. A signal that came sooner would be served first. */
const GIVE_WAY_SECONDS = 0.0001;
/** In microseconds, it still fits in a word. */
const FARTHEST_TIMER_MS = 1_000_000;

let coreSlowness: number = 1;
let holds: int = 0;
let wantsStop = false;
let servedAtTicks: int;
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
  takeBack();
  return readSeconds();
}

export function setSpeed(wanted: int): int {
  const mask = port.maskInterrupts();
  const isHeld = events.eventWaits || (settings.holdsTopSpeed && holds > 0);
  const allowed = isHeld ? settings.topSpeed : allowedSpeed(wanted);
  if (allowed !== speed) events.disarm();
  switchTo(allowed);
  port.restoreInterrupts(mask);
  return allowed;
}

export function armTimeout(atSeconds: number, onTimeout: () => void): void {
  const mask = port.maskInterrupts();
  events.armTimeoutAlarm(atSeconds, onTimeout);
  events.setTimer();
  port.restoreInterrupts(mask);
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
  if (events.phase === events.OFF) return;
  if (settings.watchdogSeconds) port.feedWatchdog();
  onWake = wake;
  if (settings.deepSleep) wantsStop = deep;
  const wasInFrame = events.phase === events.IN_FRAME;
  const mask = port.maskInterrupts();
  moveEpoch(atSeconds);
  // Until it can stop, the board sleeps as cheaply as it can.
  events.leaveFrame(settings.deepSleep && deep ? 0 : idleSpeed);
  if (!wasInFrame) events.remindAfter(0);
  events.setTimer();
  port.restoreInterrupts(mask);
  if (wasInFrame) doHousekeeping();
}

export function isEventWaiting(): boolean {
  return events.eventWaits;
}

export function giveWay(wake: (speed: int) => void): void {
  if (events.phase === events.OFF) return;
  onWake = wake;
  if (settings.deepSleep) wantsStop = false;
  const mask = port.maskInterrupts();
  events.leaveFrame(settings.topSpeed);
  events.armAlarm(readSeconds() + GIVE_WAY_SECONDS);
  events.setTimer();
  port.restoreInterrupts(mask);
}

/** The interpreter calls this when we have signalled. */
export function onSignal(): void {
  events.noteSignalAnswered();
  if (events.phase === events.OFF) return;
  // Taking the board back calls for housekeeping by itself.
  if (!events.isReleased) return settings.deepSleep && isHandedOver ? takeBack() : doHousekeeping();
  takeBack();
  const mask = port.maskInterrupts();
  events.enterFrame();
  if (settings.deepSleep) sendNow();
  port.restoreInterrupts(mask);
  deferCtrlC();
  onWake(speed);
  returnCtrlC();
}

/** What has to be done between frames, and not in an interrupt. */
function doHousekeeping(): void {
  if (settings.queuesPrints) reportDroppedOutput();
  let micros = serveConsole();
  const mayStop = settings.deepSleep && wantsStop && hasTimeToStop();
  if (mayStop && !micros) micros = pauseLeftMicros();
  const stops = mayStop && !micros;
  const defers = stops && readSeconds() > -DEFER_SECONDS;
  const mask = port.maskInterrupts();
  // If the app has shut the port, a transfer would never end.
  if (route !== ON_SERIAL1 && flyingBytes) stopUart();
  allowUart(route === ON_SERIAL1 && !defers);
  pumpUart();
  if (stops && route === ON_SERIAL1) micros = microsUntilQuiet(defers);
  if (micros) events.remindAfter(micros);
  port.restoreInterrupts(mask);
  if (stops && !micros) handOver();
  setTimerMasked();
}

/** Returns the microseconds until there is more to do, or 0. Without slack, the next frame's end sees to that. */
function serveConsole(): int {
  const isStarved = (route !== ON_SERIAL1 || hasUsbHost()) && !isWithin(servedAtTicks, STARVED_MICROS);
  if (!isStarved && !events.hasSlack(serviceMicros())) return 0;
  servedAtTicks = port.readTicks();
  findConsole();
  const micros = writeThroughFirmware();
  return micros || (isRestless() && (route !== NO_CONSOLE || events.isSettling) ? RESTLESS_CHECK_MICROS : 0);
}

/** The firmware would enter Stop mode with our last byte half sent. */
function microsUntilQuiet(defers: boolean): int {
  if (flyingBytes) return landsAtTicks - port.readTicks() + LAST_BYTE_MICROS;
  return (queuedBytes && !defers) || !port.isLineQuiet() ? LAST_BYTE_MICROS : 0;
}

/** With interrupts masked. */
function sendNow(): void {
  allowUart(route === ON_SERIAL1);
  pumpUart();
}

function setTimerMasked(): void {
  const mask = port.maskInterrupts();
  events.setTimer();
  port.restoreInterrupts(mask);
}

/** For code that times itself by counting: top speed until as many calls with `false`, or the job's end. */
export function holdTopSpeed(held: boolean): void {
  if (!settings.holdsTopSpeed || events.phase !== events.IN_FRAME || (!held && !holds)) return;
  const mask = port.maskInterrupts();
  holds += held ? 1 : -1;
  if (held || (!holds && !events.eventWaits)) events.tellHold(held);
  port.restoreInterrupts(mask);
}

export function dropHolds(): void {
  holds = 0;
}

/** One of the app's timers is due so long after the interpreter last idled. From then on it is a waiting event. */
export function expectTimer(micros: int): void {
  events.expectEventAfter(events.idledAtTicks + micros - port.readTicks());
}

/** The app has just set a timer. */
export function noteTimer(ms: int): void {
  if (settings.noticesTimers && events.phase === events.IN_FRAME && ms < FARTHEST_TIMER_MS)
    events.expectEventAfter(1000 * ms);
}

/** Before JavaScript reads the time. */
export function correctFirmwareTime(): void {
  const mask = port.maskInterrupts();
  if (isSlow()) port.correctFirmwareClock();
  port.restoreInterrupts(mask);
}
