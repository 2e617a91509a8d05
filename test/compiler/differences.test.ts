import { parse } from "acorn";
import { full } from "acorn-walk";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { jitRefusalAt } from "../../hal/boards/jit";
import { onBoard, runOnBoard } from "../../harness/board";
import { compile, load } from "./support";

const test = suite("the build says what differs on a board");

const warningsOf = async (source) => (await compile(source)).warnings.join("\n");

test("a jit function that the firmware would refuse is named, and can be stopped", async () => {
  const { warnings, code } = await compile(
    'function task() { "jit";\n const list = new Array(2);\n for (;;) list[0]++; }',
  );
  assert.match(
    warnings.join(),
    /^app.ts:2: Espruino's "jit" cannot compile "new", so this function is interpreted/,
  );
  assert.ok(load(code).start(5));
  assert.is(await warningsOf('function task() { "jit"; for (let i = 0; i < 9; i++) LED1.toggle(); }'), "");
});

onBoard(test, "the firmware's jit refuses just what the table says", () => {
  const bodies = [
    ...["new Date()", "a=function(){}", "delete a.b", "a=typeof b", "a=/x/", "throw 1", "try{a()}catch(e){}"],
    ...[
      "for(;;)break",
      "for(;a;)continue",
      "a='b' in a",
      "a={get b(){return 1}}",
      "for(a of b);",
      "switch(a){}",
    ],
    ...["a=a instanceof Object", "++a", "a=void 0", "a=b?[1]:{c:2}", "a=this.b>>>1", "while(a);", "var q=1"],
  ];
  const { output } = runOnBoard(
    `setTimeout(function(){Serial1.setup(921600);${JSON.stringify(bodies)}.forEach(function(body){print("\\n#");eval('f=function(){"jit";'+body+';a()}')})},1200)`,
    2.5,
  );
  const isRefused = (body) => {
    let refused = false;
    full(parse(body, { ecmaVersion: 2015 }), (node) => (refused ||= !!jitRefusalAt(node)));
    return refused;
  };
  const answers = output.split(/^#\r?$/m).slice(1);
  assert.equal(
    answers.map((text) => /^JIT /m.test(text)),
    bodies.map(isRefused),
  );
});

test("debugger is named", async () => {
  assert.match(await warningsOf("function task() {\n debugger; }"), /^app.ts:2: debugger is left out/);
});

test("a fraction that may go into a Uint8ClampedArray is named", async () => {
  const warned = async (code) =>
    (
      await warningsOf(`const pixels = new Uint8ClampedArray(4);\nfunction task(frame: number) { ${code} }`)
    ).split(": ")[0];
  assert.is(await warned("pixels[0] = frame / 3;"), "app.ts:2");
  assert.is(await warned("pixels[0] *= 0.9;"), "app.ts:2");
  assert.is(await warned("pixels.fill(frame / 3);"), "app.ts:1");
  assert.is(await warned("[pixels].forEach((list) => (list[0] = 0.6));"), "app.ts:1");
  assert.is(
    await warned(
      "pixels[0] = Math.round(frame / 3); pixels[1] = frame >> 1; pixels[2]++; print(pixels[0], pixels.length);",
    ),
    "",
  );
});

test.run();
