import type { int } from "../../hal/int";

/** How a slice of a job ended. These numbers travel in the frame record. */
export const DONE = 0;
export const STOPPED = 1;
export const FAILED = 2;
/** The job goes straight on, at another speed. */
export const SWITCHED = 3;

/** `DONE`, `STOPPED` or `FAILED`. */
export type Ending = int;

/** The tasks as the kernel sees them: compiled code on a board, rows of a trace in a simulation. */
export interface Jobs {
  /** Runs a job until it ends, throws or is stopped. With `resuming`, it goes on where it was stopped. */
  run(task: int, frame: int, resuming: boolean): Ending;
  /** Stops the running job at its next checkpoint. */
  requestStop(this: void): void;
  withdrawStop(): void;
  /** Makes checkpoints call `hal.poll` for the rest of the frame. */
  startPolling(this: void): void;
  /** The task's job is lost: forget where it was stopped. */
  discard(task: int): void;
  /** The frame's last job has run. */
  closeFrame(): void;
}
