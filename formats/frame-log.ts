/** The frame log: JSON Lines, the same from `dvs sim`, `dvs run` and `dvs log`. */
import type { Policy } from "../firmware/policy";
import type { Board } from "../hal/description";

export const LOG_FORMAT = "espruino-dvs/log";
/** In version 1, every frame has a job of every task. */
export const LOG_VERSION = 2;

export type Outcome = "done" | "killed" | "dropped" | "failed";

/** A stretch at one speed. Times are seconds from the job's release, and pass the frame's end if it spans frames. */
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
  /** The time in each frame that is set aside for the app's handlers, if any. */
  handlerSeconds?: number;
}

export interface Frame {
  /** Counts releases, so skipped frames leave a hole. */
  frame: number;
  /** The jobs that this frame released, in task order. One that spans frames is here whole, and nowhere else. */
  jobs: Job[];
  /** Modelled, for the time from this release to the next, idle time included. */
  energyJ: number;
  /** Frames that were skipped just before this one, because their time had passed. */
  skipped?: number;
  /** How late code outside the tasks made this frame start. */
  delayedSeconds?: number;
  /** In force from this frame on. Present when they differ from the last that the log gave. */
  limits?: Limits;
}

/** The first line. It comes again if a board starts another app. */
export interface LogHeader {
  format: typeof LOG_FORMAT;
  version: number;
  source: "sim" | "run" | "log";
  /** The app's name, or the workload's. A board does not know it. */
  app?: string;
  board: Board;
  frameSeconds: number;
  tasks: string[];
  /** For each task, the frames from one release to the next. All 1 if left out. */
  every?: number[];
  /** For each task, the first frame that releases it. All 0 if left out. */
  offset?: number[];
  /** Stop mode was allowed between frames. */
  deepSleep?: boolean;
  /** The options that differ from the defaults. A board does not know them. */
  policy?: Partial<Policy>;
  /** How many of its first frames a simulation was planned from. */
  trainFrames?: number;
  /** The build's id, from a board or the emulator. */
  build?: string;
}

/** What became of one task's jobs in a gap. */
export interface GapTotals {
  task: string;
  jobs: number;
  killed: number;
  dropped: number;
  failed: number;
}

/** Frames ran whose records did not arrive. The totals are the board's own; the optional ones need a board that sends them. */
export interface Gap {
  event: "gap";
  frames: number;
  lost: number;
  /** The frames that the board left out, because the link had no room. */
  unsent: number;
  damaged: number;
  jobs?: number;
  failed?: number;
  perTask?: GapTotals[];
  energyJ?: number;
}

/** The last line from `dvs run`: sentences on the settings that it tried, and on those that did not help. */
export interface Advice {
  event: "advice";
  steps: string[];
  reasons: string[];
}

export type LogEvent =
  | Gap
  | Advice
  | { event: "reboot" }
  | { event: "error"; atFrame: number; task: string; message: string; place?: string }
  /** The kernel took a rebuilt plan into use. */
  | { event: "replan"; atFrame: number }
  /** The core needs this many times the cycles that its description says. */
  | { event: "slow-core"; factor: number }
  /** The app printed more than the link could carry. */
  | { event: "output-dropped"; characters: number }
  /** The kernel gives a task no more jobs. `reason` is a clause, such as "it keeps the memory full". */
  | { event: "paused"; task: string; atFrame: number; reason: string }
  /** The memory is full, and no job is to blame. Other code was seen to keep so many `blocks`, perhaps 0. */
  | { event: "memory-filled"; atFrame: number; blocks: number }
  /** The app changed a task's rate, from this frame on. 0 is paused. */
  | { event: "rate"; task: string; atFrame: number; every: number }
  /** The driver's check at the start failed. */
  | { event: "fault"; message: string };

export type LogLine = LogHeader | Frame | LogEvent;

export function isFrame(line: LogLine): line is Frame {
  return "frame" in line;
}

export function isHeader(line: LogLine): line is LogHeader {
  return "format" in line;
}

export function isLost(job: Pick<Job, "outcome">): boolean {
  return job.outcome === "killed" || job.outcome === "dropped";
}

/**
 * How many of a task's jobs were both released and due in the frames that were skipped before this one. The log
 * lists none of them. A job that is not yet due is run late instead. `every` is 0 for a paused task.
 */
export function missedReleases({ frame, skipped = 0 }: Frame, every: number, offset = 0): number {
  if (!every) return 0;
  const releasesUpTo = (last: number): number => Math.floor((last - offset) / every);
  return Math.max(0, releasesUpTo(frame - every) - releasesUpTo(frame - skipped - 1));
}
