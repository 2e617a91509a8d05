/**
 * A bundle holds its machine code, and the JavaScript that runs only once, in pieces. A piece is one long number: the
 * range coding of a head of two bytes, and then of its content. The head is twice the length, plus 1 for machine code.
 * Of each halfword of machine code the high byte goes first, since it says what the low one means.
 */

/** The interpreter holds a literal whole while it reads it. */
export const PIECE_BYTES = 1400;
/** No piece that the build makes is longer in digits. */
export const PIECE_DIGITS = 1900;
/** The range is kept above this. Times any radix, it has to fit in an `int`. */
export const LEAST_RANGE = 1 << 22;

/** Printable digits run from # to ~, with ! in place of the backslash. */
export const FIRST_PRINTABLE = 35;
export const PRINTABLE_RADIX = 92;
export const BACKSLASH = 92;
export const FOR_BACKSLASH = 33;
