import type * as Progress from "cli-progress";
import type { Command } from "commander";
import { accessSync, constants } from "node:fs";
import { availableParallelism } from "node:os";
import { dirname } from "node:path";
import { InputError } from "../../../formats/input-error";
import type { Estimate } from "../../experiments/statistics";
import type * as Sweep from "../../experiments/sweep";
import { fileError } from "../../../formats/files/file-error";
import { checkOutput, writeOutput } from "../../../formats/files/output";
import { addExperimentOptions, type ExperimentFlags } from "../experiment-options";
import { lazy } from "../lazy";
import type * as Results from "../results";
import { parseCount } from "../values";
import type * as Vary from "../vary-options";

interface SweepFlags extends ExperimentFlags {
  vary?: string[];
  seeds?: number;
  cores?: number;
  csv?: string;
  json?: boolean;
}

const DEFAULT_SEEDS = 20;
/** Every run's measures are kept until the end. */
const MAX_RUNS = 5_000_000;

const EXAMPLE = `
--vary takes frame, train, board, scheduler (a name from dvs compare) or a policy option. Its values are a
list, a range FROM..TO:STEP, or both. Write a value for each task with slashes: delta=0,0/0.2/0.5.

Example:
  dvs sweep --workload examples/workloads/four-tasks.json --board xscale --train 160 \\
    --vary frame=40ms..80ms:10ms --vary overrun=kill,suspend --csv sweep.csv`;

export function register(program: Command): void {
  const command = program.command("sweep").description("simulate over a range of any option, on many seeds");
  const append = (text: string, earlier: string[] = []): string[] => [...earlier, text];
  addExperimentOptions(command)
    .option("--vary <name=values>", "an option and its values; several multiply", append)
    .option(
      "--seeds <count>",
      `runs at each point, counted from --seed (default: ${DEFAULT_SEEDS})`,
      parseCount,
    )
    .option("--cores <count>", "use at most so many cores (default: all)", parseCount)
    .option("--csv <file>", "write every measure as CSV")
    .option("--json", "print every measure as JSON")
    .addHelpText("after", EXAMPLE)
    .action(sweep);
}

async function sweep(flags: SweepFlags): Promise<void> {
  const library = lazy<typeof Sweep>("toolchain/experiments/sweep");
  const points = lazy<typeof Vary>("toolchain/cli/vary-options").sweepPoints(flags, flags.vary ?? []);
  const seeds = library.dependsOnSeed(points) ? (flags.seeds ?? DEFAULT_SEEDS) : 1;
  if (seeds < (flags.seeds ?? 1))
    console.error("dvs: a trace is the same for every seed, so each point runs once.");
  const runs = points.length * seeds;
  if (runs > MAX_RUNS)
    throw new InputError(`The sweep has ${runs} runs, and the limit is ${MAX_RUNS}. Lower --seeds.`);
  if (flags.csv !== undefined) checkWritable(flags.csv);

  const bar = startProgressBar(runs);
  const cores = Math.min(flags.cores ?? Infinity, availableParallelism());
  const result = await library
    .sweep(points, seeds, { cores, onResult: () => bar.increment() })
    .finally(() => bar.stop());
  if (flags.csv !== undefined) writeOutput(flags.csv, library.sweepCsv(result));
  console.log(flags.json ? JSON.stringify(result, null, 2) : sweepText(result));
}

/** A long sweep should not end in a file that cannot be written. */
function checkWritable(file: string): void {
  try {
    const existing = checkOutput(file);
    if (existing?.isDirectory()) throw new InputError(`${file} is a folder. Give --csv the name of a file.`);
    if (!existing) accessSync(dirname(file), constants.W_OK);
  } catch (error) {
    throw fileError(error, "write", file);
  }
}

/** It draws only if standard error is a terminal. */
function startProgressBar(runs: number): Progress.SingleBar {
  // eslint-disable-next-line @typescript-eslint/no-require-imports
  const { SingleBar } = require("cli-progress") as typeof Progress;
  const format = "{bar} {value}/{total} runs, {eta_formatted} left";
  const bar = new SingleBar({ format, clearOnComplete: true, linewrap: true, etaBuffer: 200 });
  bar.start(runs, 0);
  return bar;
}

function sweepText({ points }: Sweep.Sweep): string {
  const { tableText } = lazy<typeof Results>("toolchain/cli/results");
  const shown = ({ mean, ci95 }: Estimate, decimals: number, scale = 1): string =>
    [mean, ...(ci95 === null ? [] : [ci95])].map((value) => (value * scale).toFixed(decimals)).join(" ± ");
  const head = [
    "energy (J)",
    "over the floor",
    "killing rate (%)",
    "lost Mcycles",
    "fairness",
    "over lost jobs",
  ];
  const energyDecimals = Math.min(9, Math.max(0, 3 - Math.floor(Math.log10(points[0].energyJ.mean))));
  const rows = points.map((point) => [
    ...Object.values(point.varied).map(String),
    shown(point.energyJ, energyDecimals),
    shown(point.energyOverFloor, 3),
    shown(point.killingRate, 3, 100),
    shown(point.lostCycles, 2, 1e-6),
    shown(point.fairnessAllJobs, 3),
    shown(point.fairnessLostJobs, 2),
  ]);
  const { seeds, varied } = points[0];
  const method =
    seeds > 1 ? `Means over ${seeds} seeds, with 95% confidence intervals.` : "One run at each point.";
  return `${tableText([...Object.keys(varied), ...head], rows)}\n\n${method} Energy is modelled.`;
}
