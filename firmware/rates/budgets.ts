/**
 * With several rates: shares a frame among its open jobs. Decisions only.
 *
 * A task holds an equal share of its worst case in each frame of its period, so any mix of releases fits.
 * A job claims only what the shares still to come cannot cover, and the rest of the frame is slack for all.
 */
import type { int } from "../../hal/int";
import {
  budgetCycles,
  capacityCycles,
  placeZones,
  resumeCycles,
  shareCycles,
  stopCycles,
  turns,
  worstCycles,
} from "../kernel/limits";
import { taskTable } from "../kernel/per-task";
import { framesLeft, isOpen, spreadFrames } from "./releases";
import { taskSet } from "../kernel/setup";

/** What each open job has run so far, in every slice. */
export let spentCycles: Float64Array;
/** The part of that which may have gone into leaving the job and entering it again. */
let overheadCycles: Float64Array;
/** The first turns are those of jobs that fit in this frame, in task order. Longer jobs follow. */
export let wholeJobs: int;

export function startBudgets(): void {
  spentCycles = taskTable();
  if (taskSet.hasRates) overheadCycles = taskTable();
}

export function clearAccount(task: int): void {
  spentCycles[task] = 0;
  if (taskSet.hasRates) overheadCycles[task] = 0;
}

export function noteStop(task: int): void {
  overheadCycles[task] += stopCycles(task) + resumeCycles(task);
}

/** What is left of the job's worst case. */
export function owedCycles(task: int): number {
  return worstCycles[task] - spentCycles[task] + overheadCycles[task];
}

export function shareFrame(): void {
  let count = 0;
  let claimed: number = 0;
  for (let task = 0; task < taskSet.taskCount; task++) {
    if (!isOpen[task]) continue;
    budgetCycles[task] = leastCycles(task);
    claimed += budgetCycles[task] + stopCycles(task);
    count++;
  }
  let spare = Math.max(0, capacityCycles(count) - claimed);
  let firstLong = count;
  wholeJobs = 0;
  for (let task = 0; task < taskSet.taskCount; task++) {
    if (!isOpen[task]) continue;
    const toFinish = worstCycles[task] - budgetCycles[task];
    if (spentCycles[task] === 0 && toFinish <= spare) {
      spare -= toFinish;
      budgetCycles[task] = worstCycles[task];
      turns[wholeJobs++] = task;
    } else queueLongJob(task, --firstLong, count);
  }
  placeZones(count);
}

/** What the job must run in this frame, so that its later shares can finish its worst case. */
function leastCycles(task: int): number {
  if (!taskSet.canSpan[task]) return worstCycles[task];
  const share = shareCycles(task, spreadFrames[task]);
  const cycles = Math.min(share, owedCycles(task) - share * (framesLeft[task] - 1));
  if (cycles <= 0) return 0;
  return spentCycles[task] > 0 ? cycles + resumeCycles(task) : cycles;
}

/** The first long job has the first claim on the slack. That is the one nearest its end, and never a runaway. */
function queueLongJob(task: int, freeTurn: int, count: int): void {
  let turn = freeTurn;
  for (; turn + 1 < count && distanceToEnd(turns[turn + 1]) <= distanceToEnd(task); turn++) {
    turns[turn] = turns[turn + 1];
  }
  turns[turn] = task;
}

function distanceToEnd(task: int): number {
  const cycles = owedCycles(task);
  return cycles > 0 ? cycles : Infinity;
}
