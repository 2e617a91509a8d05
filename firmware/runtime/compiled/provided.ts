/** What TypeScript cannot say, or only the app's build knows. `compiler/numeric/` puts its own code in the place of each. */
import type { int } from "../../../hal/int";
import { callC } from "../../../hal/machine";

/** Saves the registers, stores the stack pointer at `baseAddress`, and returns what `body(argument)` does. */
export function enter(body: int, argument: int, baseAddress: int): int {
  return callC(body, argument, baseAddress);
}

/** As `enter`, but pushes the words from `start` to `end` again, and returns from the `pause` that they were saved in. */
export function reenter(start: int, end: int, baseAddress: int): int {
  return callC(start, end, baseAddress);
}

/** Puts the stack pointer back to `base`, and goes on as `reenter` does. */
export function rewind(start: int, end: int, base: int): void {
  callC(start, end, base);
}

/** Makes the `enter` that stored `base` return 0. */
export function leave(base: int): void {
  callC(base);
}

/** Pushes every register, and calls `onPause` with the stack pointer. */
export function pause(): void {
  callC(0);
}

/** `(fault)`: throws the error for one of `faults.ts`. */
export function faultHook(): int {
  return callC(0);
}

/** `(a, b)`: `a === b`. */
export function sameHook(): int {
  return callC(0);
}

/** `(value, key, holder)`: stores where there is nothing yet. */
export function storeHook(): int {
  return callC(0);
}

/** The C string "__proto__", and that member of an I²C bus. */
export function protoName(): int {
  return callC(0);
}

export function busPrototype(): int {
  return callC(0);
}

/** The two parts of the kernel's `$G`, or 0 if there is none. */
export function queueHook(): int {
  return callC(0);
}

export function printHook(): int {
  return callC(0);
}

/** The kernel's `$B`. */
export function holdHook(): int {
  return callC(0);
}

/** The built-in methods of arrays and of strings with these names. */
export function pushHook(): int {
  return callC(0);
}

export function lastIndexOfHook(): int {
  return callC(0);
}

/** `()`: stops the job as an interpreted checkpoint does. */
export function stopHook(): int {
  return callC(0);
}

/** `(record)`: adds a saved stack to the continuation, and throws the stop on. */
export function continuationHook(): int {
  return callC(0);
}

/** `()`: returns or throws what the call did that a resumed stack was waiting for. */
export function outcomeHook(): int {
  return callC(0);
}

/** `(bytes)` gives a flat string, and `(string)` its address. */
export function roomHook(): int {
  return callC(0);
}

/** The names `$K` and `$H`. */
export function stoppedName(): int {
  return callC(0);
}

export function deferralsName(): int {
  return callC(0);
}
