/** When a long job lets the app's handlers run in the middle of its turn. Decisions only. */
import type { int } from "../../hal/int";
import { handlerSeconds } from "../kernel/learn";
import { resumeCycles, slowDispatchSeconds, slowness, stopCycles, timeout } from "../kernel/limits";
import { taskSet } from "../kernel/setup";
import { budgetCycles, goesOnLater, spentCycles } from "./budgets";

/** What the kernel takes to leave a frame and to enter it again. */
export function roundTripSeconds(): number {
  return (taskSet.closeSeconds + taskSet.releaseSeconds + taskSet.checkpointSeconds) * slowness;
}

/** What one more slice adds to a job. */
export function sliceCycles(task: int): number {
  return stopCycles(task) + resumeCycles(task);
}

export function awaySeconds(): number {
  return handlerSeconds + roundTripSeconds() + 2 * slowDispatchSeconds;
}

/** If the kernel leaves the frame at `now`, is it back in time for the job to run so many more cycles? */
export function isBackInTime(task: int, now: number, cycles: number): boolean {
  return now + awaySeconds() + (Math.max(0, cycles) + stopCycles(task)) / taskSet.topHz < timeout[task];
}

/** A job that needs nothing more of this frame gives way even if the kernel cannot come back to it. */
export function canEndTurn(task: int, doneCycles: number): boolean {
  return budgetCycles[task] <= Math.max(0, doneCycles) && goesOnLater(task);
}

/** The job did not ask for this slice, so only its progress counts against its budget and its worst case. */
export function noteGivenWay(task: int, spentBefore: number): void {
  const progress = Math.max(1, spentCycles[task] - spentBefore - sliceCycles(task));
  spentCycles[task] = spentBefore + progress;
  budgetCycles[task] = Math.max(0, budgetCycles[task] - progress);
}
