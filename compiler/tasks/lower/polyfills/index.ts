/*
 * What the compiler adds to an app that needs it: ES5 that Espruino runs, one paragraph for each global.
 * `USES.name` is decided by the build (see ../features.ts), and the code that it rules out is dropped.
 */
import { collections } from "./collections";
import { json } from "./json";
import { maths } from "./maths";
import { iterations, methods } from "./methods";
import { numbers } from "./numbers";
import { regex } from "./regex";
import { statics } from "./statics";
import { longCalls, syntaxHelpers } from "./syntax";
import { text } from "./text";

const entriesOf = (groups: string[]): [string, string][] =>
  groups
    .flatMap((group) => group.trim().split("\n\n"))
    .map((source) => [/\$\w+/.exec(source)?.[0] ?? "", source]);

export const LIBRARY = new Map(
  entriesOf([
    syntaxHelpers,
    longCalls,
    collections,
    statics,
    methods,
    iterations,
    text,
    regex,
    json,
    maths,
    numbers,
  ]),
);

/** These call no code of the app's and soon end, as the built-ins that they stand for do. */
export const BRIEF = new Set(entriesOf([maths, numbers]).map(([name]) => name));

/** Missing names that have a plain equivalent. */
export const ALIASES = new Map([
  ["$Number_parseInt", "$parseInt"],
  ["$Number_parseFloat", "$parseFloat"],
  ["$Number_MAX_SAFE_INTEGER", "9007199254740991"],
  ["$Number_MIN_SAFE_INTEGER", "-9007199254740991"],
  ["$Number_EPSILON", "1 / 4503599627370496"],
  ["$Number_MIN_VALUE", "5e-324"],
]);
