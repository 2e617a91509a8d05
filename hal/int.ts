/**
 * A whole number within 32 bits. In machine code it is an integer, where a `number` is a single-precision
 * float. Everywhere else the two are the same.
 */
export type int = number;
