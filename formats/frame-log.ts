/** The frame log: JSON Lines, the same from `dvs sim`, `dvs run` and `dvs log`. */
import type { Board } from "../hal/description";

export const LOG_FORMAT = "espruino-dvs/log";
export const LOG_VERSION = 1;

export type Outcome = "done" | "killed" | "dropped" | "failed";

/** A stretch at one speed. Times are seconds from the frame's release. */
export interface Slice {
  start: number;
  end: number;
  hz: number;
}

export interface Job {
  task: string;
  outcome: Outcome;
  cycles: number;
  slices: Slice[];
  /** How often it was stopped and later went on. */
  resumes?: number;
  /** What a lost job would have taken. Only a simulation knows. */
  neededCycles?: number;
  /** It ran on past its time-out, in code that cannot be stopped. */
  overstayed?: true;
}

/** What the kernel has learned. */
export interface Limits {
  /** w, for each task. */
  worstCycles: number[];
  /** z, for each task: seconds from the release. */
  dangerZones: number[];
  /** The tasks whose worst case is capped, because more would not fit in the frame. */
  overloaded: string[];
}

export interface Frame {
  /** Counts releases, so skipped frames leave a hole. */
  frame: number;
  jobs: Job[];
  /** Modelled, idle time included. */
  energyJ: number;
  /** Frames that were skipped just before this one, because their time had passed. */
  skipped?: number;
  /** In force from this frame on. Present when they differ from the last that the log gave. */
  limits?: Limits;
}

/** The first line. It comes again if a board starts another app. */
export interface LogHeader {
  format: typeof LOG_FORMAT;
  version: typeof LOG_VERSION;
  source: "sim" | "run" | "log";
  board: Board;
  frameSeconds: number;
  tasks: string[];
  /** Stop mode was allowed between frames. */
  deepSleep?: boolean;
  /** The build's id, from a board or the emulator. */
  build?: string;
}

export type LogEvent =
  /** Frames ran whose records did not arrive. `lost` is how many jobs they lost, by the board's own count. */
  | { event: "gap"; frames: number; lost: number; unsent: number; damaged: number }
  | { event: "reboot" }
  | { event: "error"; atFrame: number; task: string; message: string; place?: string }
  /** The kernel took a rebuilt plan into use. */
  | { event: "replan"; atFrame: number }
  /** The core needs this many times the cycles that its description says. */
  | { event: "slow-core"; factor: number }
  /** The app printed more than the link could carry. */
  | { event: "output-dropped"; characters: number };

export type LogLine = LogHeader | Frame | LogEvent;

export function isFrame(line: LogLine): line is Frame {
  return "frame" in line;
}

export function isHeader(line: LogLine): line is LogHeader {
  return "format" in line;
}

export function isLost(job: Job): boolean {
  return job.outcome === "killed" || job.outcome === "dropped";
}
