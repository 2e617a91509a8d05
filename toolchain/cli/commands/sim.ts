import type { Command } from "commander";
import { workloadOf } from "../../experiments/workload-source";
import type * as LogFile from "../../../formats/frame-log-file";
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

  if (overload) console.error(`dvs: warning: overload. ${overload}`);
  const remarks = races ? ["Scaling does not pay here, so the plan races at top speed and then sleeps."] : [];
  lazy<typeof Results>("toolchain/cli/results").printSummary(summary, flags.json, remarks);
}
