/** Reads a frame log once, into columns and totals. */
import {
  type Advice,
  type Frame,
  isFrame,
  isHeader,
  type LogEvent,
  type LogHeader,
} from "../../formats/frame-log";
import { InputError } from "../../formats/input-error";
import { type Summary, Tally } from "../../formats/summary";
import { readFrameLog } from "../../formats/frame-log-file";
import { eventNotices, eventText } from "../../formats/event-text";
import { DEFAULT_POLICY } from "../../firmware/policy";
import { curesOf, MAX_REPLAYED_JOBS } from "./cures";
import { closingOf, Ledger } from "./ledger";
import { framesLater, rowCount, type Run, type Stage } from "./logged-run";
import { RunBuilder } from "./run-builder";
import { adviceOnLog } from "./simulated-steps";

/** The first and the last frame number, both included. */
export type FrameRange = readonly [first: number, last: number];

export interface CollectedLog {
  run: Run;
  summary: Summary;
  ledger: Ledger;
  /** The last one before or among the chosen frames. */
  header?: LogHeader;
  /** For the whole log. */
  advice(): Advice;
  events: string[];
  warnings: string[];
}

export function collectLog(file: string, [first, last]: FrameRange = [0, Infinity]): CollectedLog {
  const builder = new RunBuilder(file);
  const tally = new Tally();
  const ledger = new Ledger();
  const notice = eventNotices();
  const log: Omit<CollectedLog, "run" | "summary" | "advice"> = { ledger, events: [], warnings: [] };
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
  const keepIfOpen = ({ frame, jobs, delayedSeconds = 0 }: Frame): void => {
    const rated = jobs.map((job) => ({ ...job, every: everyOf(job.task) }));
    if (builder.isEmpty && rated.some((job) => frame + framesLater(job, stage.frameSeconds) >= first))
      builder.earlier.push({
        released: { frame, jobs: rated, delayedSeconds },
        stage: { ...stage, fromRow: 0 },
      });
  };
  const everyOf = (task: string): number => {
    const change = rates.get(task);
    return (change?.event === "rate" && change.every) || (header?.every?.[header.tasks.indexOf(task)] ?? 1);
  };
  let replayable: Frame[] | undefined = [];
  let jobCount = 0;
  let logged: Advice | undefined;
  for (const line of readFrameLog(file, (warning) => log.warnings.push(warning))) {
    if (isFrame(line)) {
      latestFrame = line.frame;
      if (line.limits) stage = { ...stage, limits: line.limits };
      replayable =
        replayable && (jobCount += line.jobs.length) <= MAX_REPLAYED_JOBS && header?.trainFrames
          ? replayable
          : undefined;
      replayable?.push(line);
      if (line.frame < first) keepIfOpen(line);
      if (!isChosen(line.frame)) continue;
      if (builder.isEmpty)
        for (const { released } of builder.earlier) ledger.carry(released, stage.frameSeconds);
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
        overrun: line.policy && (line.policy.overrun ?? DEFAULT_POLICY.overrun),
      };
      header = line;
    } else if (line.event === "advice") logged = line;
    else {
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
  const run = builder.finish(header && replayable ? curesOf(header, replayable) : new Map());
  if (rowCount(run) === 0) {
    throw new InputError(
      `The frame log ${file} has no frame in that range; its last is ${latestFrame}. Change --frames.`,
    );
  }
  const advice = (): Advice => logged ?? adviceOnLog(header, replayable);
  return { ...log, advice, run, summary: tally.summary(), header: tally.header };
}
