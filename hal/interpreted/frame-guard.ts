/** Keeps Ctrl-C away from a frame, and keeps memory in hand for going on after a frame that has used it all up. */
import { blockBytes, consoleName, standIns, memory, moveConsole, setEcho } from "./built-ins";

/** The reserve is a share of the free variable blocks, up to this many. */
const MOST_RESERVE_BLOCKS = 480;
const RESERVE_SHARE = 1 / 8;
/** When the memory first stays full, this share is kept in case a task eats the rest before it is found. */
const SECOND_CHANCE_SHARE = 1 / 2;
/** The memory counts as full with fewer free blocks than so many reserves. */
const FULL_RESERVES = 3;

let reserve: Uint8Array | undefined;
export let reserveBlocks = 0;
let firstReserveBlocks = 0;
/** When a frame was last abandoned, little more than the reserve came free. */
export let memoryStaysFull = false;
let wantsNewReserve = false;
const guarded = { toString: undefined as unknown };

/** Before the first frame, since it takes a garbage collection. */
export function keepReserve(): void {
  reserve = reserve || newReserve();
}

/** The interpreter abandons `frame` if memory or the stack runs out. Then this does not return. @ram */
export function runGuarded(frame: () => void): void {
  // With no other reference to it, the reserve is freed if the call is abandoned.
  const inHand = reserve || newReserve();
  reserve = undefined;
  moveConsoleAway();
  // Called for a conversion, a function does not see a Ctrl-C that came just before the console moved.
  guarded.toString = frame;
  String(guarded);
  if (!wantsNewReserve) reserve = inHand;
}

/** @rare */
function newReserve(): Uint8Array {
  const room = memory(true);
  wantsNewReserve = false;
  const wasFull = memoryStaysFull;
  memoryStaysFull = room.free < FULL_RESERVES * firstReserveBlocks;
  const share = !memoryStaysFull ? RESERVE_SHARE : wasFull ? 0 : SECOND_CHANCE_SHARE;
  const blocks = Math.min(MOST_RESERVE_BLOCKS, (room.free * share) | 0);
  firstReserveBlocks = firstReserveBlocks || blocks;
  const bytes = new Uint8Array(blocks * blockBytes(room));
  reserveBlocks = room.free - memory(false).free;
  return bytes;
}

/** Once the app has let go of a full memory, the next frame gets a whole reserve again. */
export function hasMemoryRecovered(spareBlocks: number): boolean {
  wantsNewReserve = spareBlocks >= (FULL_RESERVES + 1) * firstReserveBlocks;
  return wantsNewReserve;
}

/** The firmware acts on Ctrl-C only if it comes from the console's device. What is typed meanwhile is kept. */
function moveConsoleAway(): void {
  // Else the console would announce its moves.
  setEcho(false);
  const device = consoleName();
  // For a second after power-up. Moved from there, the console would never find its device.
  if (device === "Limbo") return;
  standIns.awayConsole = device;
  moveConsole(null);
}

export function returnConsole(): void {
  if (standIns.awayConsole === undefined) return;
  moveConsole(standIns.awayConsole, standIns.consoleOptions);
  standIns.awayConsole = undefined;
}
