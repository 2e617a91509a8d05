/** Several rates: what is reserved of every frame for each task, and whether all of that fits. */
import type { Rates } from "../firmware/kernel/task-set";
import { type Board, topPoint } from "../hal/description";
import { describeOverload, shortestFrameSeconds } from "./timing";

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
}

/** What the planner needs to know of the tasks beyond their cycles. */
export interface TaskTraits {
  /** Left out, every task has a job in every frame, for good. */
  rates?: RateRequest;
  checkpoints?: CheckpointCosts;
}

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
  const overload = describeOverload(board, frameSeconds, occupied);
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
