import { readFileSync, writeFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { createContext, runInContext } from "node:vm";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { compileTasks, readApp } from "../../compiler/tasks";
import { buildApp } from "../../toolchain/build/build";
import { profileOnEmulator } from "../../toolchain/run/profile-on-emulator";
import { appWith, FIRST_LINE, read } from "../../harness/apps";
import { onBoard, runOnBoard } from "../../harness/board";
import { fileWith, folderWith } from "../../harness/files";
import { programFile, refusal } from "./support";

const test = suite("the habits of an Espruino program");

const compile = async (source, settings = {}, files = {}) =>
  compileTasks(await readApp(programFile(source, settings, files)), "kill");

/** Runs the top level. Returns a console to type at. */
async function boot(source, settings = {}, files = {}, globals = {}) {
  const board = createContext({ setInterval() {}, setTimeout() {}, ...globals });
  runInContext(`var global = this; ${FIRST_LINE}${(await compile(source, settings, files)).code}`, board);
  return (line) => runInContext(line, board);
}

const MODULE_FORMS = [
  "function Counter() {} Counter.kind = 7; exports = Counter;",
  "module.exports = { kind: 7 };",
  "exports = {}; module.exports.kind = 7;",
  "module.exports = {}; exports.kind = 7;",
  "this.kind = 7;",
  "var exports = {}; exports.kind = 7;",
  "exports = { kind: 7 }; if (exports.kind) return; exports = 0;",
  "(function (target) { target.exports = { kind: 6 }; })(module); exports.kind++;",
  'if (typeof module === "object") exports = { kind: 7 };',
];

test("a module exports what it does on Espruino", async () => {
  const files = Object.fromEntries(MODULE_FORMS.map((form, index) => [`modules/M${index}.js`, form]));
  const type = await boot(
    `var kinds = [${MODULE_FORMS.map((_, index) => `require("M${index}").kind`)}];`,
    {},
    files,
  );
  assert.is(type("kinds.join()"), MODULE_FORMS.map(() => 7).join());
});

test("a module is loaded once, when it is first required, and may be in a circle", async () => {
  const type = await boot(
    'var loads = 0; function get() { return require("A"); }',
    {},
    {
      "modules/A.js": 'global.loads++; exports.a = 1; exports.b = require("B").b;',
      "modules/B.js": 'exports.b = require("A").a + 1;',
    },
  );
  assert.equal([type("loads"), type("get() === get()"), type("get().b"), type("loads")], [0, true, 2, 1]);
});

test("a local module is bundled unless this board has it built in", async () => {
  const files = { "modules/AT.js": 'exports.from = "file";' };
  const from = async (board, name = "AT") =>
    (
      await boot(`var from = require("${name}").from;`, { board }, files, {
        require: () => ({ from: "firmware" }),
      })
    )("from");
  assert.equal(
    [await from("pico"), await from("wifi"), await from("pico", "https://example.com/AT.js")],
    ["file", "firmware", "file"],
  );
  assert.match(
    await refusal(compile('require("https://example.com/Other.js");')),
    /app.js:1:\d+: .*modules\/Other.js/,
  );
});

test("the console finds the app's functions and variables", async () => {
  const type = await boot(
    `import "./more"; import { used } from "./library";
    let count = 1; var { unused } = { unused: 5 }; const STEP = 2;
    function task() { count += STEP + used(); }
    function report() { return "count " + count; }
    const twice = () => 2 * count;`,
    {},
    {
      "more.js": "function more() { return 3; }",
      "library.js": "export function used() { return 0; } export function spare() {}",
    },
  );
  type("count = 10; a = b = e = i = n = r = t = o = undefined; $T[0](0)");
  assert.equal(["report()", "twice()", "unused", "more()", "typeof spare"].map(type), [
    "count 12",
    24,
    5,
    3,
    "undefined",
  ]);
});

test("a program may do what only strict mode forbids", async () => {
  const type =
    await boot(String.raw`function which() { return 1; } var held = which; function which() { return 2; }
    var numbers = [010, 09, 0.5], text = "\033[0m\\1\0"; this.shared = 3; unheard = 4;`);
  assert.equal(["held()", "numbers.join()", "text", "shared", "unheard"].map(type), [
    2,
    "8,9,0.5",
    "\x1b[0m\\1\0",
    3,
    4,
  ]);
});

test("a function that is declared in a block can be called outside it", async () => {
  const type =
    await boot(`if (global.absent) { function pick() { return 1; } } else { function pick() { return 2; } [0].join(); }
    function inner() { try { function deep() { return 3; } } finally {} return deep(); }
    const own = 4; { function own() {} }
    var seen = [pick(), inner(), own];`);
  assert.is(type("seen.join()"), "2,3,4");
});

test("code in a string finds the constants that it names", async () => {
  const type = await boot(`const A = 1, B = 2, C = 3, D = 4; class Light {} const code = "B + " + 1;
    setInterval("A", 9); setTimeout(code, 9); setTimeout(\`new Light(C + \${A})\`, 9); var sum = global.D;`);
  assert.equal(["A + B + C", "sum", "typeof Light"].map(type), [6, 4, "function"]);
});

test("a module sees the app's globals, but cannot change one by a forgotten var", async () => {
  const source = 'const g = { width: 8 }; var i = 5; var width = require("M").width();';
  const files = {
    "modules/M.js": "exports.width = function () {\n  for (i = 0; i < 2; i++);\n  return g.width;\n};",
  };
  const type = await boot(`${source} function mine() { return i; }`, {}, files);
  assert.equal([type("width"), type("mine()")], [8, 5]);
  assert.match((await compile(source, {}, files)).warnings.join(), /^modules\/M.js:2: this assigns i/);
});

test("no variable of the app's takes the name of one of the board's or the kernel's", async () => {
  const names = Array.from({ length: 120 }, (_, index) => `value${index}`);
  const source = `var g = 1, $B = 2; function print() {} ${names.map((name) => `const ${name} = getTime();`).join("")}
    function task() { const ${names.map((name) => `my${name} = ${name}`)}; return [g, $B, ${names.map((name) => `my${name}`)}]; }`;
  const type = await boot(
    source,
    { board: "banglejs" },
    {},
    { getTime: () => 0, g: "screen", print: "native" },
  );
  assert.equal(["g", "print", "typeof $B", "$T[0](0)[0]"].map(type), ["screen", "native", "undefined", 1]);
});

test("a name that the board has too is told, where that shows", async () => {
  const { warnings } = await compile(
    'var LED = B3, BTN = B4;\nfunction reset() {} setInterval("LED.toggle()", 9);',
  );
  assert.equal(
    warnings.map((warning) => warning.split(" of its own")[0]),
    ["app.js:1: the board has a LED", "app.js:2: the board has a reset"],
  );
});

test("a fault that only onInit or the console reaches costs a warning, and not the build", async () => {
  const { warnings } = await compile('function onInit() { eval("1"); }\nvar spare = () => "→";');
  assert.match(warnings.sort().join("\n"), /^app.js:1:\d+: code in eval.*\napp.js:2:\d+: Espruino's strings/);

  const dropped = await compile(
    'import { setEvery } from "espruino-dvs"; function onInit() {}\nfunction spare() { setEvery("only", 0); }',
  );
  assert.match(dropped.code, "function onInit(");
  assert.match(dropped.warnings.join(), /^app.js:2:.*the console does not see/);
});

test("the types know every board's names, and the firmware's looser calls", async () => {
  await read(
    appWith(`const screen = Graphics.createArrayBuffer(8, 8, 1), options: { on?: boolean } = {};
    function task() {
      screen.reset().setFontCustom("", 32, 4, 6).drawRect({ x: 1, y: 1, w: 2, h: 2 });
      setInterval("task()", 100); setWatch(task, D13, { hispeed: true }); options.emit("tick");
      g.clear(); NRF.setAdvertising({}); Bangle.buzz().then(task); Puck.light().toFixed(); new Uint24Array(2)[0]++;
      require("Storage").hash(); new Date().getIsDST(); Serial.find(B6); LED1.write(Math.randInt(2));
    }`),
  );
  assert.match(
    await refusal(read(appWith("const task = () => analogRead(A0).length;"))),
    "Property 'length'",
  );
});

test("the app's files may be saved in any encoding, and are all reported", async () => {
  const texts = {
    "app.ts": appWith(
      'import { unit } from "./unit"; // 20 °C\r\nconst task = () => print("°" + unit + require("M").unit);',
    ),
    "unit.ts": 'export const unit = "°C";',
    "modules/M.js": 'exports.unit = "°F";',
  };
  const codes = [];
  for (const save of [
    (text) => Buffer.from(text),
    (text) => Buffer.from(`\ufeff${text}`),
    (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
    (text) => Buffer.from(text, "utf16le").swap16(),
    (text) => Buffer.from(text, "latin1"),
  ]) {
    const folder = folderWith(texts);
    for (const [name, text] of Object.entries(texts)) writeFileSync(join(folder, name), save(text));
    const app = await readApp(join(folder, "app.ts"));
    const own = app.filesRead
      .map((file) => relative(dirname(app.file), file))
      .filter((name) => !name.startsWith(".."));
    assert.equal(own.sort(), Object.keys(texts).sort());
    codes.push((await compileTasks(app, "kill")).code);
  }
  assert.match(codes[0], "\\xb0F");
  assert.is(new Set(codes).size, 1);
});

onBoard(
  test,
  "on the firmware, onInit runs before the first frame and a timer's string finds its variable",
  async () => {
    const { code } = await buildApp(
      programFile(`var count = 0, began = false;
      function onInit() { began = true; setInterval("count++", 100); }
      function task(frame) { print("frame " + frame + " " + began + " " + (frame == 0 || count > 4)); }`),
    );
    assert.match(runOnBoard(code, 4.5).output, /frame 0 true true[^]*frame 2 true true/);
  },
);

onBoard(test, "the firmware's own modules export what the tests above expect", () => {
  const forms = MODULE_FORMS.filter((form) => !form.includes("return"));
  const { output } = runOnBoard(
    `print("<"+${JSON.stringify(forms)}.map(function(form,i){Modules.addCached("M"+i,form);return require("M"+i).kind})+">")`,
    2,
  );
  assert.match(output, `<${forms.map(() => 7)}>`);
});

onBoard(test, "the manual's program does the same before and after its move", async () => {
  const page = readFileSync(join(__dirname, "../../docs/moving.md"), "utf8");
  const [before, ending] = [...page.matchAll(/^```js\n(.*?)^```$/gms)].map((block) => block[1]);
  const after = before.replace(/^setInterval.*\n/gm, "") + ending;
  const build = await buildApp(fileWith("app.js", after), { profileOnEmulator });
  assert.is(build.policy.deepSleep, "on");
  for (const code of [before, build.code]) {
    // A board in Stop mode hears nothing of the console.
    const asks = 'setTimeout("report(); threshold = -1", 4200);';
    const { output, edges } = runOnBoard(`${code}\n${asks}`, 7, { watchPins: true });
    assert.match(output, "level 0.00");
    // The first blink is the firmware's.
    assert.match(edges.flatMap(({ pin, level }) => (pin === "B2" ? level : [])).join(""), /^1010$/);
  }
});

test.run();
