/** Which tasks have a job in which frame. Without `taskSet.hasRates`, every task has one in every frame. */
import type { int } from "../../hal/int";
import { intTable } from "../kernel/per-task";
import { taskSet } from "../kernel/setup";

export const PAUSED_BY_APP = 1;
export const PAUSED_FOR_MEMORY = 2;

/** Frame numbers start again from 0 after this one. All else counts from the present frame, and goes on. */
const LAST_FRAME = 0x7fffffff;

/** The frame that is running, or else the one that the kernel waits for. */
export let frame: int;
/** Why each task gets no new jobs, or 0. */
export let paused: Int32Array;
export let every: Int32Array;
/** A worst case is reserved across this many frames: `every`, unless a job from a faster rate is still open. */
export let spreadFrames: Int32Array;
/** 1 while the task has a job that has not ended. */
export let isOpen: Int32Array;
/** The open job's frames, the present one included. */
export let framesLeft: Int32Array;
let releasedIn: Int32Array;
let untilRelease: Int32Array;

export function startReleases(): void {
  frame = 0;
  paused = intTable();
  if (!taskSet.hasRates) return;
  every = new Int32Array(taskSet.every);
  spreadFrames = intTable();
  isOpen = intTable();
  framesLeft = intTable();
  releasedIn = intTable();
  untilRelease = intTable();
  for (let task = 0; task < taskSet.taskCount; task++) changeRate(task, every[task], 0);
}

/** `frames` is negative when a sleep is cut short. */
export function advance(frames: int): void {
  frame = (frame + frames) & LAST_FRAME;
  for (let task = 0; taskSet.hasRates && task < taskSet.taskCount; task++) {
    untilRelease[task] -= frames;
    framesLeft[task] -= frames;
  }
}

/** Opens a job if the task's release is in this frame, or was in one that was skipped. Returns whether it did. */
export function release(task: int): boolean {
  if (!isOpen[task]) spreadFrames[task] = spanOf(task, every[task]);
  if (untilRelease[task] > 0) return false;
  const framesAgo = -untilRelease[task] % every[task];
  untilRelease[task] = every[task] - framesAgo;
  // A job that began at a slower rate keeps the time that it was given.
  if (paused[task] || isOpen[task]) return false;
  isOpen[task] = 1;
  releasedIn[task] = (frame - framesAgo) & LAST_FRAME;
  framesLeft[task] = untilRelease[task];
  return true;
}

/** The number of the frame that released the task's job. */
export function frameOfJob(task: int): int {
  return taskSet.hasRates ? releasedIn[task] : frame;
}

export function framesSinceRelease(task: int): int {
  return taskSet.hasRates ? (frame - releasedIn[task]) & LAST_FRAME : 0;
}

export function isDueNow(task: int): boolean {
  return !taskSet.hasRates || framesLeft[task] <= 1;
}

export function spreadOf(task: int): int {
  return taskSet.hasRates ? spreadFrames[task] : 1;
}

/** A frame's part of so many of a job's cycles, rounded up. */
export function perFrame(task: int, cycles: number): number {
  return taskSet.hasRates ? Math.ceil(cycles / spreadFrames[task]) : cycles;
}

export function periodOf(task: int): int {
  return taskSet.hasRates ? every[task] : 1;
}

export function hasJob(task: int): boolean {
  return !taskSet.hasRates || isOpen[task] === 1;
}

/** With several rates, a paused task has no turn in the first place. */
export function sitsOut(task: int): boolean {
  return !taskSet.hasRates && paused[task] !== 0;
}

/** 1 if the records tell of rates: each task's `every`, its open jobs, and frames with no job. */
export function rateWords(): int {
  return taskSet.hasRates ? 1 : 0;
}

/** From the present frame to the next that has a job. */
export function framesToNextJob(): int {
  if (!taskSet.hasRates) return 1;
  let frames: int = taskSet.longestIdleFrames;
  for (let task = 0; task < taskSet.taskCount; task++) {
    if (isOpen[task]) return 1;
    if (!paused[task]) frames = Math.min(frames, untilRelease[task]);
  }
  return frames;
}

/** The task's next release is the first on its grid that is `framesAhead` or more from the present frame. */
export function alignReleases(task: int, framesAhead: int): void {
  const wait = (taskSet.offset[task] - frame - framesAhead) % every[task];
  untilRelease[task] = framesAhead + (wait < 0 ? wait + every[task] : wait);
}

export function changeRate(task: int, frames: int, framesAhead: int): void {
  const jobGoesOn = isOpen[task] && framesLeft[task] > framesAhead;
  spreadFrames[task] = jobGoesOn ? Math.min(spreadFrames[task], frames) : spanOf(task, frames);
  every[task] = frames;
  alignReleases(task, framesAhead);
  framesLeft[task] = Math.max(framesLeft[task], untilRelease[task]);
}

/** A job that cannot run in slices needs its whole worst case in one frame. */
function spanOf(task: int, frames: int): int {
  return taskSet.canSpan[task] ? frames : 1;
}
