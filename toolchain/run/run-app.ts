/** `dvs run`: builds an app and runs it on the emulator. */
import { existsSync } from "node:fs";
import { isHeader } from "../../formats/frame-log";
import type { Change } from "../build/app-settings";
import { type AppBuild, type Build, buildApp } from "../build/build";
import { chosenOptions } from "../simulate/simulate";
import { withFastLink } from "./fast-link";
import { type FirmwareChoice, firmwareFor } from "./firmware-choice";
import { checkInputs, readInputs } from "./inputs-file";
import type { Profile } from "../../formats/profile-file";
import { profileOnEmulator } from "./profile-on-emulator";
import { runBuild, type RunOptions, type RunResult } from "./run-build";

export interface RunAppOptions extends Omit<RunOptions, "inputs" | "frames" | "image"> {
  frames: number | ((build: Build) => number);
  firmware?: FirmwareChoice;
  /** By default APP.inputs.json, if it lies beside the app. */
  inputsFile?: string;
  /** What such a file holds, in place of one. */
  script?: object;
  /** By default APP.profile.json, if it lies beside the app. */
  profile?: Profile;
}

export interface AppRun extends RunResult, Pick<AppBuild, "compilable"> {
  /** The same frames and inputs with other settings, in silence. Undefined if the build refuses them. */
  rerun(change: Change, onLine: RunOptions["onLine"]): Promise<RunResult | undefined>;
}

export async function runApp(file: string, options: RunAppOptions): Promise<AppRun> {
  const { build, ...setting } = await prepareRun(file, options);
  const frames = typeof options.frames === "number" ? options.frames : options.frames(build);
  const onLine: RunOptions["onLine"] = (line) =>
    options.onLine?.(isHeader(line) ? { ...line, policy: chosenOptions(build.policy) } : line);
  return {
    ...runBuild(build, { ...options, ...setting, frames, onLine }),
    compilable: build.compilable,
    async rerun(change, onLine) {
      const variant = await build.variant(change);
      return (
        variant && runBuild(variant, { ...setting, seed: options.seed, usb: options.usb, frames, onLine })
      );
    },
  };
}

/** The app's build, and what it runs on and with. A user's test gets the same as `dvs run`. */
export async function prepareRun(
  file: string,
  options: Omit<RunAppOptions, "frames">,
): Promise<{ build: AppBuild } & Pick<RunOptions, "inputs" | "image">> {
  const { firmware } = options;
  const usual = besideApp(file, "inputs");
  const inputsFile =
    options.inputsFile ?? (options.script === undefined && existsSync(usual) ? usual : undefined);
  const build = await buildApp(file, {
    forEmulator: true,
    revise: withFastLink,
    profile: options.profile,
    onWaiting: process.stderr.isTTY ? options.onNotice : undefined,
    profileOnEmulator: (roomy) => profileOnEmulator(roomy, { firmware }),
  });
  const image = firmwareFor(build.board, firmware, options.onNotice);
  const inputs =
    inputsFile === undefined
      ? checkInputs(options.script ?? {}, build.board)
      : readInputs(inputsFile, build.board);
  for (const notice of build.notices) options.onNotice?.(notice);
  if (inputsFile !== options.inputsFile) options.onNotice?.(`Inputs from ${inputsFile}.`);
  if (image && firmware?.isStanding)
    options.onNotice?.(
      `Running the firmware ${image.file}, which ESPRUINO_FIRMWARE names. --model runs the model.`,
    );
  return { build, inputs, image };
}

export function besideApp(file: string, kind: "inputs" | "profile"): string {
  return file.replace(/(\.\w+)?$/, `.${kind}.json`);
}
