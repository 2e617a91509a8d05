/** What the build expects of each task, from its `wcec`, a profile, or a run on the emulator. */
import { existsSync } from "node:fs";
import { InputError } from "../../formats/input-error";
import { quoted } from "../../formats/files/text";
import { worstOf } from "../../planner/distribution";
import { type Profile, readProfile } from "../../formats/profile-file";
import type { AppSettings } from "./app-settings";

export interface Expectation {
  worstCycles: number;
  samples: number[];
  /** False if the samples are only a guess from the worst case. */
  measured: boolean;
  /** Where the worst case comes from. */
  source: keyof typeof SOURCE_WORDS;
}

export const SOURCE_WORDS = {
  wcec: "by its wcec.",
  profile: "in the profile. If that job was a runaway, take it out of the profile.",
  emulator: "on the emulator. If it may be stopped unfinished, give it a wcec that fits.",
};
/** The emulator may be this far below a board. */
const EMULATOR_MARGIN = 1.2;
/** With only a worst case to go on, jobs are taken to spread evenly over its upper half. */
const GUESSED_SHARES = [0.5, 0.6, 0.7, 0.8, 0.9, 1];

export function profileBeside(appFile: string, notices: string[]): Profile {
  const file = appFile.replace(/(\.[cm]?[jt]s)?$/, ".profile.json");
  if (!existsSync(file)) return {};
  notices.push(`Planned from ${file}.`);
  return readProfile(file);
}

export function unknownTasks(app: AppSettings, profile: Profile): string[] {
  return app.tasks.filter(({ name, wcec }) => !wcec && !Object.hasOwn(profile, name)).map(({ name }) => name);
}

export function expectationsOf(
  file: string,
  app: AppSettings,
  profile: Profile,
  emulated: Profile,
  notices: string[],
): Expectation[] {
  return app.tasks.map(({ name, wcec }) => {
    if (Object.hasOwn(profile, name)) {
      const samples = profile[name];
      const longest = worstOf(samples);
      if (wcec && longest > wcec)
        notices.push(
          `The profile shows ${quoted(name)} taking ${longest} cycles, so that replaces its wcec of ${wcec}.`,
        );
      return {
        worstCycles: Math.ceil(Math.max(wcec ?? 0, longest)),
        samples,
        measured: true,
        source: longest > (wcec ?? 0) ? "profile" : "wcec",
      };
    }
    if (wcec)
      return {
        worstCycles: Math.ceil(wcec),
        samples: GUESSED_SHARES.map((share) => share * wcec),
        measured: false,
        source: "wcec",
      };
    if (Object.hasOwn(emulated, name)) return emulatedExpectation(emulated[name]);
    throw new InputError(
      `${file}: nothing is known of how long the task ${quoted(name)} takes. Give it a wcec, in cycles.`,
    );
  });
}

export function emulatedExpectation(samples: number[]): Expectation {
  return {
    worstCycles: Math.ceil(worstOf(samples) * EMULATOR_MARGIN),
    samples,
    measured: true,
    source: "emulator",
  };
}
