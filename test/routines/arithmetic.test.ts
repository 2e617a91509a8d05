import { suite } from "uvu";
import * as assert from "uvu/assert";
import { double } from "../../compiler/numeric/routines";
import { newBlock } from "../../compiler/thumb/builder";
import { copy, int } from "../../compiler/thumb/ir";
import { bitsOf, floatOf } from "../thumb/support";
import { compiled, numberOf, onDoubles, onFloats, randomSource, SCALE, SPECIAL, wordsOf } from "./support";

const test = suite("Doubles in software");
const { below, pattern, pick, withExponent, word } = randomSource();
const times = (count, make) => Array.from({ length: count * SCALE }, (_, index) => make(index));
const shown = (value) => (Object.is(value, -0) ? "-0" : String(value));

function check(name, actual, expected, operands) {
  for (const args of operands) {
    const [ours, nodes] = [actual(...args), expected(...args)];
    if (!Object.is(ours, nodes))
      assert.unreachable(`${name}(${args.map(shown)}) gave ${shown(ours)} for ${shown(nodes)}`);
  }
}

const nearEnds = () => pick([below(60), 2047 - below(60), below(2048)]);
const inRange = (biased) => withExponent(Math.max(0, Math.min(2047, biased)));
const SPECIAL_PAIRS = SPECIAL.flatMap((x) => SPECIAL.map((y) => [x, y]));
const ANY_PAIRS = [
  ...SPECIAL_PAIRS,
  ...times(3000, () => [withExponent(nearEnds()), withExponent(nearEnds())]),
];
/** Every gap of exponents at which the smaller still counts, in the middle of the range and at its ends. */
const GAPS = times(20000, (index) => {
  const exponent = pick([1023, nearEnds()]);
  return [withExponent(exponent), inRange(exponent + (index % 131) - 65)];
});
const NEIGHBOURS = times(3000, () => {
  const [low, high] = wordsOf(withExponent(nearEnds()));
  return [numberOf(low, high), numberOf(low ^ pattern(), high + below(3) - 1)];
});
/** Results near the least and the largest exponents, and in the middle. */
const landing = (sign) =>
  times(20000, () => {
    const [first, result] = [below(2047), pick([3 - below(60), 2048 - below(5), 1023])];
    return [withExponent(first), inRange(1023 + sign * (result - first))];
  });
const SINGLES = [
  ...SPECIAL,
  ...times(20000, () => withExponent(pick([1020 + below(90), 865 + below(40), 1148 + below(6), nearEnds()]))),
].map((x) => [x]);

test("add and subtract as Node does", () => {
  check("add", onDoubles("add", 2), (x, y) => x + y, [
    [1, -1.4648749005599446e-10],
    ...ANY_PAIRS,
    ...GAPS,
    ...NEIGHBOURS,
  ]);
  check("subtract", onDoubles("subtract", 2), (x, y) => x - y, [...SPECIAL_PAIRS, ...NEIGHBOURS]);
});

test("multiply as Node does", () =>
  check("multiply", onDoubles("multiply", 2), (x, y) => x * y, [...ANY_PAIRS, ...landing(1)]));

test("divide as Node does, also where the quotient is exact or nearly so", () => {
  const exact = landing(1).map(([x, y]) => [x * y, y]);
  check("divide", onDoubles("divide", 2), (x, y) => x / y, [
    ...ANY_PAIRS,
    ...landing(-1),
    ...exact,
    ...NEIGHBOURS,
  ]);
});

test("divide by a constant as by any number", () => {
  for (const divisor of [2, -0.25, 3, 1, 2 ** 1023, 2 ** -1074, 0, Infinity, 2 + 2 ** -51]) {
    const run = compiled(2, (maths, b, ...x) => maths.double(b, "divide", x, double(divisor)));
    check(
      `divide by ${divisor}`,
      (x) => numberOf(...run(...wordsOf(x))),
      (x) => x / divisor,
      SPECIAL.map((x) => [x]),
    );
  }
});

test("take roots as Node does, also next to a square and halfway between two", () => {
  const nearSquares = times(20000, () => {
    const [low, high] = wordsOf(withExponent(600 + below(800)) ** 2);
    return [numberOf(low + below(5) - 2, high)];
  });
  check("sqrt", onDoubles("sqrt", 1), Math.sqrt, [...SINGLES, ...nearSquares]);
});

test("take remainders as Node does", () =>
  check("%", onDoubles("remainder", 2), (x, y) => x % y, [
    ...SPECIAL_PAIRS,
    ...GAPS.slice(0, 5000),
    ...NEIGHBOURS,
  ]));

test("compare as Node does", () => {
  const comparisons = {
    "<": (x, y) => x < y,
    "<=": (x, y) => x <= y,
    ">": (x, y) => x > y,
    ">=": (x, y) => x >= y,
    "===": (x, y) => x === y,
    "!==": (x, y) => x !== y,
    truthy: Boolean,
  };
  for (const [name, expected] of Object.entries(comparisons)) {
    const run = compiled(4, (maths, b, ...words) => {
      const [result, yes, after] = [b.compute("copy", [int(0)]), newBlock(), newBlock()];
      if (name === "truthy") maths.branchIfTruthy(b, words.slice(0, 2), [yes, after]);
      else maths.branch(b, name, words.slice(0, 2), words.slice(2), [yes, after]);
      b.enter(yes);
      b.add(copy(result, int(1)));
      b.enter(after);
      return [result];
    });
    check(name, (x, y) => run(...wordsOf(x), ...wordsOf(y))[0] === 1, expected, [
      ...SPECIAL_PAIRS,
      ...NEIGHBOURS.slice(0, 1000),
    ]);
  }
});

test("round as Node does, as doubles and as floats", () => {
  for (const name of ["floor", "ceil", "round", "trunc", "sign", "abs", "fround"]) {
    check(name, onDoubles(name, 1), Math[name], SINGLES);
    check(
      `float ${name}`,
      onFloats(name, 1),
      Math[name],
      SINGLES.slice(0, 3000).map(([x]) => [Math.fround(x)]),
    );
  }
});

test("find the least and the greatest as Node does, also against a constant", () => {
  for (const name of ["min", "max"]) {
    check(name, onDoubles(name, 2), Math[name], SPECIAL_PAIRS);
    check(
      `float ${name}`,
      onFloats(name, 2),
      Math[name],
      SPECIAL_PAIRS.map((pair) => pair.map(Math.fround)),
    );
    for (const limit of [0, -0, 1, -1, NaN]) {
      const run = compiled(2, (maths, b, ...x) => maths.double(b, name, double(limit), x));
      check(
        `${name} with ${shown(limit)}`,
        (x) => numberOf(...run(...wordsOf(x))),
        (x) => Math[name](limit, x),
        SPECIAL.map((x) => [x]),
      );
    }
  }
});

test("convert as Node does", () => {
  const words = [
    0,
    1,
    -1,
    1 << 31,
    ...times(5000, () => pick([word(), pattern(), pattern() & 0x807fffff, pattern() | 0x7f800000])),
  ].map((each) => [each | 0]);
  for (const [kind, expected] of Object.entries({
    int32: (x) => x,
    uint32: (x) => x >>> 0,
    float: floatOf,
  })) {
    const run = compiled(1, (maths, b, x) => maths.toDouble(b, kind, x));
    check(`from ${kind}`, (x) => numberOf(...run(x)), expected, words);
  }
  for (const [kind, expected] of Object.entries({
    int32: (x) => x | 0,
    clamped: (x) => Uint8ClampedArray.of(x)[0],
  })) {
    const run = compiled(2, (maths, b, ...x) => [maths.fromDouble(b, kind, x)]);
    check(`to ${kind}`, (x) => run(...wordsOf(x))[0], expected, SINGLES);
  }
  const wrap = compiled(1, (maths, b, x) => [maths.floatToInt32(b, x)]);
  check(
    "float to int32",
    (x) => wrap(bitsOf(x))[0],
    (x) => Math.fround(x) | 0,
    SINGLES,
  );
  const exact = compiled(2, (maths, b, ...x) => {
    const otherwise = newBlock();
    b.close({ op: "return", args: [maths.exactInt32(b, x, otherwise)] });
    b.enter(otherwise);
    return [int(12345)];
  });
  check(
    "exact int32",
    (x) => exact(...wordsOf(x))[0],
    (x) => (x === (x | 0) ? x | 0 : 12345),
    SINGLES,
  );
});

test("link only what is called, and work constants out at build time", () => {
  const namesIn = ({ code }) => code.listing.filter(({ kind }) => kind === "code").map(({ name }) => name);
  assert.equal(namesIn(onDoubles("floor", 1)).sort(), ["double floor", "main"]);
  const run = compiled(0, (maths, b) =>
    maths.double(b, "sqrt", maths.double(b, "add", double(0.1), double(0.2))),
  );
  assert.equal(namesIn(run), ["main"]);
  assert.is(numberOf(...run()), Math.sqrt(0.1 + 0.2));
});

test.run();
