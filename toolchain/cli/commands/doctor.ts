import { type Command, Option } from "commander";
import { existsSync } from "node:fs";
import type { Costs } from "../../../hal/description";
import type * as BoardFile from "../../../formats/board-file";
import type * as Output from "../../../formats/files/output";
import type * as Doctor from "../../link/doctor";
import type * as Progress from "../../link/progress";
import { lazy } from "../lazy";
import { addConsoleOptions, linkFromFlags, type PortFlags } from "../port-options";
import type * as Results from "../results";

interface DoctorFlags extends PortFlags {
  board?: string;
  kernel?: "native" | "interpreted";
  jit?: "on" | "off";
  output?: string;
  json?: boolean;
}

export function register(program: Command): void {
  addConsoleOptions(
    program.command("doctor").description("check the HAL on a board, and measure its overheads"),
  )
    .option("--board <name|file>", "the description to start from (default: the built-in one for this board)")
    .addOption(
      new Option("--kernel <choice>", '"interpreted" examines the safe mode of a Pico or a WiFi').choices([
        "native",
        "interpreted",
      ]),
    )
    .addOption(
      new Option("--jit <choice>", '"off" is the older spelling of --kernel interpreted').choices([
        "on",
        "off",
      ]),
    )
    .option(
      "-o, --output <file>",
      "the board file to write (default: board.json, or board-2.json if that is taken)",
    )
    .option("--json", "print the result as JSON")
    .addHelpText("after", "\nExample:\n  dvs doctor --port /dev/ttyUSB0 -o my-pico.json")
    .action(doctor);
}

async function doctor(flags: DoctorFlags): Promise<void> {
  const { boardFileText, resolveBoard } = lazy<typeof BoardFile>("formats/board-file");
  const { checkOutput, writeOutput } = lazy<typeof Output>("formats/files/output");
  const board = flags.board === undefined ? undefined : resolveBoard(flags.board);
  const output = flags.output ?? unusedName();
  checkOutput(output, flags.board === undefined ? [] : [flags.board]);
  const link = await linkFromFlags(flags);
  const { examineBoard } = lazy<typeof Doctor>("toolchain/link/doctor");
  const diagnosis = await lazy<typeof Progress>("toolchain/link/progress").withProgress((onProgress) =>
    examineBoard({ ...link, board, kernel: flags.kernel, jit: flags.jit, onStep: console.error, onProgress }),
  );

  const { described, measured, ...rest } = diagnosis;
  const costs = { ...described.costs, ...measured };
  // The findings come first, so that a file that cannot be written does not lose them.
  console.log(
    flags.json ? JSON.stringify({ version: 1, ...rest, measured, output }) : diagnosisText(diagnosis),
  );
  writeOutput(output, boardFileText({ ...described, costs }));
  console.error(
    `Wrote ${output}. Use it as an app's board; its power figures are still those of "${described.name}".`,
  );

  const failed = diagnosis.checks.filter(({ verdict }) => verdict === "failed").length;
  if (failed > 0) throw new Error(`${failed} of the checks failed, so deadlines may not hold on this board.`);
}

function unusedName(count = 1): string {
  const name = count === 1 ? "board.json" : `board-${count}.json`;
  return existsSync(name) ? unusedName(count + 1) : name;
}

function diagnosisText({ boardId, firmware, checks, described, measured }: Doctor.Diagnosis): string {
  const { printable, tableText } = lazy<typeof Results>("toolchain/cli/results");
  const figure = (value: number | undefined): string =>
    value?.toLocaleString("en-US", { maximumSignificantDigits: 3 }) ?? "not measured";
  const costs = Object.entries(described.costs).map(([name, value]) => [
    name,
    figure(value),
    figure(measured[name as keyof Costs]),
  ]);
  return [
    printable(`${boardId}, firmware ${firmware}`),
    ...checks.map(({ name, verdict, detail }) =>
      printable(`  ${verdict.padEnd(7)}  ${name}${detail && `: ${detail}`}`),
    ),
    "",
    tableText(["cost", "described", "measured"], costs),
  ].join("\n");
}
