import { type Command, InvalidArgumentError, Option } from "commander";
import type { FrameRange } from "../../report/collect";
import type * as Report from "../../report/report";
import { lazy } from "../lazy";

interface Flags {
  output?: string;
  format?: Report.ReportFormat;
  frames?: FrameRange;
  battery?: number;
  volts?: number;
  extraCurrent?: number;
  json?: boolean;
}

const DEFAULT_OUTPUTS = { html: "report.html", chrome: "report.json", csv: "report.csv" };

export function register(program: Command): void {
  program
    .command("report")
    .description("turn a frame log into an offline page, a Chrome trace or CSV")
    .argument("<log>", "a frame log, from --log of sim, run or log")
    .option(
      "-o, --output <file>",
      "what to write: .html, .json (Chrome trace) or .csv (default: report.html)",
    )
    .addOption(
      new Option("--format <format>", "overrides the output's extension").choices(
        Object.keys(DEFAULT_OUTPUTS),
      ),
    )
    .option("--frames <first-last>", "only these frame numbers, such as 1000-1999 or 5000-", parseRange)
    .option("--battery <mAh>", "the battery's capacity (default: 1000mAh)", amount("mAh", "225mAh"))
    .option("--volts <V>", "the voltage at which that capacity counts (default: 3.3)", amount("V", "3.7"))
    .option(
      "--extra-current <mA>",
      "what the board draws besides its chip (default: 0)",
      amount("mA", "6mA", 0),
    )
    .option("--json", "print the result as JSON")
    .addHelpText("after", "\nExample:\n  dvs report run.jsonl -o report.html --battery 225mAh")
    .action((log: string, flags: Flags) => {
      const { format, frames, battery, volts, output = DEFAULT_OUTPUTS[format ?? "html"] } = flags;
      const { writeReport } = lazy<typeof Report>("toolchain/report/report");
      const { warnings, ...result } = writeReport(log, output, {
        format,
        frames,
        batteryMilliampHours: battery,
        batteryVolts: volts,
        extraMilliamps: flags.extraCurrent,
      });
      for (const warning of warnings) console.error(`dvs: ${warning}`);
      console.log(
        flags.json
          ? JSON.stringify({ version: 1, output, ...result })
          : `Wrote ${output} (frames: ${result.frames}, jobs: ${result.jobs}, lost: ${result.lost}${result.failed ? `, threw: ${result.failed}` : ""}).`,
      );
    });
}

function parseRange(text: string): FrameRange {
  const [, first, last] = /^(\d+)-(\d*)$/.exec(text) ?? [];
  const range = [Number(first), last ? Number(last) : Infinity] as const;
  if (range[0] <= range[1]) return range;
  throw new InvalidArgumentError("Give the first and the last frame, such as 1000-1999.");
}

function amount(unit: string, example: string, least = Number.MIN_VALUE): (text: string) => number {
  return (text) => {
    const value = Number(text.replace(new RegExp(`${unit}$`, "i"), ""));
    if (text.trim() !== "" && value >= least && Number.isFinite(value)) return value;
    throw new InvalidArgumentError(
      `Give a number of ${unit}${least > 0 ? " above 0" : ""}, such as ${example}.`,
    );
  };
}
