/** The layout of the records that a board sends. docs/internals/wire.md describes them for a reader. */
import type { int } from "../../hal/int";

/** The first character of a record. */
export const BOOT = "B";
export const ABOUT = "A";
export const STATUS = "S";
export const FRAME = "F";
export const ERROR = "E";
/** A job was cut off because the memory was full. */
export const MEMORY = "M";
/** Code outside the tasks fills the memory. */
export const FILLED_OUTSIDE = "L";
/** A job threw, and there was no time to spell out what; or that failed. */
export const ERROR_IN_HASTE = "T";
export const ERROR_UNREAD = "U";

/** A frame record's second word: the frames run before it, and the jobs lost up to its end, 16 bits each. */
export const SEQUENCE_SHIFT = 16;
export const COUNTER_MASK = 0xffff;
export const HEAD_WORDS = 2;

/**
 * Items of two words follow. A slice's first has, from the high bits down: the microseconds since the slice
 * before it, task, speed, `OVERSTAYED`, and its ending. Its second is the cycles.
 */
export const GAP_SHIFT = 13;
export const TASK_SHIFT = 8;
export const SPEED_SHIFT = 4;
export const TASK_MASK = 31;
export const SPEED_MASK = 15;
export const OVERSTAYED = 8;
export const ENDING_MASK = 7;
export const LONGEST_GAP_SECONDS = 0.25;

/** In place of an ending: the item is a note, and its kind is in place of the speed. */
export const NOTE = 4;
/** The task's job is this many frames old. Only an app with rates sends it, before anything else of that job. */
export const NOTE_OPEN = 0;
/** The job was lost after so many cycles. With none, it was dropped. */
export const NOTE_LOST = 1;
/** A job from an earlier frame has ended, after so many cycles in all. */
export const NOTE_TOTAL = 2;
/** So many more milliseconds pass before the next slice. */
export const NOTE_DELAY = 3;
/** The next so many frames have no job, and no record. */
export const NOTE_IDLE = 4;
/** So many records were left out just before this one. The kinds below say what was in them. */
export const NOTE_UNSENT = 5;
export const NOTE_UNSENT_IDLE = 6;
/** Jobs ran for so many `BUSY_TICKS_PER_FRAME` at the speed that is in place of the task. */
export const NOTE_BUSY = 7;
/** With an outcome added: so many of the task's jobs had it. */
export const NOTE_COUNTS = 8;
export const COUNT_DONE = 0;
export const COUNT_FAILED = 1;
export const COUNT_KILLED = 2;
export const COUNT_DROPPED = 3;
export const COUNTED_OUTCOMES = 4;

export function noteHead(kind: int, task: int): int {
  return (task << TASK_SHIFT) | (kind << SPEED_SHIFT) | NOTE;
}

export const BUSY_TICKS_PER_FRAME = 4096;

/** From this many on, cycles travel in larger units. */
const LARGE_CYCLES = 0x40000000;
const CYCLES_PER_UNIT = 65536;

export function cyclesWord(cycles: number): int {
  return cycles < LARGE_CYCLES ? cycles | 0 : LARGE_CYCLES + ((cycles / CYCLES_PER_UNIT) | 0);
}

export function cyclesOfWord(word: int): number {
  const units: number = word - LARGE_CYCLES;
  return word < LARGE_CYCLES ? word : units * CYCLES_PER_UNIT;
}

/**
 * A status record has three words, then for each task its worst case, its danger zone with flags, and any `every`.
 * Its second word has the slowness in percent, and above that the time set aside for handlers, in a zone's ticks.
 */
export const HANDLER_SHIFT = 14;
export const ZONE_TICKS_PER_FRAME = 262144;
export const ZONE_SHIFT = 3;
export const PAUSE_SHIFT = 1;
