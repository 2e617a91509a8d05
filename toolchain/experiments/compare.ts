import { frameCount } from "../../formats/workload";
import { worstOf } from "../../planner/distribution";
import { describeOverload } from "../../planner/timing";
import type { Measures } from "./measures";
import {
  type Experiment,
  runSchedulers,
  SCHEDULER_NAMES,
  type SchedulerName,
  SCHEDULERS,
} from "./schedulers";
import { phaseStartsOf } from "./workload-source";

const COMPARISON_VERSION = 1;

export interface Comparison {
  format: "espruino-dvs/comparison";
  version: typeof COMPARISON_VERSION;
  board: string;
  frameSeconds: number;
  frames: number;
  jobs: number;
  /** The frames at which the clairvoyant baseline takes a new plan. */
  phaseStarts: number[];
  /** The whole run's worst cases do not fit in the frame. */
  overload?: string;
  floorJ: number;
  schedulers: ({ name: SchedulerName; knows: string } & Measures)[];
}

/** One workload under our policy and every baseline. */
export function compare(experiment: Experiment): Comparison {
  const { board, frameSeconds, source } = experiment;
  const { workload, floorJ, results } = runSchedulers(experiment, SCHEDULER_NAMES);
  return {
    format: "espruino-dvs/comparison",
    version: COMPARISON_VERSION,
    board: board.name,
    frameSeconds,
    frames: frameCount(workload),
    jobs: frameCount(workload) * workload.tasks.length,
    phaseStarts: phaseStartsOf(source),
    overload: describeOverload(board, frameSeconds, workload.cycles.map(worstOf)),
    floorJ,
    schedulers: SCHEDULER_NAMES.map((name, index) => ({
      name,
      knows: SCHEDULERS[name].knows,
      ...results[index],
    })),
  };
}
