import { existsSync } from "node:fs";
import type { Command } from "commander";
import { InputError } from "../../../formats/input-error";
import type * as Text from "../../../formats/files/text";
import type * as Profiler from "../../run/profile";
import type * as ProfileFile from "../../../formats/profile-file";
import type * as RunApp from "../../run/run-app";
import { addEmulatorOptions, chosenFirmware, type EmulatorFlags } from "../emulator-options";
import { lazy } from "../lazy";
import type * as Results from "../results";

interface ProfileFlags extends Omit<EmulatorFlags, "frames"> {
  frames?: number;
  output?: string;
}

const EXAMPLES = `
Examples:
  dvs profile app.ts --frames 200
  dvs profile board.jsonl -o app.profile.json`;

export function register(program: Command): void {
  const command = program
    .command("profile")
    .description("measure each task's cycles, for the build to plan from")
    .argument("<source>", "an app to run on the emulator, a frame log, or a terminal's capture of a board")
    .option("-o, --output <file>", "the profile to write (default: SOURCE.profile.json)");
  addEmulatorOptions(command, "100, or up to 10000 to see three jobs of each task")
    .addHelpText("after", EXAMPLES)
    .action(profile);
}

async function profile(source: string, flags: ProfileFlags, command: Command): Promise<void> {
  const { besideApp } = lazy<typeof RunApp>("toolchain/run/run-app");
  const { profileText } = lazy<typeof ProfileFile>("formats/profile-file");
  const output = flags.output ?? besideApp(source, "profile");
  const measured = await measure(source, flags, command);
  const inputs = [source, flags.inputs ?? besideApp(source, "inputs")];
  lazy<typeof Text>("formats/files/text").writeOutput(output, profileText(measured), inputs);
  console.log(`${overview(measured)}\n\nWrote ${output}, from ${measured.frames} frames.`);
  for (const { name, cycles } of measured.tasks) {
    if (cycles.length === 0)
      console.error(
        `dvs: No job of ${JSON.stringify(name)} ran to its end, so a build will not plan it from this profile. Run or record more frames, or longer ones, or give it a wcec.`,
      );
  }
  if (!existsSync(output.replace(/(\.profile\.json)?$/, ".ts")))
    console.log(`To plan from it, give --profile ${output}, or keep it beside the app as APP.profile.json.`);
}

async function measure(
  source: string,
  flags: ProfileFlags,
  command: Command,
): Promise<ProfileFile.Measurements> {
  const { profileApp, profileRecording } = lazy<typeof Profiler>("toolchain/run/profile");
  const { printable } = lazy<typeof Results>("toolchain/cli/results");
  if (/\.[cm]?[jt]s$/i.test(source)) {
    const onNotice = (sentence: string): void => console.error(`dvs: ${printable(sentence)}`);
    return profileApp(source, {
      frames: flags.frames,
      seed: flags.seed,
      inputsFile: flags.inputs,
      firmware: chosenFirmware(flags),
      onNotice,
    });
  }
  const stray = ["frames", "inputs", "seed", "firmware", "model"].find(
    (name) => command.getOptionValueSource(name) === "cli",
  );
  if (stray)
    throw new InputError(`--${stray} is for running an app, and ${source} is a recording. Leave it out.`);
  return profileRecording(source);
}

function overview({ tasks }: ProfileFile.Measurements): string {
  const figure = (cycles: number | undefined): string => cycles?.toLocaleString("en-US") ?? "-";
  const rows = tasks.map(({ name, cycles, atLeast }) => {
    const sorted = cycles.toSorted((a, b) => a - b);
    const longestCut = atLeast.toSorted((a, b) => a - b).at(-1);
    return [
      name,
      ...[cycles.length, sorted[sorted.length >> 1], sorted.at(-1), atLeast.length, longestCut].map(figure),
    ];
  });
  const head = ["task", "finished", "median cycles", "worst", "cut short", "longest of those"];
  return lazy<typeof Results>("toolchain/cli/results").tableText(head, rows);
}
