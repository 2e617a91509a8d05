/** How fast a job starts, and when it speeds up. Decisions only: nothing here touches the board. */
import type { int } from "../../hal/int";
import { budgetCycles, hasBudget, owedCycles, spentCycles } from "../rates/budgets";
import { boostLimit } from "./headroom";
import {
  dangerZone,
  dispatchSeconds,
  lagSeconds,
  resumeCycles,
  stopCycles,
  timeout,
  worstCycles,
} from "./limits";
import { plannedSpeed, speedFor } from "./plan";
import { framesLeft } from "../rates/releases";
import { policy, taskSet } from "./setup";
import { NEVER } from "./task-set";

/** Far below any clock's tick. It keeps rounding from spoiling a worst case that fits exactly. */
const TIE_FRAMES = 1e-13;
/** A long job is paced to end within this share of its frames. The rest is for an overrun. */
const PACED_SHARE = 0.85;

export function startSpeed(task: int, now: number, presentSpeed: int, waitingJobs: int): int {
  const planned = plannedSpeed(task, now, presentSpeed);
  const wanted = policy.overrun === "suspend" && waitingJobs ? hurried(planned, waitingJobs) : planned;
  return safeSpeed(task, now, wanted);
}

/** The speed of the others while jobs wait to be resumed. */
function hurried(speed: int, waitingJobs: int): int {
  if (policy.othersSpeed === "planned") return speed;
  if (policy.othersSpeed === "top") return taskSet.topSpeed;
  return Math.min(taskSet.topSpeed, speed + (policy.othersSpeed === "step" ? 1 : waitingJobs));
}

/** For a job that spans frames: as slow as pays, if its later frames have the slack that this one has. */
export function longJobSpeed(task: int, now: number): int {
  const cycles = owedCycles(task, worstCycles[task]);
  const slackSeconds = timeout[task] - now - stopCycles(task) / taskSet.topHz;
  const seconds = slackSeconds * framesLeft[task] * PACED_SHARE;
  if (cycles <= 0) return taskSet.topSpeed;
  return safeSpeed(
    task,
    now,
    Math.max(taskSet.thriftySpeed, speedFor((cycles + framesLeft[task] * resumeCycles(task)) / seconds)),
  );
}

/** `wanted`, or the slowest speed that the task allows. */
export function allowedSpeed(task: int, wanted: int): int {
  return taskSet.hasLeastSpeeds ? Math.max(wanted, taskSet.leastSpeeds[task]) : wanted;
}

/** `wanted`, or as much more as the job's budget needs. */
export function safeSpeed(task: int, now: number, wanted: int): int {
  if (policy.boost === "on") return now < boostLimit[task] ? wanted : taskSet.topSpeed;
  return withinBound(task, now, wanted);
}

/** The schedulability condition, S_i(t) ≥ w_i / (z_(i+1) − t): the worst case must end in time. */
function withinBound(task: int, now: number, wanted: int): int {
  const spareSeconds = dangerZone[task] - now - 2 * lagSeconds + TIE_FRAMES * taskSet.frameSeconds;
  const allowedSeconds = spareSeconds + budgetCycles[task] / taskSet.topHz;
  let speed = wanted;
  while (speed < taskSet.topSpeed && budgetCycles[task] / taskSet.hz[speed] > allowedSeconds) speed++;
  return speed;
}

/** The last moment from which top speed still finishes the worst case, with its headroom, in time. */
export function boostTime(task: int, now: number, speed: int): number {
  if (policy.boost === "off" || !hasBudget(task)) return NEVER;
  // Each second at `speed` falls behind top speed by 1 − f/f_M seconds, and uses up that much of the spare.
  return now + dispatchSeconds + (boostLimit[task] - now) / (1 - taskSet.hz[speed] / taskSet.topHz);
}

/** When `policy.pastWorst` next speeds up a job that runs on from `now`. */
export function overrunRaiseTime(task: int, now: number, speed: int, stopAt: number): number {
  const passesWorstAt = now + Math.max(0, worstCycles[task] - spentCycles[task]) / taskSet.hz[speed];
  if (policy.pastWorst === "top") return passesWorstAt;
  // The laxity that is left is shared equally among this speed and those above it.
  return passesWorstAt + (stopAt - passesWorstAt) / (taskSet.topSpeed - speed + 1);
}
