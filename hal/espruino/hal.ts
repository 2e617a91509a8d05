/** `Hal` on Espruino: a driver's clocks, the time-out and the outbox, joined by what happens in idle time. */
import { HALTED } from "../framing";
import { driver, settings } from "./board-setup";
import { callAfter, type Espruino } from "./built-ins";
import {
  CHUNK_BYTES,
  chunkSeconds,
  interceptPrints,
  queuedBytes,
  queuePrints,
  reportDroppedOutput,
  send,
  setBaud,
  writeChunk,
} from "./serial";
import { cancelTimeout, releaseTimer, setAlarm, stopTimerHardware, whenNoTimer } from "./timeout";

export { send, sendWords } from "./serial";
export { armTimeout, cancelTimeout, poll } from "./timeout";

declare const E: Espruino;
declare const global: { setTime: (seconds: number) => void };
declare function setTime(seconds: number): void;
declare function echo(on: boolean): void;
declare function setDeepSleep(allowed: boolean): void;

/** What it takes to switch or to wake, then write, and go to sleep. It must not make a release late. */
const ERRAND_CYCLES = 700_000;
/** Aimed this late, a wake-up from Stop mode is seldom early. */
const STOP_AIM_SECONDS = 0.002;

const nativeSetTime = setTime;

let speed: number;
let usbHoldsClock = false;
/** When the wire will be idle again. */
let drainedAt = 0;
let onWake: (speed: number) => void;
let mayStop: boolean;
let hasStopped = false;
/** How early to leave Stop mode. The firmware does not allow for the time that entering and leaving take. */
let stopLeadSeconds = settings.stopSeconds;
let alarmIsSet = false;
let halted = false;

export function start(ready: (slowness: number) => void, mustPoll: () => void): void {
  speed = settings.topSpeed;
  whenNoTimer(mustPoll);
  if (settings.queuesPrints) interceptPrints();
  global.setTime = setCalendar;
  callAfter(function () {
    if (halted) return;
    // Else the console would redraw its prompt in the middle of a record.
    echo(false);
    if (settings.queuesPrints) queuePrints(true);
    if (settings.watchdogSeconds) E.enableWatchdog(settings.watchdogSeconds, false);
    ready(driver.start());
  }, driver.settleMs);
  setBaud();
}

/** An app or a tool may set the board's calendar at any moment. */
function setCalendar(seconds: number): void {
  driver.setCalendar(seconds, nativeSetTime);
}

export function now(): number {
  return driver.now();
}

export function lapCycles(): number {
  return driver.lapCycles();
}

export function setSpeed(wanted: number): number {
  return wanted === speed ? speed : switchSpeed(wanted);
}

/** @hot */
function switchSpeed(wanted: number): number {
  if (usbHoldsClock && wanted < settings.topSpeed) return speed;
  // Only at top speed is a record ever left on the wire, so holding the clock for it is safe.
  if (speed === settings.topSpeed && drainedAt > driver.now()) return speed;
  cancelTimeout();
  releaseTimer();
  driver.switchTo(wanted);
  return (speed = wanted);
}

export function idleUntil(
  atSeconds: number,
  idleSpeed: number,
  deep: boolean,
  wake: (speed: number) => void,
): void {
  releaseTimer();
  if (settings.watchdogSeconds) E.kickWatchdog();
  if (settings.queuesPrints) reportDroppedOutput();
  if (settings.holdOnUsb) usbHoldsClock = driver.usbAttached();
  if (settings.deepSleep) mayStop = deep;
  onWake = wake;
  // From here on the wake-up is at time 0.
  driver.moveEpoch(atSeconds);
  drainedAt -= atSeconds;
  let at = driver.now();
  const wireSeconds = chunkSeconds();
  const wanted =
    usbHoldsClock || (queuedBytes && at + wireSeconds > -ERRAND_CYCLES / settings.slowestHz)
      ? settings.topSpeed
      : idleSpeed;
  if (wanted !== speed) at = switchForIdle(wanted);
  sleep(at, wireSeconds);
}

function switchForIdle(wanted: number): number {
  switchSpeed(wanted);
  return driver.now();
}

/** Sends what fits, then sleeps until the wire is free for more or it is time to wake. */
function sleep(from: number, wireSeconds: number): void {
  const fits = from + wireSeconds < 0 || speed === settings.topSpeed;
  if (queuedBytes && from >= drainedAt && fits && !sendsAtWakeUp())
    drainedAt = writeChunk(wireSeconds) + driver.now();
  if (settings.deepSleep && stopsNow(from)) return;
  const wantsWire = queuedBytes || (settings.deepSleep && mayStop);
  const wakesForWire = wantsWire && from < drainedAt && drainedAt < -ERRAND_CYCLES / settings.hz[speed];
  const seconds = (wakesForWire ? drainedAt : 0) - driver.now();
  if (settings.mayLackTimer) return callAfter(onSleepEnd, driver.timeoutMs(seconds));
  alarmIsSet = true;
  // With no timer slot free, a turn through the idle loop frees those of this frame, and then we try again.
  if (!setAlarm(seconds * 1000, onAlarm)) onAlarm();
}

/** A frame cannot run in a timer's callback, where no time-out could interrupt it. @hot */
function onAlarm(): void {
  if (!alarmIsSet) return;
  alarmIsSet = false;
  callAfter(onSleepEnd, 0);
}

/** @rare */
function sleepOn(from: number): void {
  sleep(from, chunkSeconds());
}

/** Sending would keep the board out of Stop mode. At the very end of the slack, the next jobs cover for it. */
function sendsAtWakeUp(): boolean {
  return settings.deepSleep && mayStop && speed === settings.topSpeed && queuedBytes <= CHUNK_BYTES;
}

/** Stop mode, if there is time for it. The firmware would enter it with the last byte half sent. @hot */
function stopsNow(from: number): boolean {
  hasStopped = mayStop && from >= drainedAt && from < -2 * settings.stopSeconds;
  setDeepSleep(hasStopped);
  if (!hasStopped) return false;
  stopTimerHardware();
  callAfter(onSleepEnd, driver.timeoutMs(-stopLeadSeconds - driver.now()));
  return true;
}

/** @hot @ram */
function onSleepEnd(): void {
  releaseTimer();
  if (halted) return;
  const at = driver.resync();
  if (settings.deepSleep && hasStopped) learnStopLead(at);
  if (at < 0) return sleepOn(at);
  if (sendsAtWakeUp() && queuedBytes && at >= drainedAt)
    drainedAt = writeChunk(chunkSeconds()) + driver.now();
  onWake(speed);
}

/** Aims the next wake-up just after its time, since an early one costs a second sleep. */
function learnStopLead(wokeAt: number): void {
  const lead = stopLeadSeconds + wokeAt - STOP_AIM_SECONDS;
  stopLeadSeconds = lead < 0 ? 0 : lead < settings.stopSeconds ? lead : settings.stopSeconds;
}

/** For a host, between frames: ends the scheduling, and gives the board back as it booted. */
export function halt(): void {
  halted = true;
  echo(true);
  if (settings.queuesPrints) queuePrints(false);
  if (settings.deepSleep) setDeepSleep(false);
  // A watchdog cannot be turned off, but the firmware can be left to feed it.
  if (settings.watchdogSeconds) E.enableWatchdog(settings.watchdogSeconds, true);
  if (speed !== settings.topSpeed) driver.switchTo((speed = settings.topSpeed));
  driver.restore();
  send(HALTED);
  for (let chunks = 0; queuedBytes && chunks < 16; chunks++) writeChunk(0);
}
