import type { Command } from "commander";
import { workloadOf } from "../../experiments/workload-source";
import type * as LogFile from "../../../formats/frame-log-file";
import { frameCount } from "../../../formats/workload";
import type * as Steps from "../../report/next-steps";
import type * as Simulated from "../../report/simulated-steps";
import type * as Simulate from "../../simulate/simulate";
import { addExperimentOptions, type ExperimentFlags, ExperimentReader } from "../experiment-options";
import { lazy } from "../lazy";
import type * as Results from "../results";

interface SimFlags extends ExperimentFlags {
  log?: string;
  json?: boolean;
}

export function register(program: Command): void {
  const command = program.command("sim").description("schedule a workload on a virtual board");
  addExperimentOptions(command)
    .option("--log <file>", "write every frame, as JSON Lines")
    .option("--json", "print the summary as JSON")
    .addHelpText("after", "\nExample:\n  dvs sim --trace cycles.csv --board xscale --frame 40ms --train 100")
    .action(sim);
}

function sim(flags: SimFlags): void {
  const { source, board, frameSeconds, train, policy } = new ExperimentReader().read(flags);
  const workload = workloadOf(source, policy.seed);
  const { firstFrames, simulate } = lazy<typeof Simulate>("toolchain/simulate/simulate");
  const scenario = { workload, board, frameSeconds, policy, training: firstFrames(workload, train) };
  const log = flags.log
    ? lazy<typeof LogFile>("formats/frame-log-file").openFrameLog(
        flags.log,
        [],
        flags.workload ?? flags.trace,
      )
    : undefined;
  const { summary, overload, races } = simulate(scenario, log && ((line) => log.write(line)));
  log?.close();

  if (overload) console.error(`dvs: warning: overload. ${overload}${laterJobsText(scenario)}`);
  const remarks = races ? ["Scaling does not pay here, so the plan races at top speed and then sleeps."] : [];
  lazy<typeof Results>("toolchain/cli/results").printSummary(summary, flags.json, remarks);
}

/** A frame that fits the worst cases of the training frames may still lose later jobs. */
function laterJobsText(scenario: Simulate.Scenario): string {
  if (frameCount(scenario.training) === frameCount(scenario.workload)) return "";
  const { outcomeOf, tryOn } = lazy<typeof Simulated>("toolchain/report/simulated-steps");
  const { longerFrame } = lazy<typeof Steps>("toolchain/report/next-steps");
  const verdict = tryOn(scenario, longerFrame(outcomeOf(scenario)));
  return ` That holds for the training frames, and later jobs may be longer. ${"step" in verdict ? verdict.step : verdict.reason}`;
}
