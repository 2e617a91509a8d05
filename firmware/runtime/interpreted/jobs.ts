/** `Jobs` in the interpreter: the app's compiled tasks, reached through the globals of `abi.ts`. */
import { app } from "./board-setup";
import { NO_TASK, runningTask } from "../../kernel/dispatch";
import { errorRecord } from "../error-record";
import { DONE, type Ending, FAILED, STOPPED } from "../../kernel/jobs";
import { blameForMemory, countBlocks, takenBlocks } from "./memory-watch";
import { hal } from "../../kernel/setup";

declare const global: object;
declare const E: { getErrorFlags(): string[] };

const continuations: unknown[] = [];
/** Bit i is set while the latest job of task i is stopped. */
let unfinished = 0;
/** Bit i is `lastJobWasKilled()` for the present job of task i. */
let afterKill = 0;
let runningFrame: number;
let polling = false;
let polledStop = false;

export function run(task: number, frame: number, resuming: boolean): Ending {
  runningFrame = frame;
  if (app.asksIfKilled) noteStart(task, resuming);
  if (takenBlocks) countBlocks(NO_TASK);
  const threw = app.resumes && resuming ? resumeTask() : startTask();
  const ending = $K ? putAway() : threw ? FAILED : DONE;
  if (takenBlocks) countBlocks(task);
  return ending;
}

/** Returns true if the task threw, and not to stop. @ram */
function startTask(): boolean | undefined {
  try {
    $T[runningTask](runningFrame);
  } catch (error) {
    return !$K && reportFailure(error);
  }
}

function resumeTask(): boolean | undefined {
  const continuation = continuations[runningTask];
  continuations[runningTask] = 0;
  try {
    $R(continuation);
  } catch (error) {
    return !$K && reportFailure(error);
  }
}

/** @rare */
function putAway(): Ending {
  if (app.resumes) continuations[runningTask] = $K;
  if (app.asksIfKilled) unfinished |= 1 << runningTask;
  $K = 0;
  return STOPPED;
}

/** @rare */
export function discard(task: number): void {
  if (!app.resumes) return;
  if (takenBlocks) countBlocks(NO_TASK);
  continuations[task] = 0;
  if (takenBlocks) countBlocks(task);
}

/** The interpreter has given up the frame. No `catch` has run, so all that the job had begun is still open. */
export function failAbandonedJob(): void {
  const isForMemory = E.getErrorFlags().indexOf("MEMORY") >= 0;
  $K = 0;
  if (app.defersStops) $H = 0;
  if (app.countsStack) $D = 0;
  if (isForMemory) blameForMemory(runningTask);
  if (runningTask !== NO_TASK) reportFailure(isForMemory ? "Out of memory" : "Interrupted by the firmware");
}

/** @rare */
function noteStart(task: number, resuming: boolean): void {
  const bit = 1 << task;
  if (!resuming) afterKill = (afterKill & ~bit) | (unfinished & bit);
  unfinished &= ~bit;
  $C = (afterKill & bit) !== 0;
}

export function requestStop(): void {
  $F = true;
}

export function withdrawStop(): void {
  $F = false;
}

/** The flag becomes a getter, so the same compiled checkpoints serve with and without a timer. */
export function startPolling(): void {
  if (polling) return;
  polling = true;
  polledStop = false;
  Object.defineProperty(global, "$F", { get: pollFlag, set: setPolledFlag, configurable: true });
}

function pollFlag(): boolean {
  hal.poll();
  return polledStop;
}

function setPolledFlag(value: boolean): void {
  polledStop = value;
}

export function closeFrame(): void {
  if (polling) stopPolling();
}

/** @rare */
function stopPolling(): void {
  polling = false;
  Object.defineProperty(global, "$F", { value: false, writable: true, configurable: true });
}

/** @rare */
function reportFailure(error: unknown): boolean {
  const record = errorRecord(runningTask, runningFrame, error);
  if (record) hal.send(record);
  return true;
}
