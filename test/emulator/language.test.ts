import { runInNewContext } from "node:vm";
import fc from "fast-check";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { needs, runOnRig } from "../support/board";
import { boot, cyclesOf } from "./support";

const test = suite("the emulator's interpreter");

/** Where Espruino differs from Node, with what the real firmware prints. */
const QUIRKS = [
  ["print(1/3,1e-7,123456789012,0.1+0.2,-2.5)", "0.33333333333 1e-7 123456789012 0.3 -2.5"],
  [
    'print(""+2/3,[1/3,2]+"",(255.5).toString(16),(2.345).toFixed(1))',
    "0.66666666666 0.33333333333,2 ff.8 2.3",
  ],
  ["print(Math.round(-2.5),1<<33,Math.pow(2,31)===2147483648)", "-3 0 false"],
  ["var v=1;(function(){v=2;var v=3})();print(v)", "2"],
  ["var n=1;function bump(){n=10;return 1}n+=bump();print(n)", "11"],
  ['try{early();function early(){}}catch(e){print(""+e)}', 'ReferenceError: "early" is not defined'],
  ["try{({}).a.b}catch(e){print(e.message)}", "Can't read property 'b' of undefined"],
  ["try{[].at(0)}catch(e){print(e.message)}", 'Function "at" not found!'],
  ["print(typeof Map,typeof Symbol,typeof Math.trunc)", "undefined undefined undefined"],
  [
    'print(JSON.stringify({a:1/3,b:"\\xe9",c:new Uint8Array(2),d:NaN}))',
    '{"a":0.33333333333,"b":"\\u00E9","c":[0,0],"d":null}',
  ],
  [
    "print([1,2],new Uint8Array([1,2]),new Int8Array(3),{a:1})",
    '[ 1, 2 ] new Uint8Array([1, 2]) new Int8Array(3) { "a": 1 }',
  ],
  [
    "var asked=0;print([5,3,8,1,9,2,7,4,6,0,11,10].sort(function(a,b){asked++;return (a>>1)-(b>>1)}).join(),asked)",
    "0,1,2,3,5,4,6,7,8,9,10,11 28",
  ],
  [
    'print(E.CRC32("dvs"),btoa("dvs"),E.sum([1,2]),E.variance([1,3],2),E.convolve([1,2],[3,4],1))',
    "16139288 ZHZz 3 2 10",
  ],
  ["var f=new Float32Array([0,8,0,-8]);E.FFT(f);print(f.map(Math.round).join())", "0,4,0,4"],
  [
    "var g=Graphics.createArrayBuffer(8,8,1,{vertical_byte:true,msb:false});g.fillRect(1,1,2,3).drawLine(4,0,7,3);print(new Uint8Array(g.buffer).join())",
    "0,14,14,0,1,2,4,8",
  ],
  [
    "var g=Graphics.createArrayBuffer(4,2,2);g.setPixel(1,0,1).setPixel(3,1,2);print(new Uint8Array(g.buffer).join())",
    "16,2",
  ],
  [
    'var s=require("Storage").open("f","w");s.write("a\\nb");s=require("Storage").open("f","r");print(s.readLine().length,s.read(9),s.read(1))',
    "2 b undefined",
  ],
  ["print(new Date(86400000).toISOString(),new Date(0).getHours())", "1970-01-02T00:00:00.000Z 0"],
];

test("prints what the firmware prints", () => {
  for (const [code, printed] of QUIRKS) assert.equal(boot(code).lines, [printed], code);
});

needs("DVS_RIG", test, "and the firmware does print that", () => {
  const { output } = runOnRig(`echo(0);${QUIRKS.map(([code]) => code).join(";\n")}`, 4);
  const lines = output.replace(/^.*?\[J/s, "").split("\r\n");
  assert.equal(
    lines.slice(0, QUIRKS.length),
    QUIRKS.map(([, printed]) => printed),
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
  assert.is(cyclesOf("b[299]", list), cyclesOf("b[100]", list));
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
