import type { Command } from "commander";
import { scaled, whole } from "../../../formats/units";
import type * as Compare from "../../experiments/compare";
import { addExperimentOptions, type ExperimentFlags, ExperimentReader } from "../experiment-options";
import { lazy } from "../lazy";
import type * as Results from "../results";

const EXAMPLE = `
The policy options apply to "ours" alone, but for --seed and --deep-sleep.

Example:
  dvs compare --workload examples/workloads/growing.json --board xscale --frame 40ms --train 300`;

export function register(program: Command): void {
  const command = program
    .command("compare")
    .description("run one workload under our policy and every baseline");
  addExperimentOptions(command)
    .option("--json", "print the comparison as JSON")
    .addHelpText("after", EXAMPLE)
    .action(compare);
}

function compare(flags: ExperimentFlags & { json?: boolean }): void {
  const experiment = new ExperimentReader().read(flags);
  const comparison = lazy<typeof Compare>("toolchain/experiments/compare").compare(experiment);
  if (comparison.overload) console.error(`dvs: warning: overload. ${comparison.overload}`);
  console.log(flags.json ? JSON.stringify(comparison, null, 2) : comparisonText(comparison));
}

function comparisonText({ frames, jobs, floorJ, schedulers, phaseStarts }: Compare.Comparison): string {
  const { tableText } = lazy<typeof Results>("toolchain/cli/results");
  const rows = schedulers.map(({ name, energyJ, energyOverFloor, lost, knows }) => [
    name,
    scaled(energyJ, "J"),
    Number.isFinite(energyOverFloor) ? energyOverFloor.toFixed(3) : "-",
    whole(lost),
    knows,
  ]);
  rows.push(["floor", scaled(floorJ, "J"), "1.000", "-", "every job"]);
  return [
    `${whole(frames)} frames, ${whole(jobs)} jobs. Energy is modelled.`,
    "",
    tableText(["scheduler", "energy", "over the floor", "lost jobs", "knows beforehand"], rows),
    "",
    "The floor is the least energy that could finish every job. Losing jobs saves energy, so read both columns.",
    phasesSentence(phaseStarts),
  ].join("\n");
}

function phasesSentence(starts: number[]): string {
  if (starts.length === 0)
    return "Left out, since they know only one rate: clairvoyant, static, greedy and cycle-conserving.";
  return starts.length > 1
    ? `Clairvoyant has a plan for each phase. They start at frames ${starts.join(", ")}.`
    : "The workload has one phase, so clairvoyant has one plan.";
}
