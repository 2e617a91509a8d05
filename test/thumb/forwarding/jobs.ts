/** A `Jobs` module for machine code, which hands each call on to the host. */
import type { int } from "../../../hal/int";
import { ask, CALLS } from "./host";

export function run(task: int, frame: int, resuming: boolean): int {
  return ask(CALLS.run, task, frame, resuming ? 1 : 0);
}

export function requestStop(): void {
  ask(CALLS.requestStop, 0, 0, 0);
}

export function withdrawStop(): void {
  ask(CALLS.withdrawStop, 0, 0, 0);
}

export function startPolling(): void {
  // A virtual board can always interrupt.
}

export function discard(task: int): void {
  ask(CALLS.discard, task, 0, 0);
}

export function closeFrame(): void {
  ask(CALLS.closeFrame, 0, 0, 0);
}
