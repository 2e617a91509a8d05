import { suite } from "uvu";
import * as assert from "uvu/assert";
import { InputError } from "../../formats/input-error";
import { checkEspruinoCode, compileTasks, readApp } from "../../compiler/tasks";
import { onBoard, runOnBoard } from "../../harness/board";
import { appWith, FIRST_LINE, read } from "../../harness/apps";
import { compile, load } from "./support";

const test = suite("reading an app");

const IMPORT = 'import { defineApp } from "espruino-dvs";';

async function refusal(building) {
  const error = await building.then(
    () => undefined,
    (thrown) => thrown,
  );
  assert.instance(error, InputError, String(error?.stack));
  return error.message;
}

test("a global that has no type is refused, with the way to declare it", async () => {
  assert.match(await refusal(compile("const task = () => Pixl.menu();")), /Pixl.*\n.*declare const/);
});

test("settings come from constants, imports, spreads and factories, and no hardware code runs", async () => {
  const app = await read(
    `${IMPORT}
    import { common, RATE } from "./common";
    I2C1.setup({ scl: B6, sda: B7 });
    while (digitalRead(BTN));
    const [offset] = I2C1.readFrom(1, 2);
    function blinker(name: string, pin: Pin) { pinMode(pin, "output"); return { name, run: () => print(name) }; }
    class Logger { name = "log"; lines = 7; run() { print(this.lines); } }
    const tasks = [{ name: "first", wcec: 2 * RATE, run(frame) { print(this.name); } }];
    export default defineApp({ ...common, frameMs: 1000 / RATE, tasks: [...tasks, ...["a", "b"].map((name) => blinker(name, LED1)), new Logger()] });`,
    {
      "common.ts":
        'export const RATE = 4; export const common = { board: "pico", overrun: "suspend" } as const;',
    },
  );
  assert.equal(app.settings, {
    board: "pico",
    overrun: "suspend",
    frameMs: 250,
    tasks: [{ name: "first", wcec: 8, run: true }, ...["a", "b", "log"].map((name) => ({ name, run: true }))],
  });
  const hardware = {
    I2C1: { setup() {}, readFrom: () => [] },
    digitalRead() {},
    pinMode() {},
    B6: 0,
    B7: 0,
    BTN: 0,
    LED1: 0,
  };
  const board = load((await compileTasks(app, "suspend")).code, hardware);
  for (const task of [0, 1, 2, 3]) board.start(Infinity, task);
  assert.equal(board.lines, ["first", "a", "b", 7]);
});

test("the settings stay off the board", async () => {
  const app = await read(`${IMPORT} const FRAME_MS = 4 * 100; function a() {} function b() {}
    const tasks = [{ name: "a", run: a, wcec: 1e6 }, { name: "b", run: b }];
    export default defineApp({ board: "pico", frameMs: FRAME_MS, tasks });`);
  for (const overrun of ["kill", "suspend"] as const) {
    const { code } = await compileTasks(app, overrun);
    assert.not.match(code, /pico|100|name/);
    assert.ok(code.length < 60, code);
  }
});

test("settings that depend on the hardware are refused", async () => {
  for (const frameMs of ["digitalRead(BTN) ? 100 : 200", "analogRead(A0)", "100 * analogRead(A0) + 1"])
    assert.match(
      await refusal(
        read(`${IMPORT} export default defineApp({ board: "pico", frameMs: ${frameMs}, tasks: [] });`),
      ),
      "Give defineApp constants",
    );
});

test("a broken app is refused with its place", async () => {
  assert.match(
    await refusal(read(appWith('function task() {\n  const n: number = "one";\n}'))),
    /app.ts:2:9: Type 'string' is not assignable/,
  );
  assert.match(
    await refusal(read(appWith("function task() { LED1.blink(); }"))),
    /app.ts:1:24: Property 'blink'/,
  );
  assert.match(await refusal(read("function (")), /app.ts:1:\d+: /);
  assert.match(await refusal(read("export const one = 1;")), "export default defineApp");
  assert.match(
    await refusal(read(appWith('const task = require("BME280");'))),
    /app.ts:1:22: .*modules\/BME280.js/,
  );
  assert.match(await refusal(readApp("nowhere.ts")), "nowhere.ts: there is no such file");
});

test("an app may declare Espruino's globals itself", async () => {
  const { code } = await compile(`declare function analogRead(pin: string): string;
    declare global { const LED1: { blink(): void }; function print(only: string): void; }
    function task() { LED1.blink(); print(analogRead("A0")); }`);
  assert.match(code, 'LED1.blink();print(analogRead("A0"))');
});

test("the app's names cannot hide the board's or the kernel's", async () => {
  const board = load(
    (
      await compile(
        "const E = 1, $F = 2, $S = 3; function task() { for (let i = 0; i < 99; i++); print(E + $F + $S); }",
      )
    ).code,
  );
  assert.ok(board.start(0));
  board.start();
  assert.equal(board.lines, [6]);
});

test("only a whole position in a stack names a source line", async () => {
  const { code, placeOf } = await compile("function task() {\n  print(1);\n}");
  const column = code.indexOf("print") + 1;
  for (const stack of [`2:${column}`, `bootcde:2:${column}`, `a?2:0\n    at f (.bootcde:2:${column})`])
    assert.is(placeOf(stack), "app.ts:2");
  for (const stack of ["2:0", `a?2:${column};`, `    at f (.bootcde:2:${column}`])
    assert.is(placeOf(stack), undefined);
});

const MODULES = {
  "modules/Sensor.js":
    "function Sensor(n) { this.n = n; } Sensor.prototype.read = function () { for (var i = 0; i < this.n; i++); return i; };\nexports.connect = function (n) { return new Sensor(n); };",
  "scale.js": "module.exports = function (n) { return 2 * n; };",
  "offset.js": "exports.offset = 1;",
  "limits.json": '{ "most": 50 }',
};
const USES_MODULES = `import { offset } from "./offset"; import limits from "./limits.json";
  const sensor = require("Sensor").connect(limits.most), scale = require("./scale");
  function task() { print(scale(sensor.read()) + offset + typeof require("Storage").read); }`;

test("local modules are bundled and can be suspended, and built-in ones are left alone", async () => {
  const board = load((await compile(USES_MODULES, "suspend", MODULES)).code, {
    require: (name) => name === "Storage" && { read() {} },
  });
  board.resume(board.start(2));
  assert.equal(board.lines, ["101function"]);
});

onBoard(test, "bundled modules load on the firmware", async () => {
  const { code } = await compile(USES_MODULES, "kill", MODULES);
  assert.match(runOnBoard(`${FIRST_LINE}\n${code}$T[0]()`, 2).output, "101function");
});

for (const [body, cause] of [
  ["function* ones() { yield 1; } ones()", "no generators"],
  ["(async () => {})()", "no async functions"],
  ["print(new WeakMap())", "no WeakMap"],
  ["print(1n)", "no BigInt"],
  ["print(String.fromCodePoint(1))", "no String.fromCodePoint"],
  ["print((1.5).toPrecision(2))", "no toPrecision()"],
  ['print(/(?<=ab)c/.test("a"))', "a lookbehind"],
  ['print("→")', "\\xe2\\x86\\x92"],
  ["class List extends Array {} print(new List())", "cannot extend Array"],
  ['eval("1")', "eval"],
]) {
  test(`${body} is refused with a line and a way round`, async () => {
    const message = await refusal(compile(`function task() {\n${body};\n}`));
    assert.match(message, /^app.ts:2:\d+: .+\. [A-Z].+\.$/);
    assert.ok(message.includes(cause), message);
  });
}

test("the final check finds what Espruino rejects or misruns", () => {
  for (const code of [
    "a:for(;;)break a",
    "var f=(a=1)=>a",
    "for(let i=0;;);",
    "f();function f(){}",
    "function f(){a=1;var a}",
    "switch(1){default:case 1:}",
    "function f(){try{}finally{return 1}}",
    "Math.trunc(1)",
    "new Map",
    "[1].flat()",
    "/a{2}/",
    '"é"',
    "var of",
    "(a.b)()",
  ])
    assert.throws(() => checkEspruinoCode(code), /would not run/, code);
  checkEspruinoCode(
    "var a=1;function f(b){var c=g(b);try{c()}catch(e){print(e)}}function g(){}Object.keys({of:a})",
  );
});

test.run();
