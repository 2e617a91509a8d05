/* From an app's files to one script, with its settings and what it uses of the board. */
import { statSync } from "node:fs";
import { dirname } from "node:path";
import type * as t from "@babel/types";
import { resolveBoard } from "../../../formats/board-file";
import { InputError } from "../../../formats/input-error";
import { type Firmware, FIRMWARES, firmwaresOf, globalsOf, modulesOf } from "../../../hal/boards/facts";
import type { Marks } from "../../syntax/marks";
import type { KeptName } from "../../syntax/kept";
import { type Bundle, bundleApp, type BundleChoices } from "./bundle";
import { namesSoughtGlobally, shareKeptNames, takeKeptNames } from "./kept-names";
import { readSettings } from "./settings";
import { SourceFiles } from "./source-files";
import { unwrapModule } from "./task-table";
import { checkTypes } from "./type-check";
import { findUses, type Use } from "../../analysis/uses";

export interface AppSource {
  file: string;
  /** What was given to `defineApp`, as plain data. Each task's `run` is `true` if it is a function. */
  settings: unknown;
  runs: Marks["runs"];
  /** The app with its imports, as one script. */
  script: t.File;
  /** The script's variable that holds the app. */
  appName: string;
  /** The script's variables that keep their names on the board. */
  kept: Map<string, KeptName>;
  uses: Use[];
  /** The modules that are part of the script, by the names that `require` was given. */
  bundledModules: string[];
  /** Sentences, each with file and line, on what differs from plain Espruino. */
  warnings: string[];
  filesRead: string[];
  /** The same app, less what only the console could reach. */
  withoutConsoleCode(): Promise<AppSource>;
}

interface Reading extends Bundle, Pick<AppSource, "appName" | "kept"> {}

export async function readApp(file: string): Promise<AppSource> {
  if (!statSync(file, { throwIfNoEntry: false })?.isFile())
    throw new InputError(`${file}: there is no such file. Give the path of the app's .ts file.`);
  const files = new SourceFiles();
  files.textOf(file);
  const mistyped = checkTypes(file, files);
  const read = async (choices: BundleChoices): Promise<Reading> => {
    const bundle = await bundleApp(file, files, choices);
    const kept = takeKeptNames(bundle.script.program);
    const appName = unwrapModule(bundle.script, file);
    kept.delete(appName);
    return { ...bundle, appName, kept };
  };

  // What to bundle and to keep depends on the board, and it takes a bundle to find out which that is.
  const first = await read({ builtInModules: [], keeps: ({ isForConsole }) => isForConsole });
  const { settings, runs } = readSettings(first.script, first.appName, file);
  const firmwares = firmwaresNamedBy(settings, file);
  const reserved = new Set((firmwares.length > 0 ? firmwares : FIRMWARES).flatMap(globalsOf));
  const sought = namesSoughtGlobally(first.script);
  const builtInModules = firmwares
    .flatMap(modulesOf)
    .filter((name) => firmwares.every((each) => modulesOf(each).includes(name)));

  const hidden = first.declared
    .filter(
      ({ name, isForConsole, isFunction }) =>
        reserved.has(name) && isForConsole && (isFunction || sought.has(name)),
    )
    .map(
      ({ name, place }) =>
        `${place}: the board has a ${name} of its own, and that is what the console, other files and code in strings get. Rename yours.`,
    );

  const finish = async (forConsole: boolean): Promise<AppSource> => {
    const keeps: BundleChoices["keeps"] = ({ name, isForConsole }) =>
      !reserved.has(name) && (sought.has(name) || (forConsole && isForConsole));
    const isSame =
      forConsole &&
      first.declared.every((each) => keeps(each) === each.isForConsole) &&
      !first.bundledModules.some((name) => builtInModules.includes(name));
    const { script, appName, kept, bundledModules } = isSame ? first : await read({ builtInModules, keeps });
    const warnings = [...mistyped, ...hidden, ...shareKeptNames(script, kept)];
    return {
      file,
      settings,
      runs,
      script,
      appName,
      kept,
      uses: findUses(script, appName, kept),
      bundledModules,
      warnings,
      filesRead: files.paths,
      withoutConsoleCode: () => finish(false),
    };
  };
  return finish(true);
}

/** None for a board that cannot be found. That is reported with the other faults of the settings. */
function firmwaresNamedBy(settings: unknown, file: string): Firmware[] {
  try {
    return firmwaresOf(
      resolveBoard(String((settings as { board?: unknown } | undefined)?.board), dirname(file)),
    );
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}
