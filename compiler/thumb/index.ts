/** Compiles board code to Thumb-2 for a Cortex-M4F. docs/internals/machine-code.md describes the subset and the stages. */
import { dirname } from "node:path";
import type { Links } from "../kernel/bundle";
import { emit, type MachineCode } from "./emit";
import { optimise } from "./optimise";
import { readProgram } from "../subset";

export type { MachineCode };

/**
 * `entryPath` and the modules in `links` are absolute, or from the project's root.
 * `startUp` names the exported functions that are not needed for long.
 */
export function compileToThumb(entryPath: string, links: Links = {}, startUp: string[] = []): MachineCode {
  const exports = readProgram(
    dirname(require.resolve("espruino-dvs/package.json")),
    entryPath,
    links,
    startUp,
  );
  return emit(optimise([...exports.entries.values()]), exports);
}
