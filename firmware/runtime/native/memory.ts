/**
 * When the memory is full, the kernel gives up a first reserve, and counts the free blocks for `../leaks.ts`.
 * Once a task is paused, the last reserve is left for the others to work in.
 */
import type { int } from "../../../hal/int";
import * as js from "../../../hal/native/interpreter";
import { NO_TASK } from "../../kernel/dispatch";
import { MEMORY } from "../../telemetry/records";
import { hal } from "../../kernel/setup";
import { bookBlocks } from "../leaks";
import { app } from "./board-setup";
import { FIRST_RESERVE, LAST_RESERVE, MEMORY_HOOK } from "./slots";

const FIRST_RESERVE_BLOCKS = 40;
const LAST_RESERVE_BLOCKS = 64;
/** Counting needs about so many itself, and fails with fewer. */
const COUNTING_BLOCKS = 24;
/** With this many free, what filled the memory has let go of it. */
const AMPLE_BLOCKS = 250;
/** A task that has taken this many since the memory was full is the one that keeps it so. */
const LEAKED_BLOCKS = 8;
/** Counting takes over a millisecond, so it does not go on for ever. */
const MOST_COUNTS = 200;

const record = new Int32Array(2);
let countsLeft: int = 0;

export function takeReserves(): void {
  js.keep(FIRST_RESERVE, newReserve(FIRST_RESERVE_BLOCKS));
  js.keep(LAST_RESERVE, newReserve(LAST_RESERVE_BLOCKS));
}

function newReserve(blocks: int): int {
  return js.call(js.keptIn(MEMORY_HOOK), js.newInteger(blocks), 0);
}

export function onMemoryFull(task: int, frame: int): void {
  record[0] = frame;
  record[1] = task;
  hal.sendWords(MEMORY.charCodeAt(0), record, 2, true);
  if (!app.mayLeak || countsLeft) return;
  js.keep(js.keptIn(FIRST_RESERVE) ? FIRST_RESERVE : LAST_RESERVE, 0);
  countsLeft = MOST_COUNTS;
}

export function afterJob(task: int): void {
  if (!countsLeft) return;
  const taker = countsLeft-- === MOST_COUNTS ? NO_TASK : task;
  const counted = js.callHook(MEMORY_HOOK, 0, 0);
  const freeBlocks = counted ? counted + COUNTING_BLOCKS : 0;
  if (freeBlocks >= AMPLE_BLOCKS) takeReserves();
  else if (bookBlocks(taker, freeBlocks, LEAKED_BLOCKS)) js.keep(LAST_RESERVE, 0);
  else return;
  countsLeft = 0;
}
