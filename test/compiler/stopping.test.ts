import { suite } from "uvu";
import * as assert from "uvu/assert";
import { compileTasks } from "../../compiler/tasks";
import { onBoard, runOnBoard } from "../../harness/board";
import { appWith, FIRST_LINE, read } from "../../harness/apps";
import { compile, load } from "./support";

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
/** Each is an app of its own, so that no other line gives `spin` its checkpoints. They set `go`, which the task calls. */
const HIDDEN = [
  'const commands = {}; for (const name of ["reset"]) commands[name] = spin; go = () => commands.reset()',
  'const commands = []; commands["pu" + "sh"] = spin; go = () => commands.push()',
  'const commands = {}; [["toggle", spin]].forEach(([name, f]) => (commands[name] = f)); go = () => commands.toggle()',
  'const commands = Object.fromEntries([["write", spin]]); go = () => commands.write()',
  'class Shell { add(name, f) { this[name] = f; } run() { this.clear(); } } const shell = new Shell(); shell.add("clear", spin); go = () => shell.run()',
  'const bus = emitter(); bus.on("mode", (f) => (go = f)); bus.emit("mode", spin)',
  "setTimeout((f) => (go = f), 0, spin)",
  "new Promise((resolve) => resolve(spin)).then((f) => (go = f))",
  "class Mode { set next(f) { this.step = f; } } const mode = new Mode(); mode.next = spin; go = () => mode.step()",
  'const box = {}; Object.defineProperty(box, "read", { value: spin }); go = () => box.read()',
  "const lib = {}, exported = { begin: () => spin }; for (const key in exported) Object.defineProperty(lib, key, { get: exported[key] }); go = () => lib.begin()",
  'function define(target, members) { for (const each of members) Object.defineProperty(target, each.key, each); } const box = {}; define(box, [{ key: "predict", value: spin }]); go = () => box.predict()',
  'global["la" + "ter"] = spin; go = () => global["later"]()',
];
/** Only a kill can stop these, since a native or the interpreter makes the call. */
const HIDDEN_IN_NATIVE = [
  "go = () => Array.prototype.forEach.call([1], spin, null)",
  'const method = ["some"][0]; go = () => [1][method](spin)',
  'const box = { get level() { return spin(); } }, key = ["level"][0]; go = () => box[key]',
  "const pin = { write: spin }; go = () => digitalWrite(pin, 1)",
  "const g = Graphics.createCallback(8, 8, 1, spin); go = () => g.setPixel(0, 0)",
];
/** As much of the firmware as those need, calling back at once. */
const CALLING_BACK = `var handlers = {};
  function emitter() { return { on: function (name, f) { handlers[name] = f; }, emit: function (name, value) { handlers[name](value); } }; }
  function setTimeout(f, ms, value) { f(value); }
  function Promise(start) { var value; start(function (given) { value = given; }); this.then = function (f) { f(value); }; }
  function digitalWrite(pin, level) { pin.write(level); }
  var Graphics = { createCallback: function (width, height, bits, f) { return { setPixel: f }; } };`;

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
  const { output } = runOnBoard(`${FIRST_LINE}\n${code}\n${driver}`, 8);
  assert.not.match(output, /ran on|caught|finally|Uncaught/);
  return [...output.matchAll(/\[([\w .:]+)\]/g)].map((match) => match[1].replace(/:\d+$/, ""));
}

for (const overrun of MODES) {
  test(`${overrun}: an endless task is stopped, and none of its statements runs afterwards`, async () => {
    const board = load(await buildAll(ENDLESS, overrun));
    ENDLESS.forEach((body, task) => assert.ok(board.start(50, task), body));
    assert.equal(board.lines, []);
  });

  test(`${overrun}: a function is stopped however the task came by it`, async () => {
    for (const setUp of [...HIDDEN, ...(overrun === "kill" ? HIDDEN_IN_NATIVE : [])]) {
      const source = `// @ts-nocheck\nlet go; function spin() { for (;;); } ${setUp};`;
      const { code } = await compileTasks(await read(appWith(source, "() => go()")), overrun);
      assert.ok(load(CALLING_BACK + code).start(5), setUp);
    }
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

  onBoard(test, `${overrun}: on the firmware, a timer stops every endless task`, async () => {
    assert.equal(
      endingsOnFirmware(await buildAll(ENDLESS, overrun), 20),
      ENDLESS.map(() => "stopped"),
    );
  });

  onBoard(test, `${overrun}: on the firmware, endless recursion ends before the stack does`, async () => {
    assert.equal(
      endingsOnFirmware(await buildAll(DEEP, overrun), 2000),
      DEEP.map(() => "Too much recursion at app.ts"),
    );
  });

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

onBoard(
  test,
  "recursion that the count takes for too deep goes on while the firmware has stack left",
  async () => {
    const { code } = await compile(`
    function down(n: number): number { if (n < 0) return [[[{ a: Math.abs(Math.abs(down(0))) }]]].length; return n && 1 + down(n - 1); }
    const task = () => print("<" + down(30) + ">");`);
    assert.throws(
      () => load(code).start(),
      (error) => /Too much recursion/.test(error),
    );
    assert.match(runOnBoard(`${FIRST_LINE}\n${code}\n$T[0](0)`, 2).output, "<30>");
  },
);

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

test("a short loop of slow built-ins can be stopped after each", async () => {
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
  assert.equal([asking.facts.asksIfKilled, board.lines], [true, [true]]);
  assert.is((await compile("function task() {}")).facts.asksIfKilled, false);
});

test("a helper with checkpoints runs to its end when machine code calls it", async () => {
  const { code } = await compile(`function count(n: number) { let i = 0; while (i < n) i++; return i; }
    function fast() { "jit"; return count(100); }
    function task() { print(fast()); print(count(100)); }`);
  const board = load(code);
  assert.match(code, /\{"jit";/);
  assert.ok(board.start(0));
  assert.equal(board.lines, [100]);
});

onBoard(test, "an exception's stack on the firmware leads to the source line", async () => {
  const helper =
    "export function parse(text: any) {\n  for (let i = 0; i < text.length; i++);\n  return text.no.field;\n}";
  for (const overrun of MODES) {
    const { code, placeOf } = await compile(
      'import { parse } from "./lib/parse";\nconst task = () => parse({});',
      overrun,
      { "lib/parse.ts": helper },
    );
    const { output } = runOnBoard(`${FIRST_LINE}\n${code}\ntry{$T[0](0)}catch(e){print(e.stack)}`, 2);
    assert.is(placeOf(output), "lib/parse.ts:3");
    assert.is(placeOf(/\d+:\d+/.exec(output)[0]), "lib/parse.ts:3");
    assert.is(placeOf("1:20"), undefined);
  }
});

test.run();
