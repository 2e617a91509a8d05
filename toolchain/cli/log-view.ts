/** What `dvs log` shows while it works: a live table on a terminal, and plain lines in a pipe. */
import logUpdate from "log-update";
import { type Frame, isFrame, type Job, type LogLine } from "../../formats/frame-log";
import { Tally } from "../../formats/summary";
import { printable, tableText } from "./results";
import { counted } from "../../formats/event-text";
import { scaled, whole } from "../../formats/units";
import type { LogOptions } from "../link/logbook";

const REDRAW_MS = 100;

type Stream = NodeJS.WritableStream;

export interface LogView extends Required<Pick<LogOptions, "onLine" | "onOutput" | "onNotice">> {
  close(): void;
}

/** The app's output and the notices, and nothing of the frames. */
export function quietView(output: Stream, notices: Stream): LogView {
  return {
    onLine() {},
    onOutput: (line) => output.write(`${line.split("\t").map(printable).join("\t")}\n`),
    onNotice: (sentence) => notices.write(`dvs: ${printable(sentence)}\n`),
    close() {},
  };
}

export function lineView(output: Stream, notices: Stream): LogView {
  const jobText = (job: Job): string =>
    `${job.task} ${job.outcome}${job.slices.length > 0 ? ` ${job.cycles} cycles at ${speedsText(job)}` : ""}`;
  return {
    ...quietView(output, notices),
    onLine(line) {
      if (isFrame(line) && line.jobs.length > 0)
        output.write(`frame ${line.frame}: ${printable(line.jobs.map(jobText).join("; "))}\n`);
    },
  };
}

/** The table stays at the bottom, and all else scrolls by above it. */
export function tableView(terminal: Stream, notices: Stream): LogView {
  const quiet = quietView(terminal, notices);
  // With the cursor hidden, the package would answer Ctrl-C itself.
  const draw = logUpdate.create(terminal, { showCursor: true });
  const tally = new Tally();
  const latest = new Map<string, Job>();
  let table = "";
  let resting: NodeJS.Timeout | undefined;
  let undrawn: Frame | undefined;
  /** Frames can come far faster than a terminal is worth drawing. */
  const redraw = (): void => {
    resting = undrawn && setTimeout(redraw, REDRAW_MS).unref();
    if (undrawn) draw((table = liveTable(tally, undrawn, latest)));
    undrawn = undefined;
  };
  const above =
    (print: (text: string) => void) =>
    (text: string): void => {
      draw.clear();
      print(text);
      if (table) draw(table);
    };
  return {
    onLine(line: LogLine) {
      tally.add(line);
      if (!isFrame(line)) return;
      for (const job of line.jobs) latest.set(job.task, job);
      undrawn = line;
      if (!resting) redraw();
    },
    onOutput: above(quiet.onOutput),
    onNotice: above(quiet.onNotice),
    close() {
      clearTimeout(resting);
      draw.clear();
    },
  };
}

/** A row for each task, with its latest job. */
function liveTable(tally: Tally, frame: Frame, latest: Map<string, Job>): string {
  const { board, build, frameSeconds, tasks: names } = tally.header!;
  const { frames, missingFrames, totalledFrames, lost, failed, delayedFrames, energyJ, tasks } =
    tally.summary();
  const hasRates = tasks.some(({ every }) => every !== 1);
  const rows = tasks
    .filter(({ name }) => names.includes(name))
    .map((task) => {
      const job = latest.get(task.name);
      const figures = [job?.cycles, task.worstCyclesAfter, task.lost, task.failed];
      return [
        task.name,
        ...(hasRates ? [task.every ? whole(task.every) : "paused"] : []),
        job?.outcome ?? "-",
        job ? speedsText(job) : "-",
        ...figures.map((figure) => (figure === undefined ? "?" : whole(figure))),
      ];
    });
  const head = [
    "task",
    ...(hasRates ? ["every"] : []),
    "outcome",
    "speed",
    "cycles",
    "worst case",
    "lost",
    "failed",
  ];
  const totals = [
    counted(frames, "frame"),
    counted(lost, "lost job"),
    ...(failed ? [`${whole(failed)} threw`] : []),
    ...(delayedFrames ? [counted(delayedFrames, "late frame")] : []),
    `${scaled(energyJ / ((frames - missingFrames + totalledFrames) * frameSeconds), "W")} modelled`,
  ];
  return [
    "",
    printable(`${board.name}, build ${build}, frame ${frame.frame}`),
    tableText(head, rows),
    `${totals.join(", ")}. Ctrl-C ends the log.`,
  ].join("\n");
}

function speedsText({ slices }: Job): string {
  return [...new Set(slices.map(({ hz }) => scaled(hz, "Hz")))].join(", ");
}
