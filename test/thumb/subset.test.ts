import { suite } from "uvu";
import * as assert from "uvu/assert";
import { InputError } from "../../formats/input-error";
import { bitsOf, compile, floatOf, load } from "./support";

const test = suite("The subset that compiles to machine code");

const SETUP = `
  export interface Settings { mode: string; seconds: number; count: int; delta: number | readonly number[]; firsts: ArrayLike<int>; table: Float32Array }
  export let settings: Settings;
  export let driver: { twice(value: int): int };`;

function linked(source, settings) {
  const files = {
    "setup.ts": SETUP,
    "driver.ts": "export function twice(value: int): int { return 2 * value; }",
  };
  return compile(`import { driver, settings } from "./setup";\n${source}`, {
    files,
    links: { settings, driver: "driver.ts" },
  });
}

const run = (source, ...values) => load(compile(source)).call("main", ...values);
const names = (code) => code.listing.map(({ name }) => name);

test("a linked module is called directly, and a dead branch may hold anything", () => {
  const source = `
    function isFancy(): boolean { return settings.mode === "fancy"; }
    export function main(a: int): int {
      if (a && isFancy()) throw new Error(\`\${[a].map((each) => each)}\`);
      return driver.twice(a);
    }`;
  assert.is(load(linked(source, { mode: "plain" })).call("main", 21), 42);
  assert.throws(() => linked(source, { mode: "fancy" }), /main\.ts:5: .*a throw statement/);
});

test("a linked number has its declared type, even when it is whole", () => {
  const source = `export function main(a: int): number { let left = settings.seconds; left -= 0.5; return a * settings.seconds + left; }`;
  assert.is(
    floatOf(load(linked(source, { seconds: 4096 })).call("main", 2 ** 20)),
    Math.fround(2 ** 32 + 4095.5),
  );
  assert.throws(
    () => linked(`export function main(): int { return settings.count; }`, { count: 1.5 }),
    /1\.5 is declared as an int/,
  );
});

test("a function is specialised for a value that is a number or a table", () => {
  const source = `
    function ofTask(value: number | readonly number[], task: int): number { return typeof value === "number" ? value : value[task]; }
    export function main(task: int): number { return ofTask(settings.delta, task) + ofTask(8, task); }`;
  assert.is(floatOf(load(linked(source, { delta: 0.25 })).call("main", 1)), 8.25);
  assert.is(floatOf(load(linked(source, { delta: [0, 1] })).call("main", 1)), 9);
});

test("a table is laid out as each use needs, and a typed one can be written", () => {
  const source = `
    function half(numbers: ArrayLike<number>, index: int): number { return numbers[index] / 2; }
    export function main(index: int): number {
      settings.table[index] += settings.firsts[index] + half(settings.firsts, index);
      return settings.table[1] + settings.firsts.length;
    }`;
  const { call } = load(linked(source, { firsts: [3, 301], table: Float32Array.of(0, 0.25) }));
  assert.equal([call("main", 1), call("main", 1)].map(floatOf), [453.75, 905.25]);
});

test("each place that makes an array has its own, which starts afresh each time", () => {
  const { call } = load(
    compile(`
      const FIRST = [1, 2, 3];
      function table(): Int32Array { return new Int32Array(3); }
      let a: Int32Array, b: Int32Array, copy: Int32Array, again: Int32Array;
      export function start(): void { a = table(); b = table(); copy = new Int32Array(FIRST); again = new Int32Array(copy); }
      export function main(index: int): int { return (a[index] += 1) + (b[index] += 10) + (copy[index] += 100) + again[index] * again.length; }`),
  );
  call("start");
  assert.equal([call("main", 2), call("main", 2)], [123, 234]);
  call("start");
  assert.is(call("main", 2), 123);
});

test("a function value may be passed, held, tested, and given more arguments than it takes", () => {
  const { call } = load(
    compile(`
      type Action = (a: int, x: number) => int;
      let action: Action | undefined;
      let first: Action = scaled;
      function scaled(a: int, x: number): int { return (a * x) | 0; }
      function negated(a: int): int { hold(first); first = negated; return -a; }
      function hold(next: Action): void { action = next; }
      export function choose(): void { hold(negated); }
      export function main(a: int): int { return action ? action(a, 1.5) : 0; }`),
  );
  assert.is(call("main", 4), 0);
  call("choose");
  assert.equal([call("main", 4), call("main", 4)], [-4, 6]);
});

test("a reference that is tested is not taken for its only value", () => {
  const { call } = load(
    compile(`
      let action: () => void;
      function act(): void {}
      export function arm(): void { action = act; }
      export function isArmed(): boolean { return !!action; }`),
  );
  assert.is(call("isArmed"), 0);
  call("arm");
  assert.is(call("isArmed"), 1);
});

test("a string gives its length and its characters", () => {
  const source = `const TEXT = "a" + "é€"; export function main(at: int): int { return TEXT.charCodeAt(at) * TEXT.length + "F".charCodeAt(0); }`;
  assert.equal(
    [0, 1, 2].map((at) => run(source, at)),
    [97, 0xe9, 0x20ac].map((each) => each * 3 + 70),
  );
});

test("what comes straight from >>> has no sign", () => {
  assert.is(run(`export function main(a: int, b: int): boolean { return a >>> 0 < b >>> 0; }`, 1, -1), 1);
  assert.is(
    run(`export function main(a: int): int { return (((a >>> 0) / 10) | 0) + ((a >>> 0) % 10); }`, -1),
    429496734,
  );
  assert.is(floatOf(run(`export function main(a: int): number { return a >>> 0; }`, -1)), 2 ** 32);
  assert.is(run(`export function main(a: int): boolean { return a === 0xffffffff; }`, -1), 1);
});

test("rounding is right at every magnitude", () => {
  const { call } = load(
    compile(
      ["floor", "ceil", "round"]
        .map((name) => `export function ${name}(x: number): number { return Math.${name}(x); }`)
        .join("\n"),
    ),
  );
  const sizes = [
    0,
    1e-10,
    0.49999997,
    0.5,
    0.50000006,
    1.5,
    2.5,
    8388607.5,
    8388609,
    2 ** 31,
    3e38,
    Infinity,
    NaN,
  ];
  for (const x of sizes.flatMap((each) => [each, -each]).map(Math.fround)) {
    for (const name of ["floor", "ceil", "round"])
      assert.is(String(floatOf(call(name, bitsOf(x)))), String(Math[name](x)), `${name}(${x})`);
  }
});

test("a product is rounded before it is added", () => {
  const x = 1 + 2 ** -12;
  assert.is(
    floatOf(
      run(
        `export function main(x: number, y: number): number { return y + x * x; }`,
        bitsOf(x),
        bitsOf(-1 - 2 ** -11),
      ),
    ),
    0,
  );
});

test("what nothing observes takes no room", () => {
  const code = compile(`
    let counter: int = 0;
    let history: Float32Array;
    let action: () => int;
    function unused(): void { "anything".toUpperCase(); }
    function seven(): int { return 7; }
    export function start(): void { history = new Float32Array(500); action = seven; }
    export function main(index: int): int { history[index] = ++counter; return action(); }`);
  assert.is(load(code).call("main", 0), 7);
  assert.equal(names(code).sort(), ["(float constants)", "main", "start"]);
  assert.ok(code.sizeBytes <= 8);
});

test("start-up code takes no room in the image, and shares its variables and functions", () => {
  const code = compile(
    `let total: int = 0;
    function add(value: int): void { for (let turn = 0; turn < value; turn++) total += (turn * total) % 7 || value; }
    export function start(value: int): void { add(value); store32(${0x20008000}, addressOf(main)); }
    export function main(value: int): int { add(value); add(value + 1); return total; }`,
    { startUp: ["start"] },
  );
  const { core, call, freeStartUp } = load(code);
  call("start", 1);
  freeStartUp();
  assert.is(core.call(core.read(0x20008000), [0]), 2);
  assert.not.ok(names(code).includes("start"));
  assert.throws(() => compile("", { startUp: ["begin"] }), /exports no function begin/);
});

test("branches, literals and data are reached from any distance", () => {
  const steps = Array.from({ length: 400 }, (_, index) => [
    0x10001 * index + 0x12345,
    Math.fround(index + 0.37),
  ]);
  const source = `
    export const far = new Float32Array(3000);
    export function main(turns: int): int {
      let sum = 0;
      while (turns) {
        ${steps.map(([int, float]) => `sum = (sum ^ ${int}) * 3; far[2999] += ${float};`).join("\n")}
        turns--;
      }
      return sum + (far[2999] | 0);
    }`;
  let [sum, total] = [0, 0];
  for (const [int, float] of [...steps, ...steps])
    [sum, total] = [Math.imul(sum ^ int, 3), Math.fround(total + float)];
  assert.is(run(source, 0), 0);
  assert.is(run(source, 2), (sum + (total | 0)) | 0);
});

/** Each has its fault on line 2. */
const REFUSALS = [
  [`let a = 0;\na = x;`, /a float is used as an int.*\| 0/],
  [`const list = new Int32Array(4);\nlist[x] = 1;`, /a float is used as an int/],
  [`\nx = x % 2;`, /a float is used as an int/],
  [`\nx = n > 0;`, /boolean is used as float/],
  [`\nconst text = "n = " + n;`, /is used as int/],
  [`\nconst point = { x };`, /an object can only be a constant/],
  [`\nconst list = [n];`, /only constant numbers/],
  [`\nconst list = new Int32Array(n);`, /length must be a constant/],
  [`\nconst list = new Map();`, /`new` makes only/],
  [`const list = new Int32Array(4);\nlist.push(1);`, /only methods.*push/],
  [
    `const list = n ? new Int32Array(4) : new Int32Array(5);\nstore32(0, list.length);`,
    /length is not known/,
  ],
  [`const list = [1, 2];\nlist[n] = 3;`, /cannot be assigned to/],
  [`\nconst twice = () => 2 * n;`, /an arrow function expression is outside/],
  [`\nfor (const each of [1]) n++;`, /a for of statement/],
  [`\ntry { n++; } finally { n--; }`, /a try statement/],
  [`\nswitch (n) {}`, /a switch statement/],
  [`\nvar old = 1;`, /let or const/],
  [`\nif (n == 1) return;`, /operator ==/],
  [`\nx = Math.sin(x);`, /Math\.sin does not exist/],
  [`\nconsole.log(n);`, /console does not exist/],
  [`\nstore32(n);`, /store32 cannot take 1/],
  [`\nmain(n, x);`, /main is recursive/],
  [`\nlet action: (x: number) => void = main;`, /is used as \(float\) => void/],
  [`\nn = (;`, /Unexpected token/],
].map(([body, reason]) => [`export function main(n: int, x: number): void { ${body} }`, reason]);

const MODULE_REFUSALS = [
  [`\nstore32(0, 0);`, /nothing runs at the top level/],
  [`\nexport let start = load32(0);`, /must start as a constant/],
  [`\nexport let name: string;`, /needs a type that fits a register/],
  [`\nexport function main(a: int, b: int, c: int, d: int, e: int): void {}`, /at most 4 parameters/],
  [`\nexport function main(a = 1): void {}`, /an assignment pattern/],
  [`export function main(n: int) {\nreturn n; }`, /needs a result type/],
  [`class Point {}\nexport const origin = Point;`, /a class declaration/],
  [`import { gone } from "./nowhere";\nexport const here = gone;`, /there is no module/],
  [`import { join } from "node:path";\nexport const joined = join;`, /is a package/],
  [
    `export let action = idle; function idle(): void {} export function main(): void { action = handler; action(); }\nfunction handler(): void { store32(0, interruptedAt()); }`,
    /only directly in an interrupt handler/,
  ],
];

test("anything else is refused, with its file and line", () => {
  for (const [source, reason] of [...REFUSALS, ...MODULE_REFUSALS]) {
    const isRight = (error) =>
      error instanceof InputError && /main\.ts:2: /.test(error.message) && reason.test(error.message);
    assert.throws(() => compile(source), isRight, source);
  }
});

test.run();
