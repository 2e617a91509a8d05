import { bootBaudOf } from "../../hal/description";
import type { AppSettings } from "./app-settings";
import { cached } from "./cache";
import { bundleBoardCode, type Links } from "../../compiler/kernel/bundle";
import { specialise } from "../../compiler/kernel/specialise";

/** A kernel's part of a bundle. */
export interface KernelCode {
  /** Runs before the app. */
  prelude: string;
  /** Runs after it. `edit` is given the text that holds the about record, and may not change its length. */
  codeWith(edit: (text: string) => string): string;
}

export function baudOf({ board, baud }: Pick<AppSettings, "board" | "baud">): number {
  return baud ?? bootBaudOf(board);
}

/** One statement on one line, which starts the code of `entry`. */
export async function compileBoardCode(entry: string, links: Links): Promise<string> {
  const { code, marks } = await bundleBoardCode(entry, links);
  return cached(["specialised", entry, code], () => specialise(code, marks));
}
