import { readFileSync } from "node:fs";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
import fc from "fast-check";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { onBoard, runOnBoard } from "../../harness/board";
import { boot, cyclesOf } from "./support";

const test = suite("the emulator's interpreter");

/** Where Espruino differs from Node. Each paragraph is a line of code, and then what the real firmware prints. */
const QUIRKS = readFileSync(join(__dirname, "../fixtures/model/quirks.txt"), "latin1")
  .trim()
  .split("\n\n")
  .map((paragraph) => paragraph.split("\n"));

test("prints what the firmware prints", () => {
  for (const [code, ...printed] of QUIRKS) assert.equal(boot(code).lines, printed, code);
});

onBoard(test, "and the firmware does print that", () => {
  const inTurn = `echo(0);Serial1.setup(115200);var Q=${JSON.stringify(QUIRKS.map(([code]) => code))};
    function N(){if(Q.length)setTimeout(Q.shift()+";setTimeout(N,100)",0)}print("@@");N()`;
  const lines = runOnBoard(inTurn, 12).output.split("@@\r\n")[1].split("\r\n").slice(0, -1);
  assert.equal(
    lines,
    QUIRKS.flatMap(([, ...printed]) => printed),
  );
});

test("gives Node's answer on generated programs", () => {
  const name = fc.constantFrom("a", "b", "o.p", "list[1]");
  const { statement } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      name,
      fc.integer({ min: 0, max: 9 }).map(String),
      fc
        .tuple(tie("value"), fc.constantFrom("+", "-", "&", "^", "<", "===", "&&", "||", ","), tie("value"))
        .map((parts) => `(${parts.join(" ")})`),
      fc.tuple(tie("value"), tie("value"), tie("value")).map(([test, yes, no]) => `(${test}?${yes}:${no})`),
      tie("value").map((value) => `(function(a){return a+${value}})(b)`),
    ),
    statement: fc.oneof(
      { maxDepth: 4 },
      fc.tuple(name, fc.constantFrom("=", "^=", "-="), tie("value")).map((parts) => `${parts.join("")};`),
      name.map((each) => `trail.push(${each}++);`),
      fc.constantFrom("if(a&1)break;", "if(b&1)continue;", "if(a>5)throw a;", "if(b>7)return;"),
      fc.tuple(tie("statement"), tie("statement")).map((parts) => `{${parts.join("")}}`),
      fc
        .tuple(tie("value"), tie("statement"), tie("statement"))
        .map(([test, yes, no]) => `if(${test}){${yes}}else{${no}}`),
      tie("statement").map((body) => `for(var key in o){${body}}`),
      tie("statement").map((body) => `try{${body}}catch(e){trail.push(e)}finally{b++}`),
      fc
        .tuple(tie("value"), tie("statement"), tie("statement"))
        .map(([subject, one, other]) => `switch(${subject}){case 1:${one}case 2:break;default:${other}}`),
    ),
  }));
  fc.assert(
    fc.property(statement, (body) => {
      const code = `var a=1,b=2,o={p:3,q:4},list=[5,6],trail=[];
        try{(function(){for(var i=0;i<4;i++){${body}}})()}catch(e){}
        print(JSON.stringify([a,b,o,list,trail]))`;
      const printed = [];
      runInNewContext(code, { print: (line) => printed.push(line) });
      assert.equal(boot(code).lines, printed);
    }),
    { seed: 4, numRuns: 60 },
  );
});

test("charges for skipped text, long names, late globals and far elements", () => {
  assert.ok(cyclesOf("if(0){a=1;b=2;c=3;d=4}") > cyclesOf("if(0){}") + 2000);
  assert.ok(cyclesOf("aVeryLongNameIndeed", "var aVeryLongNameIndeed") > cyclesOf("a", "var a") + 500);
  const others = Array.from({ length: 100 }, (_, index) => `v${index}`).join();
  assert.ok(cyclesOf("a;a;a", `var t0,${others},a`) > cyclesOf("a;a;a", `var t0,a,${others}`) + 3000);
  const list = "var a=new Array(300).fill(1),b=new Uint8Array(300)";
  assert.ok(cyclesOf("a[299]", list) > cyclesOf("a[100]", list) + 10_000);
  assert.ok(cyclesOf("a[2e9]", "var a=[];a[2e9]=1") < cyclesOf("a[100]", list));
  assert.is(cyclesOf("b[299]", list), cyclesOf("b[100]", list));
});

test("a view of a buffer costs the same at any size, and a copy by its items", () => {
  const arrays = "var a=new Int16Array(1000),b=new Int16Array(10)";
  assert.ok(cyclesOf("new Int16Array(a.buffer,2)", arrays) <= cyclesOf("new Int16Array(b.buffer,2)", arrays));
  // The emulated Pico takes 5.7 ms.
  const seconds = cyclesOf("a.set(new Int16Array(a.buffer,2))", arrays) / 84e6;
  assert.ok(Math.abs(seconds / 0.0057 - 1) < 0.15, `${seconds} s`);
});

test('a "jit" function is cheaper', () => {
  const loop = (mark) => `function f(){${mark}for(var i=0,s=0;i<100;i++)s+=i}`;
  assert.ok(cyclesOf("f()", loop('"jit";')) < cyclesOf("f()", loop("")) * 0.7);
});

test("endless recursion ends all running code, near the depth at which it does on the firmware", () => {
  for (const [body, depthOnFirmware] of [
    ["depth++;r()", 79],
    ["depth++;try{r()}catch(e){}", 66],
    ["depth++;r()+1", 79],
    ["depth++;r(r())", 42],
    ["depth++;r.call(0)", 31],
    ["depth++;return n<0?1:1+r(n+1)", 53],
    ["depth++;if(n>-1){for(var i=0;i<1;i++){return 1+r(n+1)}}", 34],
  ]) {
    const { emulator, sent } = boot(
      `var depth=0;function r(n){${body}}setTimeout(function(){print("depth",depth)},9e3);
       try{r(0)}catch(e){print("was caught")}finally{print("finally ran")}`,
      { seconds: 20 },
    );
    assert.match(emulator.uncaught[0].message, "Too much recursion");
    assert.not.match(sent, /^(was caught|finally ran)/m);
    const depth = Number(/depth (\d+)/.exec(sent)[1]);
    assert.ok(Math.abs(depth / depthOnFirmware - 1) < 0.05, `${body} reached ${depth}`);
  }
});

test("a program cannot fill the host's memory, or change the host's prototypes", () => {
  for (const code of ['for(var s="x";;)s+=s', "new Array(1e8).fill(1)", '"x".repeat(1e8)']) {
    assert.match(boot(code).emulator.uncaught[0].message, "Out of memory");
  }
  boot("Array.prototype.extra=Object.prototype.extra=print.__proto__.extra=1");
  assert.equal([[].extra, {}.extra, boot.extra], [undefined, undefined, undefined]);
});

test("the seed alone decides Math.random, and the clock is the board's", () => {
  const run = (seed) => boot("print(Math.random(),Date.now(),new Date())", { seed }).sent;
  assert.is(run(1), run(1));
  assert.is.not(run(1), run(2));
  assert.match(run(1), "Sat Jan 1 2000 00:00:00 GMT+0000");
});

test.run();
