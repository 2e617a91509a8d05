import { frameCount, hasRates, jobCycles } from "../../formats/workload";
import { worstOf } from "../../planner/distribution";
import { describeMisfit } from "../../planner/rates";
import type { Measures } from "./measures";
import { type Experiment, runSchedulers, schedulersFor, type SchedulerName, SCHEDULERS } from "./schedulers";
import { phaseStartsOf } from "./workload-source";

const COMPARISON_VERSION = 1;

export interface Comparison {
  format: "espruino-dvs/comparison";
  version: typeof COMPARISON_VERSION;
  board: string;
  frameSeconds: number;
  frames: number;
  jobs: number;
  /** The frames at which the clairvoyant baseline takes a new plan. With several rates it does not run, and there are none. */
  phaseStarts: number[];
  /** The whole run's worst cases do not fit in the frame. */
  overload?: string;
  floorJ: number;
  schedulers: ({ name: SchedulerName; knows: string } & Measures)[];
}

/** One workload under our policy and every baseline. */
export function compare(experiment: Experiment): Comparison {
  const { board, frameSeconds, source } = experiment;
  const names = schedulersFor(source);
  const { workload, floorJ, results } = runSchedulers(experiment, names);
  return {
    format: "espruino-dvs/comparison",
    version: COMPARISON_VERSION,
    board: board.name,
    frameSeconds,
    frames: frameCount(workload),
    jobs: workload.tasks.reduce((sum, _, task) => sum + jobCycles(workload, task).length, 0),
    phaseStarts: hasRates(workload) ? [] : phaseStartsOf(source),
    overload: describeMisfit(
      board,
      frameSeconds,
      workload.tasks,
      workload.cycles.map(worstOf),
      workload.every && { every: workload.every },
    ),
    floorJ,
    schedulers: names.map((name, index) => ({
      name,
      knows: SCHEDULERS[name].knows,
      ...results[index],
    })),
  };
}
