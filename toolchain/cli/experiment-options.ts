/** The options that say what to simulate: the workload, the board, the frame and the policy. */
import type { Command } from "commander";
import type { Board } from "../../hal/description";
import { InputError } from "../../formats/input-error";
import type { Experiment } from "../experiments/schedulers";
import { frameCountOf, type WorkloadSource } from "../experiments/workload-source";
import type * as BoardFile from "../../formats/board-file";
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
    .option("--board <name|file>", "a built-in board, or a board file")
    .option("--frame <time>", "the frame's length, such as 40ms", parseSeconds)
    .option("--train <rows|all>", "plan from the first so many rows", parseTraining, "all");
  return addPolicyOptions(command);
}

/** Makes experiments on one workload. It reads the files once for each board, and gives each warning once. */
export class ExperimentReader {
  private readonly inputs = new Map<string, { board: Board; source: WorkloadSource }>();
  private warned = false;

  read(flags: ExperimentFlags): Experiment {
    const { frame, train } = flags;
    if (flags.board === undefined)
      throw new InputError("No board was given. Name one, such as --board xscale.");
    if (frame === undefined)
      throw new InputError("No frame length was given. Give one, such as --frame 40ms.");
    const { board, source } = this.inputsFor(flags.board, flags);
    const policy = policyFromFlags(flags, source.tasks.length);
    if (policy.deepSleep === "on" && !board.stop) {
      throw new InputError(
        `The board ${board.name} has no Stop mode. Leave out --deep-sleep, or add "stop" to a board file.`,
      );
    }
    if (train !== "all" && train > frameCountOf(source) && !this.warned) {
      this.warned = true;
      console.error(
        `dvs: ${workloadPath(flags)} has only ${frameCountOf(source)} rows, so the plan comes from all of them.`,
      );
    }
    return { source, board, frameSeconds: frame, train, policy };
  }

  /** A trace of times means other cycles on another board. */
  private inputsFor(boardName: string, flags: WorkloadFlags): { board: Board; source: WorkloadSource } {
    if (!this.inputs.has(boardName)) {
      const board = lazy<typeof BoardFile>("formats/board-file").resolveBoard(boardName);
      this.inputs.set(boardName, { board, source: sourceFromOptions(flags, board) });
    }
    return this.inputs.get(boardName)!;
  }
}
