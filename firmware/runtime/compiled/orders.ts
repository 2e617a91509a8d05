/** What the kernel tells compiled code of a job. */

export const START = 0;
/** The answer is whether the job has gone on. If not, that is for `$R` to do. */
export const RESUME = 1;
export const DISCARD = 2;
/** The answer is whether it has stopped in compiled code, with no need of `$K`. */
export const IS_STOPPED = 3;
