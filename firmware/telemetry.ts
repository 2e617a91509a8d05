/** What the board tells the host: numbers only, which `formats/wire/decoder.ts` explains. */
import { overloaded } from "./learn";
import { dangerZone, slowness, worstCycles } from "./limits";
import {
  ABOUT,
  BOOT,
  COUNTER_MASK,
  FRAME,
  SEQUENCE_SHIFT,
  SPEED_SHIFT,
  END_SHIFT,
  STATUS,
  TASK_SHIFT,
  TICKS_PER_FRAME,
} from "./records";
import { replanCount } from "./replan";
import { hal, policy, taskSet } from "./setup";

let words: number[];
let wordCount: number;
let framesRun: number;
let lostJobs: number;
/** Since the last one that was sent. */
let unsentRecords: number;
let statusDue: boolean;

export function startTelemetry(): void {
  framesRun = lostJobs = unsentRecords = 0;
  if (!taskSet.sendsRecords) return;
  hal.send(BOOT + taskSet.about);
  sendStatus(0);
}

export function openRecord(frame: number): void {
  if (!taskSet.sendsRecords) return;
  words = [frame, 0];
  wordCount = 2;
}

export function recordSlice(task: number, speed: number, end: number, cycles: number, ending: number): void {
  if (!taskSet.sendsRecords) return;
  words[wordCount++] = (ticks(end) << END_SHIFT) | (task << TASK_SHIFT) | (speed << SPEED_SHIFT) | ending;
  words[wordCount++] = cycles;
}

export function markLastSlice(flag: number): void {
  if (taskSet.sendsRecords) words[wordCount - 2] |= flag;
}

export function countLost(): void {
  lostJobs = (lostJobs + 1) & COUNTER_MASK;
}

export function statusChanged(): void {
  statusDue = true;
}

export function sendRecords(frame: number): void {
  if (!taskSet.sendsRecords) return;
  // Running totals let the host keep count through records that it never sees.
  words[1] = (framesRun << SEQUENCE_SHIFT) | lostJobs;
  if (unsentRecords) words.push(unsentRecords);
  unsentRecords = hal.send(FRAME + hal.pack(words)) ? 0 : unsentRecords + 1;
  if (++framesRun % taskSet.aboutEveryFrames === 0) repeatAbout();
  if (statusDue) sendStatus(frame + 1);
}

/** For a host that joins late. @rare */
function repeatAbout(): void {
  hal.send(ABOUT + taskSet.about);
  statusDue = true;
}

/** @rare */
function sendStatus(fromFrame: number): void {
  const status = [fromFrame, slowness * 100, policy.replan === "on" ? replanCount : 0];
  for (let task = 0; task < taskSet.taskCount; task++) {
    const isOverloaded = policy.adapt === "none" ? 0 : overloaded[task];
    status.push(worstCycles[task], (ticks(dangerZone[task]) << 1) | isOverloaded);
  }
  statusDue = !hal.send(STATUS + hal.pack(status));
}

function ticks(seconds: number): number {
  return seconds * (TICKS_PER_FRAME / taskSet.frameSeconds);
}
