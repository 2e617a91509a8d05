/** The part of a blank port that stays JavaScript. As it is, the loader refuses to start, and says so. */

export const VECTOR_BYTES = 4;
export const VECTOR_ALIGNMENT = 4;
export const TIMER_NAME = "the timer";
export const SIGNAL_NAME = "the signal";

export const hasBootClock = (): boolean => true;
export const findFault = (): string | undefined => "the port to this chip is not written.";
export const setBuses = (): void => {};
export const watchSignal = (): number => 0;
export const detachSignal = (): void => {};
export const isSignalWatched = (): boolean => false;
