/** Why compiled code throws of its own accord. */
export const WRONG_TYPE = 0;
export const NO_HOLDER = 1;
export const OUT_OF_VIEW = 2;
export const TOO_DEEP = 3;
export const NO_ROOM = 4;
