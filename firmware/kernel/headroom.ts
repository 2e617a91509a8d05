/** The margin that a boost leaves for a job beyond its worst case. */
import type { int } from "../../hal/int";
import { budgetCycles, isLongTurn, taskInTurn, turnCount } from "../rates/budgets";
import { awaySeconds, sliceCycles } from "../rates/give-way";
import { dangerZone, dispatchSeconds, lagSeconds } from "./limits";
import { taskTable } from "./per-task";
import { policy, taskSet } from "./setup";

/** "auto" keeps this share of the frame's spare time, which is what the worst cases leave of it. */
const BASE_SHARE = 0.07;
/** It keeps up to this share more when even the slowest speed leaves the board idle: that is nearly free. */
const IDLE_SHARE = 0.4;
/** Overruns come in runs. A new worst case adds this share of the job's own, halved after so many frames. */
const ALARM_SHARE = 0.16;
const ALARM_FRAMES = 12.5;
/** The rest of the spare time is always left to save energy with. */
const MOST_SHARE = 0.7;

/** A job that starts later than this has no time for a boost, and runs at top speed throughout. */
export let boostLimit: Float64Array;

export function startHeadroom(): void {
  boostLimit = taskTable();
}

/** `quietFrames` have passed with no new worst case, and a frame now has about `frameCycles`. */
export function placeBoosts(quietFrames: int, frameCycles: number): void {
  // A boost costs a second dispatch, and both may run at the slowest speed.
  const boostSeconds = dispatchSeconds + 2 * lagSeconds;
  const spareSeconds = Math.max(0, dangerZone[taskInTurn(0)]);
  const reserveSeconds = spareSeconds * reserveShare(frameCycles / (taskSet.frameSeconds * taskSet.hz[0]));
  const share = policy.headroom === "auto" ? alarmShare(quietFrames) : policy.headroom;
  const secondsPerCycle = share / taskSet.topHz;
  for (let turn = turnCount(); turn--;) {
    const task = taskInTurn(turn);
    const ownSeconds = budgetCycles[task] * secondsPerCycle;
    boostLimit[task] =
      dangerZone[task] -
      boostSeconds -
      (policy.headroom === "auto" ? withinSpare(reserveSeconds + ownSeconds, spareSeconds) : ownSeconds);
    // A slow job must not use up the time in which it could give way.
    if (taskSet.givesWay && isLongTurn(turn))
      boostLimit[task] -= awaySeconds() + sliceCycles(task) / taskSet.topHz;
  }
}

/** `slowestLoad` is the share of a frame that its likely work would fill at the slowest speed. */
export function reserveShare(slowestLoad: number): number {
  return slowestLoad < 1 ? BASE_SHARE + IDLE_SHARE * (1 - slowestLoad) : BASE_SHARE;
}

export function alarmShare(quietFrames: int): number {
  return (ALARM_SHARE * ALARM_FRAMES) / (ALARM_FRAMES + quietFrames);
}

export function withinSpare(seconds: number, spareSeconds: number): number {
  return Math.min(seconds, MOST_SHARE * spareSeconds);
}
