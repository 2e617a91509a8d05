/** The back end: from the IR of `ir.ts` to Thumb-2 for a Cortex-M4F. */
import { emit, type MachineCode } from "./emit";
import type { Exports } from "./ir";
import { optimise } from "./optimise";

export type { MachineCode };

/** It rewrites the routines, so each can be compiled only once. */
export function compileRoutines(exports: Exports): MachineCode {
  return emit(optimise([...exports.entries.values()]), exports);
}
