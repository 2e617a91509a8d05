/** What `boot/` calls of the machine code. An entry module exports all of these, and adds its own. */
import type { int } from "../int";
import { settings } from "./board-setup";
import { correctFirmwareTime } from "./hal";
import { GET_TIME } from "./hooks";
import { call, dropKept, keep, keptIn, lock } from "./interpreter";
import { halt } from "./lifecycle";

export { holdTopSpeed, noteTimer, onSignal, setSlowness } from "./hal";
export { findFlags, flagsAreFound, useExports } from "./interpreter";
export { halt, takeHardware } from "./lifecycle";
export { takeLine } from "./output";
export { leaveStop } from "./stop-mode";

export function keepValue(slot: int, value: int): void {
  keep(slot, lock(value));
}

/** The memory is about to be freed or saved. */
export function stopForGood(): void {
  halt();
  dropKept();
}

/** The firmware's `getTime`, exact also in the middle of a slow job. */
export function getTime(): int {
  if (!settings.readsClock) return 0;
  correctFirmwareTime();
  return call(keptIn(GET_TIME), 0, 0);
}
