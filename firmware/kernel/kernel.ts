/**
 * The frame loop, after Berten, Chang and Kuo, "Managing Varying Worst Case Execution Times on DVS Platforms".
 *
 * Tasks run in order, each at the speed that its step function gives for its start time (`speed.ts`).
 * A job that would eat into the time of later tasks (`limits.ts`) is killed, or suspended until there is
 * slack (`suspend.ts`). Before the next frame, the worst cases follow what was seen (`adapt.ts`).
 * With several rates, a frame has only some jobs (`releases.ts`), and a long one gets a part (`budgets.ts`).
 */
import type { int } from "../../hal/int";
import { adapt, followBudgets, hasToLearn, startAdapting } from "./adapt";
import {
  budgetCycles,
  budgetsLast,
  goesOnLater,
  isLongTurn,
  shareFrame,
  startBudgets,
  taskInTurn,
  turnCount,
} from "../rates/budgets";
import {
  abandonTurn,
  dispatch,
  hasTimeToRun,
  isGivingWay,
  LONG_TURN,
  OWN_TURN,
  NO_TASK,
  now,
  onHold,
  runningTask,
  speed,
  switchToTop,
  wakeAt,
} from "./dispatch";
import { countClosedFrame, hasTimeFor, LEARNING, startChores } from "./chores";
import { STOPPED } from "./jobs";
import { lateTimeout, mayBorrow, noteFrameStart } from "./lateness";
import { forgetHandlers, learnHandlers } from "./learn";
import { canEndTurn, isBackInTime, roundTripSeconds } from "../rates/give-way";
import { hurryAt, slowness, startLimits, timeout } from "./limits";
import { finishJob, loseJob } from "./outcome";
import {
  advance,
  framesLeft,
  framesToNextJob,
  isOpen,
  release,
  sitsOut,
  startReleases,
} from "../rates/releases";
import { addWaiting, removeWaiting, startWaiting, waitingJobs } from "./resume-policy";
import { hal, jobs, policy, taskSet } from "./setup";
import { longJobSpeed, startSpeed } from "./speed";
import { loseWaitingJobs, resumeJobs } from "./suspend";
import {
  markNotable,
  openRecord,
  recordOpenJob,
  sendRecords,
  startTelemetry,
  statusChanged,
} from "../telemetry/telemetry";

export let isInFrame: boolean;
let nextTurn: int;
/** How many frames the present sleep lasts. */
let idleFrames: int = 1;
/** Frames were skipped just before the present one. */
let hasSkipped: boolean;
let startedAt: number;
/** When the present frame last gave way to handlers, or 0. */
let gaveWayAt: number;

export function startKernel(): void {
  hal.start(onReady, jobs.startPolling, onHold);
}

function onReady(coreSlowness: number): void {
  isInFrame = false;
  idleFrames = 1;
  hasSkipped = false;
  startReleases();
  startLimits(coreSlowness);
  startBudgets();
  if (taskSet.learnsHandlers || taskSet.givesWay) forgetHandlers();
  startAdapting();
  if (taskSet.choreSeconds) startChores();
  if (policy.overrun === "suspend") startWaiting();
  startTelemetry();
  const firstRelease = Math.max(0, hal.now() + taskSet.slowCloseSeconds * slowness);
  hal.idleUntil(firstRelease, taskSet.topSpeed, false, onRelease);
}

/** @hot */
function onRelease(presentSpeed: int): void {
  wakeAt(presentSpeed);
  if (now >= taskSet.frameSeconds) return skipMissedFrames();
  isInFrame = true;
  nextTurn = 0;
  if (taskSet.givesWay) gaveWayAt = 0;
  if (taskSet.learnsHandlers) startedAt = now;
  openRecord(now);
  if (!budgetsLast()) releaseJobs();
  noteFrameStart(now);
  finishFrame();
}

function noteHandlers(seconds: number): void {
  if (taskSet.learnsHandlers && learnHandlers(seconds)) statusChanged();
}

function lateSeconds(start: number): number {
  return start - taskSet.releaseSeconds * slowness;
}

function releaseJobs(): void {
  for (let task = 0; task < taskSet.taskCount; task++) {
    if (isOpen[task]) recordOpenJob(task);
    // Its last frames were skipped.
    if (isOpen[task] && framesLeft[task] <= 0) loseJob(task);
    if (release(task)) recordOpenJob(task);
  }
  shareFrame(lateSeconds(now));
  followBudgets();
}

function finishFrame(): void {
  while (nextTurn < turnCount()) {
    const task = taskInTurn(nextTurn);
    if (!taskSet.givesWay || !isLongTurn(nextTurn) || !hal.isEventWaiting()) takeTurn(nextTurn++);
    else if (isBackInTime(task, now, budgetCycles[task])) return giveWay();
    else if (canEndTurn(task, 0)) nextTurn++;
    else takeTurn(nextTurn++);
  }
  if (policy.overrun === "suspend" && waitingJobs) useLastSlack();
  jobs.closeFrame();

  // What is left over from a stall says nothing of how long handlers take.
  if (hasSkipped) markNotable();
  else noteHandlers(lateSeconds(startedAt));
  hasSkipped = false;
  // Only top speed gets the limits moved in the time that is set aside for that.
  if (now > hurryAt || (taskSet.closeSeconds > 0 && hasToLearn())) switchToTop();
  countClosedFrame();
  if (hasTimeFor(LEARNING) && adapt()) statusChanged();
  const frames = framesToNextJob();
  sendRecords(frames);
  advance(frames);
  idleFrames = frames;
  isInFrame = false;
  idle(frames * taskSet.frameSeconds);
}

function takeTurn(turn: int): void {
  const task = taskInTurn(turn);
  if (sitsOut(task)) return;
  const timeoutAt = mayBorrow(task, now) ? lateTimeout(turn, now) : timeout[task];
  const runs = hasTimeToRun(task, timeoutAt);
  if (
    runs &&
    dispatch(task, speedInTurn(turn), timeoutAt, isLongTurn(turn) ? LONG_TURN : OWN_TURN) !== STOPPED
  )
    finishJob(task);
  else if (taskSet.givesWay && runs && isGivingWay) {
    nextTurn = turn;
    return;
  } else if (!goesOnLater(task)) cutShort(task);
  if (policy.overrun === "suspend" && waitingJobs && resumesAfter(turn)) {
    resumeJobs(timeout[task], turnCount() - 1 - turn);
  }
}

function giveWay(): void {
  gaveWayAt = hal.now();
  hal.giveWay(onReturn);
}

function onReturn(presentSpeed: int): void {
  wakeAt(presentSpeed);
  noteHandlers(now - gaveWayAt - roundTripSeconds());
  finishFrame();
}

/** A frame with one event is likely to have more, and each would take the board to top speed anyway. */
function speedInTurn(turn: int): int {
  const task = taskInTurn(turn);
  if (!taskSet.topSpeed || (taskSet.givesWay && gaveWayAt > 0)) return taskSet.topSpeed;
  if (isLongTurn(turn)) return longJobSpeed(task, now);
  return startSpeed(task, now, speed, policy.overrun === "suspend" ? waitingJobs : 0);
}

/** A job that is due in this frame gets the slack before a long one, which would take it all. */
function resumesAfter(turn: int): boolean {
  return policy.resume === "slack" || isLongTurn(turn + 1);
}

/** @rare */
function cutShort(task: int): void {
  if (policy.overrun === "suspend") addWaiting(task);
  else loseJob(task);
}

/** @rare */
function useLastSlack(): void {
  resumeJobs(timeout[taskInTurn(turnCount() - 1)], 0);
  loseWaitingJobs();
}

function idle(until: number): void {
  const deep = policy.deepSleep === "on" && now < until - taskSet.stopSlackSeconds;
  // In Stop mode the clock is off, so its speed does not matter.
  const slows = !deep && now < until - taskSet.idleSlackSeconds;
  hal.idleUntil(until, slows ? taskSet.idleSpeed : speed, deep, onRelease);
}

/** Releases stay on their grid. The frame whose time it is now starts late. @rare */
function skipMissedFrames(): void {
  const missed = Math.min(taskSet.longestIdleFrames, now / taskSet.frameSeconds) | 0;
  advance(missed);
  hasSkipped = true;
  idleFrames = 1;
  hal.idleUntil(missed * taskSet.frameSeconds, speed, false, onRelease);
}

/** Between frames: cuts a sleep of several frames short, so that it ends at the next release. */
export function wakeForNextFrame(): void {
  if (isInFrame || idleFrames === 1) return;
  wakeAt(speed);
  const sooner = Math.min(idleFrames - 1, (-now / taskSet.frameSeconds) | 0);
  if (sooner <= 0) return;
  advance(-sooner);
  idleFrames -= sooner;
  idle(-sooner * taskSet.frameSeconds);
}

/** For an interpreted kernel, which Ctrl-C or a full memory can cut off: fails the job, and goes on with the frame. */
export function recoverFrame(): void {
  if (!isInFrame) return;
  const task = runningTask;
  if (task !== NO_TASK) {
    abandonTurn();
    if (policy.overrun === "suspend") removeWaiting(task);
    finishJob(task);
  }
  finishFrame();
}
