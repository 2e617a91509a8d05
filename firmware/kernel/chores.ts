/**
 * The chores between frames are learning and the records. In a frame too tight to set time aside for them, each waits
 * until the jobs have left enough. Only a long job there can be stopped, so none takes the slack of every frame.
 */
import type { int } from "../../hal/int";
import { slowness } from "./limits";
import { hal, taskSet } from "./setup";

/** Once in so many frames each chore is done whatever the time, so that a board is never silent. */
const FORCED_EVERY_FRAMES = 256;

/** The chores, each named by the one of those frames that is its own. */
export const LEARNING = 0;
export const FRAME_RECORD = 64;
export const ABOUT_RECORD = 128;
export const STATUS_RECORD = 192;

let closedFrames: int;

export function startChores(): void {
  closedFrames = 0;
}

export function countClosedFrame(): void {
  if (taskSet.choreSeconds) closedFrames = (closedFrames + 1) % FORCED_EVERY_FRAMES;
}

/** No chore takes more than half of the time of all. */
export function hasTimeFor(chore: int): boolean {
  if (!taskSet.choreSeconds || closedFrames === chore) return true;
  return hal.now() < taskSet.frameSeconds - (taskSet.closeSeconds - taskSet.choreSeconds / 2) * slowness;
}
