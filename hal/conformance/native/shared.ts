import { KERNEL_SLOTS } from "../../native/hooks";

/** The slot of the JavaScript function that a wake-up calls. */
export const WAKE_HOOK = KERNEL_SLOTS;
export const NOT_FIRED = -0x7fffffff;
