import type { Native } from "../../espruino/built-ins";

/** The global `$L`. */
export interface Loader {
  /** As in `BootPort`. The prelude sets this one, so that the bundle has its text only once. */
  setBuses(this: void, forSwitching: boolean): void;
  image: string;
  /** Somewhere in it there is room for an aligned vector table. */
  vectors: string;
  /** Puts the next piece of the image in place, or after `turn` that of the start-up code. */
  put(bytes: string): void;
  turn(): void;
  /** Tells the start-up code where the image is, once both are in place. */
  link(): void;
  entry(offset: number, signature: string): Native;
  /** Puts the machine code of the compiled tasks at this address, if the app has any. It is the last to be unpacked. */
  unpackTasks?: (address: number) => void;
  /** Gives the machine code a value to keep. */
  keep(slot: number, value: unknown): void;
  /** Says what is not as the driver assumes, and ends the loading. */
  fail(sentence: string): void;
}
