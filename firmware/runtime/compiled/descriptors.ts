/** How compiled code finds the data of an array or an object. Its value is the address of these words. */

/** The items, how many there are, and the interpreter's block, which is locked for good. That is all of a typed array's. */
export const DATA = 0;
export const LENGTH = 4;
export const HANDLE = 8;
export const VIEW_BYTES = 12;
/** A plain array has room for so many items, in this flat string if it has outgrown its first. */
export const CAPACITY = 12;
export const ROOM = 16;
/** Here start an object's fields, or a plain array's first room. */
export const FIELDS = 20;
