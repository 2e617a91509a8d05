/** Version 1 of the wire, which boards with an earlier build still send. Its kernel was interpreted on every board. */
import { DONE, FAILED } from "../../firmware/kernel/jobs";
import type { Board, Costs } from "../../hal/description";
import type { About } from "./about";
import { emptyRecord, type FrameRecord, microseconds, type Status, zoneSeconds } from "./frame-record";

/** A slice's first word: its end in ticks, task, speed, `OVERSTAYED`, ending, from the high bits down. */
const END_SHIFT = 12;
const TASK_SHIFT = 7;
const SPEED_SHIFT = 3;
const OVERSTAYED = 4;
const TICKS_PER_FRAME = 262144;

const STM32_COSTS: Costs = {
  switchSeconds: 0.005,
  switchJoules: 150e-6,
  dispatchCycles: 220_000,
  checkpointCycles: 400_000,
  releaseCycles: 300_000,
  closeCycles: 700_000,
};
const STOP_TIMES = { enterSeconds: 0.025, wakeSeconds: 0.003 };

/** A built-in board, with the costs that it had under that kernel. */
export function withFirstCosts(board: Board): Board {
  const { switchSeconds, switchJoules } = board.costs;
  if (board.device?.driver === "stm32f4")
    return { ...board, costs: STM32_COSTS, stop: { ...board.stop!, ...STOP_TIMES } };
  return board.device
    ? { ...board, costs: { ...STM32_COSTS, switchSeconds, switchJoules, dispatchCycles: 510_000 } }
    : board;
}

/** Every task has a job in every frame, and one that has not ended is lost. */
export function firstFrameRecordOf(words: number[], about: About): FrameRecord | undefined {
  if (words.length < 2) return undefined;
  const record = { ...emptyRecord(words), unsent: words.length % 2 === 1 ? words[words.length - 1] : 0 };
  const unfinished = new Map(about.tasks.map((_, task) => [task, 0]));
  for (let at = 2; at + 1 < words.length; at += 2) {
    const [word, cycles] = [words[at], words[at + 1]];
    const task = bits(word, TASK_SHIFT, END_SHIFT);
    const point = about.board.points[bits(word, SPEED_SHIFT, TASK_SHIFT)];
    if (task >= about.tasks.length || !point) return undefined;
    const seconds = cycles / point.hz;
    const end = unwrappedEnd(word >>> END_SHIFT, seconds / about.frameSeconds) * about.frameSeconds;
    const slice = { start: microseconds(end - seconds), end: microseconds(end), hz: point.hz };
    const ending = word & (OVERSTAYED - 1);
    record.steps.push({ kind: "slice", task, slice, cycles, ending, overstayed: (word & OVERSTAYED) !== 0 });
    if (ending === DONE || ending === FAILED) unfinished.delete(task);
    else unfinished.set(task, (unfinished.get(task) ?? 0) + cycles);
  }
  for (const [task, cycles] of unfinished) record.steps.push({ kind: "lost", task, cycles });
  return record;
}

export function firstStatusOf(words: number[], { tasks, frameSeconds }: About): Status | undefined {
  const [fromFrame, slownessPercent, replanCount, ...pairs] = words;
  if (pairs.length !== 2 * tasks.length) return undefined;
  const limits = {
    worstCycles: tasks.map((_, task) => pairs[2 * task]),
    dangerZones: tasks.map((_, task) => zoneSeconds(pairs[2 * task + 1] >> 1, frameSeconds)),
    overloaded: tasks.filter((_, task) => pairs[2 * task + 1] & 1),
  };
  return { fromFrame, slowness: slownessPercent / 100, replanCount, limits };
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
