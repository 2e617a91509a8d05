/** Places in the table of functions that the firmware exports (`exportPtrs`, src/jswrap_process.c). */
export const OPERATE = 3;
export const NEW_WITH_FLAGS = 4;
export const NEW_FLOAT = 5;
export const NEW_TEXT = 7;
export const GET_FLOAT = 9;
export const REPLACE = 12;
export const CALL = 13;
export const FIND_FIELD = 15;
export const FIND_ELEMENT = 16;
