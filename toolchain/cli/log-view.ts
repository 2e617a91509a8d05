/** What `dvs log` shows while it works: a live table on a terminal, and plain lines in a pipe. */
import logUpdate from "log-update";
import { type Frame, isFrame, type Job, type LogLine } from "../../formats/frame-log";
import { Tally } from "../../formats/summary";
import { printable, tableText } from "./results";
import { counted } from "../../formats/event-text";
import { scaled } from "../../formats/units";
import type { LogOptions } from "../link/logbook";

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
      if (isFrame(line))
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
  let table = "";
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
      if (isFrame(line)) draw((table = liveTable(tally, line)));
    },
    onOutput: above(quiet.onOutput),
    onNotice: above(quiet.onNotice),
    close: () => draw.clear(),
  };
}

function liveTable(tally: Tally, frame: Frame): string {
  const { board, build, frameSeconds } = tally.header!;
  const { frames, lost, tasks } = tally.summary();
  const rows = frame.jobs.map((job) => {
    const task = tasks.find(({ name }) => name === job.task)!;
    const figures = [job.cycles, task.worstCyclesAfter, task.lost, task.failed];
    return [
      job.task,
      job.outcome,
      speedsText(job),
      ...figures.map((figure) => figure?.toLocaleString("en-US") ?? "?"),
    ];
  });
  return [
    "",
    printable(`${board.name}, build ${build}, frame ${frame.frame}`),
    tableText(["task", "outcome", "speed", "cycles", "worst case", "lost", "failed"], rows),
    `${counted(frames, "frame")}, ${counted(lost, "lost job")}, ` +
      `${scaled(frame.energyJ / frameSeconds, "W")} modelled. Ctrl-C ends the log.`,
  ].join("\n");
}

function speedsText({ slices }: Job): string {
  return [...new Set(slices.map(({ hz }) => scaled(hz, "Hz")))].join(", ");
}
