/** Our policy and every baseline, each as a function of the same experiment. */
import type { Policy } from "../../firmware/policy";
import type { Plan } from "../../firmware/kernel/task-set";
import type { Board } from "../../hal/description";
import { floorJoules } from "../../host-sim/virtual/baselines/floor";
import { governedFrames } from "../../host-sim/virtual/baselines/governed-run";
import { atTopSpeed, type Governor, Ondemand, Schedutil } from "../../host-sim/virtual/baselines/governors";
import { PAPER_POLICY } from "../../host-sim/virtual/baselines/paper-policy";
import { splitPhases } from "../../host-sim/virtual/baselines/phases";
import * as textbook from "../../host-sim/virtual/baselines/textbook-plans";
import type { Summary } from "../../formats/summary";
import { InputError } from "../../formats/input-error";
import { hasRates, type Workload } from "../../formats/workload";
import { makeTaskSet } from "../../planner";
import { worstOf } from "../../planner/distribution";
import { overheadsOf } from "../../planner/timing";
import { firstFrames, simulate } from "../simulate/simulate";
import { type Measures, measuresOf } from "./measures";
import { runPhases, summarise } from "./runs";
import { hasSeveralRates, phaseStartsOf, workloadOf, type WorkloadSource } from "./workload-source";

export interface Experiment {
  source: WorkloadSource;
  board: Board;
  frameSeconds: number;
  /** How many of the first frames the plan comes from. */
  train: number | "all";
  /** Ours. Its seed draws the workload too, and its `deepSleep` holds for the baselines too. */
  policy: Policy;
}

interface Trial extends Experiment {
  workload: Workload;
}

interface Scheduler {
  /** What it is told before the first frame. */
  knows: string;
  run(trial: Trial): Summary;
}

const TRAINING = "the training frames";
const WORST_CASES = "the whole run's worst cases";
const NOTHING = "nothing";

export const SCHEDULERS = {
  ours: { knows: TRAINING, run: (trial) => planned(trial, trial.policy) },
  paper: { knows: TRAINING, run: (trial) => planned(trial, paperPolicy(trial, {})) },
  "no-adaptation": { knows: TRAINING, run: (trial) => planned(trial, paperPolicy(trial, { adapt: "none" })) },
  clairvoyant: { knows: "each phase's jobs", run: clairvoyant },
  race: {
    knows: NOTHING,
    run: (trial) =>
      hasRates(trial.workload) ? governed(trial, atTopSpeed(trial.board)) : byRule(trial, textbook.racePlan),
  },
  static: { knows: WORST_CASES, run: (trial) => byRule(trial, textbook.staticPlan) },
  greedy: { knows: WORST_CASES, run: (trial) => byRule(trial, textbook.greedyPlan) },
  "cycle-conserving": { knows: WORST_CASES, run: (trial) => byRule(trial, textbook.cycleConservingPlan) },
  schedutil: { knows: NOTHING, run: (trial) => governed(trial, new Schedutil(trial.board)) },
  ondemand: { knows: NOTHING, run: (trial) => governed(trial, new Ondemand(trial.board)) },
} satisfies Record<string, Scheduler>;

export type SchedulerName = keyof typeof SCHEDULERS;

export const SCHEDULER_NAMES = Object.keys(SCHEDULERS) as SchedulerName[];

/** Their rules take every task to have a job in every frame. */
const FOR_ONE_RATE: SchedulerName[] = ["clairvoyant", "static", "greedy", "cycle-conserving"];

export function schedulersFor(source: WorkloadSource): SchedulerName[] {
  return SCHEDULER_NAMES.filter((name) => !(hasSeveralRates(source) && FOR_ONE_RATE.includes(name)));
}

export function checkScheduler(name: SchedulerName, source: WorkloadSource): void {
  if (schedulersFor(source).includes(name)) return;
  throw new InputError(
    `The scheduler ${name} needs a job of every task in every frame, and this workload has several rates. Use one of ${schedulersFor(source).join(", ")}.`,
  );
}

/** Runs the same jobs under each of `names`. */
export function runSchedulers(
  experiment: Experiment,
  names: SchedulerName[],
): { workload: Workload; floorJ: number; results: Measures[] } {
  const { source, board, frameSeconds, policy } = experiment;
  const workload = workloadOf(source, policy.seed);
  const floorJ = floorJoules(board, frameSeconds, workload, policy.deepSleep === "on");
  const results = names.map((name) => measuresOf(SCHEDULERS[name].run({ ...experiment, workload }), floorJ));
  return { workload, floorJ, results };
}

function paperPolicy({ policy }: Trial, changes: Partial<Policy>): Policy {
  return { ...PAPER_POLICY, deepSleep: policy.deepSleep, ...changes };
}

function planned({ workload, board, frameSeconds, train }: Trial, policy: Policy): Summary {
  return simulate({ workload, board, frameSeconds, policy, training: firstFrames(workload, train) }).summary;
}

function clairvoyant(trial: Trial): Summary {
  const { board, frameSeconds } = trial;
  const policy = paperPolicy(trial, { adapt: "none" });
  const phases = splitPhases(trial.workload, phaseStartsOf(trial.source)).map((workload) => ({
    workload,
    taskSet: makeTaskSet({ board, frameSeconds, policy, samples: workload.cycles }),
  }));
  return runPhases(board, policy, phases);
}

/** These rules have no time-out but the deadline, and learn nothing. */
function byRule(trial: Trial, rule: (timing: textbook.Timing) => Plan): Summary {
  const { board, frameSeconds, workload } = trial;
  const policy = paperPolicy(trial, { overrun: "kill", delta: 1, adapt: "none" });
  const plan = rule({
    ...overheadsOf(board, workload.tasks.length),
    frameSeconds,
    hz: board.points.map((point) => point.hz),
    worstCycles: workload.cycles.map(worstOf),
  });
  const taskSet = makeTaskSet({ board, frameSeconds, policy, samples: workload.cycles }, plan);
  return runPhases(board, policy, [{ taskSet, workload }]);
}

function governed({ board, frameSeconds, workload, policy }: Trial, governor: Governor): Summary {
  const run = { board, frameSeconds, workload, deepSleep: policy.deepSleep === "on" };
  return summarise(board, frameSeconds, workload, governedFrames(run, governor));
}
