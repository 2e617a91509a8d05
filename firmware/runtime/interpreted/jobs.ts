/** `Jobs` in the interpreter: the app's compiled tasks, reached through the globals of `abi.ts`. */
import { queueOutput } from "../../../hal/interpreted/hal";
import { app } from "../board-setup";
import { NO_TASK, runningTask } from "../../kernel/dispatch";
import { errorRecord } from "../error-record";
import { DONE, type Ending, FAILED, STOPPED } from "../../kernel/jobs";
import { noteStart, noteStop } from "../kills";
import { countBlocks, isCounting, onMemoryFull } from "./memory";
import { hal, taskSet } from "../../kernel/setup";

declare const global: object;
declare const E: { getErrorFlags(): string[] };

const continuations: unknown[] = [];
let runningFrame: number;
let polling = false;
let polledStop = false;

export function run(task: number, frame: number, resuming: boolean): Ending {
  runningFrame = frame;
  if (app.asksIfKilled) $C = noteStart(task, resuming);
  if (isCounting) countBlocks(NO_TASK);
  const threw = app.resumes && resuming ? resumeTask() : startTask();
  const ending = $K ? putAway() : threw ? FAILED : DONE;
  if (isCounting) countBlocks(task);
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
  if (app.asksIfKilled) noteStop(runningTask);
  $K = 0;
  return STOPPED;
}

/** @rare */
export function discard(task: number): void {
  if (!app.resumes) return;
  if (isCounting) countBlocks(NO_TASK);
  continuations[task] = 0;
  if (isCounting) countBlocks(task);
}

/** The interpreter has given up the frame. No `catch` has run, so all that the job had begun is still open. */
export function failAbandonedJob(): void {
  const isForMemory = E.getErrorFlags().indexOf("MEMORY") >= 0;
  $K = 0;
  if (app.defersStops) $H = 0;
  if (app.countsStack) $D = 0;
  if (isForMemory) onMemoryFull(runningTask);
  if (runningTask !== NO_TASK) reportFailure(isForMemory ? "Out of memory" : "Interrupted by the firmware");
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
  if (record && taskSet.sendsRecords) hal.send(record);
  else if (record) queueOutput([record]);
  return true;
}
