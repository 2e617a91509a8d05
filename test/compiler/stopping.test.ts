import { suite } from "uvu";
import * as assert from "uvu/assert";
import { compileTasks } from "../../compiler/tasks";
import { needs, runOnRig } from "../support/board";
import { appWith, compile, FIRST_LINE, load, read } from "./support";

const test = suite("stopping a task");
const MODES = ["kill", "suspend"] as const;

const HELPERS = `// @ts-nocheck
function forever() { for (;;); }
function wide(n) { return n && wide(n - 1) + wide(n - 1); }
class Stuck { constructor() { forever(); } }
class Heir extends Stuck { constructor(...all) { super(...all); print("ran on"); } }
const table = {}; table["ke" + "y"] = forever;`;

const ENDLESS = [
  "while (true) {}",
  "for (;;);",
  "do {} while (true)",
  "let i = 0; while (i >= 0) { if (i < 0) { i = 1; i = 2; } }",
  'for (;;) try { forever(); } catch (error) { print("caught"); } finally { print("finally"); }',
  "let sum = 0; const none = []; for (;;) for (const n of none) sum += n",
  "print(1 + forever())",
  "print(wide(20))",
  "new Heir()",
  "table.key()",
  "[forever][0].call(null)",
  '[1, 2].forEach(() => print("ran on", forever()))',
  "[{}, {}].sort(forever)",
  "const list = [1]; for (const item of list) list.push(item)",
];
const DEEP = [
  "(function down() { down(); })()",
  "function down(n) { return 1 + down(n + 1); } print(down(0))",
  'function down() { try { down(); } catch (error) { print("caught"); } finally { print("finally"); } } down()',
  "const ping = () => [1].map(pong), pong = () => Math.abs(ping()[0]); ping()",
  "class Node { constructor() { for (const n of [1]) if (n) this.next = { node: [new Node()] }; } } new Node()",
  'const text = (): string => "a".replace(/a/, () => (wide(1), text())); text()',
  "const knot = { get self() { return this.self; } }; print(knot.self)",
];

const built = {};
const buildAll = async (bodies, overrun) => {
  const app = appWith(
    HELPERS,
    bodies.map((body) => `() => { ${body}; print("ran on"); }`).join(' }, { name: "next", run: '),
  );
  return (built[bodies + overrun] ??= (await compileTasks(await read(app), overrun)).code);
};

/** Runs each task in turn on the firmware, with a time-out after `timeoutMs`, and says how it ended. */
function endingsOnFirmware(code, timeoutMs) {
  // The task is called six frames deep, as under a kernel.
  const driver = `function $below(n){if(n)$below(n-1);else $T[$i](0)}var $i=0,$timers=require("timer");setTimeout(function $next(){$F=false;$K=0;var $how="done";
    var $id=$timers.add({type:"EXEC",time:${timeoutMs},interval:1,fn:function(){$F=true}});
    try{$below(6)}catch($error){$how=$K?"stopped":$error}
    $timers.remove($id);print("["+$how+"]");if(++$i<$T.length)setTimeout($next,50)},10)`;
  const { output } = runOnRig(`${FIRST_LINE}\n${code}\n${driver}`, 8);
  assert.not.match(output, /ran on|caught|finally|Uncaught/);
  return [...output.matchAll(/\[([\w .:]+)\]/g)].map((match) => match[1].replace(/:\d+$/, ""));
}

for (const overrun of MODES) {
  test(`${overrun}: an endless task is stopped, and none of its statements runs afterwards`, async () => {
    const board = load(await buildAll(ENDLESS, overrun));
    ENDLESS.forEach((body, task) => assert.ok(board.start(50, task), body));
    assert.equal(board.lines, []);
  });

  test(`${overrun}: endless recursion fails the job, past the task's own catch`, async () => {
    const board = load(await buildAll(DEEP, overrun));
    DEEP.forEach((body, task) =>
      assert.throws(
        () => board.start(Infinity, task),
        (error) => /^Too much recursion at app.ts:\d/.test(error),
        body,
      ),
    );
    assert.equal(board.lines, []);
  });

  needs("DVS_RIG", test, `${overrun}: on the firmware, a timer stops every endless task`, async () => {
    assert.equal(
      endingsOnFirmware(await buildAll(ENDLESS, overrun), 20),
      ENDLESS.map(() => "stopped"),
    );
  });

  needs(
    "DVS_RIG",
    test,
    `${overrun}: on the firmware, endless recursion ends before the stack does`,
    async () => {
      assert.equal(
        endingsOnFirmware(await buildAll(DEEP, overrun), 2000),
        DEEP.map(() => "Too much recursion at app.ts"),
      );
    },
  );

  test(`${overrun}: an uninterruptible stretch runs to its end, even in a helper that has checkpoints`, async () => {
    const { code } = await compile(
      `import { uninterruptible } from "espruino-dvs";
      function count(n: number) { let i = 0; while (i < n) i++; return i; }
      function task() { print(uninterruptible(() => count(100))); print(count(100)); }`,
      overrun,
    );
    const board = load(code);
    assert.ok(board.start(0));
    assert.equal(board.lines, [100]);
  });
}

test("recursion that ends, by a return or an exception, gives its stack back", async () => {
  const { code } = await compile(`
    const tree = { depth(n: number): number { if (n < 0) throw "low"; return n === 10 ? 0 : 1 + this.depth(n + (n < 6 ? -1 : 1)); } };
    function task() { let total = 0; for (let i = 0; i < 200; i++) try { total += tree.depth(5 + (i & 1)); } catch { total++; } print(total); }`);
  const board = load(code);
  board.start();
  assert.equal(board.lines, [500]);
});

test("two jobs can be suspended in one helper, and a continuation can be thrown away", async () => {
  const source = `function sum(n: number) { let total = 0; for (let i = 0; i < n; i++) total += i; return total; }`;
  const app = await read(
    appWith(source, '() => print(sum(100)) }, { name: "second", run: () => print(sum(200))'),
  );
  const board = load((await compileTasks(app, "suspend")).code);
  assert.ok(board.start(4, 1));
  let jobs = [board.start(3, 0), board.start(5, 1)];
  while (jobs.length) jobs = jobs.map((job) => board.resume(job, 2)).filter(Boolean);
  assert.equal(board.lines, [4950, 19900]);
});

test("an exception after a resumption leaves the job", async () => {
  const board = load(
    (await compile('function task() { for (let i = 0; i < 1000; i++); throw new Error("late"); }', "suspend"))
      .code,
  );
  const job = board.start(1);
  assert.throws(
    () => board.resume(job),
    (error) => error.message === "late",
  );
});

test("long code without a loop can be stopped too", async () => {
  const board = load((await compile(`function task() { ${"print(1 + Math.sqrt(2));".repeat(40)} }`)).code);
  assert.ok(board.start(0));
  assert.ok(board.lines.length < 10);
});

test("a short loop of slow native calls can be stopped after each", async () => {
  const board = load((await compile("function task() { for (let i = 0; i < 3; i++) print(i); }")).code);
  assert.ok(board.start(1));
  assert.equal(board.lines, [0]);
});

test("lastJobWasKilled reads the kernel's answer", async () => {
  const asking = await compile(
    'import * as dvs from "espruino-dvs"; const task = () => print(dvs.lastJobWasKilled());',
  );
  const board = load(asking.code, { $C: true });
  board.start();
  assert.equal([asking.asksIfKilled, board.lines], [true, [true]]);
  assert.is((await compile("function task() {}")).asksIfKilled, false);
});

test("what cannot be stopped is listed with file and line", async () => {
  const source = `import { uninterruptible } from "espruino-dvs";
    function fast(n: number) { "jit"; while (n) n--; }
    function task() {
      uninterruptible(() => I2C1.writeTo(1, 2));
      require("Storage").write("log", Math.abs(E.clip(analogRead(A0), 0, 1)));
      [1, 2].forEach((n) => fast(n));
    }
    setWatch(() => E.FFT([1]), BTN);`;
  const always = [
    'app.ts:2: a "jit" function cannot be stopped.',
    "app.ts:4: an uninterruptible stretch cannot be stopped.",
    "app.ts:5: the native call Storage.write() cannot be stopped.",
  ];
  const killed = await compile(source);
  assert.equal(killed.unstoppable, always);
  assert.match(killed.code, /\{"jit";/);
  assert.equal((await compile(source.replace("fast(n))", "n + 1); fast(1)"), "suspend")).unstoppable, [
    ...always,
    "app.ts:6: the native call forEach() and its callback cannot be stopped.",
  ]);
});

needs("DVS_RIG", test, "an exception's stack on the firmware leads to the source line", async () => {
  const helper =
    "export function parse(text: any) {\n  for (let i = 0; i < text.length; i++);\n  return text.no.field;\n}";
  for (const overrun of MODES) {
    const { code, placeOf } = await compile(
      'import { parse } from "./lib/parse";\nconst task = () => parse({});',
      overrun,
      { "lib/parse.ts": helper },
    );
    const { output } = runOnRig(`${FIRST_LINE}\n${code}\ntry{$T[0](0)}catch(e){print(e.stack)}`, 2);
    assert.is(placeOf(output), "lib/parse.ts:3");
    assert.is(placeOf(/\d+:\d+/.exec(output)[0]), "lib/parse.ts:3");
    assert.is(placeOf("1:20"), undefined);
  }
});

test.run();
