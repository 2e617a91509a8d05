/** Counts the spare blocks for `../leaks.ts`. That takes over a millisecond, so it waits until the memory is full. */
import { hasMemoryRecovered, memoryStaysFull, spareBlocks } from "../../../hal/interpreted/hal";
import { bookBlocks, startBooking } from "../leaks";

/** More than a job sets up once, and less than the reserve has freed. */
const LEAKED_BLOCKS = 40;

export let isCounting = false;

/** @rare */
export function countBlocks(task: number): void {
  const spare = spareBlocks(false);
  if (hasMemoryRecovered(spare)) isCounting = false;
  else bookBlocks(task, spare, LEAKED_BLOCKS, collect);
}

function collect(): number {
  return spareBlocks(true);
}

/** `task` is the one whose job was cut off, if any. */
export function onMemoryFull(task: number): void {
  if (isCounting && memoryStaysFull) countBlocks(task);
  if (!isCounting) startBooking();
  isCounting = memoryStaysFull;
}
