/** Turns the words of a frame or status record into plain data. docs/internals/wire.md has the layout. */
import * as wire from "../../firmware/telemetry/records";
import { PAUSED_FOR_MEMORY } from "../../firmware/rates/releases";
import type { GapTotals, Limits, Slice } from "../frame-log";
import type { About } from "./about";

/** One thing that happened to a task's job. */
export type Step = { task: number } & (
  | { kind: "slice"; slice: Slice; cycles: number; ending: number; overstayed: boolean }
  | { kind: "open"; framesAgo: number }
  | { kind: "lost"; cycles: number }
  | { kind: "total"; cycles: number }
);

/** What was in the records that the board left out. */
export interface UnsentTotals {
  perTask: GapTotals[];
  /** At each speed. */
  busySeconds: number[];
  idleFrames: number;
}

export interface FrameRecord {
  frame: number;
  /** The frames run before it, and the jobs lost up to its end. Both wrap at 2^16. */
  sequence: number;
  lost: number;
  steps: Step[];
  /** When its first slice began or, if it has none, when the kernel did if that was late. */
  startSeconds?: number;
  /** The frames after it that have no job, unless the app changes a rate meanwhile. */
  idleFrames: number;
  /** The records just before it that the board had no room for. */
  unsent: number;
  totals?: UnsentTotals;
}

export interface Status {
  fromFrame: number;
  slowness: number;
  replanCount: number;
  limits: Limits;
  /** For each task: its `every`, or 0 if the app has paused it. */
  rates?: (number | "memory")[];
}

export function unpack(base64: string): number[] {
  const bytes = Buffer.from(base64, "base64");
  return Array.from({ length: bytes.length >> 2 }, (_, word) => bytes.readUInt32LE(4 * word));
}

export function emptyRecord([frame, counters]: number[]): FrameRecord {
  const [sequence, lost] = [counters >>> wire.SEQUENCE_SHIFT, counters & wire.COUNTER_MASK];
  return { frame, sequence, lost, steps: [], idleFrames: 0, unsent: 0 };
}

/** Undefined if the record names a task or a speed that the app does not have. */
export function frameRecordOf(words: number[], about: About): FrameRecord | undefined {
  if (words.length < wire.HEAD_WORDS || words.length % 2 === 1) return undefined;
  const record = emptyRecord(words);
  let seconds = 0;
  for (let at = wire.HEAD_WORDS; at < words.length; at += 2) {
    const [head, value] = [words[at], words[at + 1]];
    const task = (head >> wire.TASK_SHIFT) & wire.TASK_MASK;
    const speedOrKind = (head >> wire.SPEED_SHIFT) & wire.SPEED_MASK;
    const ending = head & wire.ENDING_MASK;
    if (ending === wire.NOTE) {
      if (speedOrKind === wire.NOTE_DELAY) seconds += value / 1000;
      else if (!takeNote(record, speedOrKind, task, value, about)) return undefined;
      continue;
    }
    const point = about.board.points[speedOrKind];
    if (!point || task >= about.tasks.length) return undefined;
    const cycles = wire.cyclesOfWord(value);
    const start = seconds + (head >>> wire.GAP_SHIFT) / 1e6;
    record.startSeconds ??= start;
    seconds = start + cycles / point.hz;
    const slice = { start: microseconds(start), end: microseconds(seconds), hz: point.hz };
    record.steps.push({
      kind: "slice",
      task,
      slice,
      cycles,
      ending,
      overstayed: (head & wire.OVERSTAYED) !== 0,
    });
  }
  return { startSeconds: seconds, ...record };
}

/** Returns whether the note makes sense. */
function takeNote(record: FrameRecord, kind: number, task: number, value: number, about: About): boolean {
  const { totals } = record;
  if (kind === wire.NOTE_BUSY) {
    if (!totals || task >= totals.busySeconds.length) return false;
    totals.busySeconds[task] = (value / wire.BUSY_TICKS_PER_FRAME) * about.frameSeconds;
  } else if (task >= about.tasks.length) return false;
  else if (kind === wire.NOTE_OPEN) record.steps.push({ kind: "open", task, framesAgo: value });
  else if (kind === wire.NOTE_LOST)
    record.steps.push({ kind: "lost", task, cycles: wire.cyclesOfWord(value) });
  else if (kind === wire.NOTE_TOTAL)
    record.steps.push({ kind: "total", task, cycles: wire.cyclesOfWord(value) });
  else if (kind === wire.NOTE_IDLE) record.idleFrames = value;
  else if (kind === wire.NOTE_UNSENT) Object.assign(record, { unsent: value, totals: noTotals(about) });
  else if (!totals) return false;
  else if (kind === wire.NOTE_UNSENT_IDLE) totals.idleFrames = value;
  else count(totals.perTask[task], kind - wire.NOTE_COUNTS, value);
  return true;
}

function noTotals({ tasks, board }: About): UnsentTotals {
  return {
    perTask: tasks.map((task) => ({ task, jobs: 0, killed: 0, dropped: 0, failed: 0 })),
    busySeconds: board.points.map(() => 0),
    idleFrames: 0,
  };
}

function count(totals: GapTotals, outcome: number, jobs: number): void {
  totals.jobs += jobs;
  if (outcome === wire.COUNT_FAILED) totals.failed = jobs;
  if (outcome === wire.COUNT_KILLED) totals.killed = jobs;
  if (outcome === wire.COUNT_DROPPED) totals.dropped = jobs;
}

export function statusOf(words: number[], { tasks, frameSeconds, every }: About): Status | undefined {
  const [fromFrame, second, replanCount, ...rest] = words;
  const handlerTicks = second >>> wire.HANDLER_SHIFT;
  const slownessPercent = second & ((1 << wire.HANDLER_SHIFT) - 1);
  const stride = every ? 3 : 2;
  if (rest.length !== stride * tasks.length) return undefined;
  const rows = tasks.map((_, task) => rest.slice(stride * task, stride * (task + 1)));
  const limits = {
    worstCycles: rows.map(([cycles]) => wire.cyclesOfWord(cycles)),
    dangerZones: rows.map(([, zone]) => zoneSeconds(zone >> wire.ZONE_SHIFT, frameSeconds)),
    overloaded: tasks.filter((_, task) => rows[task][1] & 1),
    ...(handlerTicks > 0 && { handlerSeconds: zoneSeconds(handlerTicks, frameSeconds) }),
  };
  const rates = rows.map(([, zone, frames = 1]) => {
    const paused = (zone >> wire.PAUSE_SHIFT) & 3;
    return paused === PAUSED_FOR_MEMORY ? "memory" : paused ? 0 : frames;
  });
  return { fromFrame, slowness: slownessPercent / 100, replanCount, limits, rates };
}

export function zoneSeconds(ticks: number, frameSeconds: number): number {
  return microseconds((ticks / wire.ZONE_TICKS_PER_FRAME) * frameSeconds);
}

export function microseconds(seconds: number): number {
  return Math.round(seconds * 1e6) / 1e6;
}

/** How long a record of so many words is on the wire, in bytes. */
export function recordBytes(words: number): number {
  const framingCharacters = 13;
  return framingCharacters + Math.ceil((4 * words) / 3) * 4;
}

/** How long the record of a frame with one slice for each task is on the wire. */
export function recordSeconds(taskCount: number, baud: number): number {
  return (recordBytes(wire.HEAD_WORDS + 2 * taskCount) * 10) / baud;
}
