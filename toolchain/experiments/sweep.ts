import { type CsvCell, csvText } from "../../formats/files/csv";
import { type Estimates, estimatesOf, MEASURE_NAMES, type Measures } from "./measures";
import { type Pace, runInParallel } from "./parallel";
import { checkScheduler, type Experiment, runSchedulers, type SchedulerName } from "./schedulers";
import { isRecording } from "./workload-source";

const SWEEP_VERSION = 1;

export interface SweepPoint {
  /** The values that set it apart from the other points. */
  varied: Record<string, string | number>;
  scheduler: SchedulerName;
  experiment: Experiment;
}

export interface Sweep {
  format: "espruino-dvs/sweep";
  version: typeof SWEEP_VERSION;
  points: ({ varied: SweepPoint["varied"]; seeds: number } & Estimates)[];
}

interface Batch {
  points: SweepPoint[];
  seeds: number;
}

/** Whether another seed could give another result at any of the points. */
export function dependsOnSeed(points: SweepPoint[]): boolean {
  return points.some(
    ({ experiment }) => !isRecording(experiment.source) || experiment.policy.resumeOrder === "random",
  );
}

/** Every point runs on the same `seeds` seeds, counted from its policy's, so all points see the same jobs. */
export async function sweep(points: SweepPoint[], seeds: number, pace: Pace): Promise<Sweep> {
  for (const { scheduler, experiment } of points) checkScheduler(scheduler, experiment.source);
  const work = { file: __filename, run: runOnce, input: { points, seeds }, count: points.length * seeds };
  const runs = await runInParallel(work, pace);
  return {
    format: "espruino-dvs/sweep",
    version: SWEEP_VERSION,
    points: points.map(({ varied }, point) => ({
      varied,
      seeds,
      ...estimatesOf(runs.slice(point * seeds, (point + 1) * seeds)),
    })),
  };
}

/** Exported for the threads. */
export function runOnce({ points, seeds }: Batch, index: number): Measures {
  const { scheduler, experiment } = points[Math.floor(index / seeds)];
  const policy = { ...experiment.policy, seed: experiment.policy.seed + (index % seeds) };
  return runSchedulers({ ...experiment, policy }, [scheduler]).results[0];
}

export function sweepCsv({ version, points }: Sweep): string {
  const head = [
    ...Object.keys(points[0].varied),
    "seeds",
    ...MEASURE_NAMES.flatMap((name) => [name, `${name}Ci95`]),
  ];
  const rows = points.map((point): CsvCell[] => [
    ...Object.values(point.varied),
    point.seeds,
    ...MEASURE_NAMES.flatMap((name) => [point[name].mean, point[name].ci95 ?? undefined]),
  ]);
  return csvText([[...head, "formatVersion"], ...rows.map((row) => [...row, version])]);
}
