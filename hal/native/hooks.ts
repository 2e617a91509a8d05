/** The slots in which machine code keeps JavaScript's values. `boot/` fills them. */

/** The flat strings that hold the machine code and the vector table, which must not move. */
export const IMAGE = 0;
export const VECTORS = 1;
/** `(text) => void`: writes to the console, wherever that is. */
export const CONSOLE_HOOK = 2;
/** `(ms) => 1 if it could`: allows Stop mode, and wakes us after so long. With 0 it forbids it again. */
export const STOP_HOOK = 3;
/** Built-in functions. */
export const POKE = 4;
export const GET_TIME = 5;
export const GET_CONSOLE = 6;
export const MEMORY_AREA = 7;
/** Built-ins that are bound: to USB, and to `CONSOLE_NAMES`. Any JavaScript would take several times as long. */
export const USB_WRITE = 8;
export const INDEX_OF_NAME = 9;
/** The slots from here on are the kernel's. */
export const KERNEL_SLOTS = 10;
export const KEPT_COUNT = KERNEL_SLOTS + 9;

/** A *route* is the place of the console's name in this. The first three are no port, and any other is -1. */
export const CONSOLE_NAMES = "nullundefinedLimboSerial1USB";
export const NO_CONSOLE = 0;
export const ON_SERIAL1 = 18;
export const ON_USB = 25;
