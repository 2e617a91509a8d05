/** Packs frames into the columns of a `Run`. */
import { type Frame, isLost } from "../../formats/frame-log";
import { InputError } from "../../formats/input-error";
import type { RatedJob } from "../../formats/pieces";
import { whole } from "../../formats/units";
import { jobKey } from "../simulate/replay";
import { type ColumnName, COLUMNS, OUTCOMES, type Run, type Stage } from "./logged-run";

/** The page counts jobs and slices in 32-bit floats, which are exact up to 16.7 million. */
const MAX_JOBS = 4_000_000;
const MAX_SLICES = 12_000_000;

export class RunBuilder {
  readonly earlier: Run["earlier"] = [];
  private readonly columns = Object.fromEntries(COLUMNS.map((name) => [name, [] as number[]])) as Record<
    ColumnName,
    number[]
  >;
  private readonly tasks = new Map<string, number>();
  private readonly speeds = new Map<number, number>();
  private readonly stages: Stage[] = [];
  private readonly lostAt = new Map<string, number>();
  private longestSeconds = 0;

  constructor(private readonly file: string) {}

  get isEmpty(): boolean {
    return this.stages.length === 0;
  }

  add({ frame, delayedSeconds }: Frame, jobs: RatedJob[], stage: Omit<Stage, "fromRow">): void {
    const { columns } = this;
    const { frameSeconds, tasks, limits } = stage;
    const latest = this.stages.at(-1);
    if (!latest || latest.limits !== limits || latest.tasks !== tasks) {
      this.stages.push({ fromRow: columns.frame.length, ...stage });
      this.longestSeconds = Math.max(this.longestSeconds, frameSeconds ?? 0);
    }
    // A slow task keeps its place among the others, however late its first job comes.
    if (latest?.tasks !== tasks) for (const task of tasks ?? []) numbered(this.tasks, task);
    for (const job of jobs) {
      for (const { start, end, hz } of job.slices) {
        columns.start.push(start);
        columns.end.push(end);
        columns.speed.push(numbered(this.speeds, hz));
        if (job.every === 1) this.longestSeconds = Math.max(this.longestSeconds, end);
      }
      columns.slicesEnd.push(columns.start.length);
      columns.task.push(numbered(this.tasks, job.task));
      columns.every.push(job.every);
      columns.outcome.push(OUTCOMES.indexOf(job.outcome));
      columns.cycles.push(job.cycles);
      columns.neededCycles.push(job.neededCycles ?? 0);
      if (isLost(job)) this.lostAt.set(jobKey(frame, job.task), columns.cure.length);
      columns.cure.push(0);
      columns.resumes.push(job.resumes ?? 0);
      columns.overstayed.push(job.overstayed ? 1 : 0);
    }
    columns.frame.push(frame);
    columns.delayedSeconds.push(delayedSeconds ?? 0);
    columns.jobsEnd.push(columns.task.length);
    this.holdLimit(Math.max(columns.task.length, columns.frame.length), MAX_JOBS, "jobs");
    this.holdLimit(columns.start.length, MAX_SLICES, "slices");
  }

  /** `cures` are by `jobKey`. */
  finish(cures: Map<string, string>): Run {
    const sentences = new Map<string, number>();
    for (const [key, job] of this.lostAt)
      if (cures.has(key)) this.columns.cure[job] = 1 + numbered(sentences, cures.get(key)!);
    for (const { frame, jobs } of this.earlier.map(({ released }) => released)) {
      for (const job of jobs) {
        job.cure = cures.get(jobKey(frame, job.task));
        for (const { hz } of job.slices) numbered(this.speeds, hz);
      }
    }
    const columns = Object.fromEntries(COLUMNS.map((name) => [name, new Float64Array(this.columns[name])]));
    return {
      tasks: [...this.tasks.keys()],
      hz: [...this.speeds.keys()],
      stages: this.stages,
      earlier: this.earlier,
      cures: [...sentences.keys()],
      longestSeconds: this.longestSeconds || 1,
      columns: columns as Record<ColumnName, Float64Array>,
    };
  }

  private holdLimit(count: number, limit: number, what: string): void {
    if (count <= limit) return;
    const { frame } = this.columns;
    throw new InputError(
      `The frame log ${this.file} passes a report's limit of ${whole(limit)} ${what} at frame ${frame.at(-1)}. Choose a part of it with --frames FIRST-LAST.`,
    );
  }
}

function numbered<Key>(numbers: Map<Key, number>, key: Key): number {
  if (!numbers.has(key)) numbers.set(key, numbers.size);
  return numbers.get(key) as number;
}
