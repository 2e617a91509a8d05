/** `dvs run`: builds an app and runs it on the emulator. */
import { existsSync } from "node:fs";
import { type Build, buildApp } from "../build/build";
import { readInputs } from "./inputs-file";
import type { Profile } from "../../formats/profile-file";
import { profileOnEmulator } from "./profile-on-emulator";
import { runBuild, type RunOptions, type RunResult } from "./run-build";

export interface RunAppOptions extends Omit<RunOptions, "inputs" | "frames"> {
  frames: number | ((build: Build) => number);
  /** By default APP.inputs.json, if it lies beside the app. */
  inputsFile?: string;
  /** By default APP.profile.json, if it lies beside the app. */
  profile?: Profile;
}

export async function runApp(file: string, options: RunAppOptions): Promise<RunResult> {
  const usual = besideApp(file, "inputs");
  const inputsFile = options.inputsFile ?? (existsSync(usual) ? usual : undefined);
  const build = await buildApp(file, { forEmulator: true, profile: options.profile, profileOnEmulator });
  const inputs = inputsFile === undefined ? undefined : readInputs(inputsFile, build.board);
  for (const notice of build.notices) options.onNotice?.(notice);
  if (inputsFile !== options.inputsFile) options.onNotice?.(`Inputs from ${inputsFile}.`);
  const frames = typeof options.frames === "number" ? options.frames : options.frames(build);
  return runBuild(build, { ...options, frames, inputs });
}

export function besideApp(file: string, kind: "inputs" | "profile"): string {
  return file.replace(/(\.\w+)?$/, `.${kind}.json`);
}
