/** Our own records as traces: a frame log, and the CSV that `dvs report` makes of one. */
import { counted } from "../event-text";
import { isFrame, isHeader, isLost, type Job, type LogLine, type Outcome } from "../frame-log";
import { InputError } from "../input-error";
import { findTask, folded } from "./columns";
import type { Recording, Source } from "./options";
import type { Table } from "./table";

type LoggedJob = Pick<Job, "task" | "outcome" | "cycles" | "neededCycles">;

interface App {
  tasks: string[];
  every?: number[];
  frames: LoggedJob[][];
}

export function isFrameLog(text: string): boolean {
  return /^\s*\{.*("espruino-dvs\/log"|"jobs"\s*:\s*\[)/m.test(text.slice(0, 1 << 16));
}

export function fromFrameLog(lines: Iterable<LogLine>, source: Source): Recording {
  const apps = new Map<string, App>();
  let app: App = { tasks: [], frames: [] };
  apps.set("", app);
  let missingFrames = 0;
  let ratesChange = false;
  for (const line of lines) {
    if (isFrame(line))
      app.frames.push(
        line.jobs.map(({ task, outcome, cycles, neededCycles }) => ({ task, outcome, cycles, neededCycles })),
      );
    else if (isHeader(line)) {
      const { tasks, every = tasks.map(() => 1) } = line;
      const key = JSON.stringify([tasks, every]);
      apps.set(key, (app = apps.get(key) ?? { tasks, every, frames: [] }));
    } else if (line.event === "gap") missingFrames += line.frames;
    else ratesChange ||= line.event === "rate" || line.event === "paused";
  }
  const used = [...apps.values()].filter(({ frames }) => frames.length > 0);
  const longest = used.toSorted((a, b) => b.frames.length - a.frames.length)[0] ?? app;
  if (used.length > 1)
    source.tell(
      `it holds ${used.length} apps, and only the ${counted(longest.frames.length, "frame")} of the longest are used.`,
    );
  if (missingFrames > 0)
    source.tell(`it has no record of ${counted(missingFrames, "frame")}, and goes on without them.`);
  if (ratesChange) source.tell("rates changed while it was recorded. The first ones hold throughout.");
  return recordingOf(longest, source);
}

export function isJobTable({ columns }: Table): boolean {
  const names = columns.map(({ name }) => folded(name));
  return ["frame", "task", "outcome", "cycles"].every((name) => names.includes(name));
}

export function fromJobTable(table: Table): Recording {
  const column = (name: string): Table["columns"][number] | undefined =>
    table.columns.find((each) => folded(each.name) === name);
  const numeric = ["frame", "cycles", "neededcycles", "every"]
    .map(column)
    .filter((each) => each !== undefined);
  const { values, lines } = table.numbers(numeric);
  const numbers = (name: string): Float64Array | undefined => values[numeric.indexOf(column(name)!)];
  const [frames, cycles, needed, rates] = [
    numbers("frame")!,
    numbers("cycles")!,
    numbers("neededcycles"),
    numbers("every"),
  ];
  const [tasks, outcomes] = ["task", "outcome"].map((name) => table.cells(column(name)!, lines));
  const every = new Map<string, number>();
  const app: App = { tasks: [], frames: [] };
  lines.forEach((line, row) => {
    if (!(cycles[row] >= 0 && frames[row] >= 0 && !(needed && needed[row] < 0))) {
      throw new InputError(
        `${table.source.subject}, line ${line} lacks its frame or its cycles. Correct it, or start it with #.`,
      );
    }
    // The report puts an apostrophe before what a spreadsheet would run.
    const task = tasks[row].replace(/^'(?=\s*[=+\-@＝＋－＠])/, "");
    if (!every.has(task)) every.set(task, Math.max(1, Math.round(rates?.[row] || 1)));
    // Where all tasks are slow, frames with no job have no row.
    const step = frames[row] - frames[row - 1];
    const shortest = Math.min(...every.values());
    for (let count = step > 0 && step <= shortest ? step : Number(step !== 0); count > 0; count--)
      app.frames.push([]);
    const outcome = outcomes[row].toLowerCase() as Outcome;
    app.frames.at(-1)!.push({ task, outcome, cycles: cycles[row], neededCycles: needed?.[row] || undefined });
  });
  app.tasks = orderOf(app.frames);
  return recordingOf({ ...app, every: app.tasks.map((task) => every.get(task)!) }, table.source);
}

/** The fullest frames show the order best. */
function orderOf(frames: LoggedJob[][]): string[] {
  const fullestFirst = frames.toSorted((a, b) => b.length - a.length);
  return [...new Set(fullestFirst.flatMap((jobs) => jobs.map(({ task }) => task)))];
}

function recordingOf(app: App, { subject, options, tell }: Source): Recording {
  const all = [...new Set([...app.tasks, ...orderOf(app.frames)])];
  if (!app.frames.some((jobs) => jobs.length > 0))
    throw new InputError(`${subject} holds no job. Record for longer.`);
  const stray = (["taskColumn", "between", "pulses", "counts"] as const).some(
    (name) => options[name] !== undefined,
  );
  if (stray || (options.unit ?? "cycles") !== "cycles") {
    throw new InputError(
      `${subject} was written by dvs, and holds each job's cycles. Leave out --unit, --task-column, --between, --pulses and --counts.`,
    );
  }
  const chosen = options.columns?.map((name) => findTask(name, all, subject, "--columns")) ?? [...all.keys()];
  const tasks = [...new Set(chosen)].map((task) => all[task]);
  const every = app.every && tasks.map((task) => app.every![all.indexOf(task)] ?? 1);
  let guessed = 0;
  const cycles = tasks.map((task, index) => {
    let lastWhole = 0;
    return Float64Array.from(app.frames, (jobs) => {
      const job = jobs.find((each) => each.task === task);
      // A task that should have a job in every frame was paused.
      if (!job) return every?.[index] === 1 ? 0 : NaN;
      if (!isLost(job) || job.neededCycles) return (lastWhole = job.neededCycles ?? job.cycles);
      guessed++;
      return Math.max(job.cycles, lastWhole);
    });
  });
  if (guessed > 0) {
    tell(
      `the need of ${counted(guessed, "lost job")} is not known. Each counts as what it ran, or as its task's job before if that is more. Record with a longer frame to see them whole.`,
    );
  }
  return {
    tasks,
    cycles,
    every,
    listsJobs: true,
    describeHole: (task, frame) => `: frame ${frame} has no job of ${JSON.stringify(tasks[task])}`,
  };
}
