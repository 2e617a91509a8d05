/**
 * For the interpreted kernel: finds the task that keeps the memory full. The job that runs out of memory need not be
 * the one that has filled it. So from then on the blocks are counted, and a task that goes on taking them is paused.
 */
import { hasMemoryRecovered, memoryStaysFull, spareBlocks } from "../../../hal/interpreted/hal";
import { pauseForMemory } from "../../rates/control";
import { NO_TASK } from "../../kernel/dispatch";
import { taskTable } from "../../kernel/per-task";

/** More than a job sets up once, and less than the reserve has freed. */
const LEAKED_BLOCKS = 40;

/** What each task has taken and not given back. Counting takes over a millisecond, so it waits for a reason. */
export let takenBlocks: Float64Array | undefined;
let spareBefore: number;

/** Books what has gone since the last count to `task`, unless that is `NO_TASK`. @rare */
export function countBlocks(task: number): void {
  const taken = takenBlocks!;
  const spare = spareBlocks();
  if (hasMemoryRecovered(spare)) {
    takenBlocks = undefined;
    return;
  }
  if (task !== NO_TASK) taken[task] += spareBefore - spare;
  spareBefore = spare;
  if (task === NO_TASK || taken[task] < LEAKED_BLOCKS) return;
  taken[task] = 0;
  pauseForMemory(task);
}

/** `task` is the one whose job was cut off, if any. */
export function blameForMemory(task: number): void {
  if (takenBlocks && memoryStaysFull) countBlocks(task);
  takenBlocks = memoryStaysFull ? takenBlocks || taskTable() : undefined;
}
