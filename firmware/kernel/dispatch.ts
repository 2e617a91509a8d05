/**
 * Runs one job on the board until it ends or times out, and changes its speed on the way.
 *
 * There is one timer, and `nextEvent` says what it is armed for. A function marked `@interrupt` may run in the
 * timer's interrupt, in the middle of the job. It writes only the variables with that mark, the job's `spentCycles`
 * and the frame's record. The rest of the kernel leaves those alone from `arm` until `endTurn` has cancelled the timer.
 */
import type { int } from "../../hal/int";
import { budgetCycles, noteStop, spentCycles } from "../rates/budgets";
import { canEndTurn, isBackInTime, noteGivenWay, sliceCycles } from "../rates/give-way";
import { frameOfJob } from "../rates/releases";
import { markOverstay, recordSlice } from "../telemetry/telemetry";
import { type Ending, FAILED, STOPPED, SWITCHED } from "./jobs";
import { dispatchSeconds, lagSeconds, resumeCycles, slowDispatchSeconds, stopCycles } from "./limits";
import { hal, jobs, policy, taskSet } from "./setup";
import { allowedSpeed, boostTime, overrunRaiseTime, safeSpeed } from "./speed";
import { NEVER } from "./task-set";

export const NO_TASK = -1;
/** A job that keeps taking hold of top speed is left there, or its slices would flood the record. */
const MOST_SLOWDOWNS = 2;

/** Why a job runs. It is sped up only in a turn of its own, and gives way only in a long job's. */
export const IN_SLACK = 0;
export const OWN_TURN = 1;
export const LONG_TURN = 2;

/** The timer's events: the time-out, a raise to top speed, a raise by one speed, and the end of the lead-in. */
const STOP = 0;
const BOOST = 1;
const STEP_UP = 2;
const SLOW_DOWN = 3;

/** @interrupt */
let nextEvent: int;
/** The time when the kernel last looked: the frame's wake-up, or the last slice's end. @interrupt */
export let now: number;
/** The speed in effect. @interrupt */
export let speed: int;
/** From then on, only top speed finishes the job's budget. @interrupt */
let boostAt: number;
/** What the job goes back to after a hold or the lead-in, and how often it has. @interrupt */
let speedAfterHold: int;
let slowdowns: int;
/** The stop is not the time-out, but for one of the app's handlers. @interrupt */
export let isGivingWay: boolean;

/** These are fixed for a turn. */
export let runningTask: int = NO_TASK;
let stopAt: number;
export let turnKind: int;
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

/** On a board with one speed, all that depends on this is left out of the bundle. */
function isSlow(): boolean {
  return taskSet.topSpeed > 0 && speed < taskSet.topSpeed;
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

export function dispatch(task: int, plannedSpeed: int, timeoutAt: number, kind: int): Ending {
  const resuming = spentCycles[task] > 0;
  const wantedSpeed = allowedSpeed(task, plannedSpeed);
  if (taskSet.holdsTopSpeed || taskSet.leadInSeconds || taskSet.givesWay) forgetHolds(task);
  runningTask = task;
  stopAt = taskSet.hasCheckpoints ? timeoutAt - stopCycles(task) / taskSet.topHz : timeoutAt;
  turnKind = kind;
  if (taskSet.leadInSeconds && leadsIn(wantedSpeed)) startLeadIn(wantedSpeed);
  else runAt(wantedSpeed, now);
  const ending = jobs.run(task, frameOfJob(task), resuming);
  endTurn(ending);
  if (ending !== STOPPED) return ending;
  if (taskSet.givesWay && isGivingWay) noteGivenWay(task, spentBeforeTurn);
  else noteStop(task);
  return ending;
}

function forgetHolds(task: int): void {
  speedAfterHold = taskSet.topSpeed;
  slowdowns = 0;
  if (taskSet.givesWay) isGivingWay = false;
  spentBeforeTurn = spentCycles[task];
}

/** A frame's first job begins at top speed, so that its first statements are punctual whatever it then runs at. */
function leadsIn(wantedSpeed: int): boolean {
  const isFirst = isFirstJob;
  isFirstJob = false;
  return isFirst && wantedSpeed < taskSet.topSpeed && hasTimeUntil(stopAt - 2 * taskSet.leadInSeconds);
}

function startLeadIn(laterSpeed: int): void {
  speedAfterHold = laterSpeed;
  switchToTop();
  arm(SLOW_DOWN, now + taskSet.leadInSeconds);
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

/** @rare */
function noteLateStop(): void {
  const stopSeconds = taskSet.checkpointSeconds + stopCycles(runningTask) / taskSet.topHz;
  if (now > stopAt + stopSeconds + slowDispatchSeconds) markOverstay();
}

/** @hot @interrupt */
function onTimer(): void {
  if (!taskSet.topSpeed || nextEvent === STOP) {
    jobs.requestStop();
    if (taskSet.stopsAtTop && isSlow()) switchSpeed(taskSet.topSpeed);
  } else if (taskSet.leadInSeconds && nextEvent === SLOW_DOWN) slowDown();
  else raiseTo(policy.pastWorst === "laxity" && nextEvent === STEP_UP ? speed + 1 : taskSet.topSpeed);
}

/** The board needs top speed in the middle of a job, or no longer does. @rare @interrupt */
export function onHold(held: boolean): void {
  if (held && isSlow()) {
    speedAfterHold = speed;
    raiseTo(taskSet.topSpeed);
  } else if (taskSet.holdsTopSpeed && !held && speedAfterHold < taskSet.topSpeed) {
    if (slowdowns++ < MOST_SLOWDOWNS) slowDown();
  }
  if (taskSet.givesWay && turnKind === LONG_TURN && hal.isEventWaiting()) considerGivingWay();
}

/** The job is at top speed by now. @interrupt */
function considerGivingWay(): void {
  const task = runningTask;
  const at = hal.now();
  const runCycles = spentCycles[task] - spentBeforeTurn + (at - now - slowDispatchSeconds) * taskSet.topHz;
  const doneCycles = runCycles - sliceCycles(task);
  // A stream of events must not leave the job no time between entering it and stopping it.
  const giveWayAt = at - Math.min(0, doneCycles) / taskSet.topHz;
  if (giveWayAt >= stopAt) return;
  if (!isBackInTime(task, at, budgetCycles[task] - doneCycles) && !canEndTurn(task, doneCycles)) return;
  isGivingWay = true;
  nextEvent = STOP;
  hal.armTimeout(giveWayAt, onTimer);
}

/** @interrupt */
function slowDown(): void {
  closeSlice(SWITCHED);
  const doneSeconds =
    policy.boost === "on" ? (spentCycles[runningTask] - spentBeforeTurn) / taskSet.topHz : 0;
  const startedAt = now - doneSeconds;
  runAt(safeSpeed(runningTask, startedAt, speedAfterHold), startedAt);
  if (isSlow()) speedAfterHold = taskSet.topSpeed;
}

/** The job is as far on as if it had run at top speed since `startedAt`. @interrupt */
function runAt(wantedSpeed: int, startedAt: number): void {
  speed = hal.setSpeed(wantedSpeed);
  if (isSlow()) {
    boostAt = turnKind !== IN_SLACK ? boostTime(runningTask, startedAt, speed) + (now - startedAt) : NEVER;
    armWhileSlow(nextRaiseTime());
  } else arm(STOP, stopAt);
}

/** @interrupt */
function raiseTo(wanted: int): void {
  switchSpeed(wanted);
  if (policy.pastWorst !== "laxity" || speed === taskSet.topSpeed) arm(STOP, stopAt);
  // One switch has to be over before the next, or the two together could outlast the time-out.
  else armWhileSlow(Math.max(nextRaiseTime(), now + slowDispatchSeconds));
}

/** @interrupt */
function nextRaiseTime(): number {
  if (policy.pastWorst === "unchanged" || turnKind === IN_SLACK) return boostAt;
  return Math.min(boostAt, overrunRaiseTime(runningTask, now + slowDispatchSeconds, speed, stopAt));
}

/** A job that stays slow is stopped sooner, since the kernel after it is slow too. @interrupt */
function armWhileSlow(raiseAt: number): void {
  if (raiseAt + slowDispatchSeconds >= stopAt) arm(STOP, stopAt - lagSeconds);
  else arm(policy.pastWorst === "laxity" && raiseAt < boostAt ? STEP_UP : BOOST, raiseAt);
}

/** @interrupt */
function arm(event: int, atSeconds: number): void {
  nextEvent = event;
  hal.armTimeout(atSeconds, onTimer);
  hal.lapCycles();
}

/** @interrupt */
function switchSpeed(wanted: int): void {
  closeSlice(SWITCHED);
  speed = hal.setSpeed(wanted);
}

/** @interrupt */
function closeSlice(ending: int): void {
  const cycles = hal.lapCycles();
  now = hal.now();
  spentCycles[runningTask] += cycles;
  recordSlice(runningTask, speed, now, cycles, ending);
}
