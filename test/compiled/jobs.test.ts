import { suite } from "uvu";
import * as assert from "uvu/assert";
import { buildSource } from "../../harness/apps";
import { onBoard } from "../../harness/board";
import { answerOfFirmware, answerOfModel, answerOfNode, compileProgram } from "../../harness/compiled";
import { complaints, told } from "../../harness/measures";
import { runBuild } from "../device/support";
import { MIXED, PROGRAMS } from "./programs";

const test = suite("A compiled job is still a job");

const HOLDING = `
  const items = [{ name: "a" }, { name: "b" }];
  function deep(depth, text) { return depth ? deep(depth - 1, text + items[depth & 1].name) + text.length : 0; }
  function run(frame) {
    let last = [frame, 0];
    for (let i = 0; i < 4; i++) last = [deep(3, "x" + i), last];
    if (frame % 2) items[2].name;
  }`;

test("a kill at any checkpoint, and a throw, let go of every lock", async () => {
  for (const overrun of ["kill", "suspend"] as const) {
    const tasks = await compileProgram({ source: HOLDING }, overrun);
    const locksAfter = (frames, stops) => answerOfModel(tasks, frames, stops).emulator.lockCount;
    const atRest = locksAfter(0, "never");
    assert.is(locksAfter(4, "never"), atRest);
    // Room for a deep stack is kept for the next time.
    const [least, most] = [atRest, atRest + (overrun === "suspend" ? 2 : 0)];
    for (const checkpoint of overrun === "kill" ? [1] : [1, 2, 3, 5, 8, 13, 21]) {
      const locks = locksAfter(6, checkpoint);
      assert.ok(
        locks >= least && locks <= most,
        `${locks - atRest} locks are left after a kill at checkpoint ${checkpoint}`,
      );
    }
  }
});

test("recursion that runs out of stack throws, and the next job runs", async () => {
  const source =
    "function down(n) { return n ? down(n - 1) + 1 : 0; } function run(frame) { see(down(frame === 1 ? 1e6 : 100)); }";
  const tasks = await compileProgram({ source }, "suspend");
  assert.equal(answerOfModel(tasks, 3, "never").lines, ["100", "threw", "100"]);
});

test("the console reads and assigns the variables, and is refused what they cannot hold", async () => {
  const source = `var gain = 2, level = 0.5, on = true, table = new Uint8Array(4), note = "";
    function run(frame) { if (on) level = level * gain + table[1]; note += frame; }`;
  const after = `see(level); gain = 0.25; level += 1; table[1] = 3; note = [note]; $slice(7); see(level); see(note);
    on = false; $slice(8); see(level);
    ["gain = 'x'", "on = 1", "table = 0"].forEach(function (line) { try { eval(line); } catch (error) { print(error.type); } }); see(gain);`;
  const { lines } = answerOfModel(await compileProgram({ source, isEntry: true }, "kill"), 1, "never", after);
  assert.equal(lines, ["1", "3.5", '"07"', "3.5", "TypeError", "TypeError", "TypeError", "0.25"]);
});

test('"float" rounds fractions, and keeps whole numbers and times', async () => {
  const source = `
    let count = 16777215, level = 0.1, start = 0;
    const wide = new Float64Array([2 ** 40 + 1]);
    function run(frame) {
      level = level * 0.7 + 0.1 * frame; see(level);
      count += 2; see(count); see(count * 3); see(Math.floor((count * 1001) / 1001)); see(wide[0] + frame); see(Math.max(count, 0.5));
      let mixed = frame < 0 ? 0.5 : count; see(mixed + 2);
      if (!frame) start = getTime();
      see(start + 0.001 - start > 0.00099 && start + 0.001 - start < 0.00101);
    }`;
  const tasks = await compileProgram({ source: `setTime(1.7e9); ${source}`, compile: "float" }, "kill");
  const exact = answerOfNode({ source: `const getTime = () => 1.7e9; ${source}`, frames: 3 });
  const { lines } = answerOfModel(tasks, 3, "never");
  const isFraction = (_, at) => at % 8 === 0;
  assert.equal(
    lines.filter((line, at) => !isFraction(line, at)),
    exact.filter((line, at) => !isFraction(line, at)),
  );
  exact.filter(isFraction).forEach((line, frame) => {
    const single = Number(lines[8 * frame]);
    assert.ok(
      single === Math.fround(single) && Math.abs(single / Number(line) - 1) < 3e-7,
      `${single} for ${line}`,
    );
  });
});

test("the build says what stays interpreted, and warns of a module that drives pins", async () => {
  const { warnings } = await compileProgram(
    {
      files: {
        "modules/Shifter.js":
          "exports.send = function (pin, bits) {\n  for (var i = 0; i < bits; i++) { pin.set(); pin.reset(); }\n};",
      },
      source: `const shifter = require("Shifter");
        function total() { let sum = 0; for (let i = 0; i < 9; i++) sum += arguments[0]; return sum; }
        function run() { shifter.send(B3, total(2)); LED1.set(); }`,
    },
    "kill",
  );
  assert.is(warnings.length, 2);
  assert.match(
    warnings[0],
    /program\.js:2: total stays interpreted, because it uses arguments\. .* \d+% of a job of only/,
  );
  assert.match(warnings[1], /modules\/Shifter\.js:2: this module drives a pin, and is compiled/);
});

test("with no machine code the app is interpreted, and the build says so", async () => {
  for (const settings of ['board: "pico", kernel: "interpreted"', 'board: "puckjs"']) {
    const { notices, code } = await buildSource(
      `export default defineApp({ ${settings}, frameMs: 500, compile: "exact", tasks: [{ name: "a", wcec: 1e5, run() { print("ran"); } }] });`,
    );
    assert.match(notices.join(), /no machine code, so compile has no effect/);
    assert.match(code, '"ran"');
  }
});

onBoard(
  test,
  "it is sliced, killed and blamed for a throw, beside E.defrag(), a compaction and a handler",
  async () => {
    const build =
      await buildSource(`const samples = new Int16Array(300), small = new Float32Array(3), text = ["a", "b"];
    let junk = [], sums = 0, ticks = 0;
    for (let i = 0; i < 20; i++) junk.push(new Uint8Array(40));
    function down(n: number): number { return down(n + 1) + text[n & 1].length; }
    function long() {
      const held = text[0] + sums;
      let sum = 0;
      for (let k = 0; k < 300; k++) for (let i = 0; i < samples.length; i++) sum = (sum + (samples[i] = i ^ k)) | 0;
      small[1] = ++sums;
      print("sum", held === "a" + (sums - 1) ? sum : -1);
    }
    function trouble(frame: number) {
      const held = text[1] + frame;
      if (frame % 10 === 2) for (;;) ticks += held.length & 0;
      if (frame % 10 === 4) down(0);
      if (frame % 10 === 6) print(text[5].length);
    }
    setInterval(() => { ticks++; }, 100);
    setTimeout(() => { junk = []; E.defrag(); const files = require("Storage"); files.write("x", "y"); files.erase("x"); files.compact(); }, 3300);
    for (const ms of [4800, 6800]) setTimeout(() => { print("free", process.memory().free); print("agree", +(small[1] === sums && ticks > 9)); }, ms);
    export default defineApp({ board: "pico", frameMs: 50, baud: 115200, compile: "exact", tasks: [
      { name: "long", run: long, every: 5, wcec: 4e6 }, { name: "trouble", run: trouble, wcec: 1e6 }] });`);
    const run = runBuild(build, 7);
    let sum = 0;
    for (let k = 0; k < 300; k++) for (let i = 0; i < 300; i++) sum += i ^ k;
    assert.equal([...new Set(told(run.printed, "sum"))], [sum]);
    assert.equal(told(run.printed, "agree"), [1, 1]);
    const [before, after] = told(run.printed, "free");
    assert.ok(after >= before - 8, `${before} blocks were free, and then ${after}`);
    assert.equal(complaints(run.printed), []);
    const letters = run.frames
      .slice(-30)
      .map(({ jobs }) => jobs.find(({ task }) => task === "trouble")!.outcome[0]);
    assert.match(letters.join(""), "ddkdfdfddd");
    assert.equal(
      [...new Set(run.events.flatMap((event) => /app\.ts:(\d+)/.exec(JSON.stringify(event))?.[1] ?? []))],
      ["5", "17"],
    );
  },
);

onBoard(test, "every kind of code gives Node's answer on the firmware too", async () => {
  const sources = [...Object.values(PROGRAMS), ...Object.values(MIXED).map(([source]) => source)];
  for (const given of sources) {
    const program = { frames: 3, ...(typeof given === "string" ? { source: given } : given) };
    // The kernel tells of the same exception only once.
    assert.equal(
      await answerOfFirmware(program),
      answerOfNode(program).filter((line) => line !== "threw"),
    );
  }
});

test.run();
