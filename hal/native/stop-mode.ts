/**
 * Stop mode. Our timers stand still in it, so we park: the firmware sleeps and wakes us as it would for any
 * `setTimeout`, a little early, and the real-time clock says how long that took.
 */
import type { int } from "../int";
import { settings } from "./board-setup";
import { MICROS, readSeconds, readTicks, setElapsed } from "./clock";
import {
  armAlarm,
  isReleased,
  PARKED,
  phase,
  remindAfter,
  setPhase,
  setTimer,
  wakeInterpreter,
} from "./events";
import { STOP_HOOK } from "./hooks";
import { callHook } from "./interpreter";
import { load32, maskInterrupts, restoreInterrupts } from "./machine";
import * as reg from "./registers";

/** Only minutes and seconds are read, and the microseconds of one stay in Stop must fit an `int`. */
const HOUR_SECONDS = 3600;
const LONGEST_STAY_SECONDS = 1000;
const CALIBRATION_MICROS = 300_000;
/** A real-time clock this close to the core's has a crystal, and is better than our measurement of it. */
const CRYSTAL_TOLERANCE = 0.0005;
const EDGE_WAIT_MICROS = 100;
/** We aim to be back this long before the release, and come down to that by this share in each frame. */
const SPARE_SECONDS = 0.002;
const LEAD_KEPT = 0.7;

/** Seconds of the real-time clock in a true one. With no crystal it can be a tenth off. 0 until it is known. */
let rtcRate: number = 0;
/** A reading of the real-time clock, in its own ticks, and when it was taken. */
let markedCount: int;
let markedTicks: int;
let hasMark = false;
/** How early we ask to be woken. The firmware does not allow for the time that entering and leaving take. */
let leadSeconds: number = settings.stopSeconds;
let askedForSeconds: number;

export function hasTimeToStop(): boolean {
  return readSeconds() < -2 * settings.stopSeconds;
}

export function park(): void {
  if (!rtcRate && !calibrate()) return;
  const from = readSeconds();
  askedForSeconds = Math.min(from + LONGEST_STAY_SECONDS, -leadSeconds);
  if (!callHook(STOP_HOOK, ((askedForSeconds - from) * rtcRate * 1000) | 0, 0)) return;
  const mask = maskInterrupts();
  setPhase(PARKED);
  mark();
  restoreInterrupts(mask);
}

/** Takes the board back from the firmware, if it is parked, and sets the time right. */
export function unpark(): void {
  if (!settings.deepSleep || phase !== PARKED) return;
  const mask = maskInterrupts();
  const parkedAt = markedTicks;
  setElapsed(parkedAt, ((rtcSecondsSinceMark() / rtcRate) * MICROS) | 0);
  if (!isReleased) armAlarm(0);
  wakeInterpreter();
  remindAfter(0);
  setTimer();
  restoreInterrupts(mask);
  callHook(STOP_HOOK, 0, 0);
}

/** The firmware has woken us, if `onTime`. Else the app is about to set the calendar, or has cleared our timer. */
export function leaveStop(onTime: boolean): void {
  if (!settings.deepSleep) return;
  unpark();
  hasMark = false;
  if (!onTime) return;
  const needed = readSeconds() - askedForSeconds + SPARE_SECONDS;
  leadSeconds = Math.min(settings.stopSeconds, Math.max(needed, LEAD_KEPT * leadSeconds));
}

/** Takes two errands, some time apart. Returns whether the rate is known now. */
function calibrate(): boolean {
  const mask = maskInterrupts();
  if (!hasMark) mark();
  const since = markedTicks;
  if (readTicks() - since < CALIBRATION_MICROS) remindAfter(since + CALIBRATION_MICROS - readTicks());
  else {
    const rtcSeconds = rtcSecondsSinceMark();
    const rate = (rtcSeconds * MICROS) / (markedTicks - since);
    rtcRate = Math.abs(rate - 1) < CRYSTAL_TOLERANCE ? 1 : rate;
  }
  restoreInterrupts(mask);
  return rtcRate > 0;
}

/** Marks anew. */
function rtcSecondsSinceMark(): number {
  const before = markedCount;
  mark();
  const counts = markedCount - before;
  return (counts < 0 ? counts + HOUR_SECONDS * countsPerSecond() : counts) / countsPerSecond();
}

/** Reads the real-time clock just as it ticks, so that the reading does not depend on when it is taken. */
function mark(): void {
  const first = readRtc();
  const start = readTicks();
  do {
    markedCount = readRtc();
    markedTicks = readTicks();
  } while (markedCount === first && markedTicks - start < EDGE_WAIT_MICROS);
  hasMark = true;
}

/** The sub-seconds count down. Reading them freezes the calendar until the date is read. */
function readRtc(): int {
  let subseconds: int;
  let time: int;
  // The freeze can fail just as the clock ticks.
  do {
    subseconds = load32(reg.RTC_SUBSECONDS);
    time = load32(reg.RTC_TIME);
    load32(reg.RTC_DATE);
  } while (subseconds !== load32(reg.RTC_SUBSECONDS));
  load32(reg.RTC_DATE);
  return (60 * fromBcd(time >> 8) + fromBcd(time) + 1) * countsPerSecond() - subseconds;
}

function countsPerSecond(): int {
  return (load32(reg.RTC_PRESCALER) & 0x7fff) + 1;
}

function fromBcd(digits: int): int {
  return ((digits >> 4) & 7) * 10 + (digits & 15);
}
