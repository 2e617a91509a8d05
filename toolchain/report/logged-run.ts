/** A whole frame log as columns of numbers, which are small enough to travel in a page. */
import type { Policy } from "../../firmware/policy";
import type { Job, Limits, Outcome, Slice } from "../../formats/frame-log";
import type { Closing, RatedJob } from "../../formats/pieces";

/** Of the page and of both exports. */
export const REPORT_VERSION = 2;

export const OUTCOMES: readonly Outcome[] = ["done", "killed", "dropped", "failed"];

/** A row's jobs end at `jobsEnd` and start where the row before ends. So do a job's slices. */
export const COLUMNS = [
  "frame",
  "delayedSeconds",
  "jobsEnd",
  "task",
  "every",
  "outcome",
  "cycles",
  "neededCycles",
  "resumes",
  "overstayed",
  "cure",
  "slicesEnd",
  "start",
  "end",
  "speed",
] as const;

export type ColumnName = (typeof COLUMNS)[number];

/** What is in force from one row on. Without a header in the log, the frame's length is not known. */
export interface Stage {
  fromRow: number;
  frameSeconds?: number;
  /** The order of `limits`. */
  tasks?: string[];
  closing?: Closing;
  overrun?: Policy["overrun"];
  limits?: Limits;
}

export interface Run {
  tasks: string[];
  /** The clock speeds, in the order in which the `speed` column counts them. */
  hz: number[];
  stages: Stage[];
  /** The frames before the first row whose jobs go on in the rows. */
  earlier: { released: ShownFrame; stage: Stage }[];
  /** What would have saved a lost job. The `cure` column counts these from 1. */
  cures: string[];
  /** The deadline, or the latest end of a job that overstayed it. */
  longestSeconds: number;
  columns: Record<ColumnName, Float64Array | Float32Array>;
}

export type ShownJob = RatedJob & { cure?: string };

export interface ShownFrame {
  frame: number;
  jobs: ShownJob[];
  delayedSeconds: number;
}

export function rowCount(run: Run): number {
  return run.columns.frame.length;
}

export function frameAt(run: Run, row: number): ShownFrame {
  const { frame, jobsEnd, delayedSeconds } = run.columns;
  const jobs: ShownJob[] = [];
  for (let job = jobsEnd[row - 1] ?? 0; job < jobsEnd[row]; job++) jobs.push(jobAt(run, job));
  return { frame: frame[row], jobs, delayedSeconds: delayedSeconds[row] };
}

function jobAt({ columns, tasks, hz, cures }: Run, job: number): ShownJob {
  const slices: Slice[] = [];
  for (let slice = columns.slicesEnd[job - 1] ?? 0; slice < columns.slicesEnd[job]; slice++) {
    slices.push({ start: columns.start[slice], end: columns.end[slice], hz: hz[columns.speed[slice]] });
  }
  return {
    task: tasks[columns.task[job]],
    every: columns.every[job],
    outcome: OUTCOMES[columns.outcome[job]],
    cycles: columns.cycles[job],
    slices,
    resumes: columns.resumes[job],
    neededCycles: columns.neededCycles[job] || undefined,
    overstayed: columns.overstayed[job] ? true : undefined,
    cure: cures[columns.cure[job] - 1],
  };
}

export function stageAt({ stages }: Run, row: number): Stage {
  let [low, high] = [0, stages.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (stages[middle].fromRow <= row) low = middle;
    else high = middle - 1;
  }
  return stages[low];
}

/** What is in force for one of a frame's jobs. With no header, a frame is taken to list every task. */
export function limitsOf(
  { tasks, limits }: Stage,
  jobs: readonly Job[],
  index: number,
): { worstCycles?: number; dangerZone?: number } {
  const task = !tasks || tasks[index] === jobs[index].task ? index : tasks.indexOf(jobs[index].task);
  return { worstCycles: limits?.worstCycles[task], dangerZone: limits?.dangerZones[task] };
}

/** A job that may span frames is put aside as a matter of course. */
export function wasSuspended({ resumes, every }: RatedJob): boolean {
  return every === 1 && Boolean(resumes);
}

/** When the job last ran; 0 if it never did. */
export function jobEnd(job: Job): number {
  return job.slices.at(-1)?.end ?? 0;
}

/** How many frames after its release the job ended. */
export function framesLater(job: RatedJob, frameSeconds = Infinity): number {
  return job.every > 1 ? Math.max(0, Math.ceil(jobEnd(job) / frameSeconds - 1e-4) - 1) : 0;
}

/** When the job was put aside. A pause between slices is otherwise a clock switch, and those are the shorter ones. */
export function suspensionTimes(job: RatedJob): number[] {
  const { slices, resumes } = job;
  if (!wasSuspended(job)) return [];
  return slices
    .slice(1)
    .map((next, index) => ({ at: slices[index].end, seconds: next.start - slices[index].end }))
    .sort((a, b) => b.seconds - a.seconds)
    .slice(0, resumes)
    .map(({ at }) => at)
    .sort((a, b) => a - b);
}
