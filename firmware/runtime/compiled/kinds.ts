/** The low bits of a block's flags: `JsVarFlags` of the firmware's src/jsvar.h. Above `PIN` are the strings. */
export const UNDEFINED = 0;
export const ROOT = 1;
export const NULL = 2;
export const ARRAY = 3;
export const TYPED = 4;
export const OBJECT = 5;
export const FUNCTION = 7;
export const BUILT_IN = 8;
export const INTEGER = 10;
export const FLOAT = 11;
export const BOOLEAN = 12;
export const PIN = 13;
