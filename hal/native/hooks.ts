/** The slots in which machine code keeps JavaScript's values. `boot/` fills them. */

/** The flat strings that hold the machine code and the vector table, which must not move. */
export const IMAGE = 0;
export const VECTORS = 1;
/** `(address, count) => route`: with a count of 0, finds the console. Else it writes so many bytes to where that was. */
export const CONSOLE_HOOK = 2;
/** `(ms) => 1 if it could`: allows Stop mode, and wakes us after so long. With 0 it forbids it again. */
export const STOP_HOOK = 3;
/** Built-in functions. */
export const POKE = 4;
export const GET_TIME = 5;
/** The slots from here on are the kernel's. */
export const KERNEL_SLOTS = 6;
export const KEPT_COUNT = KERNEL_SLOTS + 9;

export const NO_CONSOLE = 0;
export const ON_SERIAL1 = 1;
export const ON_USB = 2;
export const ON_OTHER = 3;
