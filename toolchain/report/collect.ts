/** Reads a frame log once, into columns and totals. */
import { type Frame, isFrame, isHeader, type LogEvent, type LogHeader } from "../../formats/frame-log";
import { InputError } from "../../formats/input-error";
import { type Summary, Tally } from "../../formats/summary";
import { readFrameLog } from "../../formats/frame-log-file";
import type { RatedJob } from "../../formats/pieces";
import { eventNotices, eventText } from "../../formats/event-text";
import { whole } from "../../formats/units";
import { closingOf, Ledger } from "./ledger";
import { type ColumnName, COLUMNS, OUTCOMES, rowCount, type Run, type Stage } from "./logged-run";

/** The page counts jobs and slices in 32-bit floats, which are exact up to 16.7 million. */
const MAX_JOBS = 4_000_000;
const MAX_SLICES = 12_000_000;

/** The first and the last frame number, both included. */
export type FrameRange = readonly [first: number, last: number];

export interface CollectedLog {
  run: Run;
  summary: Summary;
  ledger: Ledger;
  /** The last one before or among the chosen frames. */
  header?: LogHeader;
  events: string[];
  warnings: string[];
}

export function collectLog(file: string, [first, last]: FrameRange = [0, Infinity]): CollectedLog {
  const builder = new RunBuilder(file);
  const tally = new Tally();
  const ledger = new Ledger();
  const notice = eventNotices();
  const log: Omit<CollectedLog, "run" | "summary"> = { ledger, events: [], warnings: [] };
  let header: LogHeader | undefined;
  let stage: Omit<Stage, "fromRow"> = {};
  const rates = new Map<string, LogEvent>();
  let latestFrame: number | undefined;
  const isChosen = (frame: number): boolean => frame >= first && frame <= last;
  const count = (line: Frame | LogEvent): void => {
    // A header counts only once something is chosen under it.
    const lines = header && header !== tally.header ? [header, ...rates.values(), line] : [line];
    for (const each of lines) for (const account of [tally, ledger]) account.add(each);
  };
  for (const line of readFrameLog(file, (warning) => log.warnings.push(warning))) {
    if (isFrame(line)) {
      latestFrame = line.frame;
      if (line.limits) stage = { ...stage, limits: line.limits };
      if (!isChosen(line.frame)) continue;
      count({ ...line, limits: stage.limits });
      builder.add(line, ledger.rated(line), stage);
    } else if (isHeader(line)) {
      // A board that starts again is back at its first rates.
      const isSameApp = JSON.stringify(line) === JSON.stringify(header);
      if (isSameApp && rates.size === 0) continue;
      rates.clear();
      stage = {
        frameSeconds: line.frameSeconds,
        tasks: line.tasks,
        closing: closingOf(line),
      };
      header = line;
    } else {
      if (line.event === "rate" || line.event === "paused") rates.set(line.task, line);
      if (!isChosen("atFrame" in line ? line.atFrame : (latestFrame ?? 0))) continue;
      const sentence = line.event === "rate" ? eventText(line) : notice(line);
      const when = "atFrame" in line || latestFrame === undefined ? "" : `After frame ${latestFrame}: `;
      if (sentence) log.events.push(when + sentence);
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
      columns.resumes.push(job.resumes ?? 0);
      columns.overstayed.push(job.overstayed ? 1 : 0);
    }
    columns.frame.push(frame);
    columns.delayedSeconds.push(delayedSeconds ?? 0);
    columns.jobsEnd.push(columns.task.length);
    this.holdLimit(Math.max(columns.task.length, columns.frame.length), MAX_JOBS, "jobs");
    this.holdLimit(columns.start.length, MAX_SLICES, "slices");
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
      `The frame log ${this.file} passes a report's limit of ${whole(limit)} ${what} at frame ${frame.at(-1)}. Choose a part of it with --frames FIRST-LAST.`,
    );
  }
}

function numbered<Key>(numbers: Map<Key, number>, key: Key): number {
  if (!numbers.has(key)) numbers.set(key, numbers.size);
  return numbers.get(key) as number;
}
