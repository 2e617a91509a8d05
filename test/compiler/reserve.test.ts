import { suite } from "uvu";
import * as assert from "uvu/assert";
import { compileTasks } from "../../compiler/tasks";
import { buildSource, FIRST_LINE, read } from "../../harness/apps";
import { onBoard, runOnBoard } from "../../harness/board";
import { isSegmented, load } from "./support";

const test = suite("the time that is reserved for stops");

const appOf = (source, tasks, frameMs = 20) =>
  `${source}\nexport default defineApp({ board: "pico", frameMs: ${frameMs}, tasks: ${tasks} });`;
const compileApp = async (source, tasks, frameMs = 20) =>
  compileTasks(
    await read(`import { defineApp } from "espruino-dvs"; ${appOf(source, tasks, frameMs)}`),
    "suspend",
  );

/** Closures, a class, a recursion and a long function, as a library has them. */
const LIBRARY = `
class Bytes {
  list: number[] = [];
  add(byte: number) { for (let bit = 0; bit < byte % 3; bit++) this.list.push(bit); this.list.push(byte); }
}
function encode(root: unknown) {
  const out = new Bytes();
  let count = 0;
  function head(kind: number, size: number) { count++; out.add(kind * 32 + size); }
  function item(value: unknown) {
    if (!Array.isArray(value)) return head(0, value as number);
    head(4, value.length);
    for (const each of value) item(each);
  }
  item(root);
  let a = count, b = 1;
  for (let i = 0; i < count; i++) { ${"a = (a * 3 + b) & 255; b = (b ^ a) + i;".repeat(12)} }
  return [a, b, out.list.length];
}
function long() { print(encode([1, [2, [3, [4, [5, 6]]]], 7]).join()); }`;
const LONG = '[{ name: "long", run: long, every: 100, wcec: 2e7 }]';

test("a long job that uses a library reserves under 4 ms, and its code stays small", async () => {
  const long = await compileApp(LIBRARY, LONG);
  const unwound = await compileApp(LIBRARY, '[{ name: "long", run: long }]', 100);
  assert.equal([isSegmented(long), isSegmented(unwound)], [true, false]);
  assert.ok(long.stopCycles[0] + long.resumeCycles[0] < 0.004 * 84e6, `${long.stopCycles}`);
  assert.ok(unwound.stopCycles[0] + unwound.resumeCycles[0] > 0.01 * 84e6);
});

onBoard(test, "on the firmware, no segment of it takes longer than is reserved", async () => {
  const { code, stopCycles } = await compileApp(LIBRARY, LONG);
  const { output } = runOnBoard(
    `${FIRST_LINE}var now=peek32.bind(null,0xE0001004),last,longest=0,isUp;
Object.defineProperty(global,"$F",{get:function(){longest=Math.max(longest,now()-last);last=now();return isUp}});
${code}
poke32(0xE000EDFC,peek32(0xE000EDFC)|1<<24);poke32(0xE0001000,1);
last=now();$F|0;longest=0;$F|0;var own=longest;$T[0](0);isUp=true;$T[0](0);last=now()-last;print("<"+(longest-own+last)+">")`,
    2,
  );
  const measured = Number(/<(\d+)>/.exec(output)?.[1]);
  assert.ok(measured <= stopCycles[0] && measured > stopCycles[0] / 2, `${measured} against ${stopCycles}`);
});

test("segments give a handler the whole answer, also while a job of theirs is suspended", async () => {
  const board = load((await compileApp(LIBRARY, LONG)).code);
  const job = board.start(9);
  board.globals.long();
  assert.not(board.resume(job));
  board.start();
  assert.is(board.lines.length, 3);
  assert.is(new Set(board.lines).size, 1);
});

test("an unwound task and a segmented one are each resumed in their own way", async () => {
  const count =
    '{ name: "count", run() { let sum = 0; for (let i = 0; i < 99; i++) sum += i; print(sum); } }';
  const board = load((await compileApp(LIBRARY, LONG.replace("}]", `}, ${count}]`))).code);
  const jobs = [board.start(9), board.start(9, 1)];
  assert.equal(jobs.map(Array.isArray), [false, true]);
  for (const job of jobs) assert.not(board.resume(job));
  board.start();
  assert.equal(board.lines, [board.lines[2], 4851, board.lines[0]]);
});

test("an exception finds its catch even if each slice holds only one segment", async () => {
  const source = `function down(n: number): number { if (!n) throw "bottom"; return down(n - 1) + 1; }
    function task() { try { down(5); } catch (error) { print(error); } }`;
  const board = load((await compileApp(source, '[{ name: "deep", run: task, every: 9 }]')).code);
  let job = board.start(1);
  for (let slices = 0; job && slices < 99; slices++) job = board.resume(job, 1);
  assert.equal(board.lines, ["bottom"]);
});

test("endless recursion in segments ends the job, and no catch of its own sees that", async () => {
  const source = "function down(n: number): number { try { return down(n + 1) + 1; } catch { return 0; } }";
  const compiled = await compileApp(source, '[{ name: "deep", run: () => print(down(0)), every: 9 }]');
  assert.ok(isSegmented(compiled));
  assert.throws(
    () => load(compiled.code).start(),
    (error) => /^Too much recursion at app.ts:1/.test(error),
  );
});

test("tasks that are made by code reserve what they would written out", async () => {
  const source = `const levels = new Float32Array(3);
    const read = (i: number) => () => { levels[i] = analogRead(A0); };
    function report() { for (const level of levels) print(level); }
    class Blinker { name = "blink"; run() { LED1.toggle(); } }`;
  const figures = async (tasks) => (await compileApp(source, tasks, 100)).stopCycles;
  const last = '{ name: "report", run: report }';
  const written = await figures(`[{ name: "a", run: read(0) }, { name: "b", run: read(1) }, ${last}]`);
  assert.equal(written.map(Boolean), [false, false, true]);
  for (const tasks of [
    `[...["a", "b"].map((name, i) => ({ name, run: read(i) })), ${last}]`,
    `[read(0), read(1), report].map((run, i) => ({ name: "t" + i, run }))`,
    `[new Blinker(), { name: "b", run: read(1) }].concat(${last})`,
  ])
    assert.equal(await figures(tasks), written, tasks);
  const chosen = await figures(
    `["a", "b"].map((name) => ({ name, run: analogRead(A0) === 0.5 ? report : read(0) }))`,
  );
  assert.equal(chosen, [written[2], written[2]]);
});

const STEP = `let x = 0; function step() { ${"x = (x * 0.9 + analogRead(A0)) / 2;".repeat(8)} }`;

test("a job with no loop has no checkpoint if its worst case covers its longest path", async () => {
  const stepWith = (wcec, source = STEP) =>
    compileApp(source, `[{ name: "step", run: step, wcec: ${wcec} }]`, 5);
  const covered = await stepWith(300_000);
  assert.equal([covered.facts.hasCheckpoints, covered.stopCycles], [false, [0]]);
  assert.ok((await stepWith(10_000)).facts.hasCheckpoints);
  // A worst case that is learned from the short path would not cover the long one.
  assert.ok((await stepWith(300_000, STEP.replace("{", "{ if (x > 9) return;"))).facts.hasCheckpoints);
});

test("the build names the function and the line behind a large reserve", async () => {
  const source = `let x = 0;\nfunction mix() {\n x = ${"analogRead(A0) + ".repeat(14)} 1; }\nfunction task() { while (x < 9) mix(); }`;
  const noticesIn = async (frameMs) =>
    (await buildSource(appOf(source, '[{ name: "t", run: task, wcec: 1e5 }]', frameMs))).notices.join("\n");
  assert.match(
    await noticesIn(20),
    /app.ts:4: the kernel reserves [\d.]+ ms of each frame, and "t" takes longest to stop.* statement of mix\(\)/,
  );
  assert.not.match(await noticesIn(200), "reserves");
});

test("a task that waits on the time is found, however it does so", async () => {
  const waits = async (body) => {
    const source = `const now = () => Date.now(); function until(at: number) { while (getTime() < at); }
      let n = 0; function task() { const end = getTime() + 1; ${body} }`;
    return (
      await compileApp(source, '[{ name: "t", run: task }, { name: "u", run() { n++; } }]', 2000)
    ).waitsOnTime.map(Boolean);
  };
  for (const body of [
    "while (getTime() < end);",
    "for (let i = 0; i < 9; i++) until(end + i);",
    "let t; do { t = now(); } while (t < end);",
    "for (let i = 0; i < 9; ) if (+new Date() > end + i) i++;",
  ])
    assert.equal(await waits(body), [true, false], body);
  for (const body of ["for (let i = 0; i < 9; i++) print(getTime());", "while (n < end) n++;"])
    assert.equal(await waits(body), [false, false], body);
});

test.run();
