import type { Command } from "commander";
import { InputError } from "../../../formats/input-error";
import type * as Output from "../../../formats/files/output";
import type * as LogFile from "../../../formats/frame-log-file";
import type * as ProfileFile from "../../../formats/profile-file";
import { Ledger } from "../../report/ledger";
import type * as Steps from "../../report/next-steps";
import type * as Advice from "../../run/advice";
import type * as RunApp from "../../run/run-app";
import { FaultyJobs } from "../../run/strict";
import type * as Watch from "../../run/watch";
import { addEmulatorOptions, chosenFirmware, type EmulatorFlags } from "../emulator-options";
import { lazy } from "../lazy";
import type * as Results from "../results";

interface RunFlags extends EmulatorFlags {
  profile?: string;
  log?: string;
  vcd?: string;
  screen?: string;
  json?: boolean;
  strict?: boolean;
  advice?: boolean;
  usb?: boolean;
  watch?: boolean;
}

const AWAKE_ON_USB =
  "The firmware never sleeps while a USB host reads. For the energy on a battery, leave out --usb.";

export function register(program: Command): void {
  const command = program
    .command("run")
    .description("run an app on an emulated board")
    .argument("<app>", "the app's TypeScript file");
  addEmulatorOptions(command, 20)
    .option("--profile <file>", "plan from this profile (default: APP.profile.json, if there is one)")
    .option("--log <file>", "write every frame, as JSON Lines")
    .option("--vcd <file>", "write the pins, the running task and the clock speed, for PulseView or GTKWave")
    .option("--screen <file>", "write what the app's Graphics buffer holds at the end, as PNG")
    .option("--json", "print the summary as JSON; the app's output goes to standard error")
    .option("--strict", "exit with status 1 if a job was lost or threw")
    .option("--advice", "try other settings afterwards, even in a long run or with --watch")
    .option("--no-advice", "try none, which saves a run for each")
    .option("--usb", "attach a USB host that reads the console, as when the board is plugged into a computer")
    .option("--watch", "run again whenever a file of the app is saved")
    .addHelpText("after", "\nExample:\n  dvs run examples/sensor-logger.ts --frames 40 --log run.jsonl")
    .action((app: string, flags: RunFlags) => (flags.watch ? keepRunning(app, flags) : run(app, flags)));
}

function filesRead(app: string, flags: RunFlags): string[] {
  const { besideApp } = lazy<typeof RunApp>("toolchain/run/run-app");
  return [app, flags.inputs ?? besideApp(app, "inputs"), flags.profile ?? besideApp(app, "profile")];
}

async function run(app: string, flags: RunFlags): Promise<void> {
  const { printable, printSummary } = lazy<typeof Results>("toolchain/cli/results");
  const profile = flags.profile
    ? lazy<typeof ProfileFile>("formats/profile-file").readProfile(flags.profile)
    : undefined;
  lazy<typeof Output>("formats/files/output").checkOutputs(
    [flags.log, flags.vcd, flags.screen],
    filesRead(app, flags),
  );
  const log = flags.log
    ? lazy<typeof LogFile>("formats/frame-log-file").openFrameLog(flags.log, filesRead(app, flags), app)
    : undefined;
  const ledger = new Ledger();
  const faults = new FaultyJobs();
  try {
    const result = await lazy<typeof RunApp>("toolchain/run/run-app").runApp(app, {
      frames: flags.frames,
      seed: flags.seed,
      usb: flags.usb,
      firmware: chosenFirmware(flags),
      inputsFile: flags.inputs,
      profile,
      record: { vcd: flags.vcd, screen: flags.screen },
      onLine(line) {
        log?.write(line);
        ledger.add(line);
        faults.add(line);
      },
      onOutput: (line) =>
        (flags.json ? console.error : console.log)(line.split("\t").map(printable).join("\t")),
      onNotice: (sentence) => console.error(`dvs: ${printable(sentence)}`),
    });
    const { summary, failure } = result;
    if (summary.frames > 0) printSummary(summary, flags.json);
    if (flags.usb && !failure) console.error(`dvs: ${AWAKE_ON_USB}`);
    const isHeard = !flags.json || log !== undefined;
    if (!failure && isHeard && (flags.advice ?? !(flags.watch || flags.usb))) {
      const advice = await lazy<typeof Advice>("toolchain/run/advice").adviceOnRun(
        result,
        ledger,
        flags.advice,
      );
      log?.write(advice);
      const { title, items } = lazy<typeof Steps>("toolchain/report/next-steps").adviceText(advice);
      if (!flags.json)
        console.log([`\n${title}:`, ...items.map((item) => `- ${printable(item)}`)].join("\n"));
    }
    const fault = failure ?? (flags.strict ? faults.verdict(summary) : undefined);
    if (fault) throw new Error(printable(fault));
  } finally {
    log?.close();
  }
}

function keepRunning(app: string, flags: RunFlags): Promise<void> {
  if (flags.json)
    throw new InputError("--json prints one value, and --watch runs many times. Drop one, or use --log.");
  return lazy<typeof Watch>("toolchain/run/watch").rerunOnSave(app, filesRead(app, flags), async () => {
    await run(app, flags).catch((error: Error) => console.error(`dvs: ${error.message}`));
    console.error(`dvs: Waiting for a change to ${app}. Ctrl-C ends.`);
  });
}
