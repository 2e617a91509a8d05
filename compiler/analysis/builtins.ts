/* What Espruino 2v29 has and lacks, as found on the Pico's firmware. */
import { existsSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { FIRMWARES, globalsOf } from "../../hal/boards/facts";

export const words = (text: string): Set<string> => new Set(text.trim().split(/\s+/));

/** From rows of a value and the names that have it. */
export const table = (rows: [number, string][]): Map<string, number> =>
  new Map(rows.flatMap(([value, names]) => [...words(names)].map((name) => [name, value] as const)));

/** One level further up when we run from dist/. */
export const typingsFolder = ["../../types", "../../../types"]
  .map((path) => resolve(__dirname, path))
  .find((folder) => existsSync(join(folder, "espruino.d.ts"))) as string;

export const MISSING_GLOBALS = words(`
  Map Set WeakMap WeakSet WeakRef Symbol Proxy Reflect BigInt BigInt64Array BigUint64Array Intl Atomics
  SharedArrayBuffer FinalizationRegistry RangeError EvalError URIError AggregateError encodeURI decodeURI
  escape unescape structuredClone queueMicrotask TextEncoder TextDecoder performance Buffer fetch`);

/** All the static members of the standard objects. */
export const STATICS = new Map(
  Object.entries({
    Math: `E LN10 LN2 LOG10E LOG2E PI SQRT1_2 SQRT2 abs acos asin atan atan2 ceil clip cos exp floor log max
      min pow randInt random round sign sin sqrt tan wrap`,
    Object: `prototype assign create defineProperties defineProperty entries fromEntries getOwnPropertyDescriptor
      getOwnPropertyDescriptors getOwnPropertyNames getPrototypeOf keys setPrototypeOf values`,
    Array: "prototype isArray",
    String: "prototype fromCharCode",
    Number: "prototype MAX_VALUE MIN_VALUE NEGATIVE_INFINITY NaN POSITIVE_INFINITY",
    JSON: "parse stringify",
    Date: "prototype now parse",
    Promise: "prototype all reject resolve",
    ArrayBuffer: "prototype",
  }).map(([name, members]) => [name, words(members)]),
);

export const TYPED_ARRAY = /^(Uint8Clamped|Uint8|Int8|Uint16|Int16|Uint32|Int32|Float32|Float64)Array$/;

/** Standard methods that no value has on Espruino. */
export const MISSING_METHODS = words(`
  at copyWithin entries findLast findLastIndex flat flatMap keys reduceRight toLocaleString toReversed toSorted
  toSpliced values with codePointAt localeCompare matchAll normalize trimStart trimEnd trimLeft trimRight
  toLocaleLowerCase toLocaleUpperCase toExponential toPrecision toDateString toTimeString toLocaleDateString
  toLocaleTimeString setUTCDate setUTCFullYear setUTCHours setUTCMilliseconds setUTCMinutes setUTCMonth
  setUTCSeconds isPrototypeOf propertyIsEnumerable getBigInt64 setBigInt64 getBigUint64 setBigUint64 finally
  __defineGetter__ __defineSetter__ __lookupGetter__ __lookupSetter__ getYear setYear toGMTString isWellFormed toWellFormed`);

/** BuiltIn methods that call a function argument for each element. */
export const ITERATING_METHODS = words("forEach map filter reduce some every find findIndex");

/** Code that goes on to call one of these was written for the plain array that Espruino's `filter` and `slice` give. */
export const ONLY_ON_ARRAYS = /^(concat|push|pop|shift|unshift|splice)$/;

/** Every built-in that calls a function argument before it returns. */
export const CALLING_BUILT_INS = new Set([
  ...ITERATING_METHODS,
  ...words("sort replace replaceAll mapInPlace createCallback Promise"),
]);

export const I2C_METHODS = ["writeTo", "readFrom", "readReg"];
/** What `new` makes of these is driven by software. */
export const BUS_METHODS = new Map([
  ["OneWire", ["reset", "select", "skip", "write", "read", "search"]],
  ["I2C", I2C_METHODS],
  ["SPI", ["send", "write"]],
  ["Serial", ["write", "print", "println"]],
]);

const typings = readFileSync(join(typingsFolder, "espruino.d.ts"), "utf8");

export const STANDARD_METHODS = new Set(
  [Array, String, Number, Date, RegExp, DataView, Function, Object, Promise].flatMap((type) =>
    Object.getOwnPropertyNames(type.prototype),
  ),
);

/** Names that a call may mean without the app defining them. */
export const BUILT_IN_METHODS = new Set([
  ...STANDARD_METHODS,
  "subarray",
  ...(typings.match(/\w+(?=\()/g) ?? []),
]);

/** What the minifier may not name a variable: a keyword of Espruino's, the kernel's globals, and any board's. */
export const RESERVED_NAMES = [
  "of",
  ...[..."ABCDEFGHIJKLMNOPQRSTUVWXYZ"].map((capital) => `$${capital}`),
  ...new Set(FIRMWARES.flatMap(globalsOf)),
];
