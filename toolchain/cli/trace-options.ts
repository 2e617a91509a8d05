import { type Command, InvalidArgumentError, Option } from "commander";
import { type Board, topPoint } from "../../hal/description";
import { InputError } from "../../formats/input-error";
import type { Workload } from "../../formats/workload";
import type * as Trace from "../../formats/trace";
import { hertzOf, UNITS } from "../../formats/trace/table/units";
import { lazy } from "./lazy";

export interface TraceFlags extends Omit<Trace.TraceOptions, "topHz" | "columns" | "onNotice"> {
  trace?: string;
  columns?: string;
}

export const TRACE_FLAGS = [
  "trace",
  "columns",
  "taskColumn",
  "between",
  "pulses",
  "sampleRate",
  "counts",
  "unit",
  "missing",
  "decimal",
];

export function addTraceOptions(command: Command): Command {
  const choice = (flags: string, description: string, choices: readonly string[]): Option =>
    new Option(flags, description).choices(choices);
  return command
    .option("--trace <file>", "a table with a row for each frame and a column for each task, or a frame log")
    .option(
      "--columns <a,b>",
      "the tasks' columns in running order, by name or by number from 1 (default: all)",
    )
    .option(
      "--task-column <name>",
      "each row is a job of the task in this column; --columns names the duration",
    )
    .option(
      "--between <start,end>",
      "a job lasts from one column to another; give it once for each task",
      parsePair,
    )
    .addOption(
      choice("--pulses <level>", "the columns are a logic analyser's pins, and a job is a pulse", [
        "high",
        "low",
      ]).conflicts(["between", "counts"]),
    )
    .option(
      "--sample-rate <hz>",
      "with --pulses, for a table that has no times and states no rate",
      parseRate,
    )
    .option("--counts <name>", "the trace is a histogram, with its counts in this column")
    .addOption(
      choice(
        "--unit <unit>",
        "of columns that name none, cycles by default; a time means that long at top speed",
        UNITS,
      ),
    )
    .addOption(
      choice("--missing <rule>", "leave out a row that lacks a value, or count the value as no work", [
        "skip",
        "zero",
      ]),
    )
    .addOption(
      choice("--decimal <mark>", "the decimal mark, where the trace leaves it open", ["point", "comma"]),
    );
}

function parseRate(text: string): number {
  const hz = hertzOf(text);
  if (hz) return hz;
  throw new InvalidArgumentError("Give the rows in a second, such as 10kHz.");
}

function parsePair(text: string, earlier: [string, string][] = []): [string, string][] {
  const [start, end, ...more] = text.split(",");
  if (start && end && more.length === 0) return [...earlier, [start, end]];
  throw new InvalidArgumentError("Give two columns, such as start,end.");
}

export function traceFromOptions(
  file: string,
  flags: TraceFlags,
  board: Board,
  onNotice: (sentence: string) => void,
): Workload {
  const columns = flags.columns?.split(",").filter((name) => name.trim() !== "");
  if (columns?.length === 0)
    throw new InputError("--columns is empty. Give names or numbers, such as --columns 2,3.");
  const { readTrace } = lazy<typeof Trace>("formats/trace");
  return readTrace(file, { ...flags, columns, topHz: topPoint(board).hz, onNotice });
}
