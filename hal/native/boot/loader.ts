import type { Native } from "../../espruino/built-ins";

/** The global `$L`. */
export interface Loader {
  image: string;
  /** Somewhere in it there is room for an aligned vector table. */
  vectors: string;
  /** Puts a piece of the image or of the start-up code in place. */
  put(offset: number, base64: string): void;
  /** Tells the start-up code where the image is, once both are in place. */
  link(): void;
  entry(offset: number, signature: string): Native;
  /** Gives the machine code a value to keep. */
  keep(slot: number, value: unknown): void;
  /** Says what is not as the driver assumes, and ends the loading. */
  fail(sentence: string): void;
}
