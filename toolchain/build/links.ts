import { bootBaudOf } from "../../hal/description";
import type { CompiledTasks } from "../../compiler/tasks";
import type { Policy } from "../../firmware/policy";
import type { app as LinkedApp } from "../../firmware/runtime/board-setup";
import type { AppSettings } from "./app-settings";
import { cached } from "./cache";
import { bundleBoardCode, type Links } from "../../compiler/kernel/bundle";
import { specialise } from "../../compiler/kernel/specialise";

/** A kernel's part of a bundle. */
export interface KernelCode {
  /** Runs before the app. */
  prelude: string;
  /** Runs after it. `edit` is given the text that holds the about record, and may not change its length. */
  codeWith(edit: (text: string) => string, printable: boolean): string;
  /** About how many variable blocks it keeps. */
  blocks: number;
}

export function baudOf({ board, baud }: Pick<AppSettings, "board" | "baud">): number {
  return baud ?? bootBaudOf(board);
}

/** A suspended job goes on in the time that other tasks leave. A task that is alone needs no code for that. */
export function linkedPolicy({ policy, tasks }: AppSettings): Policy {
  return tasks.length === 1 ? { ...policy, overrun: "kill" } : policy;
}

export function linkedApp({ tasks }: AppSettings, { facts, machineCode }: CompiledTasks): typeof LinkedApp {
  const { asksIfKilled, defersStops, countsStack, resumes, controlsRates, usesPromises, mayLeak } = facts;
  const taskNames = tasks.map(({ name }) => name);
  const hasMachineCode = machineCode !== undefined;
  return {
    taskNames,
    hasMachineCode,
    asksIfKilled,
    defersStops,
    countsStack,
    resumes,
    controlsRates,
    usesPromises,
    mayLeak,
  };
}

/** One statement on one line, which starts the code of `entry`. */
export async function compileBoardCode(entry: string, links: Links): Promise<string> {
  const { code, marks } = await bundleBoardCode(entry, links);
  return cached(["specialised", entry, code], () => specialise(code, marks));
}
