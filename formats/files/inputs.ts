/** The files that the running command has read, so that none of its outputs can replace one. */
import { realpathSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";

let inputs: Set<string> | undefined;

/** A command is one process. A program that calls many as functions may well rewrite what it has read. */
export function startNotingInputs(): void {
  inputs = new Set(["/dev/stdin"]);
}

/** The readers of this folder call it themselves. The file need not exist: one that is looked for counts. */
export function noteInput(file: string): void {
  inputs?.add(file);
}

/** The name under which `file` is an input: one that was noted, or one of `others`. */
export function inputAt(file: string, others: readonly string[]): string | undefined {
  const wanted = identity(file);
  return wanted && [...others, ...(inputs ?? [])].find((input) => identity(input) === wanted);
}

/** The same through links and any spelling. A device or a pipe has none, since writing to it loses nothing. */
function identity(file: string): string | undefined {
  try {
    const found = statSync(file, { bigint: true, throwIfNoEntry: false });
    if (found) return found.isFile() ? `${found.dev}:${found.ino}` : undefined;
    return join(realpathSync(dirname(resolve(file))), basename(file));
  } catch {
    return undefined;
  }
}
