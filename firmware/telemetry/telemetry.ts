/** What the board tells the host: numbers only, which `formats/wire/` explains. */
import type { int } from "../../hal/int";
import { ABOUT_RECORD, FRAME_RECORD, hasTimeFor, STATUS_RECORD } from "../kernel/chores";
import { FAILED, STOPPED } from "../kernel/jobs";
import { handlerSeconds, overloaded } from "../kernel/learn";
import { reservedZone, slowness, worstCycles } from "../kernel/limits";
import * as wire from "./records";
import { every, frame, framesSinceRelease, paused, rateWords } from "../rates/releases";
import { replanCount } from "../kernel/replan";
import { hal, policy, taskSet } from "../kernel/setup";
import {
  countUnsentItem,
  countUnsentRecord,
  forgetUnsent,
  startUnsent,
  unsentRecords,
  writeUnsent,
} from "./unsent";

/** A frame in which a task this slow starts or ends a job is worth more than most. */
const RARE_EVERY = 8;
const LATE_SECONDS = 0.002;
const GIVE_WAY_ITEMS = 8;

let words: Int32Array;
let wordCount: int;
let lastEnd: number;
/** On a link that cannot carry every frame, this one should go. */
let isNotable: boolean;
/** The frame had more items than a record has room for, so it can only be counted. */
let hasOverflowed: boolean;
/** How many frames have run before the present one. */
let sequence: int;
let lostJobs: int;
let framesToAbout: int;
let statusDue: boolean;

/** A job has a slice or two, and a few more if it is resumed or holds the clock. */
function frameWords(): int {
  return (
    wire.HEAD_WORDS +
    2 *
      (2 +
        (taskSet.givesWay ? GIVE_WAY_ITEMS : 0) +
        taskSet.taskCount * (4 + (taskSet.holdsTopSpeed ? 4 : 0) + 2 * rateWords()))
  );
}

export function startTelemetry(): void {
  if (!taskSet.sendsRecords) return;
  words = new Int32Array(
    frameWords() + 2 * (wire.COUNTED_OUTCOMES * taskSet.taskCount + taskSet.topSpeed + 3),
  );
  sequence = -1;
  lostJobs = 0;
  startUnsent();
  hal.send(wire.BOOT);
  sendAbout();
  sendStatus(0);
}

/** `now` is when the frame begins. */
export function openRecord(now: number): void {
  if (!taskSet.sendsRecords) return;
  words[0] = frame;
  sequence = (sequence + 1) & wire.COUNTER_MASK;
  wordCount = wire.HEAD_WORDS;
  lastEnd = 0;
  isNotable = false;
  hasOverflowed = false;
  // A frame can be so late that it has no slice to show it.
  if (now > taskSet.releaseSeconds + LATE_SECONDS) recordDelay(now);
}

/** @interrupt */
export function recordSlice(task: int, speed: int, end: number, cycles: number, ending: int): void {
  if (!taskSet.sendsRecords) return;
  if (taskSet.givesWay && ending === STOPPED && joinsLastSlice(sliceHead(task, speed, ending))) {
    words[wordCount - 1] = wire.cyclesWord(wire.cyclesOfWord(words[wordCount - 1]) + cycles);
    lastEnd += cycles / taskSet.hz[speed];
    return;
  }
  const start = end - cycles / taskSet.hz[speed];
  if (start - lastEnd > wire.LONGEST_GAP_SECONDS) recordDelay(start - lastEnd);
  const gap = start - lastEnd;
  lastEnd = end;
  if (ending === FAILED) isNotable = true;
  const gapMicros = gap > 0 ? (gap * 1e6 + 0.5) | 0 : 0;
  addItem((gapMicros << wire.GAP_SHIFT) | sliceHead(task, speed, ending), wire.cyclesWord(cycles));
}

function sliceHead(task: int, speed: int, ending: int): int {
  return (task << wire.TASK_SHIFT) | (speed << wire.SPEED_SHIFT) | ending;
}

/** A job may give way any number of times, so in the second half of a record those slices are told as one. */
function joinsLastSlice(head: int): boolean {
  return 2 * wordCount > frameWords() && (words[wordCount - 2] & ((1 << wire.GAP_SHIFT) - 1)) === head;
}

/** In whole milliseconds. The next slice has the rest. @rare */
function recordDelay(seconds: number): void {
  const ms = (seconds * 1000) | 0;
  addNote(wire.NOTE_DELAY, 0, ms);
  isNotable = true;
  lastEnd += ms / 1000;
}

/** The last slice ran on well past its time-out. */
export function markOverstay(): void {
  if (!taskSet.sendsRecords) return;
  words[wordCount - 2] |= wire.OVERSTAYED;
  isNotable = true;
}

export function recordOpenJob(task: int): void {
  if (!taskSet.sendsRecords || (every[task] === 1 && !framesSinceRelease(task))) return;
  addNote(wire.NOTE_OPEN, task, framesSinceRelease(task));
  if (every[task] >= RARE_EVERY && !framesSinceRelease(task)) isNotable = true;
}

export function recordEnd(task: int, cycles: number): void {
  if (!taskSet.sendsRecords || !framesSinceRelease(task)) return;
  addNote(wire.NOTE_TOTAL, task, wire.cyclesWord(cycles));
  if (every[task] >= RARE_EVERY) isNotable = true;
}

export function recordLoss(task: int, cycles: number): void {
  if (!taskSet.sendsRecords) return;
  addNote(wire.NOTE_LOST, task, wire.cyclesWord(cycles));
  lostJobs = (lostJobs + 1) & wire.COUNTER_MASK;
  isNotable = true;
}

export function markNotable(): void {
  isNotable = true;
}

export function statusChanged(): void {
  statusDue = true;
  isNotable = true;
}

/** @rare */
function addNote(kind: int, task: int, value: int): void {
  addItem(wire.noteHead(kind, task), value);
}

function addItem(head: int, value: int): void {
  if (wordCount === frameWords()) {
    countItems();
    hasOverflowed = true;
  }
  words[wordCount] = head;
  words[wordCount + 1] = value;
  wordCount += 2;
}

/** `idleFrames` lie between this frame and the next that runs. */
export function sendRecords(idleFrames: int): void {
  if (!taskSet.sendsRecords) return;
  // Running totals let the host keep count through records that are damaged on their way.
  words[1] = (sequence << wire.SEQUENCE_SHIFT) | lostJobs;
  if (idleFrames > 1) addNote(wire.NOTE_IDLE, 0, idleFrames - 1);
  if (hasOverflowed || !hasTimeFor(FRAME_RECORD) || !sendFrame()) leaveOut(idleFrames);
  else if (unsentRecords) forgetUnsent();
  framesToAbout -= idleFrames;
  if (framesToAbout <= 0 && hasTimeFor(ABOUT_RECORD)) sendAbout();
  if (statusDue && hasTimeFor(STATUS_RECORD)) sendStatus(frame + 1);
}

function sendFrame(): boolean {
  const count = unsentRecords ? writeUnsent(words, wordCount) : wordCount;
  return hal.sendWords(wire.FRAME.charCodeAt(0), words, count, isNotable);
}

/** @rare */
function leaveOut(idleFrames: int): void {
  countItems();
  countUnsentRecord(idleFrames - 1);
}

/** @rare */
function countItems(): void {
  for (let at = wire.HEAD_WORDS; at < wordCount; at += 2) countUnsentItem(words[at], words[at + 1]);
  wordCount = wire.HEAD_WORDS;
}

/** For a host that joins late. @rare */
function sendAbout(): void {
  framesToAbout = hal.send(wire.ABOUT + taskSet.about) ? taskSet.aboutEveryFrames : 0;
  statusDue = true;
}

/** @rare */
function sendStatus(fromFrame: int): void {
  words[0] = fromFrame;
  const handlerTicks = taskSet.learnsHandlers ? inTicks(handlerSeconds) : 0;
  words[1] = (handlerTicks << wire.HANDLER_SHIFT) | ((slowness * 100) | 0);
  words[2] = policy.replan === "on" ? replanCount : 0;
  const stride = 2 + rateWords();
  let zone: number = 0;
  for (let task = taskSet.taskCount; task--;) {
    zone = reservedZone(task, zone);
    const isOverloaded = policy.adapt === "none" ? 0 : overloaded[task];
    const at = 3 + task * stride;
    words[at] = wire.cyclesWord(worstCycles[task]);
    words[at + 1] = (inTicks(zone) << wire.ZONE_SHIFT) | (paused[task] << wire.PAUSE_SHIFT) | isOverloaded;
    if (rateWords()) words[at + 2] = every[task];
  }
  statusDue = !hal.sendWords(wire.STATUS.charCodeAt(0), words, 3 + taskSet.taskCount * stride, true);
}

function inTicks(seconds: number): int {
  return (seconds * (wire.ZONE_TICKS_PER_FRAME / taskSet.frameSeconds)) | 0;
}
