/** Runs a policy over families of workloads, in frames that their worst cases fill to 60, 80 and 95%. */
import type { Policy } from "../../firmware/policy";
import type { Board } from "../../hal/description";
import { worstOf } from "../../planner/distribution";
import { shortestFrameSeconds } from "../../planner/timing";
import { SCHEDULERS, type SchedulerName } from "../../toolchain/experiments/schedulers";
import type { Family } from "./workloads";

const FILLS = [0.6, 0.8, 0.95];

export interface Score {
  /** A geometric mean over the runs. */
  joules: number;
  lost: number;
}

export function scoreOf(
  { cases }: Family,
  board: Board,
  policy: Policy,
  scheduler: SchedulerName = "ours",
): Score {
  const runs = cases.flatMap(({ workload, train }) =>
    FILLS.map((fill) => {
      const frameSeconds = shortestFrameSeconds(board, workload.cycles.map(worstOf)) / fill;
      const summary = SCHEDULERS[scheduler].run({
        source: workload,
        workload,
        board,
        frameSeconds,
        policy,
        train,
      });
      return { joules: summary.energyJ, lost: summary.lost };
    }),
  );
  return together(runs);
}

export function together(scores: Score[]): Score {
  return {
    joules: Math.exp(scores.reduce((sum, { joules }) => sum + Math.log(joules), 0) / scores.length),
    lost: scores.reduce((sum, { lost }) => sum + lost, 0),
  };
}
