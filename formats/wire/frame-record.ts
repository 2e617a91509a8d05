/** Turns the numbers of a frame or status record into the terms of the frame log. */
import { DONE, FAILED, OVERSTAYED, STOPPED } from "../../firmware/jobs";
import {
  COUNTER_MASK,
  SEQUENCE_SHIFT,
  SPEED_SHIFT,
  END_SHIFT,
  TASK_SHIFT,
  TICKS_PER_FRAME,
} from "../../firmware/records";
import { idleRule, slackJoules, speedAfterSlack } from "../energy";
import { type Frame, isLost, type Job, type Limits, type Slice } from "../frame-log";
import type { About } from "./about";

/** What a frame record says before anything is known of the app. */
export interface FrameCounters {
  frame: number;
  /** The frames run before it, and the jobs lost up to its end. Both wrap at 2^16. */
  sequence: number;
  lost: number;
  /** The records just before it that the board had no room for. */
  unsent: number;
}

export interface Status {
  fromFrame: number;
  slowness: number;
  replanCount: number;
  limits: Limits;
}

export function unpack(base64: string): number[] {
  const bytes = Buffer.from(base64, "base64");
  return Array.from({ length: bytes.length >> 2 }, (_, word) => bytes.readUInt32LE(4 * word));
}

export function countersOf(words: number[]): FrameCounters {
  const unsent = words.length % 2 === 1 ? words[words.length - 1] : 0;
  return { frame: words[0], sequence: words[1] >>> SEQUENCE_SHIFT, lost: words[1] & COUNTER_MASK, unsent };
}

/** What the counters tell of the releases between two records. Undefined if one run cannot have sent both. */
export function framesBetween(
  earlier: FrameCounters,
  later: FrameCounters,
  { jobs }: Frame,
): { missing: number; skipped: number; lost: number } | undefined {
  const releases = later.frame - earlier.frame - 1;
  const unexplained = releases - ((later.sequence - earlier.sequence - 1) & COUNTER_MASK);
  // A link can be down for so long that the counter wraps. No board skips that many frames.
  const skipped = unexplained & COUNTER_MASK;
  const missing = releases - skipped;
  const lost = (later.lost - earlier.lost - jobs.filter(isLost).length) & COUNTER_MASK;
  return unexplained >= 0 && lost <= missing * jobs.length ? { missing, skipped, lost } : undefined;
}

/** Undefined if the record names a task or a speed that the app does not have. */
export function frameOf(words: number[], about: About): Frame | undefined {
  const jobs = about.tasks.map((task): Job => ({ task, outcome: "dropped", cycles: 0, slices: [] }));
  const slices: Slice[] = [];
  const wasStopped = new Set<Job>();
  for (let at = 2; at + 1 < words.length; at += 2) {
    const [word, cycles] = [words[at], words[at + 1]];
    const job = jobs[bits(word, TASK_SHIFT, END_SHIFT)];
    const point = about.board.points[bits(word, SPEED_SHIFT, TASK_SHIFT)];
    if (!job || !point) return undefined;
    const seconds = cycles / point.hz;
    const end = unwrappedEnd(word >>> END_SHIFT, seconds / about.frameSeconds) * about.frameSeconds;
    const slice = { start: microseconds(end - seconds), end: microseconds(end), hz: point.hz };
    slices.push(slice);
    job.slices.push(slice);
    job.cycles += cycles;

    const ending = word & (OVERSTAYED - 1);
    job.outcome = ending === DONE ? "done" : ending === FAILED ? "failed" : "killed";
    if (wasStopped.delete(job)) job.resumes = (job.resumes ?? 0) + 1;
    if (ending === STOPPED) wasStopped.add(job);
    if (word & OVERSTAYED) job.overstayed = true;
  }
  return { frame: words[0], jobs, energyJ: frameJoules(slices, about) };
}

export function statusOf(words: number[], { tasks, frameSeconds }: About): Status | undefined {
  const [fromFrame, slownessPercent, replanCount, ...pairs] = words;
  if (pairs.length !== 2 * tasks.length) return undefined;
  const limits = {
    worstCycles: tasks.map((_, task) => pairs[2 * task]),
    dangerZones: tasks.map((_, task) =>
      microseconds(((pairs[2 * task + 1] >> 1) / TICKS_PER_FRAME) * frameSeconds),
    ),
    overloaded: tasks.filter((_, task) => pairs[2 * task + 1] & 1),
  };
  return { fromFrame, slowness: slownessPercent / 100, replanCount, limits };
}

/**
 * The time before a slice is the kernel's. Where the clock switches, most of it is spent at the slower speed.
 * The board is taken to have woken at the speed at which it goes to sleep.
 */
function frameJoules(slices: Slice[], { board, frameSeconds, policy }: About): number {
  const speedOf = (slice: Slice): number => board.points.findIndex((point) => point.hz === slice.hz);
  const last = slices.at(-1);
  const lastSpeed = last ? speedOf(last) : board.points.length - 1;
  const closeSeconds = board.costs.closeCycles / board.points[lastSpeed].hz;
  const slackSeconds = frameSeconds - (last?.end ?? 0) - closeSeconds;
  const rule = idleRule(board, policy.deepSleep === "on");
  let joules =
    closeSeconds * board.points[lastSpeed].watts + slackJoules(board, rule, lastSpeed, slackSeconds);
  let before = { end: 0, speed: speedAfterSlack(rule, lastSpeed, slackSeconds) };
  for (const slice of slices) {
    const speed = speedOf(slice);
    joules += Math.max(0, slice.start - before.end) * board.points[Math.min(speed, before.speed)].watts;
    joules += (slice.end - slice.start) * board.points[speed].watts;
    before = { end: slice.end, speed };
  }
  return joules;
}

/** In frames. A job that could not be stopped may end after the field has wrapped, but it started within it. */
function unwrappedEnd(ticks: number, lengthFrames: number): number {
  const spanFrames = 2 ** (32 - END_SHIFT) / TICKS_PER_FRAME;
  const end = ticks / TICKS_PER_FRAME;
  return end + spanFrames * Math.max(0, Math.round((lengthFrames - end) / spanFrames));
}

function bits(word: number, from: number, to: number): number {
  return (word >>> from) & ((1 << (to - from)) - 1);
}

function microseconds(seconds: number): number {
  return Math.round(seconds * 1e6) / 1e6;
}

/** How long the record of a frame with one slice for each task is on the wire. */
export function recordSeconds(taskCount: number, baud: number): number {
  const framingCharacters = 13;
  return ((framingCharacters + (8 * (taskCount + 1) * 4) / 3) * 10) / baud;
}
