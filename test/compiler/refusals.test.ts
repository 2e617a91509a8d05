import { suite } from "uvu";
import * as assert from "uvu/assert";
import { compileTasks } from "../../compiler/tasks";
import { appWith, read } from "../../harness/apps";
import { compile, load } from "./support";

const test = suite("only what can be reached is refused");

const LIBRARY = `var hasSymbol = typeof Symbol === "function" && typeof Symbol.iterator === "symbol";
var tag = hasSymbol ? Symbol("tag") : "tag", cache = new WeakMap();
class Ring {
  constructor() { this.items = [1, 2]; this[tag] = true; }
  get [Symbol.toStringTag]() { return "Ring"; }
  *[Symbol.iterator]() { yield* this.items; }
  sum() { return this.items[0] + this.items[1]; }
  load(text) { return text ? eval(text) : "nothing"; }
  async save() { await cache.get(this); return "\\u2192" + 1n; }
  kind(value) { if (typeof Proxy === "undefined") return "plain"; return new Proxy(value, {}); }
}
class Fast extends Array {}
var symbolsOf = Object.getOwnPropertySymbols; if (symbolsOf) symbolsOf(Ring); if (typeof Math.f16round === "function") Math.f16round(1);
module.exports = { Ring: Ring, Fast: Fast };`;

async function build(body, allow = []) {
  const app = await read(
    appWith(
      `// @ts-nocheck\nconst { Ring, Fast } = require("ring"), ring = new Ring(); function task() { ${body} }`,
    ),
    {
      "node_modules/ring/index.js": LIBRARY,
    },
  );
  return compileTasks({ ...app, settings: { ...app.settings, allow } }, "kill");
}
const run = ({ code }) => {
  const board = load(code);
  try {
    board.start();
  } catch (error) {
    board.lines.push(error.message);
  }
  return board.lines;
};

test("a library builds in spite of its unused methods and its guarded tests", async () => {
  assert.equal(run(await build("print(ring.sum()); print(ring.kind(1));")), [3, "plain"]);
});

for (const [body, name, line] of [
  ['ring.load("")', "eval", 8],
  ["ring.save()", "async", 9],
  ["for (const item of ring) print(item)", "Symbol", 6],
  ["setTimeout(() => new Fast(), 1)", "extends Array", 12],
]) {
  test(`${body} is refused, with the name that accepts it and no advice to edit the library`, async () => {
    const message = await build(body).catch((error) => error.message);
    assert.match(message, new RegExp(`^\\S*node_modules/ring/index.js:${line}:\\d+: [^\\n]*$`));
    assert.match(message, `allow: ["${name}"]`);
    assert.match(message, "use another library");
  });
}

test("what the app allows runs until it is reached, and then throws with its place", async () => {
  const lines = run(
    await build('print(ring.load("")); print([...ring.items][1]); ring.load("1");', ["eval", "Symbol"]),
  );
  assert.equal(lines, ["nothing", 2, "ring/index.js:8:30: code in eval can be neither checked nor stopped"]);
  assert.match(
    run(await build("print([...ring])", ["Symbol"]))[0],
    "ring/index.js:6:3: Espruino cannot use an iterator",
  );
});

test("a flag that the app sets does not hide what follows it", async () => {
  const source = `// @ts-nocheck
    let done, on, off; function task() { on = !off; off = !on; if (done) return; if (on) eval("1"); done = true; }`;
  const message = await compile(source).catch((error) => error.message);
  assert.match(message, /app\.ts:2:\d+: code in eval/);
});

test("a parameter may be named twice, as in Node", async () => {
  const files = { "modules/old.js": "exports.second = function (a, a) { return a; };" };
  assert.equal(
    run(await compile('const task = () => print(require("old").second(1, 2));', "kill", files)),
    [2],
  );
});

test.run();
