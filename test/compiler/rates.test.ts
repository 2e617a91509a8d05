import { suite } from "uvu";
import * as assert from "uvu/assert";
import { compileTasks } from "../../compiler/tasks";
import { onBoard, runOnBoard } from "../../harness/board";
import { FIRST_LINE, read } from "../../harness/apps";
import { load } from "./support";

const test = suite("tasks with rates of their own");

const IMPORTS = 'import { defineApp, pauseTask, resumeTask, setEvery } from "espruino-dvs";';
const compileApp = async (source, tasks, overrun = "kill") =>
  compileTasks(
    await read(`${IMPORTS} ${source}
      const app = defineApp({ board: "pico", frameMs: 100, tasks: [${tasks}] }); export default app;`),
    overrun,
  );
const TWO = '{ name: "fast", run() {} }, { name: "slow", run() {} }';

const SHARED = `
  function sum(n: number) { let total = 0; for (let i = 0; i < n; i++) total += i; return total; }
  function depth(n: number): number { return n ? 1 + other(n - 1) : sum(20); }
  function other(n: number): number { return depth(n); }
  const box = { get total() { return sum(30); } };
  const marked = (text: string) => text.replace(/a/g, () => "" + sum(40));
  const work = (n: number) => print([sum(n), depth(12), box.total, marked("aa"), [n].map((each) => sum(each))].join());
  (globalThis as any).handler = () => depth(12);`;
const answerFor = (n) => `${(n * (n - 1)) / 2},202,435,780780,${(n * (n - 1)) / 2}`;

for (const [layout, tasks] of Object.entries({
  "spelled out":
    '{ name: "a", run: () => work(10) }, { name: "b", every: 5, run: () => work(50) }, { name: "c", every: 9, run: () => work(60) }',
  computed: '...[10, 50, 60].map((n) => ({ name: "t" + n, every: n / 10, run: () => work(n) }))',
})) {
  test(`with kill, long jobs go on between killed jobs and handlers that share their code (tasks ${layout})`, async () => {
    const { code, resumable } = await compileApp(SHARED, tasks);
    assert.equal(resumable, [false, true, true]);
    const board = load(code);
    let jobs = [board.start(0, 1), board.start(0, 2)];
    for (let frame = 0; jobs.length; frame++) {
      assert.ok(board.start(frame % 20, 0));
      assert.is(board.globals.handler(), 202);
      jobs = jobs.map((job) => board.resume(job, 1)).filter(Boolean);
    }
    assert.equal(board.lines.sort(), [answerFor(50), answerFor(60)]);
  });
}

test("beside a long job, a short one is still killed inside a built-in's callback or a getter that both use", async () => {
  const { code } = await compileApp(
    `function spin(n: number) { while (n) n--; return ""; }
     const viaNative = (n: number) => "a".replace(/a/, () => spin(n));
     const box = { n: 0, get text() { return spin(this.n); } };`,
    `{ name: "a", run() { viaNative(Infinity); } }, { name: "b", run() { box.n = Infinity; print(box.text); } },
     { name: "c", every: 2, run() { box.n = 9; print(viaNative(9) + box.text + spin(9)); } }`,
  );
  const board = load(code);
  for (const task of [0, 1]) {
    const long = board.start(0, 2);
    assert.ok(board.start(20, task));
    assert.not(board.resume(long));
  }
  assert.equal(board.lines, ["", ""]);
});

test("only the tasks that may span frames pay for being resumable", async () => {
  const spin = "let n = 0; const spin = () => { while (n) n--; };";
  const tasks = '{ name: "fast", run: spin }, { name: "slow", run() {} }';
  const resumable = async (source) => (await compileApp(spin + source, tasks)).resumable;
  assert.equal(await resumable('setEvery(SLOW(), 2); function SLOW() { return "slow"; }'), [true, true]);
  assert.equal(await resumable("[setEvery].length;"), [true, true]);
  assert.equal(await resumable('pauseTask("fast"); setEvery("fast", 1);'), [false, false]);
  const { code, ...slowOnly } = await compileApp(
    `${spin} setWatch(() => setEvery(NAME, n), BTN); const NAME = "slow";`,
    tasks,
  );
  assert.equal([slowOnly.resumable, slowOnly.facts.controlsRates], [[false, true], true]);
  assert.not.match(code, "catch");

  const plain = await compileApp(spin, tasks);
  assert.is(plain.facts.controlsRates, false);
  assert.not.match(plain.code, /\$N|setEvery/);
});

const CONSOLE = `var answers = [0, 0, 0, 7, -1]; function $N(task, frames) { print(task + ":" + frames); return answers.shift(); }
  [function () { pauseTask("slow"); resumeTask("slow"); setEvery("fast", 12 / 4); }, function () { setEvery("slow", 2); },
   function () { resumeTask("fast"); }, function () { pauseTask("slo"); }].concat([0, 1.5, "2", NaN, 16777217].map(function (frames) {
    return function () { setEvery("slow", frames); };
  })).forEach(function (command) { try { command(); } catch (error) { print(error.message); } });`;
const CONSOLE_LINES = [
  ...["1:0", "1:-1", "0:3", "1:2", "Task slow would not fit: it needs an every of 7 or more"],
  ...["0:-1", "Task fast would not fit at any rate", "No task is named slo"],
  ...[0, 1.5, 2, NaN, 16777217].map(
    (n) => `setEvery takes a whole number of frames from 1 to 16777216, not ${n}`,
  ),
];
const withEvery = () => compileApp("", TWO.replace("run", "every: 1, run"));

test("the console can control the rates of an app that gives a task an every", async () => {
  assert.equal(load((await withEvery()).code + CONSOLE).lines, CONSOLE_LINES);
});

onBoard(test, "and so it can on the firmware", async () => {
  const { output } = runOnBoard(`${FIRST_LINE}\n${(await withEvery()).code}\n${CONSOLE}`, 2);
  assert.match(output.replaceAll("\r", ""), CONSOLE_LINES.join("\n"));
});

test("a task's name may hold any character", async () => {
  const { code } = await compileApp(
    'pauseTask("温度"); pauseTask(\'"\\n\');',
    '{ name: "温度", run() {} }, { name: \'"\\n\', run() {} }',
  );
  const paused = [];
  load(code, { $N: (task) => void paused.push(task) });
  assert.equal(paused, [0, 1]);
});

for (const [call, message] of [
  ['pauseTask("fats")', /app\.ts:2:\d+: no task is named "fats"\. Name one of "fast", "slow"/],
  ['resumeTask(BTN.read() ? "fast" : "Slow")', /app\.ts:2:\d+: no task is named "Slow"/],
  ['setEvery("slow", 0)', /app\.ts:2:\d+: setEvery takes a whole number of frames from 1 to 16777216, not 0/],
  ['const MS = 250; setEvery("slow", MS / 100)', /app\.ts:2:\d+: .* not 2\.5/],
]) {
  test(`${call} stops the build`, async () => {
    assert.match(await compileApp(`\n${call};`, TWO).catch((error) => error.message), message);
  });
}

test("a change to the settings of a running app gets a warning, and one that the build sees gets none", async () => {
  const app = await read(`${IMPORTS}
    const slow = { name: "slow", every: 2, count: 0, run() { slow.count++; } };
    const settings = { board: "pico", frameMs: 100, tasks: [slow] };
    settings.frameMs = 50;
    const app = defineApp(settings);
    setWatch(() => { app.frameMs *= 2; }, BTN);
    setWatch(() => { const first = app.tasks[0]; first.every = 3; }, BTN);
    setWatch(() => { settings.tasks.pop(); }, BTN);
    export default app;
    slow.every++;`);
  const { warnings } = await compileTasks(app, "kill");
  assert.equal(
    warnings.map((warning) =>
      /app\.ts:(\d+): changing (.*) has no effect.*setEvery/.exec(warning).slice(1).join(" "),
    ),
    ["6 frameMs", "7 every", "8 the list of tasks", "10 every"],
  );
});

test.run();
