/** A whole frame log as columns of numbers, which are small enough to travel in a page. */
import type { Frame, Job, Limits, Outcome, Slice } from "../../formats/frame-log";

/** Of the page and of both exports. */
export const REPORT_VERSION = 1;

export const OUTCOMES: readonly Outcome[] = ["done", "killed", "dropped", "failed"];

/** A row's jobs end at `jobsEnd` and start where the row before ends. So do a job's slices. */
export const COLUMNS = [
  "frame",
  "jobsEnd",
  "task",
  "outcome",
  "cycles",
  "neededCycles",
  "resumes",
  "overstayed",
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
  limits?: Limits;
}

export interface Run {
  tasks: string[];
  /** The clock speeds, in the order in which the `speed` column counts them. */
  hz: number[];
  stages: Stage[];
  /** The deadline, or the latest end of a job if that is later. */
  longestSeconds: number;
  columns: Record<ColumnName, Float64Array | Float32Array>;
}

export type ShownFrame = Pick<Frame, "frame" | "jobs">;

export function rowCount(run: Run): number {
  return run.columns.frame.length;
}

export function frameAt(run: Run, row: number): ShownFrame {
  const { frame, jobsEnd } = run.columns;
  const jobs: Job[] = [];
  for (let job = jobsEnd[row - 1] ?? 0; job < jobsEnd[row]; job++) jobs.push(jobAt(run, job));
  return { frame: frame[row], jobs };
}

function jobAt({ columns, tasks, hz }: Run, job: number): Job {
  const slices: Slice[] = [];
  for (let slice = columns.slicesEnd[job - 1] ?? 0; slice < columns.slicesEnd[job]; slice++) {
    slices.push({ start: columns.start[slice], end: columns.end[slice], hz: hz[columns.speed[slice]] });
  }
  return {
    task: tasks[columns.task[job]],
    outcome: OUTCOMES[columns.outcome[job]],
    cycles: columns.cycles[job],
    slices,
    resumes: columns.resumes[job],
    neededCycles: columns.neededCycles[job] || undefined,
    overstayed: columns.overstayed[job] ? true : undefined,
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

/** When the job last ran; 0 if it never did. */
export function jobEnd(job: Job): number {
  return job.slices.at(-1)?.end ?? 0;
}

/** When the job was put aside. A pause between slices is otherwise a clock switch, and those are the shorter ones. */
export function suspensionTimes({ slices, resumes }: Job): number[] {
  if (!resumes) return [];
  return slices
    .slice(1)
    .map((next, index) => ({ at: slices[index].end, seconds: next.start - slices[index].end }))
    .sort((a, b) => b.seconds - a.seconds)
    .slice(0, resumes)
    .map(({ at }) => at)
    .sort((a, b) => a - b);
}
