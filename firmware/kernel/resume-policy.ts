/** The jobs that wait for slack: which goes on, and how fast. Decisions only. */
import type { int } from "../../hal/int";
import { spentCycles } from "../rates/budgets";
import { worstCycles } from "./limits";
import { intTable, ofTask } from "./per-task";
import { speedFor } from "./plan";
import { policy, taskSet } from "./setup";

/** Park and Miller's generator. By Schrage's method it needs only 32 bits, so a board draws what the host draws. */
const MODULUS = 2147483647;
const MULTIPLIER = 48271;
const QUOTIENT = 44488;
const REMAINDER = 3399;

/** Their tasks, in the order in which they were stopped. */
export let waiting: Int32Array;
export let waitingJobs: int;
let randomState: int;

export function startWaiting(): void {
  waiting = intTable();
  waitingJobs = 0;
  // From a small seed as it is, the first draw would always be close to 0.
  if (policy.resumeOrder === "random") randomState = (policy.seed * 1299709) % MODULUS;
}

export function addWaiting(task: int): void {
  waiting[waitingJobs++] = task;
}

export function removeWaiting(task: int): void {
  let kept = 0;
  for (let index = 0; index < waitingJobs; index++) {
    if (waiting[index] !== task) waiting[kept++] = waiting[index];
  }
  waitingJobs = kept;
}

export function clearWaiting(): void {
  waitingJobs = 0;
}

export function nextToResume(): int {
  if (policy.resumeOrder === "random") return waiting[randomBelow(waitingJobs)];
  return policy.resumeOrder === "shortest" ? shortestRemaining() : waiting[0];
}

function randomBelow(count: int): int {
  randomState = MULTIPLIER * (randomState % QUOTIENT) - REMAINDER * ((randomState / QUOTIENT) | 0);
  if (randomState < 0) randomState += MODULUS;
  return Math.min(count - 1, (randomState / ((MODULUS / count) | 0)) | 0);
}

function shortestRemaining(): int {
  let best = waiting[0];
  for (let index = 1; index < waitingJobs; index++) {
    if (cyclesLeft(waiting[index]) < cyclesLeft(best)) best = waiting[index];
  }
  return best;
}

/** A guess from W if that is known, else from w·(1 + α). Not positive for a job that has disproved it. */
function cyclesLeft(task: int): number {
  return policy.globalWorst !== "off" && policy.resumeSpeed !== "alpha"
    ? ofTask(policy.globalWorst, task) - spentCycles[task]
    : worstCycles[task] * (1 + policy.alpha) - spentCycles[task];
}

/** `seconds` is the slack at hand, and `laterTasks` how many tasks of this frame have yet to start. */
export function resumeSpeed(seconds: number, laterTasks: int, presentSpeed: int): int {
  if (policy.resumeSpeed === "top") return taskSet.topSpeed;
  if (policy.resumeSpeed === "present") return presentSpeed;
  // Urgency: each later task is one more chance of slack, so early slack need carry only a share of the
  // work. The last chance is taken at top speed.
  if (policy.resumeSpeed === "urgency") {
    return laterTasks ? speedToFinish(seconds * (1 + laterTasks)) : taskSet.topSpeed;
  }
  return speedToFinish(seconds);
}

/** ⌈Σ (W_i − c_i) / (D − t)⌉ */
function speedToFinish(seconds: number): int {
  let cycles: number = 0;
  for (let index = 0; index < waitingJobs; index++) {
    const left = cyclesLeft(waiting[index]);
    if (left <= 0) return taskSet.topSpeed;
    cycles += left;
  }
  return seconds > 0 ? speedFor(cycles / seconds) : taskSet.topSpeed;
}

/** A fair round shares its time by weight. */
export function totalWeight(): number {
  let weight: number = 0;
  for (let index = 0; index < waitingJobs; index++) weight += ofTask(policy.weights, waiting[index]);
  return weight;
}
