/** A plan that a host has rebuilt waits here. The old one is safe meanwhile: safety never rests on a plan. */
import type { int } from "../../hal/int";
import { usePlan } from "./plan";
import { policy } from "./setup";
import type { Plan } from "./task-set";

let offeredCycles: ArrayLike<number>;
let offeredFirstStep: ArrayLike<number>;
let offeredSteps: ArrayLike<number>;
/** 0 while no plan waits. */
let framesToWait: int;
/** How many plans have been taken into use since the first. */
export let replanCount: int;

export function startReplanning(): void {
  framesToWait = 0;
  replanCount = 0;
}

export function offerPlan(plan: Plan): void {
  offerTables(plan.worstCycles, plan.firstStep, plan.steps);
}

/** The same for machine code, which has no objects. */
export function offerTables(
  cycles: ArrayLike<number>,
  firsts: ArrayLike<number>,
  all: ArrayLike<number>,
): void {
  offeredCycles = cycles;
  offeredFirstStep = firsts;
  offeredSteps = all;
  framesToWait = Math.max(1, policy.replanDelay);
}

/** Call it once between frames. Returns whether a new plan is now in force. */
export function takeDuePlan(): boolean {
  if (!framesToWait || --framesToWait) return false;
  usePlan(offeredCycles, offeredFirstStep, offeredSteps);
  replanCount++;
  return true;
}
