import { noteInput } from "../../formats/files/inputs";
import type * as Compiler from "../build/build";
import type * as ProfileFile from "../../formats/profile-file";
import type * as Profiler from "../run/profile-on-emulator";
import { chosenFirmware } from "./emulator-options";
import { lazy } from "./lazy";
import type * as Results from "./results";

/** Builds an app as every command does that is meant for a board, so that all get the same build id. */
export async function buildForBoard(app: string, profileFile?: string): Promise<Compiler.Build> {
  const { printable } = lazy<typeof Results>("toolchain/cli/results");
  const tell = (sentence: string): void => console.error(`dvs: ${printable(sentence)}`);
  // An output under one of these names would be read by the next command, even if this one passes it over.
  for (const kind of ["profile", "inputs"]) noteInput(app.replace(/(\.\w+)?$/, `.${kind}.json`));
  const build = await lazy<typeof Compiler>("toolchain/build/build").buildApp(app, {
    profile:
      profileFile === undefined
        ? undefined
        : lazy<typeof ProfileFile>("formats/profile-file").readProfile(profileFile),
    onWaiting: process.stderr.isTTY ? tell : undefined,
    profileOnEmulator: (roomy) =>
      lazy<typeof Profiler>("toolchain/run/profile-on-emulator").profileOnEmulator(roomy, {
        firmware: chosenFirmware({}),
      }),
  });
  build.notices.forEach(tell);
  return build;
}
