/** The header of a record of `suspended.ts`: the next in its list, and where its room, its stack and its held values end. */
export const NEXT = 0;
export const ROOM_END = 4;
export const STACK_END = 8;
export const HELD_END = 12;
/** The innermost `try` that the stretch was in. A `try`'s own record has the one around it. */
export const ATTEMPT = 16;
export const HEADER_BYTES = 20;
