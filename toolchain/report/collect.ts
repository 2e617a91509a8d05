/** Reads a frame log once, into columns and totals. */
import { type Frame, isFrame, isHeader, type LogEvent, type LogHeader } from "../../formats/frame-log";
import { InputError } from "../../formats/input-error";
import { type Summary, Tally } from "../../formats/summary";
import { readFrameLog } from "../../formats/frame-log-file";
import { type ColumnName, COLUMNS, OUTCOMES, rowCount, type Run, type Stage } from "./logged-run";

/** The page counts jobs and slices in 32-bit floats, which are exact up to 16.7 million. */
const MAX_JOBS = 4_000_000;
const MAX_SLICES = 12_000_000;
const MAX_TASKS = 256;
const MAX_SPEEDS = 256;

/** The first and the last frame number, both included. */
export type FrameRange = readonly [first: number, last: number];

export interface CollectedLog {
  run: Run;
  summary: Summary;
  /** The time that the recorded frames cover. Without a header it is not known, and 0. */
  seconds: number;
  /** The last one before or among the chosen frames. */
  header?: LogHeader;
  events: { afterFrame?: number; event: LogEvent }[];
  warnings: string[];
}

export function collectLog(file: string, [first, last]: FrameRange = [0, Infinity]): CollectedLog {
  const builder = new RunBuilder(file);
  const tally = new Tally();
  const log: Omit<CollectedLog, "run" | "summary"> = { seconds: 0, events: [], warnings: [] };
  let header: LogHeader | undefined;
  let stage: Omit<Stage, "fromRow"> = {};
  let latestFrame: number | undefined;
  const isChosen = (frame: number): boolean => frame >= first && frame <= last;
  const count = (line: Frame | LogEvent): void => {
    // A header counts only once something is chosen under it.
    if (header && header !== tally.header) tally.add(header);
    tally.add(line);
  };
  for (const line of readFrameLog(file, (warning) => log.warnings.push(warning))) {
    if (isFrame(line)) {
      latestFrame = line.frame;
      if (line.limits) stage = { ...stage, limits: line.limits };
      if (!isChosen(line.frame)) continue;
      builder.add(line, stage);
      count({ ...line, limits: stage.limits });
      log.seconds += header?.frameSeconds ?? 0;
    } else if (isHeader(line)) {
      const isSameApp = JSON.stringify(line) === JSON.stringify(header);
      if (isSameApp) continue;
      stage = { frameSeconds: line.frameSeconds };
      header = line;
    } else if (isChosen("atFrame" in line ? line.atFrame : (latestFrame ?? 0))) {
      log.events.push({ afterFrame: latestFrame, event: line });
      count(line);
    }
  }
  if (latestFrame === undefined) {
    throw new InputError(
      `The frame log ${file} holds no frame. Write one with --log on dvs sim, run or log. A serial capture goes through dvs log --input first.`,
    );
  }
  const run = builder.finish();
  if (rowCount(run) === 0) {
    throw new InputError(
      `The frame log ${file} has no frame in that range; its last is ${latestFrame}. Change --frames.`,
    );
  }
  return { ...log, run, summary: tally.summary(), header: tally.header };
}

class RunBuilder {
  private readonly columns = Object.fromEntries(COLUMNS.map((name) => [name, [] as number[]])) as Record<
    ColumnName,
    number[]
  >;
  private readonly tasks = new Map<string, number>();
  private readonly speeds = new Map<number, number>();
  private readonly stages: Stage[] = [];
  private longestSeconds = 0;

  constructor(private readonly file: string) {}

  add({ frame, jobs }: Frame, { frameSeconds, limits }: Omit<Stage, "fromRow">): void {
    const { columns } = this;
    const latest = this.stages.at(-1);
    if (!latest || latest.limits !== limits || latest.frameSeconds !== frameSeconds) {
      this.stages.push({ fromRow: columns.frame.length, frameSeconds, limits });
      this.longestSeconds = Math.max(this.longestSeconds, frameSeconds ?? 0);
    }
    for (const job of jobs) {
      for (const { start, end, hz } of job.slices) {
        columns.start.push(start);
        columns.end.push(end);
        columns.speed.push(numbered(this.speeds, hz));
        this.longestSeconds = Math.max(this.longestSeconds, end);
      }
      columns.slicesEnd.push(columns.start.length);
      columns.task.push(numbered(this.tasks, job.task));
      columns.outcome.push(OUTCOMES.indexOf(job.outcome));
      columns.cycles.push(job.cycles);
      columns.neededCycles.push(job.neededCycles ?? 0);
      columns.resumes.push(job.resumes ?? 0);
      columns.overstayed.push(job.overstayed ? 1 : 0);
    }
    columns.frame.push(frame);
    columns.jobsEnd.push(columns.task.length);
    this.holdLimit(Math.max(columns.task.length, columns.frame.length), MAX_JOBS, "jobs");
    this.holdLimit(columns.start.length, MAX_SLICES, "slices");
    this.holdLimit(Math.max(this.tasks.size, jobs.length), MAX_TASKS, "tasks");
    this.holdLimit(this.speeds.size, MAX_SPEEDS, "clock speeds");
  }

  finish(): Run {
    const columns = Object.fromEntries(COLUMNS.map((name) => [name, new Float64Array(this.columns[name])]));
    return {
      tasks: [...this.tasks.keys()],
      hz: [...this.speeds.keys()],
      stages: this.stages,
      longestSeconds: this.longestSeconds || 1,
      columns: columns as Record<ColumnName, Float64Array>,
    };
  }

  private holdLimit(count: number, limit: number, what: string): void {
    if (count <= limit) return;
    const { frame } = this.columns;
    throw new InputError(
      `The frame log ${this.file} passes a report's limit of ${limit.toLocaleString("en-US")} ${what} at frame ${frame.at(-1)}. Choose a part of it with --frames FIRST-LAST.`,
    );
  }
}

function numbered<Key>(numbers: Map<Key, number>, key: Key): number {
  if (!numbers.has(key)) numbers.set(key, numbers.size);
  return numbers.get(key) as number;
}
