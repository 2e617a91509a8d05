/** `$P`. A plan arrives as 32-bit floats: its worst cases, its first steps, then its steps. */
import type { Espruino } from "../../hal/espruino/built-ins";
import { taskSet } from "../kernel/setup";

declare const E: Espruino;
declare const global: AbiGlobals;
declare function atob(base64: string): string;

/** `offer` gets each plan that came whole, and the offsets of its last two tables. */
export function acceptPlans(offer: (bytes: string, firstsAt: number, stepsAt: number) => void): void {
  global.$P = function (base64, crc32) {
    if (E.CRC32(base64) === crc32)
      offer(atob(base64), 4 * taskSet.taskCount, 4 * taskSet.taskCount * (taskSet.topSpeed + 2));
  };
}
