/** What machine code can do and JavaScript cannot. The back end turns each call into instructions. */
import type { int } from "./int";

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
