/** A trace: one row for each frame, one column for each task. */
import { InputError } from "../input-error";
import { largest, type Workload } from "../workload";
import { type Column, detectLayout } from "./table/layout";
import { detectDecimalMark } from "./table/numbers";
import { readValues } from "./table/values";
import { readText } from "../files/text";
import { columnLabel, findColumn, refuseOtherColumns, taskNames } from "./columns";

export interface TraceOptions {
  /** A time in the trace means that long at this speed. */
  topHz: number;
  /** Names in any letter case, or numbers from 1, in the order in which the tasks run. All by default. */
  columns?: readonly string[];
  /** Cycles by default. */
  unit?: "cycles" | "s" | "ms" | "us";
  /** Leave out a row that lacks a value, or count the value as no work. By default it is an error. */
  missing?: "skip" | "zero";
  /** Only for a file that leaves it open. */
  decimal?: "point" | "comma";
}

const UNITS_PER_SECOND = { s: 1, ms: 1e3, us: 1e6 };
const MAX_CYCLES = 1e15;
/** No job is this short, so fractions that all lie below it are times. */
const FEWEST_PLAUSIBLE_CYCLES = 1000;

export function readTrace(file: string, options: TraceOptions): Workload {
  const { unit, missing, decimal, topHz } = options;
  const subject = `The trace ${file}`;
  const text = readText(file, "trace");
  if (/^\s*(\{\s*"|\[\s*[[{])/.test(text.slice(0, 100))) {
    throw new InputError(
      `${subject} is JSON. Give a table, with one row for each frame and one column for each task.`,
    );
  }
  const givenMark = decimal && (decimal === "point" ? "." : ",");
  const layout = detectLayout(text, subject, givenMark);
  const named = options.columns?.length
    ? options.columns.map((name) => findColumn(name.trim(), layout.columns, subject))
    : undefined;
  const present = layout.columns.filter(({ name, kind }) => name !== "" || kind !== "empty");
  const columns =
    named ?? present.filter(({ kind }) => kind === "numbers" || (kind === "empty" && missing === "zero"));
  if (columns.length === 0) refuseOtherColumns(present, new Map(), subject);

  const areTimes = unit !== undefined && unit !== "cycles";
  const mark =
    givenMark ??
    detectDecimalMark(
      columns.map(({ sample }) => sample),
      layout.separator === ";",
      areTimes,
    );
  const values = readValues(text, layout, columns, { mark, unit, missing }, subject);
  if (!named)
    refuseOtherColumns(present, new Map(columns.map((column, task) => [column, values[task]])), subject);
  if (!unit) refuseTimes(columns, values, subject);

  values.forEach((cycles, task) => {
    if (areTimes) scale(cycles, topHz / UNITS_PER_SECOND[unit]);
    const most = largest(cycles);
    if (most <= MAX_CYCLES) return;
    throw new InputError(
      `${subject}, ${columnLabel(columns[task])}: frame ${cycles.indexOf(most)} needs over 1e15 cycles. Check --unit and --columns.`,
    );
  });
  return { tasks: taskNames(columns), cycles: values };
}

/** Rounding makes 4.1 ms and 0.0041 s the same number of cycles. */
function scale(values: Float64Array, cyclesPerUnit: number): void {
  for (let row = 0; row < values.length; row++) values[row] = Math.round(values[row] * cyclesPerUnit);
}

function refuseTimes(columns: Column[], values: Float64Array[], subject: string): void {
  for (const column of columns) {
    const match = /[([](s|ms|us|μs)(?:ec(?:onds)?)?[)\]]$|_(ms|us)$/.exec(
      column.name.normalize("NFKC").toLowerCase(),
    );
    if (!match) continue;
    const unit = (match[1] ?? match[2]).replace("μ", "u");
    throw new InputError(
      `${subject}: ${columnLabel(column)} seems to hold times. Give --unit ${unit}, or --unit cycles if it does not.`,
    );
  }
  const most = Math.max(...values.map(largest));
  if (most >= FEWEST_PLAUSIBLE_CYCLES || values.every((column) => column.every(Number.isInteger))) return;
  throw new InputError(
    `${subject} holds fractions no larger than ${most}, which look like times, not cycles. Give --unit s, ms or us, or --unit cycles if they are cycles.`,
  );
}
