import fc from "fast-check";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { assertAsNode, numberOf, onFirmware, shownByFirmware, shownByNode } from "./support";

const test = suite("generated numbers and regular expressions, against Node");

/** For a longer search: DVS_LANGUAGE_CASES=10 makes ten times as many. */
const SCALE = Number(process.env.DVS_LANGUAGE_CASES ?? 1);
const sample = <Value>(arbitrary: fc.Arbitrary<Value>, count) =>
  fc.sample(arbitrary, { seed: 1, numRuns: count * SCALE, unbiased: true });
const inGroups = (items, size) =>
  Array.from({ length: Math.ceil(items.length / size) }, (_, at) => items.slice(at * size, (at + 1) * size));

const decimal = fc
  .tuple(fc.integer({ min: -99_999_999, max: 99_999_999 }), fc.nat(8))
  .map(([digits, point]) => (digits / 10 ** point).toFixed(point));

onFirmware(test, "a literal has exactly the standard's value", () => {
  const literals = [...sample(fc.double({ noNaN: true }), 60), ...sample(decimal, 60)];
  return assertAsNode(
    inGroups(literals, 60).map((group) => `for (const value of [${group}]) show(value);`),
    ["kill"],
  );
});

onFirmware(test, "a decimal is read and rounded as in Node", () =>
  assertAsNode(
    inGroups(sample(decimal, 60), 60).map(
      (group) => `for (const text of ${JSON.stringify(group)}) { const value = Number(text);
        show([value, parseFloat(text + "V"), JSON.parse(text), [0, 1, 3, 7, 12].map((digits) => value.toFixed(digits))]); }`,
    ),
    ["kill"],
  ),
);

onFirmware(test, "roots, powers and logarithms that are whole come out whole", () =>
  assertAsNode(
    [
      `const wrong = [];
      for (let n = 1; n < ${100 * SCALE}; n++) if (Math.sqrt(n * n) !== n || Math.sqrt(n * n / 64) !== n / 8 || Math.cbrt(n * n * n) !== n || Math.hypot(3 * n, 4 * n) !== 5 * n) wrong.push(n);
      for (let n = -22, two = 1 / 4194304; n <= 22; n++, two *= 2) if (2 ** n !== two || 16 ** (n / 4) !== two || Math.log2(two) !== n || Math.log10(10 ** n) !== n) wrong.push(n);
      const zero = wrong.length, one = zero + 1;
      show([wrong, Math.cos(zero), Math.sin(zero), Math.atan(one), Math.sin(Math.PI / 2), Math.cos(Math.PI), Math.acos(-one), Math.asin(one), Math.atan2(zero, -one)]);`,
    ],
    ["kill"],
  ),
);

const EDGES = [0, 1, -1, 0.5, -2, Infinity, -Infinity, NaN];
const ONE_ARGUMENT = `sin cos tan atan asin acos sqrt cbrt exp expm1 log log1p log2 log10 sinh cosh tanh asinh acosh atanh sign trunc round`;

onFirmware(test, "every function of Math is good to nine digits", async () => {
  const size = fc
    .tuple(fc.integer({ min: -1e6, max: 1e6 }), fc.constantFrom(1e15, 1e9, 1e6, 1e6, 3e5, 1e5, 1e4, 1))
    .map(([digits, scale]) => digits / scale);
  const values = [...EDGES, Math.PI, Math.PI / 2, 0.9999999, 1.0000001, ...sample(size, 20)];
  const pairs = [
    ...EDGES.flatMap((x) => EDGES.map((y) => [x, y])),
    ...sample(fc.tuple(size, fc.oneof(size, fc.integer({ min: -30, max: 30 }))), 30),
  ];
  const cases = [
    { names: ONE_ARGUMENT.split(" "), inputs: values.map((value) => [value]) },
    { names: ["pow", "atan2", "hypot"], inputs: pairs },
  ].flatMap(({ names, inputs }) => inGroups(inputs, 50).map((group) => ({ names, group })));
  const sources = cases.map(
    ({ names, group }) =>
      `for (const [x, y] of [${group.map((each) => `[${each}]`)}]) show([${names.map((name) => `Math.${name}(${group[0].length > 1 ? "x, y" : "x"})`)}]);`,
  );
  const numbersIn = (line) => line.slice(1, -1).split(",").map(numberOf);
  const shown = await shownByFirmware(sources, "kill");
  const wrong = cases.flatMap(({ names, group }, index) =>
    shownByNode(sources[index]).flatMap((line, at) =>
      numbersIn(line).flatMap((expected, column) => {
        const found = numbersIn(shown[index][at])[column];
        const isGood = Object.is(found, expected) || Math.abs(found / expected - 1) < 1e-10;
        return isGood ? [] : [`${names[column]}(${group[at]}) is ${found}, not ${expected}`];
      }),
    ),
  );
  assert.ok(wrong.length === 0, wrong.join("\n"));
});

const { pattern } = fc.letrec<Record<string, string>>((tie) => ({
  atom: fc.constantFrom(..."a a b b c . \\d \\w \\W \\s [ab] [^a] [a-c1] \\n \\|".split(" ")),
  group: fc
    .tuple(fc.constantFrom("(", "(", "(?:"), tie("pattern"))
    .map(([open, inside]) => `${open}${inside})`),
  piece: fc.oneof(
    { maxDepth: 2, depthIdentifier: "nesting" },
    {
      weight: 6,
      arbitrary: fc
        .tuple(tie("atom"), fc.constantFrom("", "", "", "*", "+", "?", "{2}", "{1,2}", "+?"))
        .map((parts) => parts.join("")),
    },
    {
      weight: 3,
      arbitrary: fc
        .tuple(tie("group"), fc.constantFrom("", "", "*", "+", "?", "{0,2}", "*?"))
        .map((parts) => parts.join("")),
    },
    {
      weight: 1,
      arbitrary: fc.constantFrom(
        "^",
        "$",
        "\\b",
        "\\B",
        "(?=a)",
        "(?!b)",
        "(?<!a)",
        "(?=(a|b)c)",
        "(?!ab)",
        "(.)\\1",
      ),
    },
  ),
  pattern: fc
    .array(
      fc.array(tie("piece"), { minLength: 1, maxLength: 3 }).map((pieces) => pieces.join("")),
      { minLength: 1, maxLength: 2 },
    )
    .map((choices) => choices.join("|")),
}));

onFirmware(test, "a regular expression matches, replaces and splits as in Node", () => {
  const short = pattern.filter((source) => source.length < 30);
  const texts = fc.array(fc.string({ unit: fc.constantFrom(..."aaabbcA1 \n|"), maxLength: 6 }), {
    minLength: 3,
    maxLength: 3,
  });
  const cases = sample(fc.tuple(short, fc.constantFrom("", "", "g", "g", "i", "gm", "s"), texts), 24);
  const check = ([source, flags, texts]) => `check(/${source}/${flags}, ${JSON.stringify(texts)});`;
  return assertAsNode(
    inGroups(cases, 12).map(
      (group) => `function check(regex, texts) {
        for (const text of texts) show([text, text.match(regex), text.search(regex), text.replace(regex, "<$&$1>"), text.split(regex)]);
      } ${group.map(check).join("\n")}`,
    ),
    ["kill"],
  );
});

test.run();
