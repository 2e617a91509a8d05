/**
 * Finds the task that keeps the memory full. The job that runs out of memory need not be the one that has filled it.
 * So from then on the spare blocks are counted, and a task that goes on taking them is paused.
 */
import type { int } from "../../hal/int";
import { NO_TASK } from "../kernel/dispatch";
import { intTable } from "../kernel/per-task";
import { pauseForMemory } from "../rates/control";

/** What each task has taken and not given back. */
const takenBlocks = intTable();
let spareBefore: int;

/** Books what has gone since the last count to `task`, unless that is `NO_TASK`. Returns whether it is now paused. */
export function bookBlocks(task: int, spare: int, leakedBlocks: int): boolean {
  if (task !== NO_TASK) takenBlocks[task] += spareBefore - spare;
  spareBefore = spare;
  if (task === NO_TASK || takenBlocks[task] < leakedBlocks) return false;
  takenBlocks[task] = 0;
  pauseForMemory(task);
  return true;
}
