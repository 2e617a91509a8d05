/** The worst cases, and the danger zones and time-outs that follow from them. */
import type { int } from "../../hal/int";
import { budgetCycles, reservedCycles, taskInTurn, turnCount } from "../rates/budgets";
import { isDueNow } from "../rates/releases";
import { ofTask, taskTable } from "./per-task";
import { policy, taskSet } from "./setup";

/** w_i */
export let worstCycles: Float64Array;
/** κ_i */
export let percentileCycles: Float64Array;
/** z_i: from a later start, the budgets of this task and the later ones would miss the deadline. */
export let dangerZone: Float64Array;
/** z̃_(i+1), less the time that the kernel takes to stop a job. The task's `stopCycles` come off it too. */
export let timeout: Float64Array;

/** The overheads of `taskSet`, on the core that we really have. */
export let slowness: number;
export let dispatchSeconds: number;
export let lagSeconds: number;
export let slowDispatchSeconds: number;
/** From this time on, the work between frames needs top speed. */
export let hurryAt: number;
let checkpointSeconds: number;
let deadline: number;

/** A running sum, since the time between frames allows only for work that is linear in the tasks. */
let windowCycles: number;

export function startLimits(coreSlowness: number): void {
  slowness = coreSlowness;
  dispatchSeconds = taskSet.dispatchSeconds * slowness;
  checkpointSeconds = taskSet.checkpointSeconds * slowness;
  lagSeconds = taskSet.lagSeconds * slowness;
  slowDispatchSeconds = dispatchSeconds + lagSeconds;
  hurryAt = taskSet.frameSeconds - taskSet.slowCloseSeconds * slowness;
  deadline = taskSet.frameSeconds - (taskSet.closeSeconds + taskSet.checkpointSeconds) * slowness;
  worstCycles = new Float64Array(taskSet.worstCycles);
  if (policy.epsilon !== "off") percentileCycles = new Float64Array(taskSet.percentileCycles);
  dangerZone = taskTable();
  timeout = taskTable();
}

export function stopCycles(task: int): number {
  return taskSet.hasCheckpoints ? taskSet.stopCycles[task] * slowness : 0;
}

export function resumeCycles(task: int): number {
  return taskSet.hasCheckpoints ? taskSet.resumeCycles[task] * slowness : 0;
}

/** Works back from the deadline, through the frame's turns. */
export function placeZones(): void {
  let finishBy = deadline;
  let nextTimeout = deadline;
  for (let turn = turnCount(); turn--;) {
    const task = taskInTurn(turn);
    // No task may time out later than the one after it.
    nextTimeout = Math.min(nextTimeout, finishBy + leeway(turn, deadline - finishBy));
    timeout[task] = nextTimeout;
    dangerZone[task] = latestStart(task, budgetCycles[task], finishBy);
    finishBy = dangerZone[task] - checkpointSeconds;
  }
}

export function latestStart(task: int, cycles: number, finishBy: number): number {
  return finishBy - (cycles + stopCycles(task)) / taskSet.topHz - dispatchSeconds;
}

/** For the log: z_i in a frame in which every task takes all that is reserved for it. Ask for the last task first. */
export function reservedZone(task: int, nextZone: number): number {
  const finishBy = task === taskSet.taskCount - 1 ? deadline : nextZone - checkpointSeconds;
  return latestStart(task, reservedCycles(task), finishBy);
}

/** How far a job may run into the next one's danger zone, which lasts `zoneSeconds`. */
function leeway(turn: int, zoneSeconds: number): number {
  if (policy.epsilon === "off" && policy.delta === 0) return 0;
  const task = taskInTurn(turn);
  const seconds =
    policy.epsilon === "off" ? zoneSeconds * ofTask(policy.delta, task) : percentileLeeway(turn);
  // A job with frames to come loses nothing by stopping on time.
  return isDueNow(task) ? seconds : 0;
}

/** What the next K jobs leave unused if they stay within their percentiles. Ask for the last turn first. */
function percentileLeeway(turn: int): number {
  if (turn === turnCount() - 1) windowCycles = 0;
  else windowCycles += abovePercentile(taskInTurn(turn + 1));
  if (policy.window !== "all" && turn + 1 + policy.window < turnCount()) {
    windowCycles -= abovePercentile(taskInTurn(turn + 1 + policy.window));
  }
  return windowCycles / taskSet.topHz;
}

function abovePercentile(task: int): number {
  return Math.max(0, Math.floor(budgetCycles[task] - percentileCycles[task]));
}

/** What a frame with `count` turns has for its jobs. */
export function capacityCycles(count: int): number {
  const overheadSeconds = count * (dispatchSeconds + checkpointSeconds) - checkpointSeconds;
  return (deadline - overheadSeconds - taskSet.releaseSeconds * slowness) * taskSet.topHz;
}

/** How many more cycles could be reserved in every frame. */
export function spareCycles(): number {
  let cycles = capacityCycles(taskSet.taskCount);
  for (let task = 0; task < taskSet.taskCount; task++) cycles -= stopCycles(task) + reservedCycles(task);
  return Math.floor(cycles);
}

export function setWorstCase(task: int, cycles: number): void {
  if (policy.epsilon !== "off") percentileCycles[task] = movedPercentile(task, cycles);
  worstCycles[task] = cycles;
}

function movedPercentile(task: int, newWorstCycles: number): number {
  return policy.kappa === "stretch"
    ? (percentileCycles[task] * newWorstCycles) / worstCycles[task]
    : Math.max(0, percentileCycles[task] + newWorstCycles - worstCycles[task]);
}
