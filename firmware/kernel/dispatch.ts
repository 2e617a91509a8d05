/** Runs one job on the board until it ends or times out, and speeds it up on the way when that is due. */
import type { int } from "../../hal/int";
import { noteStop, spentCycles } from "../rates/budgets";
import { type Ending, FAILED, STOPPED, SWITCHED } from "./jobs";
import { dispatchSeconds, lagSeconds, resumeCycles, slowDispatchSeconds, stopCycles } from "./limits";
import { frameOfJob } from "../rates/releases";
import { hal, jobs, policy, taskSet } from "./setup";
import { boostTime, overrunRaiseTime, safeSpeed } from "./speed";
import { NEVER } from "./task-set";
import { markOverstay, recordSlice } from "../telemetry/telemetry";

export const NO_TASK = -1;
/** A job that keeps taking hold of top speed is left there, or its slices would flood the record. */
const MOST_SLOWDOWNS = 2;

/** The time when the kernel last looked: the frame's wake-up, or the last slice's end. */
export let now: number;
/** The speed in effect. */
export let speed: int;
export let runningTask: int = NO_TASK;

let stopAt: number;
let mayRaise: boolean;
/** When the job is next sped up. */
let raiseAt: number;
/** The boost's own time, kept while `policy.pastWorst` puts an earlier raise in front of it. */
let boostAt: number;
/** What the job ran at before it took hold of top speed, and how often it has gone back. */
let speedBeforeHold: int;
let slowdowns: int;
let spentBeforeTurn: number;
let isFirstJob: boolean;

export function wakeAt(presentSpeed: int): void {
  speed = presentSpeed;
  if (taskSet.leadInSeconds) isFirstJob = true;
  now = hal.now();
  // A boost may fall due just before its job starts, and must not book the idle to it.
  hal.lapCycles();
}

/** @rare */
export function switchToTop(): void {
  speed = hal.setSpeed(taskSet.topSpeed);
}

/** Would a job that is dispatched now get to run before `timeoutAt`? */
export function hasTimeUntil(timeoutAt: number): boolean {
  return now + dispatchSeconds < timeoutAt;
}

/** The same for this task's job, with what it takes to enter it again and to stop it. */
export function hasTimeToRun(task: int, timeoutAt: number): boolean {
  if (!taskSet.hasCheckpoints) return hasTimeUntil(timeoutAt);
  const cycles = stopCycles(task) + (spentCycles[task] > 0 ? resumeCycles(task) : 0);
  return hasTimeUntil(timeoutAt - cycles / taskSet.topHz);
}

/** A job is sped up only in its own turn, and not when it is resumed in slack. */
export function dispatch(task: int, wantedSpeed: int, timeoutAt: number, isOwnTurn: boolean): Ending {
  const resuming = spentCycles[task] > 0;
  if (taskSet.holdsTopSpeed || taskSet.leadInSeconds) forgetHolds(task);
  runningTask = task;
  stopAt = taskSet.hasCheckpoints ? timeoutAt - stopCycles(task) / taskSet.topHz : timeoutAt;
  mayRaise = isOwnTurn;
  if (taskSet.leadInSeconds && leadsIn(wantedSpeed)) startLeadIn(wantedSpeed);
  else runAt(wantedSpeed, now);
  const ending = jobs.run(task, frameOfJob(task), resuming);
  endTurn(ending);
  if (taskSet.hasRates && ending === STOPPED) noteStop(task);
  return ending;
}

/** The job is as far on as if it had run at top speed since `startedAt`. */
function runAt(wantedSpeed: int, startedAt: number): void {
  speed = hal.setSpeed(wantedSpeed);
  hal.armTimeout(speed < taskSet.topSpeed ? slowTimeout(startedAt) : stopAt, onTimeout);
  hal.lapCycles();
}

/** A frame's first job begins at top speed, so that its first statements are punctual whatever it then runs at. */
function leadsIn(wantedSpeed: int): boolean {
  const isFirst = isFirstJob;
  isFirstJob = false;
  return isFirst && wantedSpeed < taskSet.topSpeed && hasTimeUntil(stopAt - 2 * taskSet.leadInSeconds);
}

function startLeadIn(laterSpeed: int): void {
  speedBeforeHold = laterSpeed;
  speed = hal.setSpeed(taskSet.topSpeed);
  hal.armTimeout(now + taskSet.leadInSeconds, slowDown);
  hal.lapCycles();
}

function endTurn(ending: Ending): void {
  hal.cancelTimeout();
  closeSlice(ending);
  if (now > stopAt) noteLateStop();
  runningTask = NO_TASK;
  jobs.withdrawStop();
}

/** The interpreter has given up the job, and the kernel's calls above it. */
export function abandonTurn(): void {
  endTurn(FAILED);
}

/** Below top speed a job may have to be sped up. If not, the kernel, slower too, needs the processor sooner. */
function slowTimeout(startedAt: number): number {
  boostAt = mayRaise ? boostTime(runningTask, startedAt, speed) + (now - startedAt) : NEVER;
  raiseAt = policy.pastWorst !== "unchanged" && mayRaise ? nextRaiseTime() : boostAt;
  return raisesFirst() ? raiseAt : stopAt - lagSeconds;
}

function raisesFirst(): boolean {
  return raiseAt + slowDispatchSeconds < stopAt;
}

/** @rare */
function nextRaiseTime(): number {
  return Math.min(boostAt, overrunRaiseTime(runningTask, now + slowDispatchSeconds, speed, stopAt));
}

/** @hot */
function onTimeout(): void {
  const isSlow = speed < taskSet.topSpeed;
  if (isSlow && raisesFirst()) return raise();
  jobs.requestStop();
  if (taskSet.stopsAtTop && isSlow) switchSpeed(taskSet.topSpeed);
}

function raise(): void {
  switchSpeed(policy.pastWorst === "laxity" && raiseAt < boostAt ? speed + 1 : taskSet.topSpeed);
  const stepsOn = policy.pastWorst === "laxity" && speed < taskSet.topSpeed;
  hal.armTimeout(stepsOn ? nextStepTime() : stopAt, onTimeout);
  hal.lapCycles();
}

function nextStepTime(): number {
  // One switch has to be over before the next, or the two together could outlast the time-out.
  raiseAt = Math.max(nextRaiseTime(), now + slowDispatchSeconds);
  return raisesFirst() ? raiseAt : stopAt - lagSeconds;
}

/** The board needs top speed in the middle of a job, or no longer does. @rare */
export function onHold(held: boolean): void {
  if (held && speed < taskSet.topSpeed) {
    speedBeforeHold = speed;
    raiseAt = boostAt;
    raise();
  } else if (taskSet.holdsTopSpeed && !held && speedBeforeHold < taskSet.topSpeed) {
    if (slowdowns++ < MOST_SLOWDOWNS) slowDown();
  }
}

function slowDown(): void {
  closeSlice(SWITCHED);
  const doneSeconds =
    policy.boost === "on" ? (spentCycles[runningTask] - spentBeforeTurn) / taskSet.topHz : 0;
  const startedAt = now - doneSeconds;
  runAt(safeSpeed(runningTask, startedAt, speedBeforeHold), startedAt);
  if (speed < taskSet.topSpeed) speedBeforeHold = taskSet.topSpeed;
}

function forgetHolds(task: int): void {
  speedBeforeHold = taskSet.topSpeed;
  slowdowns = 0;
  spentBeforeTurn = spentCycles[task];
}

function switchSpeed(wanted: int): void {
  closeSlice(SWITCHED);
  speed = hal.setSpeed(wanted);
}

function closeSlice(ending: int): void {
  const cycles = hal.lapCycles();
  now = hal.now();
  spentCycles[runningTask] += cycles;
  recordSlice(runningTask, speed, now, cycles, ending);
}

/** @rare */
function noteLateStop(): void {
  const stopSeconds = taskSet.checkpointSeconds + stopCycles(runningTask) / taskSet.topHz;
  if (now > stopAt + stopSeconds + slowDispatchSeconds) markOverstay();
}
