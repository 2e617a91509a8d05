import { DEFAULT_POLICY, type Policy } from "../../firmware/policy";
import type { Board } from "../../hal/description";
import { LOG_FORMAT, LOG_VERSION, type LogLine } from "../../formats/frame-log";
import { Simulation } from "../../host-sim/virtual/simulation";
import { type Summary, Tally } from "../../formats/summary";
import { frameCount, jobCycles, ratesOf, sliceFrames, type Workload } from "../../formats/workload";
import { offerPlan, replanCount } from "../../firmware/kernel/replan";
import { alwaysRaces, makeTaskSet } from "../../planner";
import { Replanner } from "../../planner/replanner";
import { describeMisfit } from "../../planner/rates";

export interface Scenario {
  workload: Workload;
  board: Board;
  frameSeconds: number;
  policy: Policy;
  /** What the plan and the first worst cases come from. */
  training: Workload;
}

export interface SimulationResult {
  summary: Summary;
  /** The first worst cases did not fit in the frame. */
  overload?: string;
  /** No slower speed pays, so the plan races and sleeps. */
  races: boolean;
}

export function firstFrames(workload: Workload, frames: number | "all"): Workload {
  return frames === "all" ? workload : sliceFrames(workload, 0, frames);
}

export function chosenOptions(policy: Policy): Partial<Policy> {
  return Object.fromEntries(
    Object.entries(policy).filter(([name, value]) => value !== DEFAULT_POLICY[name as keyof Policy]),
  );
}

/** Plans, then runs every frame of the workload on a virtual board. Each line of the log goes to `onLine`. */
export function simulate(scenario: Scenario, onLine?: (line: LogLine) => void): SimulationResult {
  const { workload, board, frameSeconds, policy, training } = scenario;
  const { every, offset } = ratesOf(workload);
  const rates = every && { every, offset };
  // A task that has no job in the training frames is planned from its first.
  const samples = workload.tasks.map((_, task) => {
    const cycles = jobCycles(training, task);
    return cycles.length > 0 ? cycles : [jobCycles(workload, task)[0] ?? 0];
  });
  const request = { board, frameSeconds, policy, samples, rates };
  const taskSet = makeTaskSet(request);
  const simulation = new Simulation(board, taskSet, policy, workload);
  const replanner = policy.replan === "on" ? new Replanner(request, workload.tasks) : undefined;
  const tally = new Tally();
  const emit = (line: LogLine): void => {
    tally.add(line);
    onLine?.(line);
  };

  const deepSleep = policy.deepSleep === "on";
  emit({
    format: LOG_FORMAT,
    version: LOG_VERSION,
    source: "sim",
    board,
    frameSeconds,
    tasks: workload.tasks,
    ...rates,
    deepSleep,
    policy: chosenOptions(policy),
    trainFrames: frameCount(training),
  });
  let plansUsed = 0;
  for (const frame of simulation.completeFrames(frameCount(workload))) {
    emit(frame);
    if (!replanner) continue;
    if (replanCount > plansUsed) emit({ event: "replan", atFrame: frame.frame + 1 });
    plansUsed = replanCount;
    const plan = replanner.observe(frame);
    if (plan) offerPlan(plan);
  }
  tally.setFinalLimits(simulation.limits());

  const overload = describeMisfit(
    board,
    frameSeconds,
    workload.tasks,
    Array.from(taskSet.worstCycles),
    rates,
  );
  return {
    summary: tally.summary(),
    overload,
    races: !overload && !rates && board.points.length > 1 && alwaysRaces(taskSet),
  };
}
