/** Several rates: what each task holds of every frame, and whether all of that fits. */
import type { Rates } from "../firmware/task-set";
import { type Board, topPoint } from "../hal/description";
import { describeOverload, shortestFrameSeconds } from "./timing";

export interface RateRequest {
  every: number[];
  offset?: number[];
  /** By default, every job can. */
  canSpan?: boolean[];
  resumeCycles?: number;
}

/** As `reservedCycles` in firmware/limits.ts. */
export function reservedCycles(worstCycles: readonly number[], rates?: RateRequest): number[] {
  return worstCycles.map((cycles, task) => {
    const every = rates?.every[task] ?? 1;
    return every > 1 ? Math.ceil(cycles / every) + (rates?.resumeCycles ?? 0) : cycles;
  });
}

/** `restingWatts` is what the board draws in the time that a slower speed takes up. */
export function ratesFor({ points }: Board, request: RateRequest | undefined, restingWatts: number): Rates {
  const { every = [], offset, canSpan, resumeCycles = 0 } = request ?? {};
  const cycleJoules = points.map(({ hz, watts }) => (watts - restingWatts) / hz);
  return {
    hasRates: request !== undefined,
    every,
    offset: every.map((_, task) => offset?.[task] ?? 0),
    canSpan: every.map((_, task) => Number(canSpan?.[task] ?? true)),
    resumeCycles,
    thriftySpeed: cycleJoules.lastIndexOf(Math.min(...cycleJoules)),
  };
}

/** Says by how much the tasks overfill the frame, if they do, and what rate of the heaviest would fit instead. */
export function describeMisfit(
  board: Board,
  frameSeconds: number,
  tasks: readonly string[],
  worstCycles: readonly number[],
  rates?: RateRequest,
  resumeCycles = rates?.resumeCycles ?? 0,
): string | undefined {
  const reserved = reservedCycles(worstCycles, rates);
  const overload = describeOverload(board, frameSeconds, reserved);
  if (!overload) return undefined;
  const heaviest = reserved.indexOf(Math.max(...reserved));
  const spareSeconds = frameSeconds - shortestFrameSeconds(board, reserved.with(heaviest, resumeCycles));
  const shareCycles = Math.floor(spareSeconds * topPoint(board).hz);
  if (shareCycles < 1) return overload;
  const every = Math.max(2, Math.ceil(worstCycles[heaviest] / shareCycles));
  return `${overload} They also fit if ${JSON.stringify(tasks[heaviest])} has every: ${every}.`;
}
