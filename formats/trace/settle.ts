/** From a recording, which may have holes, to a workload, which has none. */
import { counted, rateText } from "../event-text";
import { quoted } from "../files/text";
import { InputError } from "../input-error";
import { whole } from "../units";
import { largest, ratesOf, type Workload } from "../workload";
import { reference } from "./columns";
import { CurableError } from "./cure";
import type { Recording, Source } from "./options";
import { evenStep, perTask, spread } from "./rates";

export function settle(recording: Recording, source: Source): Workload {
  const { subject, options, tell } = source;
  const { tasks } = recording;
  const offsets = perTask(options.offset, tasks, subject, "--offset");
  const every = perTask(options.every, tasks, subject, "--every").map((chosen, task) => {
    const stated = chosen ?? recording.every?.[task];
    if (stated || !recording.listsJobs || options.missing) return stated ?? 1;
    const step = evenStep(recording.cycles[task]);
    if (step) tell(`${quoted(tasks[task])} has a job ${rateText(step)}, and is given that rate.`);
    return step ?? 1;
  });
  const everyFrame = tasks.map((_, task) => task).filter((task) => every[task] === 1);
  const kept = wholeRows(recording, everyFrame, source);
  const frames = kept?.filter(Boolean).length ?? recording.cycles[0].length;
  const columns = recording.cycles.map((recorded, task) =>
    every[task] > 1
      ? spread({ name: tasks[task], recorded, every: every[task], offset: offsets[task] }, frames, source)
      : { cycles: kept ? recorded.filter((_, row) => kept[row]) : recorded, offset: 0 },
  );
  if (kept) {
    const cut = everyFrame.filter((task) => largest(recording.cycles[task]) > largest(columns[task].cycles));
    const worst = cut.map(
      (task) => `${quoted(tasks[task])} (${whole(largest(recording.cycles[task]))} cycles)`,
    );
    tell(
      `left out ${whole(kept.length - frames)} of its ${counted(kept.length, recording.listsJobs ? "frame" : "row")}, for lack of a value.` +
        (worst.length > 0
          ? ` Among them is the longest job of ${worst.join(" and ")}. --missing zero would keep it.`
          : ""),
    );
  }
  const rates = ratesOf({ every, offset: columns.map(({ offset }) => offset) });
  return { tasks, cycles: columns.map(({ cycles }) => cycles), ...rates };
}

/** Marks the rows to keep, if that is not all. `tasks` are those that need a value in each. */
function wholeRows(recording: Recording, tasks: number[], source: Source): Uint8Array | undefined {
  const { subject, options, tell } = source;
  const holed = tasks.filter((task) => recording.cycles[task].includes(NaN));
  if (holed.length === 0) return undefined;
  const kept = new Uint8Array(recording.cycles[0].length).fill(1);
  let holes = 0;
  for (const task of holed) {
    recording.cycles[task].forEach((value, row, column) => {
      if (!Number.isNaN(value)) return;
      holes++;
      kept[row] = 0;
      if (options.missing === "zero") column[row] = 0;
    });
  }
  if (options.missing === "zero") return void tell(`counted ${counted(holes, "missing value")} as no work.`);
  // A list of jobs may start and end in the middle of a frame.
  const isEnd = (row: number): boolean => recording.listsJobs && (row === 0 || row === kept.length - 1);
  const hole = kept.findIndex((keep, row) => !keep && !isEnd(row));
  if (!options.missing && (hole >= 0 || !kept.includes(1)))
    throw holeError(recording, holed, Math.max(0, hole), subject);
  if (kept.includes(1)) return kept;
  throw new InputError(
    `${subject} has a value missing in every row. Give --missing zero, or other --columns.`,
  );
}

function holeError(recording: Recording, holed: number[], row: number, subject: string): InputError {
  const named = recording.tasks.map((name, index) => ({ name, index }));
  const rates = holed.flatMap((task) => {
    const column = recording.cycles[task];
    const ratio = column.length / column.filter((value) => value >= 0).length;
    const step =
      evenStep(column) ?? (ratio > 1.8 && ratio < Infinity && recording.listsJobs && Math.round(ratio));
    return step ? [[reference(named[task], named), step] as const] : [];
  });
  const task = holed.find((each) => Number.isNaN(recording.cycles[each][row]))!;
  const lead = `${subject}${recording.describeHole(task, row)}. Give --missing zero to count it as no work, or to leave such rows out,`;
  return rates.length > 0
    ? new CurableError(`${lead} --missing skip. For a task with a rate of its own, give`, {
        every: Object.fromEntries(rates),
      })
    : new CurableError(lead, { missing: "skip" });
}
