/** What `lastJobWasKilled()` answers. */
import type { int } from "../../hal/int";

/** A bit for each task: its latest job is stopped; its present job follows one that stayed so. */
let unfinished: int = 0;
let afterKill: int = 0;

export function noteStop(task: int): void {
  unfinished |= 1 << task;
}

/** Returns the answer for the job that now starts or resumes. @rare */
export function noteStart(task: int, resuming: boolean): boolean {
  const bit = 1 << task;
  if (!resuming) afterKill = (afterKill & ~bit) | (unfinished & bit);
  unfinished &= ~bit;
  return (afterKill & bit) !== 0;
}
