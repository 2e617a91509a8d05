/**
 * Stop mode. Our timers stand still in it, so we hand over: the firmware sleeps and wakes us as it would for any
 * `setTimeout`, a little early, and the real-time clock says how long that took.
 *
 * The firmware may refuse, as it does while PWM runs, and the board then sleeps as it would have anyway. Or the app's
 * timers may wake it so often that stopping costs more than it saves. After either, we hand over less and less often.
 */
import type { int } from "../int";
import { port, settings } from "./board-setup";
import { isWithin, MICROS, readSeconds, setElapsed } from "./clock";
import { armAlarm, isReleased, remindAfter, setTimer, wakeInterpreter } from "./events";
import { STOP_HOOK } from "./hooks";
import { callHook } from "./interpreter";

/** The microseconds of one stay in Stop mode must fit an `int`. */
const LONGEST_STAY_SECONDS = 1000;
const CALIBRATION_MICROS = 300_000;
/** A real-time clock this close to the core's has a crystal, and is better than our measurement of it. */
const CRYSTAL_TOLERANCE = 0.0005;
const EDGE_WAIT_MICROS = 100;
/** We aim to be back this long before the release, and come down to that by this share in each frame. */
const SPARE_SECONDS = 0.002;
const LEAD_KEPT = 0.7;
/** The pause after a hand-over that has not paid starts at this, and is four times as long each time. */
const FIRST_PAUSE_MICROS = 1 << 17;
/** A refusal costs little, but each needless stop costs as much as a long sleep. */
const PAUSE_AFTER_WAKES_MICROS = 1 << 22;
const LONGEST_PAUSE_MICROS = 1 << 25;
/** After so many wakes we see whether it pays: while that is in doubt, and once it has. */
const WAKES_ON_TRIAL = 3;
const WAKES_WHEN_PAYING = 32;
const LISTEN_MICROS = 1 << 21;

/** Seconds of the real-time clock in a true one. With no crystal it can be a tenth off. 0 until it is known. */
let rtcRate: number = 0;
/** A reading of the real-time clock, in its own ticks, and when it was taken. */
let markedCount: int;
let markedTicks: int;
let hasMark = false;
/** How early we ask to be woken. The firmware does not allow for the time that entering and leaving take. */
let leadSeconds: number = settings.stopSeconds;
let askedForSeconds: number;
export let isHandedOver = false;
let wakes: int;
let mostWakes: int = WAKES_ON_TRIAL;
/** From the last mark. */
let pauseMicros: int = 0;
let isListening = false;
let heardAtTicks: int;

/** A host finds a board awake by its records. One that sends none stays awake instead, once it has heard a byte. */
export function noteConsoleInput(): void {
  isListening = true;
  heardAtTicks = port.readTicks();
}

export function hasTimeToStop(): boolean {
  return readSeconds() < -2 * settings.stopSeconds;
}

/** 0 once we may hand over again. */
export function pauseLeftMicros(): int {
  if (!settings.sendsRecords && isListening) {
    isListening = isWithin(heardAtTicks, LISTEN_MICROS);
    if (isListening) return LISTEN_MICROS;
  }
  return isWithin(markedTicks, pauseMicros) ? markedTicks + pauseMicros - port.readTicks() : 0;
}

export function handOver(): void {
  if (!rtcRate && !calibrate()) return;
  const from = readSeconds();
  askedForSeconds = Math.min(from + LONGEST_STAY_SECONDS, -leadSeconds);
  if (!callHook(STOP_HOOK, ((askedForSeconds - from) * rtcRate * 1000) | 0, 0)) return;
  const mask = port.maskInterrupts();
  isHandedOver = true;
  wakes = 0;
  mark();
  port.restoreInterrupts(mask);
}

/** In the interrupt that has ended Stop mode. */
export function noteWakeFromStop(): void {
  if (++wakes === mostWakes) remindAfter(0);
}

/** Takes the board back from the firmware, if it was handed over, and sets the time right. */
export function takeBack(): void {
  if (!settings.deepSleep || !isHandedOver) return;
  const mask = port.maskInterrupts();
  const leftAt = markedTicks;
  const stoppedMicros = setElapsed(leftAt, ((rtcSecondsSinceMark() / rtcRate) * MICROS) | 0);
  const hasPaid = wakes > 0 && stoppedMicros > wakes * settings.stopPaysMicros;
  const leastMicros =
    settings.setsTimers && wakes >= mostWakes ? PAUSE_AFTER_WAKES_MICROS : FIRST_PAUSE_MICROS;
  pauseMicros = hasPaid ? 0 : Math.min(Math.max(4 * pauseMicros, leastMicros), LONGEST_PAUSE_MICROS);
  mostWakes = hasPaid ? WAKES_WHEN_PAYING : WAKES_ON_TRIAL;
  isHandedOver = false;
  if (!isReleased) armAlarm(0);
  wakeInterpreter();
  remindAfter(0);
  setTimer();
  port.restoreInterrupts(mask);
  callHook(STOP_HOOK, 0, 0);
}

/** The firmware has woken us, if `onTime`. Else the app is about to set the calendar, or has cleared our timer. */
export function leaveStop(onTime: boolean): void {
  if (!settings.deepSleep) return;
  takeBack();
  hasMark = false;
  if (!onTime) return;
  const needed = readSeconds() - askedForSeconds + SPARE_SECONDS;
  leadSeconds = Math.min(settings.stopSeconds, Math.max(needed, LEAD_KEPT * leadSeconds));
}

/** Takes two calls, some time apart. Returns whether the rate is known now. */
function calibrate(): boolean {
  const mask = port.maskInterrupts();
  if (!hasMark) mark();
  const since = markedTicks;
  if (port.readTicks() - since < CALIBRATION_MICROS)
    remindAfter(since + CALIBRATION_MICROS - port.readTicks());
  else {
    const rtcSeconds = rtcSecondsSinceMark();
    const rate = (rtcSeconds * MICROS) / (markedTicks - since);
    rtcRate = Math.abs(rate - 1) < CRYSTAL_TOLERANCE ? 1 : rate;
  }
  port.restoreInterrupts(mask);
  return rtcRate > 0;
}

/** Marks anew. */
function rtcSecondsSinceMark(): number {
  const before = markedCount;
  mark();
  const counts = markedCount - before;
  return (
    (counts < 0 ? counts + port.RTC_TURN_SECONDS * port.rtcCountsPerSecond() : counts) /
    port.rtcCountsPerSecond()
  );
}

/** Reads the real-time clock just as it ticks, so that the reading does not depend on when it is taken. */
function mark(): void {
  const first = port.readRtc();
  const start = port.readTicks();
  do {
    markedCount = port.readRtc();
    markedTicks = port.readTicks();
  } while (markedCount === first && markedTicks - start < EDGE_WAIT_MICROS);
  hasMark = true;
}
