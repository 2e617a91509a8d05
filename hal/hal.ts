import type { int } from "./int";

/**
 * All that the kernel asks of a board. `conformance.ts` checks each edge that is written down here.
 *
 * A *speed* is an index into the board's operating points, slowest first.
 */
export interface Hal {
  /**
   * Readies the board at top speed, then calls `ready` with the time at 0, or before 0 if the board has yet to
   * settle. `slowness` is how many times the cycles of its description this core needs for the same code;
   * it is 1 unless the core is slower.
   * `mustPoll` is called whenever an armed time-out cannot interrupt, and will fire only from `poll`.
   * `onHold` may be called in place of an armed time-out, when the board begins or ceases to need top speed.
   */
  start(ready: (slowness: number) => void, mustPoll: () => void, onHold?: (held: boolean) => void): void;

  /**
   * Seconds since the epoch, which is the instant that the last `idleUntil` named. Between two idles
   * it never goes back or jumps: not at a clock switch, a counter's wrap-around or a `setTime`.
   */
  now(): number;

  /**
   * The cycles run since the previous call. Right across the counter's wrap-around, for any lap shorter
   * than a whole turn of it. A lap with an idle or a clock switch in it means nothing.
   */
  lapCycles(): number;

  /**
   * Returns the speed that is now in effect: the one asked for, or a faster one while a peripheral holds
   * the clock. A switch to the present speed does nothing and takes no time. Any other switch
   * cancels the time-out, and damages no byte that is being sent.
   */
  setSpeed(speed: int): int;

  /**
   * Calls `onTimeout` once, between two statements of the running code, at `atSeconds` or soon after.
   * It may switch speed and arm the next time-out. There is one time-out: arming replaces it.
   *
   * - A time already past fires before the running code gets more work done, perhaps inside this call.
   * - On a tie with a job's end, the job has finished. The time-out may fire too, until it is cancelled.
   */
  armTimeout(atSeconds: number, onTimeout: () => void): void;

  /** Once this returns, the time-out does not fire. With none armed it does nothing. */
  cancelTimeout(): void;

  /** Fires the time-out if it is due. */
  poll(): void;

  /**
   * Sleeps at `speed`, in Stop mode if `deep`, and calls `wake` from an empty stack at `atSeconds` or soon
   * after: never before, and without delay if that is past. The epoch moves to `atSeconds` exactly, so
   * lateness does not add up. `wake` is told the speed in effect. No time-out may be armed.
   *
   * Called again before `wake`, it replaces the sleep. `now` is negative then, and `atSeconds` may be too.
   */
  idleUntil(atSeconds: number, speed: int, deep: boolean, wake: (speed: int) => void): void;

  /**
   * Queues a record, which leaves whole and in order during later idles, framed as `framing.ts` says.
   * It never waits: if the link is too far behind, it returns false and queues nothing.
   */
  send(record: string): boolean;

  /**
   * The same for a record of the letter with code `kind`, and the first `count` words in Base64, little-endian.
   * One that is not `urgent` is refused while the link is behind, which keeps room for one that is.
   */
  sendWords(kind: int, words: Int32Array, count: int, urgent: boolean): boolean;
}

/** What a board with the capability `seesEvents` has as well. The kernel asks no other board for these. */
export interface EventHal {
  /**
   * Has one of the app's timers or events come since the last `wake`? From then on the board holds top speed, and
   * it calls `onHold(true)` at that moment if a time-out is armed.
   */
  isEventWaiting(): boolean;

  /** Lets the app's handlers run, then calls `wake` from an empty stack. The epoch stays. No time-out may be armed. */
  giveWay(wake: (speed: int) => void): void;
}
