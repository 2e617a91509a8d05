/**
 * The plan in force, adapted to the present worst cases.
 *
 * Adapting rewrites no step. A horizontal shift is an offset on the look-up, and `speed.ts` applies the
 * schedulability bound to whatever the look-up says, which gives S′ = max(S, bound) for every t.
 */
import type { int } from "../../hal/int";
import { budgetCycles } from "../rates/budgets";
import { pacedSpeed } from "./pace";
import { taskTable } from "./per-task";
import { hasJob } from "../rates/releases";
import { policy, taskSet } from "./setup";

/** The fields of a `Plan`. */
let plannedCycles: ArrayLike<number>;
let firstStep: ArrayLike<number>;
let steps: ArrayLike<number>;
let shiftSeconds: Float64Array;
let isPaced: boolean;

export function startPlan(): void {
  if (isEverShifted()) shiftSeconds = taskTable();
  usePlan(taskSet.plan.worstCycles, taskSet.plan.firstStep, taskSet.plan.steps);
}

export function usePlan(cycles: ArrayLike<number>, firsts: ArrayLike<number>, all: ArrayLike<number>): void {
  plannedCycles = cycles;
  firstStep = firsts;
  steps = all;
  isPaced = false;
  shiftPlan();
}

export function usePacedPlan(): void {
  isPaced = true;
}

/** Where pacing takes over at the first change, only a host's plan can be behind the worst cases. */
function isEverShifted(): boolean {
  return !taskSet.paces || policy.replan === "on";
}

/** Moves each task's function by what the tasks after it have grown or shrunk since the plan was made. */
export function shiftPlan(): void {
  let laterGrowthSeconds: number = 0;
  for (let task = taskSet.taskCount; isEverShifted() && task--;) {
    shiftSeconds[task] = policy.adapt === "shift" ? laterGrowthSeconds : Math.min(0, laterGrowthSeconds);
    const cycles = hasJob(task) ? budgetCycles[task] : 0;
    laterGrowthSeconds += (cycles - plannedCycles[task]) / taskSet.topHz;
  }
}

/** S_i(t). It is cheap, but not yet safe. */
export function plannedSpeed(task: int, atSeconds: number, presentSpeed: int): int {
  if (taskSet.paces && ((taskSet.guessed && !isEverShifted()) || isPaced)) return pacedSpeed(task, atSeconds);
  const shifted = isEverShifted() ? atSeconds + shiftSeconds[task] : atSeconds;
  let step = firstStep[task * (taskSet.topSpeed + 1) + presentSpeed] | 0;
  while (shifted >= steps[step]) step += 2;
  const speed = steps[step + 1] | 0;
  return policy.forget === "off" ? speed : scaledDown(task, speed);
}

/** ⌈S_j(t)·c_j/w_j⌉, for a worst case that has shrunk. @rare */
function scaledDown(task: int, speed: int): int {
  return Math.min(speed, speedFor((taskSet.hz[speed] * budgetCycles[task]) / plannedCycles[task]));
}

/** ⌈hz⌉: the slowest speed that reaches it, or else the top one. */
export function speedFor(hz: number): int {
  let speed = 0;
  while (speed < taskSet.topSpeed && taskSet.hz[speed] < hz) speed++;
  return speed;
}
