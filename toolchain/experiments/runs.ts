/** Runs on a plan that is already made, and their totals. */
import type { Policy } from "../../firmware/policy";
import type { TaskSet } from "../../firmware/kernel/task-set";
import type { Board } from "../../hal/description";
import { type Frame, LOG_FORMAT, LOG_VERSION } from "../../formats/frame-log";
import { Simulation } from "../../host-sim/virtual/simulation";
import { type Summary, Tally } from "../../formats/summary";
import { frameCount, type Workload } from "../../formats/workload";

export interface Phase {
  taskSet: TaskSet;
  workload: Workload;
}

/** The kernel starts afresh in each phase, with that phase's plan. */
export function runPhases(board: Board, policy: Policy, phases: Phase[]): Summary {
  function* frames(): Generator<Frame> {
    for (const { taskSet, workload } of phases) {
      const simulation = new Simulation(board, taskSet, policy, workload);
      for (let frame = 0; frame < frameCount(workload); frame++) yield simulation.runFrame();
    }
  }
  return summarise(board, phases[0].taskSet.frameSeconds, phases[0].workload, frames());
}

export function summarise(
  board: Board,
  frameSeconds: number,
  { tasks, every, offset }: Workload,
  frames: Iterable<Frame>,
): Summary {
  const tally = new Tally();
  tally.add({
    format: LOG_FORMAT,
    version: LOG_VERSION,
    source: "sim",
    board,
    frameSeconds,
    tasks,
    every,
    offset,
  });
  for (const frame of frames) tally.add(frame);
  return tally.summary();
}
