/** Workloads whose worst case grows, each with the number of first rows that it is planned on. */
import { join } from "node:path";
import { type CycleDistribution, generateWorkload } from "../../formats/synthetic";
import { frameCount, sliceFrames, type Workload } from "../../formats/workload";
import { readTrace, type TraceOptions } from "../../formats/trace";

export interface Case {
  workload: Workload;
  train: number;
}

export interface Family {
  name: string;
  cases: Case[];
}

const MEGA = 1e6;

function normal(mean: number, spread = 0.2): CycleDistribution {
  const at = (deviations: number): number => mean * MEGA * (1 + deviations * spread);
  return { kind: "normal", mean: at(0), deviation: at(1) - at(0), min: at(-3), max: at(3) };
}

/** The mean is a quarter of the worst case. */
function bursty(mean: number, burstFrames: number): CycleDistribution {
  return {
    kind: "bursty",
    mean: mean * MEGA,
    deviation: 0.6 * mean * MEGA,
    max: 4 * mean * MEGA,
    burstFrames,
  };
}

function uniform(min: number, max: number): CycleDistribution {
  return { kind: "uniform", min: min * MEGA, max: max * MEGA };
}

/** Given a seed, draws phases of `frames` for tasks that are each a list of distributions. */
function phased(frames: number[], ...tasks: CycleDistribution[][]): (seed: number) => Workload {
  const named = tasks.map((phases, task) => ({ name: `T${task + 1}`, phases }));
  return (seed) => generateWorkload({ frames, tasks: named }, seed);
}

function scaled(workload: Workload, factor: (frame: number, task: number) => number): Workload {
  const cycles = workload.cycles.map((column, task) =>
    column.map((value, frame) => Math.round(value * factor(frame, task))),
  );
  return { ...workload, cycles };
}

function backwards(workload: Workload): Workload {
  return { ...workload, cycles: workload.cycles.map((column) => column.slice().reverse()) };
}

/** One case for each training length, with a seed of its own. */
function family(name: string, trains: number[], draw: (seed: number) => Workload): Family {
  return { name, cases: trains.map((train, index) => ({ workload: draw(101 + index), train })) };
}

/** The constants of the defaults were chosen on other seeds of workloads like these, and on the recordings. */
export function madeUpFamilies(): Family[] {
  const grows = (mean: number): CycleDistribution[] => [normal(mean), normal(1.5 * mean)];
  const bursts = (mean: number): CycleDistribution[] => [bursty(mean, 8), bursty(1.5 * mean, 8)];
  const steady = phased([1200], [normal(4, 0.15)], [bursty(2, 3)], [normal(5, 0.1)]);
  const twelve = Array.from({ length: 12 }, (_, task) => (task % 3 ? grows(1 + (task % 4)) : bursts(1)));
  return [
    family(
      "normal, 4 tasks",
      [160, 160, 160, 40],
      phased([160, 40], grows(4), grows(6), [normal(3)], grows(5)),
    ),
    family("bursty, 3 tasks", [50, 150, 400], phased([500, 1000], bursts(2), bursts(4), bursts(3))),
    family("ramp, 3 tasks", [30, 200], (seed) => scaled(steady(seed), (frame) => 1 + frame / 1200)),
    family("step, 1 task", [50, 250], phased([300, 500], [normal(5, 0.15), normal(7, 0.15)])),
    family("step, 12 tasks", [200], phased([500, 700], ...twelve)),
  ];
}

/** Shapes that played no part in choosing the constants. */
export function heldOutFamilies(): Family[] {
  const calm = phased([1500], [normal(3, 0.1)], [normal(6, 0.1)]);
  const wave = (frame: number, task: number): number =>
    1 + (frame / 1500) * (1 + Math.sin(frame / 40 + task));
  const keyFrames = (frame: number, task: number): number => (task && frame % 12 === 0 ? 3 + frame / 500 : 1);
  const stairs = [1, 1.2, 1.5, 2].map((factor) => uniform(factor, 5 * factor));
  return [
    family("swelling waves, 2 tasks", [40, 300], (seed) => scaled(calm(seed), wave)),
    family("key frames, 2 tasks", [40, 300], (seed) => scaled(calm(seed), keyFrames)),
    family(
      "uniform stairs, 3 tasks",
      [20, 200],
      phased([300, 300, 300, 300], stairs, [uniform(1, 3)], stairs),
    ),
    family(
      "a passing surge, 5 tasks",
      [100, 350],
      phased(
        [400, 100, 700],
        ...[2, 5, 1, 3, 4].map((mean) => [normal(mean), normal(1.7 * mean), normal(mean)]),
      ),
    ),
  ];
}

/** docs/benchmarks.md says where these three files come from. */
export function recordedFamilies(folder: string): Family[] {
  const read = (file: string, columns: string[], unit: TraceOptions["unit"]): Workload =>
    readTrace(join(folder, file), { topHz: 1e9, columns, unit });
  const fastlio = read("fastlio/fast_lio_time_log.csv", ["incremental time", "total time"], "s");
  const openvins = read("openvins/traj_timing.txt", ["2", "3", "4", "5", "6", "7"], "s");
  // A byte of a frame stands for a microsecond of decoding.
  const video = read("video/Concat_ProRes_1080p_1000.txt", ["5"], "us");
  return [
    family("fastlio", [50, 200, 1000], () => fastlio),
    family("openvins backwards", [50, 200, 500], () => backwards(openvins)),
    family("openvins", [20, 100], () => openvins),
    // The opening key frame is so large that a plan which has seen it loses no job.
    family("video", [30, 100], () => video),
    family("video from frame 1", [30, 100], () => sliceFrames(video, 1, frameCount(video))),
  ];
}
