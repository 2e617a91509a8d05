/* What the compiler adds to an app that needs it: ES5 that Espruino runs, one paragraph for each global. */
import { collections } from "./collections";
import { iterations, methods } from "./methods";
import { statics } from "./statics";
import { syntaxHelpers } from "./syntax";

export const LIBRARY = new Map(
  [syntaxHelpers, collections, statics, methods, iterations]
    .flatMap((group) => group.trim().split("\n\n"))
    .map((source) => [/\$\w+/.exec(source)?.[0] ?? "", source]),
);

/** Missing names that have a plain equivalent. */
export const ALIASES = new Map([
  ["$extends", "Object.assign"],
  ["$Number_parseInt", "parseInt"],
  ["$Number_parseFloat", "parseFloat"],
  ["$Number_MAX_SAFE_INTEGER", "9007199254740991"],
  ["$Number_MIN_SAFE_INTEGER", "-9007199254740991"],
  ["$Number_EPSILON", "1 / 4503599627370496"],
]);
