/** Instructions of the core. The back end puts them in place of each call. */
import type { int } from "../../int";

/**
 * Returns what `restoreInterrupts` needs to put the mask back as it was. In the main program it masks them all.
 * In a handler it leaves those above priority 2 (BASEPRI 0x20), since the firmware's SPI cannot wait for one.
 */
export declare function maskInterrupts(): int;
export declare function restoreInterrupts(mask: int): void;

/** Waits until earlier stores have taken effect, and fetches the next instruction anew. */
export declare function barrier(): void;

/** Directly in an interrupt handler: the address at which the interrupted code will go on. */
export declare function interruptedAt(): int;
