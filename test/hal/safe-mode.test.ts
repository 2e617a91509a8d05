/** The interpreted kernel on the real firmware, beside an app and a user who do what is usual on Espruino. */
import { join } from "node:path";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { pico } from "../../hal/boards/espruino";
import { buildApp } from "../../toolchain/build/build";
import { assertSound, decode, outcomes } from "../device/support";
import { HELPERS } from "../../harness/apps";
import { onBoard, runOnBoard } from "../../harness/board";
import { folderWith } from "../../harness/files";

const test = suite("Safe mode on the real firmware");
const CTRL_C = "\x03";

/** A Pico as a board file may describe it, for any firmware that the portable driver allows. */
const PORTABLE_PICO = {
  points: pico.points.slice(-1),
  device: { driver: "portable", boardIds: [], minFirmware: "2v19" },
};

function appWith(topLevel, settings, board = 'board: "pico", jit: "off"') {
  const app = `import { defineApp } from "espruino-dvs"; ${HELPERS} ${topLevel}
    export default defineApp({ ${board}, ${settings} });`;
  return buildApp(join(folderWith({ "app.ts": app, "board.json": JSON.stringify(PORTABLE_PICO) }), "app.ts"));
}

function run(build, seconds, options = {}) {
  const result = runOnBoard(build.code, seconds, options);
  return { ...result, ...decode(result.output, build) };
}

const IDLE_TASK = 'tasks: [{ name: "idle", run() {}, wcec: 1e6 }]';
const stopSeconds = ({ residency }) => residency.reduce((sum, { stop }) => sum + stop, 0);

onBoard(test, "it stays at the boot clock, and an endless task costs the others nothing", async () => {
  const build = await appWith(
    "",
    `frameMs: 300, minHz: 42e6, baud: 115200, delta: 0, watchdogMs: 1000, tasks: [
      { name: "before", run() { work(10); }, wcec: 2e6 },
      { name: "runaway", run(frame) { if (frame >= 3) hang(); }, wcec: 1e6 },
      { name: "after", run() { work(10); }, wcec: 2e6 } ]`,
  );
  assert.not.match(build.code, "nativeCall");
  for (const rtcError of [0.1, -0.1]) {
    const result = run(build, 4.8, { rtcError });
    assertSound(result, build, 6);
    assert.match([0, 1, 2].map((task) => outcomes(result.frames, task)).join(" "), /^d+ dddk+ d+$/);
    assert.equal([result.report.pllStops, result.report.garbledBytes], [0, 0]);
  }
});

onBoard(test, "a board file's Pico starts while its console is in Limbo", async () => {
  const build = await appWith("", `frameMs: 200, ${IDLE_TASK}`, 'board: "board.json"');
  assertSound(run(build, 3), build, 8);
});

onBoard(
  test,
  "Ctrl-C ends no job, in one or just before one, and the console stays as the app forced it",
  async () => {
    const build = await appWith(
      `Serial1.setConsole(true);
     setInterval(() => new Uint8Array(300).fill(1).reduce((sum, one) => sum + one, 0), 100);`,
      `frameMs: 700, tasks: [{ name: "long", run() { work(700); print(E.getConsole()); }, wcec: 45e6 }]`,
    );
    const storm = Array.from({ length: 48 }, (_, turn) => [2.2 + turn * 0.06, CTRL_C.repeat(56)]);
    const isForced = '\x10print("forced",$I.consoleOptions.force,6*7)\n';
    const result = run(build, 6.5, { typed: [...storm, [5.4, isForced]] });
    assertSound(result, build, 5);
    assert.match(outcomes(result.frames, 0), /^d+$/);
    assert.not.match(result.output, /debug>|Interrupted/);
    assert.equal([...new Set(result.printed)].sort(), ["Serial1", "forced true 42"]);
  },
);

onBoard(test, "clearing timers clears only the app's", async () => {
  const build = await appWith(
    `const clearAll = clearInterval;
     function arm() { setInterval(() => print("left over"), 100); }
     E.on("init", () => { arm(); clearInterval(); });
     function clearStale() { for (let id = 1; id < 9; id++) clearTimeout(id); }`,
    `frameMs: 200, tasks: [{ name: "clears", wcec: 4e6, run(frame) {
      if (frame == 1) { arm(); clearTimeout(); }
      if (frame == 3) { setTimeout(() => clearAll(), 20); arm(); }
      if (frame == 5) { setTimeout(clearStale, 20); setTimeout(() => print("left over"), 150); }
      if (frame == 7) setTime(1.7e9 + 0.9);
    } }]`,
  );
  const result = run(build, 5, { typed: [[4.1, "\x10clearInterval();setTime(1e9+0.9)\n"]] });
  assertSound(result, build, 12);
  assert.equal(result.printed, []);
});

const HOGS = {
  "a job that fills the memory for a while fails, and its task goes on": [
    "if (frame == 2 || frame == 4) { const mine: string[] = []; for (;;) mine.push(ROW + total++); }",
    /^ddfdfd+$/,
  ],
  "a task that keeps the memory full is paused": [
    "if (frame >= 2) for (;;) rows.push(ROW + total++);",
    /^ddff$/,
  ],
  "a slow leak is found, whichever job the memory runs out in": [
    "if (frame == 0) rows.push(new Uint8Array(13 * (process.memory().free - 150))); rows.push(ROW + frame);",
    /^d{3,}[df]*$/,
  ],
};

for (const [name, [body, hogOutcomes]] of Object.entries(HOGS)) {
  onBoard(test, name, async () => {
    const build = await appWith(
      `const rows: unknown[] = [];
       const ROW = "${"0123456789".repeat(20)}";`,
      `frameMs: 400, baud: 115200, tasks: [
        { name: "before", run(frame) { work(5); print("at", frame); }, wcec: 3e6 },
        { name: "hog", run(frame) { ${body} }, wcec: 15e6 },
        { name: "after", run() { total = [ROW + 1, ROW + 2].length; }, wcec: 3e6 } ]`,
    );
    const { frames, events, printed } = run(build, 9, { typed: [[8.3, '\x10print("alive")\n']] });
    const ofTask = (task) => frames.flatMap(({ jobs }) => jobs.filter((job) => job.task === task));
    const letters = (task) => ofTask(task).map(({ outcome }) => outcome[0]);
    const story = JSON.stringify([["before", "hog", "after"].map((task) => letters(task).join("")), events]);
    assert.match(letters("hog").join(""), hogOutcomes, story);
    assert.ok(frames.length > 14 && frames.every(({ frame }, index) => frame === index), story);
    for (const task of ["before", "after"]) assert.equal(letters(task).slice(-5).join(""), "ddddd");
    const errors = events.filter(({ event }) => event === "error");
    assert.ok(errors.length > 0 && errors.every(({ message }) => /memory/i.test(message)));
    assert.equal(
      events.filter(({ event }) => event === "paused").map(({ task }) => task),
      name.includes("goes on") ? [] : ["hog"],
      story,
    );
    assert.ok(printed.includes("alive"));
  });
}

onBoard(test, "load() and save() start one scheduler afresh, and reset() leaves none", async () => {
  const build = await appWith("", `frameMs: 200, ${IDLE_TASK}`);
  // As the Web IDE sends it to RAM: `save()` is not for boot code.
  const inRam = { ...build, code: `eval(" " + ${JSON.stringify(build.code)})` };
  const commands = ["load()", 'require("Storage").erase(".bootcde");save()', "load()", "reset()"];
  const typed = commands.map((command, turn) => [[2.9, 5.7, 10.6, 14][turn], `\x10${command}\n`]);
  const { frames, events, output } = run(inRam, 17, { typed });
  assert.not.match(output, /Uncaught|ERROR/);
  assert.is(events.filter(({ event }) => event === "reboot").length, 3);
  const numbers = frames.map(({ frame }) => frame).join("");
  assert.match(numbers, /^(01(2(3(4(5(6(78?)?)?)?)?)?)?){4}$/, numbers);
});

onBoard(test, "an app that uses the firmware's timer queue has it to itself", async () => {
  const build = await appWith(
    "",
    `frameMs: 300, delta: 0, tasks: [
      { name: "pulse", run() { digitalPulse(B3, 1, 50); }, wcec: 1e6 },
      { name: "runaway", run() { hang(); }, wcec: 1e6 },
      { name: "after", run() {}, wcec: 20e5 } ]`,
  );
  const result = run(build, 4.2, { watchPins: true });
  assertSound(result, build, 5);
  assert.match(`${outcomes(result.frames, 1)} ${outcomes(result.frames, 2)}`, /^k+ d+$/);
  const edges = result.edges.filter(({ pin }) => pin === "B3");
  const widths = edges.flatMap(({ seconds, level }, at) =>
    level === 0 && at ? seconds - edges[at - 1].seconds : [],
  );
  assert.ok(widths.length >= 5 && widths.every((width) => Math.abs(width - 0.05) < 2e-4), String(widths));
});

onBoard(
  test,
  "frames of two minutes are spent in Stop while the app allows it, and a button is answered",
  async () => {
    const logger = (policy) =>
      appWith(
        `setWatch(() => print("pressed"), B3, { repeat: true, edge: "rising" });`,
        `frameMs: 120_000, deepSleep: "${policy}", tasks: [{ name: "log", wcec: 2e6, run(frame) {
        if (frame != 2) return;
        setDeepSleep(false);
        setTimeout(() => setDeepSleep(true), 30_000);
      } }]`,
      );
    const build = await logger("on");
    const result = run(build, 365, { wave: { pin: "B3", periodMs: 50_000 } });
    assertSound(result, build, 4);
    assert.ok(result.frames.every(({ jobs }) => jobs[0].slices[0].start < 0.02));
    assert.ok(result.printed.filter((line) => line === "pressed").length >= 7);
    const stopped = stopSeconds(result.report);
    assert.ok(stopped > 328 && stopped < 335, `${stopped} s in Stop`);
    assert.is(stopSeconds(run(await logger("off"), 300).report), 0);
  },
);

test.run();
