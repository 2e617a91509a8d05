import type { int } from "../../hal/int";
import type { PerTask } from "../policy";
import { taskSet } from "./setup";

export function ofTask(value: PerTask, task: int): number {
  return typeof value === "number" ? value : value[task];
}

/** A number for each task, all 0. Tables are made once, before the first frame. */
export function taskTable(): Float64Array {
  return new Float64Array(taskSet.taskCount);
}

export function intTable(): Int32Array {
  return new Int32Array(taskSet.taskCount);
}
