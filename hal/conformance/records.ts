/** The first characters of the records that the conformance suite sends. */

/** Then the verdict, the check's name, a colon, and what went wrong or why it was skipped. */
export const CHECK = "C";
export const PASSED = "+";
export const FAILED = "-";
export const SKIPPED = "?";

/** Then a number that counts up from 0, and padding. Only the far end can tell whether these arrive. */
export const PROBE = "W";

/** Then `PROBE_WORDS` in Base64. */
export const WORDS = "V";
export const PROBE_WORDS = [1, -1, -2, 0x7e2a0d0a];

/** Then the longest clock switch in microseconds, if there was one. */
export const SWITCH = "T";

/** The last record: how many checks and, after a comma, how many probes were sent. */
export const END = "Z";
