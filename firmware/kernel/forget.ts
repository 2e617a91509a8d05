/** Learning that a worst case has shrunk. */
import type { int } from "../../hal/int";
import { lowerWorstCase } from "./learn";
import { worstCycles } from "./limits";
import { intTable, taskTable } from "./per-task";
import { taskSet } from "./setup";

/** The jobs since one last reached the worst case, and the longest among them. */
let quietJobs: Int32Array;
let recentCycles: Float64Array;
export let hasDecrease: boolean;

export function startForgetting(): void {
  quietJobs = intTable();
  recentCycles = taskTable();
  hasDecrease = false;
}

export function noteRecent(task: int, cycles: number, afterJobs: int): void {
  const quiet = cycles + 0.5 < worstCycles[task];
  quietJobs[task] = quiet ? quietJobs[task] + 1 : 0;
  recentCycles[task] = quiet ? Math.max(recentCycles[task], cycles) : 0;
  if (quietJobs[task] >= afterJobs) hasDecrease = true;
}

/** @rare */
export function learnDecreases(afterJobs: int): void {
  hasDecrease = false;
  for (let task = 0; task < taskSet.taskCount; task++) {
    if (quietJobs[task] < afterJobs) continue;
    lowerWorstCase(task, Math.max(1, Math.round(recentCycles[task])));
    quietJobs[task] = 0;
    recentCycles[task] = 0;
  }
}
