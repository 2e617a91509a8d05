/** What may change while the app runs. Each change applies from the next frame on. */
import type { int } from "../../hal/int";
import { isInFrame, wakeForNextFrame } from "../kernel/kernel";
import { reclaim, reclaimableCycles } from "../kernel/learn";
import { reservedCycles } from "./budgets";
import { resumeCycles, spareCycles, worstCycles } from "../kernel/limits";
import {
  alignReleases,
  changeRate,
  every,
  paused,
  PAUSED_BY_APP,
  PAUSED_FOR_MEMORY,
  spreadFrames,
} from "./releases";
import { policy } from "../kernel/setup";
import { statusChanged } from "../telemetry/telemetry";

export const PAUSE = 0;
export const RESUME = -1;

/**
 * `frames` is `PAUSE`, `RESUME` or the task's new `every`. Returns 0, or else changes nothing and returns the
 * least `every` that would fit. A paused task keeps its reservation, so it can always be resumed.
 */
export function controlTask(task: int, frames: int): int {
  if (frames > 0 && frames < spreadFrames[task]) {
    const least = leastEvery(task);
    if (frames < least) return least;
  }
  const changes = frames > 0 ? frames !== every[task] : !paused[task] === (frames === PAUSE);
  if (!changes) return 0;
  wakeForNextFrame();
  const framesAhead = isInFrame ? 1 : 0;
  if (frames > 0) changeRate(task, frames, framesAhead);
  else paused[task] = frames === PAUSE ? PAUSED_BY_APP : 0;
  if (frames === RESUME) alignReleases(task, framesAhead);
  if (policy.adapt !== "none") reclaim();
  statusChanged();
  return 0;
}

function leastEvery(task: int): int {
  const reclaimable = policy.adapt === "none" ? 0 : reclaimableCycles(task);
  const cycles = spareCycles() + reclaimable + reservedCycles(task);
  if (worstCycles[task] <= cycles) return 1;
  const frames = Math.ceil(worstCycles[task] / Math.max(1, cycles - resumeCycles(task)));
  return Math.min(spreadFrames[task], frames) | 0;
}

/** For a task that keeps the memory full. It needs no rates. */
export function pauseForMemory(task: int): void {
  paused[task] = PAUSED_FOR_MEMORY;
  statusChanged();
}
