import fc from "fast-check";
import { Maths } from "../../compiler/numeric/routines";
import { compileRoutines } from "../../compiler/thumb";
import { newRoutine, RoutineBuilder } from "../../compiler/thumb/builder";
import { cases } from "../kernel/arbitraries";
import { bitsOf, floatOf, load } from "../thumb/support";

const view = new DataView(new ArrayBuffer(8));

export function wordsOf(value) {
  view.setFloat64(0, value, true);
  return [view.getInt32(0, true), view.getInt32(4, true)];
}

export function numberOf(low, high) {
  view.setInt32(0, low, true);
  view.setInt32(4, high, true);
  return view.getFloat64(0, true);
}

/** Compiles what `write` makes of `words` parameters, and returns a function from words to words. */
export function compiled(words, write) {
  const b = new RoutineBuilder(newRoutine("main", { goal: "speed", isEntry: true }));
  const results = write(new Maths(), b, ...Array.from({ length: words }, () => b.parameter("core")));
  b.routine.signature.result = results.length > 1 ? "pair" : "core";
  b.close({ op: "return", args: [...results] });
  const code = compileRoutines({ entries: new Map([["main", b.routine]]), variables: new Map() });
  const { call, core } = load(code);
  return Object.assign((...args) => [call("main", ...args), core.r[1]], { code, core });
}

export function onDoubles(name, count) {
  const run = compiled(2 * count, (maths, b, ...words) =>
    maths.double(b, name, ...[words.slice(0, 2), words.slice(2)].slice(0, count)),
  );
  return Object.assign((...args) => numberOf(...run(...args.flatMap(wordsOf))), {
    code: run.code,
    core: run.core,
  });
}

export function onFloats(name, count) {
  const run = compiled(count, (maths, b, ...words) => [maths.float(b, name, ...words)]);
  return Object.assign((...args) => floatOf(run(...args.map(bitsOf))[0]), { code: run.code, core: run.core });
}

export const { seed, numRuns: SCALE } = cases(1);

/** Seeded, and quicker than drawing each value from fast-check. */
export function randomSource() {
  let [a, b] = fc.sample(fc.noBias(fc.integer()), { seed, numRuns: 2 });
  const word = () => {
    a = (a + 0x9e3779b9) | 0;
    b = Math.imul(b ^ (b >>> 15) ^ a, 0x85ebca6b);
    return (b ^= b >>> 13) | 0;
  };
  const below = (count) => (word() >>> 0) % count;
  const pick = (list) => list[below(list.length)];
  /** Random, or with the runs of ones and zeros that make ties and long carries. */
  const pattern = () =>
    pick([
      word,
      word,
      () => 0,
      () => -1,
      () => 1 << below(32),
      () => -1 << below(32),
      () => -1 >>> below(32),
      () => word() << below(32),
    ])();
  const withExponent = (biased) =>
    numberOf(pattern(), (word() & (1 << 31)) | (biased << 20) | (pattern() & 0xfffff));
  const between = (least, most) =>
    least + ((most - least) * ((word() >>> 0) + (word() >>> 0) / 2 ** 32)) / 2 ** 32;
  return { word, below, pick, pattern, withExponent, between };
}

const SIZES = [
  0,
  5e-324,
  1e-323,
  2 ** -1022 - 5e-324,
  2 ** -1022,
  1e-200,
  2 ** -54,
  0.49999999999999994,
  0.5,
  0.5000000000000001,
  1 - 2 ** -53,
  1,
  1 + 2 ** -52,
  1.5,
  2,
  2.5,
  3,
  10,
  255.5,
  2 ** 31,
  2 ** 32,
  2 ** 52 - 0.5,
  2 ** 52 + 1,
  2 ** 53,
  1e200,
  2 ** 1023,
  Number.MAX_VALUE,
  Infinity,
];
export const SPECIAL = [NaN, ...SIZES, ...SIZES.map((each) => -each)];

/** How many doubles lie from one to the other. Where a zero's sign, an infinity or a NaN differs, it is infinite. */
export function unitsApart(a, b, Kind: Float64ArrayConstructor | Float32ArrayConstructor = Float64Array) {
  if (Object.is(a, b)) return 0;
  if (!Number.isFinite(a) || !Number.isFinite(b) || a === b) return Infinity;
  const [x, y] = new (Kind === Float64Array ? BigInt64Array : Int32Array)(Kind.of(a, b).buffer);
  return Math.abs(Number(BigInt(x) - BigInt(y)));
}
