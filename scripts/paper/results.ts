/** Runs the studies, and reads figures out of them. */
import type { Policy } from "../../firmware/policy";
import type { TaskSet } from "../../firmware/kernel/task-set";
import { xscale } from "../../hal/boards/xscale";
import { floorJoules } from "../../host-sim/virtual/baselines/floor";
import { PAPER_POLICY } from "../../host-sim/virtual/baselines/paper-policy";
import { splitPhases } from "../../host-sim/virtual/baselines/phases";
import { generateWorkload, phaseStarts, type WorkloadDescription } from "../../formats/synthetic";
import type { Workload } from "../../formats/workload";
import { type Measures, measuresOf } from "../../toolchain/experiments/measures";
import { runInParallel } from "../../toolchain/experiments/parallel";
import { runPhases } from "../../toolchain/experiments/runs";
import { makePlan, makeTaskSet } from "../../planner";
import { worstOf } from "../../planner/distribution";
import { shortestFrameSeconds } from "../../planner/timing";
import type { Study, StudyName } from "./studies";

/** So many draws stand for a phase's distribution. They reach every task's upper limit. */
const REFERENCE_FRAMES = 20_000;
/** The runs' seeds start at 1. */
const REFERENCE_SEED = 0;

type Run = Measures & { lostByLastTask: number };
export type Measure = keyof Run;

/** One frame length: for each variant, the run of each seed. */
type Cell = Record<string, Run[]>;

export interface StudyResult extends Study {
  /** The shortest frame that holds each phase's worst cases. */
  fitsMs: number[];
  /** One for each of `framesMs`. */
  cells: Cell[];
}

export type Results = Record<StudyName, StudyResult>;

export async function runStudies(studies: Record<StudyName, Study>, cores: number): Promise<Results> {
  const input = Object.values(studies).flatMap((study) =>
    study.framesMs.map((frameMs) => ({ study, frameMs })),
  );
  const cells = await runInParallel(
    { file: __filename, run: runCell, input, count: input.length },
    { cores },
  );
  const results = Object.entries(studies).map(([name, study]) => {
    const fitsMs = referencePhases(study.workload).map(
      (phase) => 1000 * shortestFrameSeconds(xscale, phase.cycles.map(worstOf)),
    );
    return [name, { ...study, fitsMs, cells: cells.filter((_, index) => input[index].study === study) }];
  });
  return Object.fromEntries(results);
}

/** Exported for the threads. The plans are made once, and serve every variant and seed. */
export function runCell(input: { study: Study; frameMs: number }[], index: number): Cell {
  const { study, frameMs } = input[index];
  const frameSeconds = frameMs / 1000;
  const planned = referencePhases(study.workload).map(({ cycles }) => {
    const request = { board: xscale, frameSeconds, policy: PAPER_POLICY, samples: cycles };
    return { request, plan: makePlan(request) };
  });
  const taskSetsFor = (policy: Policy): TaskSet[] =>
    planned.map(({ request, plan }) => makeTaskSet({ ...request, policy }, plan));
  const drawn = Array.from({ length: study.seeds }, (_, seed) => {
    const workload = generateWorkload(study.workload, seed + 1);
    return { workload, floorJ: floorJoules(xscale, frameSeconds, workload, false) };
  });

  const entries = Object.entries(study.variants).map(([name, variant]) => {
    const policy = { ...PAPER_POLICY, ...variant.policy };
    const taskSets = taskSetsFor(policy);
    const starts = variant.clairvoyant ? phaseStarts(study.workload) : [0];
    const runs = drawn.map(({ workload, floorJ }) => {
      const phases = splitPhases(workload, starts).map((part, phase) => ({
        workload: part,
        taskSet: taskSets[phase],
      }));
      const summary = runPhases(xscale, policy, phases);
      return { ...measuresOf(summary, floorJ), lostByLastTask: summary.tasks[summary.tasks.length - 1].lost };
    });
    return [name, runs];
  });
  return Object.fromEntries(entries);
}

function referencePhases(description: WorkloadDescription): Workload[] {
  const long = { ...description, frames: description.frames.map(() => REFERENCE_FRAMES) };
  return splitPhases(generateWorkload(long, REFERENCE_SEED), phaseStarts(long));
}

/** The frame lengths at which the grown worst cases fit, or at which only the first ones do. */
export type Band = "fits" | "overload";

export function bandFramesMs({ framesMs, fitsMs: [first, grown] }: StudyResult, band: Band): number[] {
  return framesMs.filter((ms) => (band === "fits" ? ms >= grown : ms >= first && ms < grown));
}

/** For each seed, a measure's mean over these frame lengths. */
export function bySeed(study: StudyResult, framesMs: number[], variant: string, measure: Measure): number[] {
  const runs = framesMs.map((ms) => study.cells[study.framesMs.indexOf(ms)][variant]);
  return runs[0].map((_, seed) => runs.reduce((sum, each) => sum + each[seed][measure], 0) / runs.length);
}
