/**
 * Shares a frame among its open jobs. With one rate, every task has a turn and its whole worst case. Decisions only.
 *
 * An equal share of a task's worst case is reserved in each frame of its period, so any mix of releases fits.
 * A job claims only what the shares still to come cannot cover, and the rest of the frame is slack for all.
 */
import type { int } from "../../hal/int";
import { capacityCycles, resumeCycles, slowness, stopCycles, worstCycles } from "../kernel/limits";
import { intTable, taskTable } from "../kernel/per-task";
import { framesLeft, isOpen, perFrame, spreadOf } from "./releases";
import { taskSet } from "../kernel/setup";

/** What each task is sure of in this frame. */
export let budgetCycles: Float64Array;
/** What each open job has run so far, in every slice. @interrupt */
export let spentCycles: Float64Array;
/** The part of that which may have gone into leaving the job and entering it again. */
let overheadCycles: Float64Array;
/** The tasks with a job in this frame. First come those that fit in it whole, in task order. Longer jobs follow. */
let turns: Int32Array;
let turnsInFrame: int;
let wholeJobs: int;

export function startBudgets(): void {
  spentCycles = taskTable();
  budgetCycles = taskSet.hasRates ? taskTable() : worstCycles;
  if (!taskSet.hasRates) return;
  overheadCycles = taskTable();
  turns = intTable();
}

/** Else the budgets are new in every frame, and so is all that follows from them. */
export function budgetsLast(): boolean {
  return !taskSet.hasRates;
}

export function turnCount(): int {
  return taskSet.hasRates ? turnsInFrame : taskSet.taskCount;
}

export function taskInTurn(turn: int): int {
  return taskSet.hasRates ? turns[turn] : turn;
}

export function isLongTurn(turn: int): boolean {
  return taskSet.hasRates && turn >= wholeJobs && turn < turnsInFrame;
}

/** A long job with no budget only takes slack. */
export function hasBudget(task: int): boolean {
  return !taskSet.hasRates || budgetCycles[task] !== 0;
}

/** How much of a job of `cycles` this frame is likely to see. */
export function partInFrame(task: int, cycles: number): number {
  return taskSet.hasRates ? Math.min(cycles, budgetCycles[task]) : cycles;
}

/** Of every frame: the task's share of its worst case, and what it takes to go on with a job. */
export function reservedCycles(task: int): number {
  return spreadOf(task) > 1 ? perFrame(task, worstCycles[task]) + resumeCycles(task) : worstCycles[task];
}

/** Can a job that is unfinished after its turn wait for a later frame? */
export function goesOnLater(task: int): boolean {
  return taskSet.hasRates && framesLeft[task] > 1 && (taskSet.canSpan[task] === 1 || spentCycles[task] === 0);
}

/** So many of the job's cycles were not its own work, so a later frame owes them to it. */
export function noteOverhead(task: int, cycles: number): void {
  if (taskSet.hasRates) overheadCycles[task] += cycles;
}

export function noteStop(task: int): void {
  if (taskSet.hasRates) noteOverhead(task, stopCycles(task) + resumeCycles(task));
}

/** Returns all that the job has run. */
export function closeJob(task: int): number {
  const cycles = spentCycles[task];
  spentCycles[task] = 0;
  if (taskSet.hasRates) overheadCycles[task] = isOpen[task] = 0;
  return cycles;
}

/** What is left of a worst case of so many cycles. */
export function owedCycles(task: int, worst: number): number {
  return worst - spentCycles[task] + overheadCycles[task];
}

/** The part of the job's budget that it would have if nothing had been learned. */
export function firstBudget(task: int): number {
  const first = taskSet.worstCycles[task] * slowness;
  return Math.min(budgetCycles[task], taskSet.hasRates ? leastCycles(task, first) : first);
}

export function shareFrame(lateSeconds: number): void {
  let count = 0;
  let claimed = Math.max(0, lateSeconds) * taskSet.topHz;
  for (let task = 0; task < taskSet.taskCount; task++) {
    if (!isOpen[task]) continue;
    budgetCycles[task] = leastCycles(task, worstCycles[task]);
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
  turnsInFrame = count;
}

/** What the job must run in this frame, so that its later shares can finish its worst case. */
function leastCycles(task: int, worst: number): number {
  if (!taskSet.canSpan[task]) return worst;
  const share = perFrame(task, worst);
  const cycles = Math.min(share, owedCycles(task, worst) - share * (framesLeft[task] - 1));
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
  const cycles = owedCycles(task, worstCycles[task]);
  return cycles > 0 ? cycles : Infinity;
}
