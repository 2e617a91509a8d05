import { lengthOf, toFloat, toInt, toNumber } from "../interpreter/convert";
import { numberText, readFloat, readInteger } from "../interpreter/numbers";
import type { Runtime } from "../interpreter/runtime";
import { textOf } from "../interpreter/text";
import { isNumeric, isObject, List, plain } from "../interpreter/values";
import { installClass, installGlobals, type Members } from "./install";
import type { Surroundings } from "./language";

const { PI } = Math;
const SMALLEST_NORMAL = 2 ** -1022;

export function installNumbers(runtime: Runtime): void {
  installClass(runtime, "Number", {
    construct(...values) {
      const [value] = values;
      const isOneFlag = value instanceof List && lengthOf(value) === 1 && typeof value.items[0] === "boolean";
      return values.length === 0 ? 0 : isOneFlag ? NaN : toNumber(plain(value));
    },
    statics: {
      NaN,
      MAX_VALUE: Number.MAX_VALUE,
      MIN_VALUE: SMALLEST_NORMAL,
      NEGATIVE_INFINITY: -Infinity,
      POSITIVE_INFINITY: Infinity,
    },
    methods: {
      toFixed(decimals) {
        return numberText(toFloat(this), 10, Math.max(0, Math.min(toInt(decimals), 20)));
      },
    },
  });
  installGlobals(runtime, {
    NaN,
    Infinity,
    isFinite: (value) => Number.isFinite(toFloat(value)),
    isNaN(value) {
      if (typeof value === "string") return /[^ \t-\r]/.test(value) && Number.isNaN(toFloat(value));
      const isAsked =
        value === undefined || isObject(value) || typeof value === "number" || value instanceof List;
      return isAsked && Number.isNaN(toFloat(value));
    },
    parseInt(value, base) {
      const [text, radix] = [textOf(runtime, value), isNumeric(base) ? toInt(base) : 0];
      if (typeof value === "number" && !Number.isFinite(value)) return NaN;
      const isHex = /^0x/i.test(text) && (radix === 0 || radix === 16);
      return (isHex ? readInteger(text.slice(2), 16) : readInteger(text, radix || 10)).value;
    },
    parseFloat(value) {
      const text = textOf(runtime, value);
      return /^-?Infinity$/.test(text) ? Number(text) : readFloat(text).value;
    },
  });
}

export function installMaths(runtime: Runtime, { random, hasRoughMaths }: Surroundings): void {
  const { sin, atan, atan2 } = hasRoughMaths ? ROUGH : Math;
  // No board has roots or powers of its own, and their last digits show it.
  const sqrt = (x: number): number => Math.exp(Math.log(x) / 2);
  const asin = (x: number): number => atan(x / sqrt(1 - x * x));
  const functions: Record<string, (x: number, y: number, z: number) => number> = {
    abs: Math.abs,
    ceil: Math.ceil,
    floor: Math.floor,
    exp: Math.exp,
    log: Math.log,
    random,
    sin,
    atan,
    atan2,
    sqrt,
    asin,
    acos: (x) => PI / 2 - asin(x),
    cos: (x) => sin(x + PI / 2),
    tan: (x) => sin(x) / sin(x + PI / 2),
    sign: (x) => (x === 0 ? 0 : x > 0 ? 1 : -1),
    randInt: (range) => (range > 0 ? Math.floor(random() * Math.trunc(range)) : (random() * 2 ** 32) | 0),
    round: (x) => (x === 0 ? x : Math.trunc(x < 0 ? x - 0.5 : x + 0.5)),
    clip: (x, least, most) => (x > most || least > most ? most : x < least ? least : x),
    wrap: (x, size) => (size < 0 ? 0 : (x / size - Math.trunc(x / size)) * size),
    pow(x, y) {
      if (Number.isInteger(y) && y >= 0 && y < 10)
        return Array(y)
          .fill(x)
          .reduce((product, each) => product * each, 1);
      runtime.meter.charge("powerByLogarithm");
      if (x < 0 && Number.isInteger(y)) return (y % 2 ? -1 : 1) * Math.exp(Math.log(-x) * y);
      return x === 0 && !(y <= 0) ? 0 : Math.exp(Math.log(x) * y);
    },
  };
  const statics: Members = {
    max: (...values) =>
      values.map(toFloat).reduce((best, x) => (x > best || Number.isNaN(x) ? x : best), -Infinity),
    min: (...values) =>
      values.map(toFloat).reduce((best, x) => (x < best || Number.isNaN(x) ? x : best), Infinity),
  };
  for (const name of ["E", "LN10", "LN2", "LOG10E", "LOG2E", "PI", "SQRT1_2", "SQRT2"] as const)
    statics[name] = Math[name];
  for (const [name, calculate] of Object.entries(functions))
    statics[name] = (x, y, z) => calculate(toFloat(x), toFloat(y), toFloat(z));
  installClass(runtime, "Math", { statics });
  installClass(runtime, "E", { statics: { clip: statics.clip } });
}

/** The sum of an odd power series with alternating signs, from x on. */
function series(x: number, terms: number, divisorOf: (power: number) => number): number {
  let [sum, product] = [x, x];
  for (let term = 1; term < terms; term++) {
    product *= x * x;
    sum += ((term % 2 ? -1 : 1) * product) / divisorOf(2 * term + 1);
  }
  return sum;
}

/** It overflows at 13, which is why a Pico's sine is good to four digits. */
function factorialIn32Bits(n: number): number {
  return n < 2 ? 1 : Math.imul(n, factorialIn32Bits(n - 1)) >>> 0;
}

const ROUGH = {
  sin(angle: number): number {
    const positive = angle < 0 ? PI - angle : angle;
    const halfTurns = Math.min(Math.trunc(positive / PI), 2 ** 31 - 1);
    const rest = positive - halfTurns * PI;
    return (halfTurns % 2 ? -1 : 1) * series(rest > PI / 2 ? PI - rest : rest, 10, factorialIn32Bits);
  },
  atan(x: number): number {
    if (x < 0) return -ROUGH.atan(-x);
    return x > 1 ? PI / 2 - series(1 / x, 20, Number) : series(x, 20, Number);
  },
  atan2(y: number, x: number): number {
    if (x > 0) return ROUGH.atan(y / x);
    if (x < 0) return ROUGH.atan(y / x) + (y >= 0 ? PI : -PI);
    return y ? (Math.sign(y) * PI) / 2 : NaN;
  },
};
