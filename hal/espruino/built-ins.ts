/** The types of the built-ins that the drivers' JavaScript uses. */

export type Callback = (...values: never[]) => unknown;
export type Print = (...values: unknown[]) => void;
export type Clear = (id?: number) => void;
/** A function of our machine code. */
export type Native = (...values: unknown[]) => number;

export interface Espruino {
  nativeCall(address: number, signature: string, code?: string): Native;
  memoryArea(address: number, length: number): string;
  toFlatString(data: string | ArrayBufferLike | { data: number; count: number }): string | undefined;
  toArrayBuffer(bytes: string): ArrayBuffer;
  getAddressOf(value: unknown, ofData: boolean): number;
  setClock(megahertz: number): number;
  memoryArea(address: number, count: number): string;
  getConsole(): string | null;
  setConsole(device: unknown, options?: { force?: unknown }): void;
  CRC32(data: string): number;
  setFlags(flags: { deepSleep: boolean }): void;
  getErrorFlags(): string[];
  enableWatchdog(seconds: number, isAuto: boolean): void;
  kickWatchdog(): void;
  on(event: string, listener: Callback): void;
  prependListener(event: string, listener: Callback): void;
  removeListener(event: string, listener: Callback): void;
}

export type SetTimer = (action: Callback, ms: number) => number;
