import { join } from "node:path";
import { DEFAULT_POLICY } from "../../firmware/policy";
import { NO_COSTS } from "../../hal/description";
import { projectRoot } from "../../harness/cli";

export const example = (name) => join(projectRoot, "examples/workloads", `${name}.json`);

/** 1 to 4 MHz, with power as the square of the speed, and free idling. */
export const squareBoard = {
  name: "square",
  points: [1, 2, 3, 4].map((mhz) => ({ hz: mhz * 1e6, watts: mhz ** 2, idleWatts: 0 })),
  costs: NO_COSTS,
};

/** One list of cycles for each task. */
export function workloadWith(...columns) {
  return {
    tasks: columns.map((_, task) => `t${task}`),
    cycles: columns.map((column) => Float64Array.from(column)),
  };
}

export function experimentOn(source, changes = {}) {
  return {
    source,
    board: squareBoard,
    frameSeconds: 1,
    train: "all" as const,
    policy: DEFAULT_POLICY,
    ...changes,
  };
}

export const repeated = (value, count) => Array(count).fill(value);
