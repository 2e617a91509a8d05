import { suite } from "uvu";
import * as assert from "uvu/assert";
import { checkEspruinoCode } from "../../compiler/tasks";
import { build } from "../../harness/bare-build";

const test = suite("an app pays only for what it uses");

const codeOf = async (source) => (await build(source, "task", ["kill"])).codes[0];
const functionsIn = (code) => code.match(/\bfunction\b/g).length;

const NEEDS_NO_HELP = {
  "arithmetic beside strings and typed arrays": `const samples = new Float32Array(8), label = "level";
    global.out = label + (samples[1] * analogRead(A0) - Math.abs(global.offset) / 0.5 < 3) + Math.floor(+getTime());`,
  "small and constant powers": "global.out = global.x ** 2 + 2 ** 32 + Math.pow(global.x, 0.19);",
  "a pattern that Espruino matches rightly": `global.out = global.line.replace(/^(\\w+)=(\\d+)$/, "$2").split(",");`,
  "slice in an app without typed arrays": "global.out = global.list.slice(1);",
  "slice of a string beside a typed array": `global.bytes = new Uint8Array(1); global.out = String(global.x).slice(1);`,
  "JSON of an object without getters": "global.out = JSON.stringify({ level: global.level });",
  "a template in an app without valueOf": "global.out = `${global.x}!`;",
  "Espruino's own, by way of globalThis":
    "global.out = globalThis.Math.sin(global.x) + globalThis.parseFloat(global.x);",
};

for (const [name, source] of Object.entries(NEEDS_NO_HELP)) {
  test(`${name}: nothing is added`, async () => {
    const added = (await codeOf(source)).replace(/function \$\w+\(\)\{\$K=.*?\}/, "");
    assert.is(functionsIn(added), functionsIn(await codeOf("global.out = 1;")), added);
  });
}

test("one function of Math brings no other, and a pattern only the steps that it has", async () => {
  assert.not.match(await codeOf("global.out = Math.sqrt(global.x);"), /Math\.(sin|atan|exp)/);
  assert.not.match(await codeOf("global.out = /ab?/.test(global.x);"), "toLowerCase");
  assert.match(await codeOf("global.out = /(a)b?\\1/.test(global.x);"), "toLowerCase");
});

test("the last check knows a return that Espruino cannot read", () => {
  assert.throws(() => checkEspruinoCode("function f(a){a();if(a)return}"), /a return with nothing after it/);
  assert.not.throws(() => checkEspruinoCode("function f(a){if(a)return;a()}"));
});

test.run();
