import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { assertPossible } from "../../harness/possible";
import { isFrame } from "../../formats/frame-log";
import { InputError } from "../../formats/input-error";
import { puckjs } from "../../hal/boards/espruino";
import { buildApp } from "../../toolchain/build/build";
import { readInputs } from "../../toolchain/run/inputs-file";
import { profileRecording } from "../../toolchain/run/profile";
import { profileText, readProfile } from "../../formats/profile-file";
import { profileOnEmulator } from "../../toolchain/run/profile-on-emulator";
import { rerunOnSave } from "../../toolchain/run/watch";
import { dvs } from "../../harness/cli";
import { fileWith, folderWith } from "../../harness/files";
import { collect } from "./support";

const test = suite("dvs run and dvs profile");

const app = (settings, code) =>
  `import { defineApp } from "espruino-dvs";\n${code}\nexport default defineApp({ ${settings} });`;
const build = (settings, code) => buildApp(fileWith("app.ts", app(settings, code)), { forEmulator: true });
const refuses = (action, words) =>
  assert.throws(action, (error) => error instanceof InputError && error.message.includes(words));

/** What it does is chosen by the level on A0, so that one build serves many tests. */
let moody;
test.before(async () => {
  moody = await build(
    'board: "pico", frameMs: 500, overrun: "kill", tasks: [{ name: "moody", run, wcec: 3e6 }, { name: "after", run() {}, wcec: 1e6 }]',
    `const kept: number[][] = [];
    function run(frame: number) {
      const mood = Math.round(analogRead(A0) * 10);
      if (mood === 1) throw new Error("no sensor");
      if (mood === 2) (function () { "jit"; for (;;) {} })();
      if (mood === 3) for (;;);
      if (mood === 4) peek32(0x40020410);
      if (mood === 5) kept.push(new Array(400).fill(0.5));
      if (mood === 6) console.log("x".repeat(400));
      if (mood === 0) for (let i = Math.randInt(40); i > 0; i--);
      console.log(frame + " °C");
    }`,
  );
});
const inMood = (mood, frames = 4, options = {}) =>
  collect(moody, {
    frames,
    inputs: {
      pins: {
        A0: [
          { at: 0, level: 0 },
          { at: 0.4, level: mood / 10 },
        ],
      },
    },
    ...options,
  });

test("runs exactly the frames asked for, and gives the app's output", () => {
  const { summary, frames, output, notices, failure } = inMood(0, 5);
  assert.equal(
    [summary.frames, summary.jobs, summary.lost, summary.garbledBytes, failure],
    [5, 10, 0, 0, undefined],
  );
  assert.equal(
    frames.map(({ frame }) => frame),
    [0, 1, 2, 3, 4],
  );
  assert.equal(output, ["0 °C", "1 °C", "2 °C", "3 °C", "4 °C"]);
  assert.equal(notices, []);
});

test("a frame's energy lies between sleeping through it and running through it", () => {
  const { points } = moody.board;
  for (const { energyJ } of inMood(0, 8).frames) {
    assert.ok(energyJ > 0.5 * points[0].idleWatts && energyJ < 0.5 * points.at(-1).watts);
  }
  assert.ok(inMood(3).summary.energyJ > 2 * inMood(0).summary.energyJ);
});

test("the same seed gives the same log", () => {
  assert.equal(inMood(0, 6, { seed: 7 }).lines, inMood(0, 6, { seed: 7 }).lines);
  assert.not.equal(inMood(0, 6, { seed: 7 }).lines, inMood(0, 6, { seed: 8 }).lines);
});

test("an exception is told with its task and its line", () => {
  const { summary, notices } = inMood(1);
  assert.is(summary.failed, 3);
  assert.match(notices[0], /^moody threw in frame 1, at .*app\.ts:5: no sensor$/, notices[0]);
});

test("code that cannot be stopped ends the run, with its line", () => {
  const { summary, failure } = inMood(2);
  assert.match(failure, /cannot be stopped .*app\.ts:6.* moody, in frame 1\b/);
  assert.is(summary.frames, 1);
});

test("an endless task is killed, and the next one still runs", () => {
  assert.equal(
    inMood(3)
      .frames.at(-1)
      .jobs.map(({ outcome }) => outcome),
    ["killed", "done"],
  );
});

test("tells of what is not modelled, and of too much memory", () => {
  const { notices, summary } = inMood(4);
  assert.match(notices.join(), /^Not modelled, at .*app\.ts:8: peek32\(0x40020410\)\.$/);
  assert.equal(summary.notModelled, ["peek32(0x40020410)"]);
  assert.match(inMood(5, 10).notices.join(), "Pico would run out");
});

test("all that the app prints arrives, though the board's port could not carry it", () => {
  const { output, notices } = inMood(6, 10);
  assert.equal([output.filter((line) => line.length === 400).length, notices], [9, []]);
});

test("a described board's link keeps up with short frames, so none is skipped and scaling pays", async () => {
  const quick = await build(
    'board: "xscale", frameMs: 40, tasks: [{ name: "count", run, wcec: 8e6 }]',
    "function run(frame: number) { let sum = 0; for (let i = 0; i < 300; i++) sum += i; print(frame); }",
  );
  const { summary, output } = collect(quick, { frames: 20 });
  assert.equal([summary.skippedFrames, summary.lost, output.slice(0, 3)], [0, 0, ["0", "1", "2"]]);
  assert.ok(summary.energyJ < summary.raceEnergyJ);
});

test("what only a Puck.js has is reported as not modelled, and does not throw", async () => {
  const puck = await build(
    'board: "puckjs", frameMs: 500, tasks: [{ name: "light", run: () => LED3.write(Puck.light()), wcec: 1e6 }]',
    "declare const LED3: Pin, Puck: any, NRF: any; NRF.setTxPower(4);",
  );
  const { summary } = collect(puck, { frames: 2 });
  assert.equal([summary.failed, summary.notModelled], [0, ["NRF.setTxPower()", "Puck.light()"]]);
});

test("profiling tells once of a task that throws", async () => {
  const failing = await build(
    'board: "pico", frameMs: 500, tasks: [{ name: "read", run, wcec: 3e6 }]',
    'function run(frame: number) { if (frame > 1) throw new Error("no sensor"); }',
  );
  const { remarks, finished } = profileOnEmulator(failing);
  assert.equal(remarks, ["While it was profiled, read threw in frame 2, at app.ts:2: no sensor"]);
  assert.is(finished.get("read").length, 2);
});

test("what the model lacks never blocks a build", async () => {
  const settings =
    'board: "puckjs", frameMs: 200, tasks: [{ name: "quick", run() {} }, { name: "wait", run }]';
  const noticesOf = async (code) =>
    (await buildApp(fileWith("app.ts", app(settings, code)), { profileOnEmulator })).notices.join(" ");
  assert.match(
    await noticesOf("function run() { while (!Puck.light()); }"),
    /profiled on the emulator: quick\. .*could not measure .*: wait\./,
  );
  assert.match(
    await noticesOf("while (!D1.read()); function run() {}"),
    /could not measure .*: quick, wait\./,
  );
});

test("a described board runs, and frames that a slow link loses are told of and counted", async () => {
  const hurried = await build(
    'board: "xscale", frameMs: 10, baud: 9600, tasks: [{ name: "idle", run() {}, wcec: 1e5 }]',
    "",
  );
  const { summary, frames, notices } = collect(hurried, { frames: 200 });
  // A gap comes with its totals, and so cannot be cut to length.
  assert.ok(summary.frames >= 200);
  assert.ok(summary.missingFrames > 0);
  assert.is(frames.length + summary.missingFrames, summary.frames);
  assert.match(notices.join(), "raise baud");
});

test("a profile from a log keeps killed jobs only as lower bounds", () => {
  const job = (task, outcome, cycles) => ({ task, outcome, cycles, slices: [] });
  const log = [
    [job("a", "done", 100), job("b", "killed", 70), job("c", "failed", 9)],
    [job("a", "killed", 40), job("b", "done", 50), job("c", "dropped", 0)],
  ].map((jobs, frame) => JSON.stringify({ frame, jobs }));
  const measured = profileRecording(fileWith("run.log", log.join("\r\n")));
  assert.equal(readProfile(fileWith("p.json", profileText(measured))), { a: [100], b: [50, 70] });
  refuses(() => profileRecording(fileWith("empty.txt", "hello")), "holds no record");
  refuses(
    () => readProfile(fileWith("p.json", '{"format":"espruino-dvs/profile","version":2}')),
    "Update espruino-dvs",
  );
});

test("an input script is checked, and takes a pin by any of its names", () => {
  const read = (rest) => () => readInputs(fileWith("in.json", `{ "version": 1, ${rest} }`));
  assert.equal(read('"pins": { "btn1": [{ "level": 1 }] }, "i2c": { "0x48": [{ "bytes": [1] }] }')(), {
    repeat: undefined,
    pins: { C13: [{ at: 0, level: 1 }] },
    i2c: { 72: [{ at: 0, bytes: [1] }] },
    spi: {},
    ds18b20: {},
    serial: {},
  });
  refuses(read('"pins": { "Z9": [{ "level": 1 }] }'), 'no pin "Z9"');
  refuses(read('"pins": { "A0": [{ "level": 3.3 }] }'), "at most 1");
  refuses(read('"pins": { "A0": [{ "at": 2, "level": 1 }, { "at": 1, "level": 0 }] }'), "step 2");
  refuses(read('"pins": { "BTN": [{ "level": 1 }], "C13": [{ "level": 0 }] }'), "another name");
  assert.equal(read('"serial": { "serial2": [{ "text": "é" }, { "at": 1, "bytes": [7] }] }')().serial, {
    Serial2: [
      { at: 0, bytes: [0xc3, 0xa9] },
      { at: 1, bytes: [7] },
    ],
  });
  refuses(read('"serial": { "Serial9": [{ "text": "" }] }'), "Serial1, Serial2");
  refuses(read('"serial": { "Serial2": [{ "at": 1 }] }'), 'either "text" or "bytes"');
  // The first version took a pin that the board lacks.
  assert.ok(read('"pins": { "D7": [{ "level": 1 }] }')().pins.D7);
  refuses(
    () => readInputs(fileWith("in.json", '{ "version": 2, "pins": { "D7": [{ "level": 1 }] } }')),
    'no pin "D7"',
  );
  assert.ok(
    readInputs(fileWith("in.json", '{ "version": 2, "pins": { "BTN": [{ "level": 1 }] } }'), puckjs).pins.D0,
  );
  refuses(read('"i2c": { "0x148": [{ "bytes": [] }] }'), "seven bits");
});

test("watching reruns when an imported file is replaced, and not for other files", async () => {
  const folder = folderWith({ "app.ts": 'import "./lib/part";', "lib/part.ts": "1" });
  const part = join(folder, "lib/part.ts");
  const stop = new AbortController();
  const seen = [];
  await rerunOnSave(
    join(folder, "app.ts"),
    [],
    async () => {
      seen.push(readFileSync(part, "utf8"));
      if (seen.length === 2) return stop.abort();
      writeFileSync(join(folder, "run.jsonl"), "");
      // Long enough for the log's change to have caused a run, if it could.
      setTimeout(() => (writeFileSync(`${part}~`, "2"), renameSync(`${part}~`, part)), 250);
    },
    stop.signal,
  );
  assert.equal(seen, ["1", "2"]);
});

test("--strict fails a run in which a job was lost or threw, and says which", () => {
  const tasks = `[{ name: "read", wcec: 1e6, run(frame) { if (frame === 2) throw new Error("no sensor"); } },
    { name: "wait", wcec: 1e6, run(frame) { while (frame === 3); } }]`;
  const cwd = folderWith({ "app.ts": app(`board: "pico", frameMs: 50, tasks: ${tasks}`, "") });
  const run = (...flags) => dvs(["run", "app.ts", "--json", ...flags], { cwd });
  const { status, stdout, stderr } = run("--frames", "5", "--strict");
  assert.equal([status, JSON.parse(stdout).lost], [1, 1]);
  assert.match(stderr, "read threw in 1 job (frame 2); wait lost 1 job (frame 3).");
  assert.equal([run("--frames", "5").status, run("--frames", "2", "--strict").status], [0, 0]);
});

test("from the command line: profile an app, then run it on that profile", () => {
  const settings =
    'board: "pico", frameMs: 500, tasks: [{ name: "count", run: (frame) => console.log("frame", frame) }]';
  const cwd = folderWith({ "app.ts": app(settings, "") });
  const profiled = dvs(["profile", "app.ts", "--frames", "6"], { cwd });
  assert.match(profiled.stderr, "profiled on the emulator");
  assert.is(readProfile(join(cwd, "app.profile.json")).count.length, 6);

  const { status, stdout, stderr } = dvs(["run", "app.ts", "--frames", "3", "--json", "--log", "run.jsonl"], {
    cwd,
  });
  assert.equal([status, JSON.parse(stdout).frames], [0, 3]);
  assert.match(stderr, /Planned from app\.profile\.json.*frame 2/s);
  const log = readFileSync(join(cwd, "run.jsonl"), "utf8").trim().split("\n");
  const lines = log.map((line) => JSON.parse(line));
  assertPossible(lines);
  assert.is(lines.filter(isFrame).length, 3);

  // The build finds the first profile by itself, and not this one.
  assert.not.match(profiled.stdout, "--profile");
  assert.match(dvs(["profile", "run.jsonl"], { cwd }).stdout, "--profile run.profile.json");
});

test("from the command line: an app that races costs the same as racing, since its output counts on both sides", () => {
  const settings =
    'board: "pico", frameMs: 5000, deepSleep: "on", tasks: [{ name: "say", run: print, wcec: 1e6 }]';
  const { stdout } = dvs(["run", fileWith("app.ts", app(settings, "")), "--frames", "1"]);
  assert.match(stdout, /^1 frame, 1 job, .*the same as racing/ms);
});

test.run();
