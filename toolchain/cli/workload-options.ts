import { type Command, Option } from "commander";
import type { Board } from "../../hal/description";
import { InputError } from "../../formats/input-error";
import type { WorkloadSource } from "../experiments/workload-source";
import type * as WorkloadFile from "../../formats/workload-file";
import { lazy } from "./lazy";
import { addTraceOptions, TRACE_FLAGS, type TraceFlags, traceFromOptions } from "./trace-options";
import { perTaskParser } from "./values";

export interface WorkloadFlags extends TraceFlags {
  workload?: string;
}

export function addWorkloadOptions(command: Command): Command {
  const help = "in place of a trace: distributions of cycles in phases, drawn with --seed";
  return addTraceOptions(command)
    .addOption(new Option("--workload <file>", help).conflicts(TRACE_FLAGS))
    .option(
      "--every <task=frames>",
      "give a task a job every so many frames, such as log=10",
      perTaskParser(1),
    )
    .option("--offset <task=frames>", "the first frame in which that task has a job", perTaskParser(0));
}

/** The trace or the workload file, whichever was named. */
export function workloadPath({ workload, trace }: WorkloadFlags): string {
  const path = workload ?? trace;
  if (path !== undefined) return path;
  throw new InputError("No workload was given. Name one with --trace FILE or --workload FILE.");
}

export function sourceFromOptions(
  flags: WorkloadFlags,
  board: Board,
  onNotice: (sentence: string) => void,
): WorkloadSource {
  if (flags.trace !== undefined) return traceFromOptions(flags.trace, flags, board, onNotice);
  return lazy<typeof WorkloadFile>("formats/workload-file").readWorkloadFile(workloadPath(flags), flags);
}
