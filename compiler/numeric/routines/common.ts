/** The functions that are written once for doubles and for floats. */
import type { Definition } from "./library";
import { type Kind, type Reals, routineOf, type Words } from "./numbers";

type Any = Reals<Words>;

/** One definition for each key, so that a library makes one routine. */
function each<Key>(define: (key: Key) => Definition): (key: Key) => Definition {
  const known = new Map<Key, Definition>();
  return (key) => known.get(key) ?? known.set(key, define(key)).get(key)!;
}

export function commonFunctions(
  kind: Kind<Any>,
  kindName: string,
): Record<string, (f: Any, ...args: Words[]) => Words> {
  const extreme = (name: "min" | "max"): ((f: Any, ...args: Words[]) => Words) => {
    const [beats, isBeaten] = name === "max" ? ([">", "<"] as const) : (["<", ">"] as const);
    const general = routineOf(kind, `${kindName} ${name}`, 2, (f, x, y) => {
      f.returnIf(f.is(x, beats, y), x);
      f.returnIf(f.is(x, isBeaten, y), y);
      f.returnIf(f.is(x, "!==", y), NaN);
      // They may be zeros of opposite signs.
      return f.withLast(x, f.b.compute(name === "max" ? "and" : "or", [x.at(-1)!, y.at(-1)!]));
    });
    const ofTwo = (f: Any, first: Words, second: Words): Words => {
      const [x, limit] = f.known(first) === undefined ? [first, second] : [second, first];
      const known = f.known(limit) ?? NaN;
      if (Number.isNaN(known) || Object.is(known, -0)) return f.call(general, x, limit);
      // Against a constant, one comparison settles it, and lets a NaN through.
      return f.unless(x, f.is(x, name === "max" ? "<=" : ">", limit), () => limit);
    };
    return (f, ...args) => (args.length ? args.reduce((x, y) => ofTwo(f, x, y)) : f.constant(Math[name]()));
  };
  const max = extreme("max");

  /** Scaled against overflow, and summed by Kahan's method, as in V8. */
  const hypot = each((count: number) =>
    routineOf(kind, `${kindName} hypot`, count, (f, ...args) => {
      const sizes = args.map((x) => f.abs(x));
      for (const size of sizes) f.returnIf(f.is(size, "===", Infinity), size);
      const largest = max(f, ...sizes);
      f.returnIf(f.is(largest, "===", 0), largest);
      const [first, ...squares] = sizes.map((size) => f.divide(size, largest)).map((x) => f.multiply(x, x));
      let [sum, excess] = [first, undefined as Words | undefined];
      for (const square of squares) {
        const [term, before] = [excess ? f.subtract(square, excess) : square, sum];
        sum = f.add(before, term);
        excess = f.of`${sum} - ${before} - ${term}`;
      }
      return f.multiply(f.sqrt(sum), largest);
    }),
  );

  const sign = routineOf(kind, `${kindName} sign`, 1, (f, x) => {
    f.returnIf(f.is(x, ">", 0), 1);
    f.returnIf(f.is(x, "<", 0), -1);
    return x;
  });

  return {
    add: (f, x, y) => f.add(x, y),
    subtract: (f, x, y) => f.subtract(x, y),
    multiply: (f, x, y) => f.multiply(x, y),
    divide: (f, x, y) => f.divide(x, y),
    negate: (f, x) => f.negate(x),
    abs: (f, x) => f.abs(x),
    sqrt: (f, x) => f.sqrt(x),
    sign: (f, x) => f.call(sign, x),
    min: extreme("min"),
    max,
    hypot: (f, ...args) => (args.length ? f.call(hypot(args.length), ...args) : f.constant(0)),
  };
}
