/** The entry of a kernel in machine code that runs on a virtual board. */
import { controlTask } from "../../../firmware/rates/control";
import { handlerSeconds, overloaded } from "../../../firmware/kernel/learn";
import { worstCycles } from "../../../firmware/kernel/limits";
import { offerTables } from "../../../firmware/kernel/replan";
import { policy, taskSet } from "../../../firmware/kernel/setup";
import type { int } from "../../../hal/int";

export { startKernel } from "../../../firmware/kernel/kernel";
export { reservedZone } from "../../../firmware/kernel/limits";
export { connect, floats } from "./host";

export function control(task: int, frames: int): int {
  return taskSet.hasRates ? controlTask(task, frames) : 0;
}

export function offerPlan(cycles: Float32Array, firsts: Float32Array, steps: Float32Array): void {
  if (policy.replan === "on") offerTables(cycles, firsts, steps);
}

export function worstCases(): Float32Array {
  return worstCycles;
}

export function learnedHandlerSeconds(): number {
  return handlerSeconds;
}

export function isOverloaded(task: int): boolean {
  return policy.adapt !== "none" && overloaded[task] === 1;
}
