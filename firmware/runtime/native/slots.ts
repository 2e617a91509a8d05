/** The kernel's slots among those of `hal/native/hooks.ts`. */
import { KERNEL_SLOTS } from "../../../hal/native/hooks";

/** The value of `$F`. */
export const STOP_FLAG = KERNEL_SLOTS;
/** The names `$K` and `$C`. */
export const STOPPED_NAME = KERNEL_SLOTS + 1;
export const KILLED_NAME = KERNEL_SLOTS + 2;
/** `$R` */
export const RESUME = KERNEL_SLOTS + 3;
/** `(task, frame) => 1`: catches what the job threw, and sends it unless the task is `NO_REPORT`. */
export const REPORT_HOOK = KERNEL_SLOTS + 4;
export const NO_REPORT = -1;
/** `() => microseconds` from the interpreter's last idle to the first of the app's timers. */
export const TIMER_HOOK = KERNEL_SLOTS + 5;
/** `(collects) => blocks`: how many are free, if asked after a garbage collection. */
export const MEMORY_HOOK = KERNEL_SLOTS + 6;
/** The bytes of the host's plan that waits, and of the one in use. */
export const OFFERED_PLAN = KERNEL_SLOTS + 7;
export const USED_PLAN = KERNEL_SLOTS + 8;
