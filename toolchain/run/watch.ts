/** `dvs run --watch`: runs again whenever one of the app's files is saved. */
import { existsSync, type FSWatcher, watch } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { preProcessFile, sys } from "typescript";

/** An editor may save in several steps. */
const SETTLE_MS = 50;
const ENDINGS = ["", ".ts", ".js", ".json", "/index.ts", "/index.js"];

/** Resolves when `signal` aborts. `run` must not throw. `others` are watched too, whether they exist or not. */
export async function rerunOnSave(
  app: string,
  others: readonly string[],
  run: () => Promise<void>,
  signal?: AbortSignal,
): Promise<void> {
  while (!signal?.aborted) {
    // Watching starts before the run, so that a save during it is not missed.
    const saved = nextSave([...filesOf(resolve(app)), ...others.map((file) => resolve(file))], signal);
    await run();
    await saved;
  }
}

/** The file, and every file that it imports or would import if it existed. */
function filesOf(file: string, found = new Set<string>(), appFolder = dirname(file)): Set<string> {
  if (found.has(file)) return found;
  found.add(file);
  for (const { fileName } of preProcessFile(sys.readFile(file) ?? "", true, true).importedFiles) {
    const path = fileName.startsWith(".")
      ? resolve(dirname(file), fileName)
      : join(appFolder, "modules", fileName);
    for (const ending of ENDINGS) filesOf(path.replace(/\.js$/, "") + ending, found, appFolder);
  }
  return found;
}

/** It watches folders, because many editors save by putting a new file in the old one's place. */
function nextSave(files: readonly string[], signal?: AbortSignal): Promise<void> {
  return new Promise((done) => {
    let settling: NodeJS.Timeout | undefined;
    const finish = (): void => {
      clearTimeout(settling);
      watchers.forEach((watcher) => watcher.close());
      signal?.removeEventListener("abort", finish);
      done();
    };
    const folders = [...new Set(files.map((file) => dirname(file)))].filter((folder) => existsSync(folder));
    const watchers: FSWatcher[] = folders.map((folder) =>
      watch(folder, (_, name) => {
        if (name !== null && !files.includes(join(folder, name))) return;
        clearTimeout(settling);
        settling = setTimeout(finish, SETTLE_MS);
      }),
    );
    signal?.addEventListener("abort", finish);
  });
}
