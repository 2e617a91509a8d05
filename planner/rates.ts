/** Several rates: what is reserved of every frame for each task, and whether all of that fits. */
import type { Rates } from "../firmware/kernel/task-set";
import { type Board, topPoint } from "../hal/description";
import { choreSecondsOf, describeOverload, shortestFrameSeconds } from "./timing";

export interface RateRequest {
  every: number[];
  offset?: number[];
  /** By default, every job can. */
  canSpan?: boolean[];
}

/** For each task, as in `Checkpoints`. Left out, stopping a job and going on with it are free. */
export interface CheckpointCosts {
  stopCycles: readonly number[];
  resumeCycles: readonly number[];
  /** No job can be stopped, so in a tight frame the kernel's chores may wait for slack. */
  choresMayWait?: boolean;
}

/** What the planner needs to know of the tasks beyond their cycles. */
export interface TaskTraits {
  /** Left out, every task has a job in every frame, for good. */
  rates?: RateRequest;
  checkpoints?: CheckpointCosts;
  /** For each task, the slowest clock that its jobs may run at. */
  minHz?: readonly number[];
}

/** In a longer frame the chores are too small a part to be worth a late log. */
const LONGEST_TIGHT_FRAME_SECONDS = 0.01;

/** As `reservedCycles` in firmware/rates/budgets.ts. */
export function reservedCycles(
  worstCycles: readonly number[],
  rates?: RateRequest,
  checkpoints?: CheckpointCosts,
): number[] {
  return worstCycles.map((cycles, task) => {
    const frames = rates?.canSpan?.[task] === false ? 1 : (rates?.every[task] ?? 1);
    return frames > 1 ? Math.ceil(cycles / frames) + (checkpoints?.resumeCycles[task] ?? 0) : cycles;
  });
}

/** All that each task takes up of every frame: that, and the time to stop it. */
export function occupiedCycles(worstCycles: readonly number[], { rates, checkpoints }: TaskTraits): number[] {
  return reservedCycles(worstCycles, rates, checkpoints).map(
    (cycles, task) => cycles + (checkpoints?.stopCycles[task] ?? 0),
  );
}

/** The shortest frame that these tasks fit. */
export function neededSeconds(board: Board, worstCycles: readonly number[], traits: TaskTraits): number {
  const seconds = shortestFrameSeconds(board, occupiedCycles(worstCycles, traits));
  const isTight = traits.checkpoints?.choresMayWait && seconds <= LONGEST_TIGHT_FRAME_SECONDS;
  return isTight ? seconds - choreSecondsOf(board, worstCycles.length) : seconds;
}

/** `TaskSet.choreSeconds` */
export function waitingChoreSeconds(
  board: Board,
  frameSeconds: number,
  worstCycles: readonly number[],
  traits: TaskTraits,
): number {
  const seconds = shortestFrameSeconds(board, occupiedCycles(worstCycles, traits));
  return seconds > frameSeconds ? seconds - neededSeconds(board, worstCycles, traits) : 0;
}

/** For each task, the slowest speed that it allows. */
export function leastSpeedsOf({ points }: Board, taskCount: number, minHz: readonly number[] = []): number[] {
  return Array.from(
    { length: taskCount },
    (_, task) => points.filter(({ hz }) => hz < (minHz[task] ?? 0)).length,
  );
}

/** `restingWatts` is what the board draws in the time that a slower speed takes up. */
export function ratesFor({ points }: Board, request: RateRequest | undefined, restingWatts: number): Rates {
  const { every = [], offset, canSpan } = request ?? {};
  const cycleJoules = points.map(({ hz, watts }) => (watts - restingWatts) / hz);
  return {
    hasRates: request !== undefined,
    every,
    offset: every.map((_, task) => offset?.[task] ?? 0),
    canSpan: every.map((_, task) => Number(canSpan?.[task] ?? true)),
    thriftySpeed: cycleJoules.lastIndexOf(Math.min(...cycleJoules)),
  };
}

/** Says by how much the tasks overfill the frame, if they do, and what rate of one of them would fit instead. */
export function describeMisfit(
  board: Board,
  frameSeconds: number,
  tasks: readonly string[],
  worstCycles: readonly number[],
  rates?: RateRequest,
  checkpoints?: CheckpointCosts,
): string | undefined {
  const occupied = occupiedCycles(worstCycles, { rates, checkpoints });
  const overload = describeOverload(
    board,
    frameSeconds,
    occupied,
    neededSeconds(board, worstCycles, { rates, checkpoints }),
  );
  if (!overload) return undefined;
  // A task that has a rate of its own can best afford a slower one. One with no checkpoint cannot run in slices.
  const isSlow = (task: number): number => Number((rates?.every[task] ?? 1) > 1);
  const candidates = [...occupied.keys()]
    .filter((task) => checkpoints?.stopCycles[task] !== 0)
    .sort((a, b) => isSlow(b) - isSlow(a) || occupied[b] - occupied[a]);
  for (const task of candidates) {
    const sliceCycles = checkpoints ? checkpoints.stopCycles[task] + checkpoints.resumeCycles[task] : 0;
    const spareSeconds = frameSeconds - shortestFrameSeconds(board, occupied.with(task, sliceCycles));
    const shareCycles = Math.floor(spareSeconds * topPoint(board).hz);
    if (shareCycles < 1) continue;
    const every = Math.max(2, Math.ceil(worstCycles[task] / shareCycles));
    return `${overload} They also fit if ${JSON.stringify(tasks[task])} has every: ${every}.`;
  }
  return overload;
}
