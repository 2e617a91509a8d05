/** Which frames give each task a job. */
import { counted, rateText } from "../event-text";
import { quoted } from "../files/text";
import { InputError } from "../input-error";
import { findTask } from "./columns";
import type { ByTask, Source } from "./options";

/** Undefined for the tasks that the option does not name. */
export function perTask(
  chosen: ByTask | undefined,
  tasks: string[],
  subject: string,
  flag: string,
): (number | undefined)[] {
  const values = tasks.map((): number | undefined => undefined);
  for (const [name, value] of Object.entries(chosen ?? {}))
    values[findTask(name, tasks, subject, flag)] = value;
  return values;
}

/** The step at which a column has its values, if they are three or more and evenly spaced from end to end. */
export function evenStep(column: Float64Array): number | undefined {
  if (!column.includes(NaN)) return undefined;
  const rows = rowsWith(column, (value) => value >= 0);
  const step = rows[1] - rows[0];
  const isEven = rows.length >= 3 && rows.every((row, job) => row === rows[0] + job * step);
  return isEven && step > 1 && rows[0] < step && rows.at(-1)! + step >= column.length - 1 ? step : undefined;
}

export interface SlowTask {
  name: string;
  recorded: Float64Array;
  every: number;
  /** By default, that of its first job in the recording. */
  offset?: number;
}

/** Gives a task's recorded jobs to the frames that release it. */
export function spread(
  task: SlowTask,
  frames: number,
  { subject, tell }: Source,
): { cycles: Float64Array; offset: number } {
  const { name, recorded, every } = task;
  const filled = rowsWith(recorded, (value) => value >= 0);
  const busy = rowsWith(recorded, (value) => value > 0);
  const isInStep = busy.length > 0 && busy.every((row) => (row - busy[0]) % every === 0);
  const isSparse = filled.length <= Math.ceil(recorded.length / every) + 1;
  const offset = (task.offset ?? (isInStep ? busy[0] : isSparse ? filled[0] : 0)) % every;
  if (filled.length === 0 || offset >= frames) {
    throw new InputError(
      `${subject} has no job of ${quoted(name)} in its ${counted(frames, "frame")}. Record for longer, or check --offset and --columns.`,
    );
  }
  // Of more values than releases, each release takes the one that was recorded at its time.
  const phase = isInStep ? busy[0] % every : offset;
  const rows = isSparse ? filled : filled.filter((row) => row >= phase).filter(firstInPeriod(phase, every));
  const cycles = new Float64Array(frames);
  let jobs = 0;
  for (let frame = offset; frame < frames; frame += every)
    cycles[frame] = recorded[rows[jobs++ % rows.length]] || 0;

  const rate = `${quoted(name)} runs ${rateText(every)}`;
  const used = new Set(rows.slice(0, jobs));
  const unused = busy.filter((row) => !used.has(row));
  if (unused.length > 0) {
    const longest = busy.reduce((best, row) => (recorded[row] > recorded[best] ? row : best));
    const worst = cycles.includes(recorded[longest]) ? "" : ", with the longest among them";
    tell(`${rate}, which leaves out ${unused.length} of its ${counted(busy.length, "value")}${worst}.`);
  }
  if (jobs > rows.length)
    tell(`${rate}, so ${jobs} jobs are needed, and the ${rows.length} recorded ones repeat.`);
  return { cycles, offset };
}

/** Keeps the first of the rows from each release to the next. */
function firstInPeriod(phase: number, every: number): (row: number, at: number, rows: number[]) => boolean {
  const period = (row: number): number => Math.floor((row - phase) / every);
  return (row, at, rows) => at === 0 || period(row) > period(rows[at - 1]);
}

function rowsWith(column: Float64Array, test: (value: number) => boolean): number[] {
  const rows: number[] = [];
  column.forEach((value, row) => test(value) && rows.push(row));
  return rows;
}
