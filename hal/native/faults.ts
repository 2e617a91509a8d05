/** How the sentence of each fault begins. */
export const NOT_STARTED = "The scheduler has not started: ";

/** What `takeHardware` may find. `boot/start.ts` has a sentence for each. */
export const NO_CYCLE_COUNTER = 1;
export const WRONG_TIMER_CLOCK = 2;
export const NO_TIMER_INTERRUPT = 3;
export const NO_SIGNAL = 4;
