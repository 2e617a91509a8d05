import { type Command, Option } from "commander";
import type { Board } from "../../hal/description";
import { InputError } from "../../formats/input-error";
import type { WorkloadSource } from "../experiments/workload-source";
import type * as WorkloadFile from "../../formats/workload-file";
import { lazy } from "./lazy";
import { addTraceOptions, type TraceFlags, traceFromOptions } from "./trace-options";

export interface WorkloadFlags extends TraceFlags {
  workload?: string;
}

export function addWorkloadOptions(command: Command): Command {
  const help = "in place of a trace: distributions of cycles in phases, drawn with --seed";
  return addTraceOptions(command).addOption(
    new Option("--workload <file>", help).conflicts(["trace", "columns", "unit", "missing", "decimal"]),
  );
}

/** The trace or the workload file, whichever was named. */
export function workloadPath({ workload, trace }: WorkloadFlags): string {
  const path = workload ?? trace;
  if (path !== undefined) return path;
  throw new InputError("No workload was given. Name one with --trace FILE or --workload FILE.");
}

export function sourceFromOptions(flags: WorkloadFlags, board: Board): WorkloadSource {
  if (flags.trace !== undefined) return traceFromOptions(flags, board);
  return lazy<typeof WorkloadFile>("formats/workload-file").readWorkloadFile(workloadPath(flags));
}
