/** `Jobs` in machine code: the app's compiled tasks, reached through the globals of `../abi.ts`. */
import type { int } from "../../../hal/int";
import { settings } from "../../../hal/native/board-setup";
import { dropHolds, expectTimer, now } from "../../../hal/native/hal";
import * as js from "../../../hal/native/interpreter";
import { callC, store32, store8 } from "../../../hal/machine";
import { LONG_TURN, turnKind } from "../../kernel/dispatch";
import { DONE, type Ending, FAILED, STOPPED } from "../../kernel/jobs";
import { timeout } from "../../kernel/limits";
import { budgetCycles, noteOverhead } from "../../rates/budgets";
import { intTable } from "../../kernel/per-task";
import { taskSet } from "../../kernel/setup";
import { ERROR_IN_HASTE, ERROR_UNREAD, MEMORY } from "../../telemetry/records";
import * as orders from "../compiled/orders";
import { noteStart, noteStop } from "../kills";
import { sendPair } from "../leaks";
import { app } from "../board-setup";
import { afterFrame, afterJob, beforeJob, onMemoryFull } from "./memory";
import * as slot from "./slots";

/** `$F` is a double whose other bytes are 0. With this as its top byte it is 2, and else 0. */
const TOP_BYTE = 7;
const TRUE_TOP_BYTE = 0x40;
/** Looking through the app's timers takes time too, and pays only before a job this long. */
const LONG_JOB_CYCLES = 1_000_000;
/** Or before one that has this much time beyond its budget, in which to give way. */
const GIVE_WAY_SPARE_SECONDS = 0.004;
/** What it may take to spell out an exception. */
const REPORT_CYCLES = 250_000;

const functions = intTable();
const continuations = intTable();
let stopIsRequested = false;
let compiledJobs: int = 0;
/** A bit for each task that has thrown before. */
let hasThrown: int = 0;
/** For each task, the kind of its last record of a throw that had no message. */
const briefKinds = intTable();

export function bindTask(task: int, run: int): void {
  functions[task] = js.lock(run);
}

/** `$F` must hold a float, which has a block of its own that an interrupt can write. */
export function bindGlobals(stopFlag: int): void {
  js.keep(slot.STOP_FLAG, js.lock(stopFlag));
  store32(stopFlag, 0);
  store32(stopFlag + 4, 0);
  js.keep(slot.STOPPED_NAME, js.findGlobal("K".charCodeAt(0)));
  if (app.asksIfKilled) js.keep(slot.KILLED_NAME, js.findGlobal("C".charCodeAt(0)));
}

/** `entry` is `meetKernel` of `../compiled/stretches.ts`. */
export function meetCompiled(entry: int): void {
  if (app.hasMachineCode) compiledJobs = js.introduce(entry, js.keptIn(slot.STOP_FLAG) + TOP_BYTE);
}

function tellCompiled(task: int, order: int): boolean {
  return app.hasMachineCode && compiledJobs !== 0 && callC(compiledJobs, task, order) !== 0;
}

export function unbindTasks(): void {
  for (let task = 0; task < taskSet.taskCount; task++) {
    js.unlock(functions[task]);
    functions[task] = 0;
    discard(task);
  }
}

export function run(task: int, frame: int, resuming: boolean): Ending {
  if (app.asksIfKilled) js.assign(js.keptIn(slot.KILLED_NAME), js.newBoolean(noteStart(task, resuming)));
  if (settings.setsTimers && mayDelayTimers(task)) {
    const before = now();
    expectTimer(js.callHook(slot.TIMER_HOOK, 0, 0));
    noteOverhead(task, (now() - before) * taskSet.topHz);
  }
  if (app.mayLeak) beforeJob(taskSet.givesWay && turnKind === LONG_TURN);
  if (!tellCompiled(task, resuming ? orders.RESUME : orders.START)) {
    if (app.resumes && resuming) js.unlock(js.call(js.keptIn(slot.RESUME), takeContinuation(task), 0));
    else js.unlock(js.call(functions[task], js.newInteger(frame), 0));
  }
  const trouble = js.takeTrouble();
  const ending = stopIsRequested && putAway(task) ? STOPPED : trouble ? FAILED : DONE;
  if (trouble) mend(task, frame, ending, trouble);
  if (settings.holdsTopSpeed) dropHolds();
  if (app.mayLeak && trouble && !(trouble & js.THREW)) onMemoryFull(task);
  else if (app.mayLeak) afterJob(task);
  return ending;
}

function mayDelayTimers(task: int): boolean {
  if (taskSet.givesWay && turnKind === LONG_TURN) {
    if (now() + budgetCycles[task] / taskSet.topHz + GIVE_WAY_SPARE_SECONDS < timeout[task]) return true;
  }
  return settings.topSpeed > 0 && budgetCycles[task] > LONG_JOB_CYCLES;
}

/** Returns whether a checkpoint has stopped the job. */
function putAway(task: int): boolean {
  const continuation = js.valueOf(js.keptIn(slot.STOPPED_NAME));
  const isStopped = js.isTruthy(continuation) || tellCompiled(task, orders.IS_STOPPED);
  if (app.resumes && isStopped) continuations[task] = continuation;
  else js.unlock(continuation);
  js.assign(js.keptIn(slot.STOPPED_NAME), 0);
  if (app.asksIfKilled && isStopped) noteStop(task);
  return isStopped;
}

function takeContinuation(task: int): int {
  const continuation = continuations[task];
  continuations[task] = 0;
  return continuation;
}

function mend(task: int, frame: int, ending: Ending, trouble: int): void {
  const wasCutOff = (trouble & js.INTERRUPTED) !== 0;
  // No `catch` has run, so a stretch that may not be stopped is still open.
  if (app.defersStops && wasCutOff) {
    const name = js.findGlobal("H".charCodeAt(0));
    js.assign(name, js.newInteger(0));
    js.unlock(name);
  }
  if (!(trouble & js.THREW)) {
    if (taskSet.sendsRecords) sendPair(MEMORY.charCodeAt(0), frame, task);
  } else if (ending === FAILED && mayReport(task)) {
    if (!js.callHook(slot.REPORT_HOOK, task, frame)) reportBriefly(ERROR_UNREAD.charCodeAt(0), task, frame);
  } else {
    if (ending === FAILED) reportBriefly(ERROR_IN_HASTE.charCodeAt(0), task, frame);
    // Until something has caught it, the firmware takes the exception for that of the next promise.
    if (app.usesPromises) js.callHook(slot.REPORT_HOOK, slot.NO_REPORT, 0);
  }
}

/** A task's first exception is always spelled out. Later ones are not, if that would take others' time. */
function mayReport(task: int): boolean {
  const isFirst = !(hasThrown & (1 << task));
  hasThrown |= 1 << task;
  return isFirst || now() + REPORT_CYCLES / taskSet.topHz < timeout[task];
}

function reportBriefly(kind: int, task: int, frame: int): void {
  if (taskSet.sendsRecords && briefKinds[task] !== kind && sendPair(kind, frame, task))
    briefKinds[task] = kind;
}

export function discard(task: int): void {
  if (app.resumes) js.unlock(takeContinuation(task));
  tellCompiled(task, orders.DISCARD);
}

export function requestStop(): void {
  stopIsRequested = true;
  store8(js.keptIn(slot.STOP_FLAG) + TOP_BYTE, TRUE_TOP_BYTE);
}

export function withdrawStop(): void {
  stopIsRequested = false;
  store8(js.keptIn(slot.STOP_FLAG) + TOP_BYTE, 0);
}

export function startPolling(): void {
  // The time-out can always interrupt.
}

export function closeFrame(): void {
  if (app.mayLeak) afterFrame();
}
