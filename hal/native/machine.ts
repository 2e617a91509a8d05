/** What machine code can do and JavaScript cannot. The back end turns each call into instructions. */
import type { int } from "../int";

export declare function load8(address: int): int;
export declare function load16(address: int): int;
export declare function load32(address: int): int;
export declare function store8(address: int, value: int): void;
export declare function store16(address: int, value: int): void;
export declare function store32(address: int, value: int): void;

/** Of an array's first element, or of a function that C or the core may call. */
export declare function addressOf(target: ArrayLike<number> | ((...values: never[]) => unknown)): int;

/** Calls a function of the firmware, with up to six arguments. */
export declare function callC(address: int, ...values: int[]): int;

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
