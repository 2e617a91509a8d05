/** The totals of the frames that the link had no room for. They go with the next record that it takes. */
import type { int } from "../../hal/int";
import { DONE, FAILED } from "../kernel/jobs";
import { rateWords } from "../rates/releases";
import * as wire from "./records";
import { taskSet } from "../kernel/setup";

export let unsentRecords: int;
let idleFrames: int;
/** For each task, its jobs with each outcome. */
let counts: Int32Array;
/** At each speed. */
let busySeconds: Float64Array;

export function startUnsent(): void {
  counts = new Int32Array(wire.COUNTED_OUTCOMES * taskSet.taskCount);
  busySeconds = new Float64Array(taskSet.topSpeed + 1);
  forgetUnsent();
}

/** @rare */
export function forgetUnsent(): void {
  unsentRecords = 0;
  idleFrames = 0;
  for (let index = wire.COUNTED_OUTCOMES * taskSet.taskCount; index--;) counts[index] = 0;
  for (let speed = taskSet.topSpeed + 1; speed--;) busySeconds[speed] = 0;
}

export function countUnsentRecord(idleAfterIt: int): void {
  unsentRecords++;
  if (rateWords()) idleFrames += idleAfterIt;
}

export function countUnsentItem(head: int, value: int): void {
  const ending = head & wire.ENDING_MASK;
  const speedOrKind = (head >> wire.SPEED_SHIFT) & wire.SPEED_MASK;
  const first = ((head >> wire.TASK_SHIFT) & wire.TASK_MASK) * wire.COUNTED_OUTCOMES;
  if (ending !== wire.NOTE) {
    busySeconds[speedOrKind] += wire.cyclesOfWord(value) / taskSet.hz[speedOrKind];
    if (ending === DONE || ending === FAILED)
      counts[first + (ending === DONE ? wire.COUNT_DONE : wire.COUNT_FAILED)]++;
  } else if (speedOrKind === wire.NOTE_LOST)
    counts[first + (value ? wire.COUNT_KILLED : wire.COUNT_DROPPED)]++;
}

/** Adds the totals to a record of `count` words, and returns its new length. @rare */
export function writeUnsent(words: Int32Array, count: int): int {
  let end = write(words, count, wire.NOTE_UNSENT, 0, unsentRecords);
  if (rateWords()) end = write(words, end, wire.NOTE_UNSENT_IDLE, 0, idleFrames);
  for (let speed = 0; speed <= taskSet.topSpeed; speed++) {
    const ticks = (busySeconds[speed] * (wire.BUSY_TICKS_PER_FRAME / taskSet.frameSeconds)) | 0;
    end = write(words, end, wire.NOTE_BUSY, speed, ticks);
  }
  for (let index = 0; index < wire.COUNTED_OUTCOMES * taskSet.taskCount; index++) {
    const task = (index / wire.COUNTED_OUTCOMES) | 0;
    end = write(words, end, wire.NOTE_COUNTS + (index % wire.COUNTED_OUTCOMES), task, counts[index]);
  }
  return end;
}

/** A total of 0 is left out. */
function write(words: Int32Array, at: int, kind: int, task: int, value: int): int {
  if (!value) return at;
  words[at] = wire.noteHead(kind, task);
  words[at + 1] = value;
  return at + 2;
}
