/**
 * Finds what keeps the memory full. The job that runs out of memory need not be the one that has filled it. So from
 * then on the spare blocks are counted around the jobs. A task that goes on taking them is paused, and code outside
 * the tasks that does so is named in the log.
 */
import type { int } from "../../hal/int";
import { NO_TASK } from "../kernel/dispatch";
import { hal, taskSet } from "../kernel/setup";
import { pauseForMemory } from "../rates/control";
import { frame } from "../rates/releases";
import { FILLED_OUTSIDE } from "../telemetry/records";

/** What the console and the timers take at times is no leak. */
const OUTSIDE_BLOCKS = 24;

/** What has been taken and not given back: first outside the tasks, and then by each. */
const takenBlocks = new Int32Array(taskSet.taskCount + 1);
const record = new Int32Array(2);
/** At the first count, or -1 before it, and at the latest. */
let firstSpare: int;
let lastSpare: int;
let hasBlamedOutside = false;

export function startBooking(): void {
  firstSpare = -1;
  takenBlocks.fill(0);
}

/**
 * Books what has gone since the last count to `task`, which may be `NO_TASK`. Returns whether that is now paused.
 * `recount` collects garbage, and gives the spare blocks then.
 */
export function bookBlocks(task: int, spare: int, leakedBlocks: int, recount: () => int): boolean {
  const least = task === NO_TASK ? Math.max(leakedBlocks, OUTSIDE_BLOCKS) : leakedBlocks;
  if (book(task, spare) < least || (task === NO_TASK && hasBlamedOutside)) return false;
  // Values that only refer to each other are not kept, but it takes the collector to see that.
  const kept = book(task, recount());
  if (kept < least) return false;
  if (task === NO_TASK) blameOutside(kept);
  else pauseForMemory(task);
  takenBlocks[task + 1] = 0;
  return task !== NO_TASK;
}

function book(task: int, spare: int): int {
  if (firstSpare < 0) firstSpare = lastSpare = spare;
  takenBlocks[task + 1] += lastSpare - spare;
  lastSpare = spare;
  // What one takes and another gives back fills nothing.
  return Math.min(takenBlocks[task + 1], firstSpare - spare);
}

/** With 0 blocks it says only that the memory stays full, and that no job keeps more of it. @rare */
export function blameOutside(blocks: int): void {
  if (taskSet.sendsRecords && !hasBlamedOutside)
    hasBlamedOutside = sendPair(FILLED_OUTSIDE.charCodeAt(0), frame, blocks);
}

export function sendPair(kind: int, first: int, second: int): boolean {
  record[0] = first;
  record[1] = second;
  return hal.sendWords(kind, record, 2, true);
}
