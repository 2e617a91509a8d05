/**
 * Keeps a reserve of variable blocks, and counts the free ones for `../leaks.ts` once the memory has run out.
 * While it counts, the reserve is lent to the jobs and taken back after each frame, so no handler can use it up.
 * If the memory is still full at the end, the reserve stays free for all to work in.
 */
import type { int } from "../../../hal/int";
import * as js from "../../../hal/native/interpreter";
import { NO_TASK } from "../../kernel/dispatch";
import { blameOutside, bookBlocks, startBooking } from "../leaks";
import { MEMORY_HOOK } from "./slots";

const RESERVE_BLOCKS = 176;
/** A leaking job may take all that it is lent, so these are kept back for the others. */
const LAST_BLOCKS = 56;
/** Each time that the firmware complains, the code between the frames gets so many. Our own is a part of that. */
const BETWEEN_FRAMES_BLOCKS = 40;
/** With this many free, what filled the memory has let go of it. */
const AMPLE_BLOCKS = 400;
/** A task that has taken this many since the memory was full is the one that keeps it so. */
const LEAKED_BLOCKS = 8;
/** Counting takes over a millisecond, so it does not go on for ever. */
const MOST_COUNTS = 200;

/** Locked integers, each the address of the next. Unlike a flat string, they fit in a memory that is full of holes. */
let reserve: int = 0;
let reservedBlocks: int = 0;
/** What is to be in reserve between frames. */
let wantedBlocks: int;
let keptBackBlocks: int;
let countsLeft: int = 0;
let hasCountedInFrame = false;

export function takeReserve(): void {
  // The loader is about to free its own blocks.
  wantedBlocks = Math.min(RESERVE_BLOCKS, js.callHook(MEMORY_HOOK, 1, 0) - BETWEEN_FRAMES_BLOCKS);
  setReserve(wantedBlocks);
}

export function setReserve(blocks: int): void {
  let target = blocks;
  for (; reservedBlocks < target; reservedBlocks++) {
    const block = js.newInteger(reserve);
    // With not one block free, the interpreter could not call us again.
    if (js.takeTrouble()) {
      target = wantedBlocks = reservedBlocks - BETWEEN_FRAMES_BLOCKS;
      break;
    }
    reserve = block;
  }
  for (; reservedBlocks > Math.max(0, target); reservedBlocks--) reserve = js.takeInteger(reserve);
}

function startCounting(keptBack: int): void {
  if (countsLeft) return;
  countsLeft = MOST_COUNTS;
  keptBackBlocks = keptBack;
  startBooking();
}

/** In place of `afterJob`. A job that runs out again and is not to blame needs all there is. */
export function onMemoryFull(task: int): void {
  const isAgain = countsLeft > 0;
  startCounting(LAST_BLOCKS);
  afterJob(task);
  if (isAgain) keptBackBlocks = 0;
}

/** Between frames. The flag may be that of a handler that has run out of memory. */
export function onErrorFlag(): void {
  wantedBlocks -= BETWEEN_FRAMES_BLOCKS;
  startCounting(0);
  afterJob(NO_TASK);
  afterFrame();
}

/** Handlers run between frames, and before a job that has given way. */
export function beforeJob(mayHaveGivenWay: boolean): void {
  if (!hasCountedInFrame || mayHaveGivenWay) afterJob(NO_TASK);
}

export function afterJob(task: int): void {
  if (!countsLeft) return;
  hasCountedInFrame = true;
  setReserve(Math.min(reservedBlocks, keptBackBlocks));
  const spareBlocks = js.callHook(MEMORY_HOOK, 0, 0) + reservedBlocks;
  if (spareBlocks >= AMPLE_BLOCKS) wantedBlocks = RESERVE_BLOCKS;
  else if (bookBlocks(task, spareBlocks, LEAKED_BLOCKS, collect)) wantedBlocks = 0;
  else if (--countsLeft) return;
  else {
    blameOutside(0);
    wantedBlocks = 0;
  }
  countsLeft = 0;
  setReserve(wantedBlocks);
}

function collect(): int {
  return js.callHook(MEMORY_HOOK, 1, 0) + reservedBlocks;
}

export function afterFrame(): void {
  hasCountedInFrame = false;
  if (countsLeft) setReserve(wantedBlocks);
}
