import { suite } from "uvu";
import * as assert from "uvu/assert";
import { Maths } from "../../compiler/numeric/routines";
import { onDoubles, onFloats, randomSource, SCALE, SPECIAL, unitsApart } from "./support";

const test = suite("The functions of Math");
const { below, between, pick, withExponent } = randomSource();
const MOST_FLOAT_UNITS = 4;
const ON_THE_FPU = ["sin", "cos", "tan", "asin", "acos", "atan", "atan2", "exp", "log", "log2", "hypot"];

const near = (x) => x * (1 + between(-1, 1) * 2 ** -below(54));
const anywhere = () =>
  pick([
    () => withExponent(below(2047)),
    () => withExponent(960 + below(130)),
    () => between(-1, 1),
    () => between(-50, 50),
    () => near(pick([1, -1])),
  ])();
const angle = () => pick([anywhere, () => near((below(1 << below(30)) * Math.PI) / 4)])();
const growth = () =>
  pick([
    anywhere,
    () => between(-760, 760),
    () => near((below(200) - 100) * (Math.LN2 / 2)),
    () => near(pick([22, 709.782712893384, 710.4758600739439, -745.1332191019412])),
  ])();
const size = () =>
  pick([anywhere, () => Math.abs(anywhere()), () => near(Math.SQRT2 ** (below(20) - 10)) - below(2)])();

const ARGUMENTS = {
  ...Object.fromEntries(["sin", "cos", "tan"].map((name) => [name, () => [angle()]])),
  ...Object.fromEntries(["exp", "expm1", "sinh", "cosh", "tanh"].map((name) => [name, () => [growth()]])),
  ...Object.fromEntries(
    ["log", "log2", "log10", "log1p", "cbrt", "asinh", "acosh"].map((name) => [name, () => [size()]]),
  ),
  ...Object.fromEntries(["asin", "acos", "atan", "atanh"].map((name) => [name, () => [anywhere()]])),
  atan2: () => [anywhere(), anywhere()],
  hypot: () => [anywhere(), anywhere()],
  // Most of these have a result in range, however large its logarithm.
  pow: () => {
    const x = size();
    return [
      x,
      pick([
        anywhere(),
        below(41) - 20,
        between(-1080, 1030) / Math.log2(Math.abs(x)),
        between(-1080, 1030) / Math.log2(Math.abs(x)),
      ]),
    ];
  },
};
/** The second is the double that comes nearest to a multiple of π/2. */
const HARD = [...SPECIAL, 1e22, 6381956970095103 * 2 ** 797, Math.PI, Math.PI / 2];

function check(name, run, most, Kind, count) {
  const isBinary = ARGUMENTS[name]().length > 1;
  const fixed = isBinary ? SPECIAL.flatMap((x) => SPECIAL.map((y) => [x, y])) : HARD.map((x) => [x]);
  for (const drawn of [...fixed, ...Array.from({ length: count * SCALE }, ARGUMENTS[name])]) {
    const args = [...Kind.from(drawn)];
    const [ours, nodes] = [run(...args), Kind.of(Math[name](...args))[0]];
    if (unitsApart(ours, nodes, Kind) > most)
      assert.unreachable(`${name}(${args}) gave ${ours} for ${nodes}`);
  }
}

for (const [name, draw] of Object.entries(ARGUMENTS)) {
  const count = draw().length;
  test(`${name} is within one unit in the last place of Node's`, () =>
    check(name, onDoubles(name, count), 1, Float64Array, 2000));
  const isOwn = ON_THE_FPU.includes(name);
  test(`${name} of floats is within a few`, () =>
    check(name, onFloats(name, count), isOwn ? MOST_FLOAT_UNITS : 1, Float32Array, isOwn ? 2000 : 50));
}

test("give a whole result exactly", () => {
  const [pow, cbrt, log2, log10] = [
    onDoubles("pow", 2),
    onDoubles("cbrt", 1),
    onDoubles("log2", 1),
    onDoubles("log10", 1),
  ];
  for (let base = 2n; base < 60n; base++) {
    for (let power = 0n; base ** power < 2n ** 53n; power++)
      assert.is(pow(-Number(base), Number(power)), Number((-base) ** power));
    assert.is(pow(Number(base * base), 0.5), Number(base));
    assert.is(cbrt(Number(base ** 3n)), Number(base));
  }
  for (let power = -1074, x = Number.MIN_VALUE; power < 1024; power++, x *= 2)
    assert.equal([pow(2, power), log2(x)], [x, power]);
  for (let power = 0; power < 23; power++) assert.is(log10(Number(`1e${power}`)), power);
});

test("are all there", () => {
  const missing = Object.getOwnPropertyNames(Math).filter(
    (name) => typeof Math[name] === "function" && !Maths.has(name),
  );
  assert.equal(missing.sort(), ["clz32", "imul", "random"]);
});

test.run();
