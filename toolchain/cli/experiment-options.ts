/** The options that say what to simulate: the workload, the board, the frame and the policy. */
import type { Command } from "commander";
import type { Board } from "../../hal/description";
import { InputError } from "../../formats/input-error";
import type { Experiment } from "../experiments/schedulers";
import { frameCountOf, type WorkloadSource } from "../experiments/workload-source";
import type * as BoardFile from "../../formats/board-file";
import type { LogHeader } from "../../formats/frame-log";
import type * as LogFile from "../../formats/frame-log-file";
import type * as Results from "./results";
import { lazy } from "./lazy";
import { addPolicyOptions, policyFromFlags, type PolicyFlags } from "./policy-options";
import { parseSeconds, parseTraining } from "./values";
import { addWorkloadOptions, sourceFromOptions, type WorkloadFlags, workloadPath } from "./workload-options";

export interface ExperimentFlags extends WorkloadFlags, PolicyFlags {
  board?: string;
  frame?: number;
  train: number | "all";
}

export function addExperimentOptions(command: Command): Command {
  addWorkloadOptions(command)
    .option("--board <name|file>", "a built-in board, or a board file (default: that of a frame log)")
    .option("--frame <time>", "the frame's length, such as 40ms (default: that of a frame log)", parseSeconds)
    .option("--train <rows|all>", "plan from the first so many rows", parseTraining, "all");
  return addPolicyOptions(command);
}

/** Makes experiments on one workload. It reads the files once for each board, and gives each warning once. */
export class ExperimentReader {
  private readonly inputs = new Map<string | undefined, { board: Board; source: WorkloadSource }>();
  private readonly told = new Set<string>();

  read(flags: ExperimentFlags): Experiment {
    const { train } = flags;
    const frameSeconds = flags.frame ?? recordedHeader(flags)?.frameSeconds;
    const { board, source } = this.inputsFor(flags);
    if (frameSeconds === undefined)
      throw new InputError("No frame length was given. Give one, such as --frame 40ms.");
    const policy = policyFromFlags(flags, source.tasks.length);
    if (policy.deepSleep === "on" && !board.stop) {
      throw new InputError(
        `The board ${board.name} has no Stop mode. Leave out --deep-sleep, or add "stop" to a board file.`,
      );
    }
    if (train !== "all" && train > frameCountOf(source))
      this.tell(
        `${workloadPath(flags)} has only ${frameCountOf(source)} rows, so the plan comes from all of them.`,
      );
    return { source, board, frameSeconds, train, policy };
  }

  /** A trace of times means other cycles on another board. */
  private inputsFor(flags: ExperimentFlags): { board: Board; source: WorkloadSource } {
    if (!this.inputs.has(flags.board)) {
      const board =
        flags.board === undefined
          ? recordedHeader(flags)?.board
          : lazy<typeof BoardFile>("formats/board-file").resolveBoard(flags.board);
      if (!board) throw new InputError("No board was given. Name one, such as --board xscale.");
      this.inputs.set(flags.board, { board, source: sourceFromOptions(flags, board, this.tell) });
    }
    return this.inputs.get(flags.board)!;
  }

  private readonly tell = (sentence: string): void => {
    if (!this.told.has(sentence))
      console.error(`dvs: ${lazy<typeof Results>("toolchain/cli/results").printable(sentence)}`);
    this.told.add(sentence);
  };
}

/** A frame log knows its board and its frame. */
function recordedHeader({ trace }: ExperimentFlags): LogHeader | undefined {
  return trace === undefined
    ? undefined
    : lazy<typeof LogFile>("formats/frame-log-file").firstHeader(trace, "trace");
}
