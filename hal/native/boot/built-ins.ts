/** What the JavaScript around the machine code uses of Espruino. */

export type Callback = (...values: never[]) => unknown;
export type Native = (...values: unknown[]) => number;

export interface Espruino {
  nativeCall(address: number, signature: string, code: string): Native;
  toFlatString(data: string | ArrayBufferLike | { data: number; count: number }): string | undefined;
  getAddressOf(value: unknown, ofData: boolean): number;
  getConsole(): string | null;
  CRC32(data: string): number;
  setFlags(flags: { deepSleep: boolean }): void;
  getErrorFlags(): string[];
  enableWatchdog(seconds: number, isAuto: boolean): void;
  on(event: string, listener: Callback): void;
  prependListener(event: string, listener: Callback): void;
  removeListener(event: string, listener: Callback): void;
}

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
