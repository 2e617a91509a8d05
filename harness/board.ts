/**
 * An emulated Pico with the real firmware. ESPRUINO_FIRMWARE names the image, which runs on our own chip.
 * With DVS_RIG as well, it runs on that other emulator instead, as a second opinion.
 */
import type { Callback, Test } from "uvu";
import type { Residency } from "../host-sim/cortex-m/timeline";
import { countSkipped } from "./skipped";
import { runOnChip } from "./own-chip";
import { runOnOtherRig } from "./rig";

export interface BoardOptions {
  /** 1.5 by default. */
  cyclesPerInstruction?: number;
  /** Of the real-time clock: 0.05 is 5% fast. */
  rtcError?: number;
  /** From second 4, a square wave drives this pin, high first. */
  wave?: { pin: string; periodMs: number };
  /** From second 4, these bytes go to Serial2 at 9600 baud, without a pause. */
  serial2?: string | Uint8Array;
  /** What is typed at the console, and at which second. */
  typed?: [seconds: number, text: string][];
  /** Fill `edges`. */
  watchPins?: boolean;
  /** The `storage` of an earlier run, in place of `code`. */
  storage?: Uint8Array;
}

export interface BoardReport {
  seconds: number;
  switches: number;
  pllStops: number;
  garbledBytes: number;
  waitStateFaults: number;
  overclockFaults: number;
  voltageFaults: number;
  serial2Sent: number;
  serial2Lost: number;
  /** Each also has its `timerHz` and its voltage `scale`. */
  residency: Residency[];
  /** Only our own chip knows these: what the program did that the manuals forbid, and how often it reset. */
  misuses?: string[];
  resets?: number;
}

export interface BoardRun {
  /** What the console sent, a character for each byte. */
  output: string;
  report: BoardReport;
  edges: { seconds: number; pin: string; level: 0 | 1 }[];
  storage: Uint8Array;
}

export const hasBoard = Boolean(process.env.ESPRUINO_FIRMWARE);
export const usesRig = hasBoard && Boolean(process.env.DVS_RIG);

/** Declares a test that counts as skipped unless the environment variable is set. */
export function needs(variable: string, test: Test, name: string, body: Callback): void {
  if (process.env[variable]) test(name, body);
  else countSkipped(`${name} (needs ${variable})`);
}

/** Declares a test that needs the emulated Pico. */
export function onBoard(test: Test, name: string, body: Callback): void {
  needs("ESPRUINO_FIRMWARE", test, name, body);
}

/** The same, for a test that the rig cannot run, such as one that types a zero byte. */
export function onOwnChip(test: Test, name: string, body: Callback): void {
  if (usesRig) countSkipped(`${name} (needs our own chip)`);
  else onBoard(test, name, body);
}

/** Powers up a Pico that has `code` as its boot code, for `seconds`. */
export function runOnBoard(code: string, seconds: number, options: BoardOptions = {}): BoardRun {
  return (usesRig ? runOnOtherRig : runOnChip)(code, seconds, options);
}
