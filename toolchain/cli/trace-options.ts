import { type Command, Option } from "commander";
import { type Board, topPoint } from "../../hal/description";
import { InputError } from "../../formats/input-error";
import type { Workload } from "../../formats/workload";
import type * as Trace from "../../formats/trace";
import { lazy } from "./lazy";

export interface TraceFlags extends Pick<Trace.TraceOptions, "unit" | "missing" | "decimal"> {
  trace?: string;
  columns?: string;
}

export function addTraceOptions(command: Command): Command {
  const choice = (flags: string, description: string, choices: string[]): Option =>
    new Option(flags, description).choices(choices);
  return command
    .option("--trace <file>", "a table with one row for each frame and one column for each task")
    .option(
      "--columns <a,b>",
      "the tasks' columns in running order, by name or by number from 1 (default: all)",
    )
    .addOption(
      choice("--unit <unit>", "the trace's unit, cycles by default; a time means that long at top speed", [
        "cycles",
        "s",
        "ms",
        "us",
      ]),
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

export function traceFromOptions(
  { trace, columns, unit, missing, decimal }: TraceFlags,
  board: Board,
): Workload {
  if (trace === undefined) throw new InputError("No trace was given. Name one with --trace FILE.");
  const names = columns?.split(",").filter((name) => name.trim() !== "");
  if (names?.length === 0)
    throw new InputError("--columns is empty. Give names or numbers, such as --columns 2,3.");
  const { readTrace } = lazy<typeof Trace>("formats/trace");
  return readTrace(trace, { columns: names, unit, missing, decimal, topHz: topPoint(board).hz });
}
