/*
 * The globals through which the kernel and the compiled tasks meet on a board.
 * Their names are short because the interpreter reads them again at every checkpoint.
 */
/* eslint-disable no-var */

/** The tasks' `run` functions, in order. The compiled app sets it as its last statement. */
declare var $T: ((frame: number) => void)[];

/**
 * The stop flag. The kernel sets it at a time-out, and clears it before the next job and between frames.
 * Where checkpoints have to poll, it is a getter that reads the clock. Under machine code it is a float that an
 * interrupt overwrites. So tasks only test it for truth.
 */
declare var $F: boolean;

/**
 * Falsy when a job is started or resumed. Truthy afterwards if, and only if, a checkpoint stopped the job,
 * whether the call then returned or threw. With `overrun: "suspend"` it holds the job's continuation.
 */
declare var $K: unknown;

/** With `overrun: "suspend"`: goes on with a continuation. It ends as a call of the task does. */
declare var $R: (continuation: unknown) => void;

/** `lastJobWasKilled()` for the running task. The kernel keeps it only for an app that asks. */
declare var $C: boolean;

/** How many stretches that may not be stopped are open. An app that has any declares it. */
declare var $H: number;

/** The stack that recursion has used. An app that has any declares it. */
declare var $D: number;

/** `$B(1)` holds top speed until the matching `$B(0)`, or the job's end. It nests. */
declare var $B: (held: number) => void;

/** `controlTask` of `control.ts`. */
declare var $N: (task: number, frames: number) => number;
