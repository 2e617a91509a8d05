/** The portable driver on boards that only the model has, and what the build makes of their descriptions. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { NATIVE_COSTS } from "../../hal/boards/espruino";
import { Emulator } from "../../host-sim/model/emulator";
import { buildApp } from "../../toolchain/build/build";
import { assertSound, decode, outcomes } from "../device/support";
import { HELPERS } from "../../harness/apps";
import { folderWith } from "../../harness/files";

const test = suite("The portable driver");
const DAY_SECONDS = 86_400;

function appWith(settings, topLevel = "", files = {}) {
  const app = `import { defineApp } from "espruino-dvs"; ${HELPERS} ${topLevel}
    export default defineApp({ ${settings} });`;
  return buildApp(join(folderWith({ "app.ts": app, ...files }), "app.ts"));
}

/** `before` is code that runs ahead of the bundle. */
function emulate(build, seconds, before = "") {
  const emulator = new Emulator({ board: build.board, code: before + build.code });
  const run = decode(emulator.run(seconds), build);
  assert.equal(emulator.uncaught, []);
  return { ...run, emulator };
}

const slicesOf = (frames) => frames.flatMap(({ jobs }) => jobs.flatMap((job) => job.slices));

test("frames of a day keep to the calendar, and a handler's line does not wait for them", async () => {
  const build = await appWith(
    `board: "puckjs", frameMs: ${DAY_SECONDS * 1000}, tasks: [{ name: "day", run() { print(getTime()); }, wcec: 1e6 }]`,
    `setTimeout(() => print("late"), ${30.5 * DAY_SECONDS * 1000});`,
  );
  const run = emulate(build, 30.5 * DAY_SECONDS + 2);
  assertSound(run, build, 31);
  assert.is(run.printed.pop(), "late");
  const times = run.printed.map(Number);
  assert.ok(Math.abs(times[30] - times[1] - 29 * DAY_SECONDS) < 0.001, String(times));
});

test("what a handler prints is never dropped", async () => {
  const build = await appWith(
    'board: "puckjs", frameMs: 300, tasks: [{ name: "say", run() { print("job"); }, wcec: 1e6 }]',
    'setTimeout(() => { for (let row = 0; row < 100; row++) print("row of the history", row); }, 1140);',
  );
  const { printed, damaged } = emulate(build, 5);
  assert.equal([printed.filter((line) => line.startsWith("row")).length, damaged], [100, 0]);
});

test("a long frame on an ESP8266 ends before its watchdog would, and the last task still runs", async () => {
  const build = await appWith(`board: "esp8266", frameMs: 10_000, tasks: [
    { name: "runaway", run() { hang(); }, wcec: 5e6 }, { name: "after", run() { work(20); }, wcec: 5e6 }]`);
  const { frames } = emulate(build, 14);
  assert.equal([outcomes(frames, 0), outcomes(frames, 1)], ["kk", "dd"]);
  assert.ok(slicesOf(frames).every(({ end }) => end < 2.6));
});

const SLOW_JOB = (body) =>
  `board: "esp8266", frameMs: 1000, tasks: [{ name: "slow", run(frame) { ${body} }, wcec: 2e7 }]`;

test("$B holds top speed in a job and in a handler, and lets go again", async () => {
  const build = await appWith(
    SLOW_JOB("work(20); if (frame == 2) wire.reset(); work(20);"),
    "const wire = new OneWire(D4); setTimeout(() => wire.reset(), 4100);",
  );
  const spy =
    "var c=E.setClock;E.setClock=function(m){c(global.mhz=m)};OneWire=function(){this.reset=function(){print('at',mhz)}};";
  const { frames, printed, emulator } = emulate(build, 4.4, spy);
  assert.equal(printed, ["at 160", "at 160"]);
  assert.equal(
    frames[2].jobs[0].slices.map(({ hz }) => hz / 1e6),
    [80, 160, 80],
  );
  assert.is(emulator.chip.hz, 80e6);
});

test("an event that waits speeds the job up, where the firmware shows it", async () => {
  const build = await appWith(SLOW_JOB("work(200);"), "setWatch(() => total++, D4, true);");
  const speedsWith = (memory) =>
    emulate(
      build,
      2.5,
      `var t0=getTime();process.memory=function(){return{free:500,blocksize:13,${memory}}};`,
    ).frames[1].jobs[0].slices.map(({ hz }) => hz / 1e6);
  assert.equal(speedsWith("rx:{used:getTime()-t0>1.55?6:0}"), [80, 160]);
  assert.equal(speedsWith(""), [80]);
});

test("nothing is written to USB that is not read, and the log goes on when it is", async () => {
  const build = await appWith(
    'board: "pico", jit: "off", frameMs: 200, tasks: [{ name: "a", run() {}, wcec: 1e6 }]',
  );
  const usb = `var t0=getTime(),isRead=function(){return getTime()-t0>4},p=peek32;
    E.getConsole=function(){return"USB"};E.setConsole=function(){};
    peek32=function(a){return a==0x50000960?isRead()?0x8000:0x80008000:p(a)};
    USB={write:function(s){if(!isRead()||s.length>63)throw"it would block";Serial1.write(s)}};`;
  assertSound(emulate(build, 6, usb), build, 12);
});

test("the console's pins are named with its baud rate", async () => {
  for (const [board, pins] of [
    ['"wifi", jit: "off"', "B6 B7"],
    ['"puckjs"', "D28 D29"],
  ]) {
    const build = await appWith(
      `board: ${board}, baud: 115200, frameMs: 200, tasks: [{ name: "a", run() {}, wcec: 1e6 }]`,
    );
    const spy = "Serial1.setup=function(b,o){print(b,o.tx,o.rx)};";
    assert.equal(emulate(build, 0.4, spy).printed, [`115200 ${pins}`]);
  }
});

test("a board file from the first release's doctor builds for either kernel", async () => {
  const files = { "mine.json": readFileSync(join(__dirname, "../fixtures/link/first-doctor.json")) };
  const app = (settings) =>
    appWith(`board: "mine.json", ${settings}, tasks: [{ name: "a", run() {}, wcec: 1e5 }]`, "", files);
  const native = await app("frameMs: 20");
  assert.equal(native.board.costs, NATIVE_COSTS);
  assert.match(native.notices.join(), /mine\.json.*"dvs doctor" again/);
  assert.not.match((await app('frameMs: 100, jit: "off"')).code, "nativeCall");
});

test('kernel: "interpreted" is the same as jit: "off", and the two may not disagree', async () => {
  const app = (choice) =>
    appWith(`board: "pico", ${choice}, frameMs: 200, tasks: [{ name: "a", run() {}, wcec: 1e5 }]`);
  assert.is((await app('kernel: "interpreted"')).code, (await app('jit: "off"')).code);
  assert.match(
    (await app('kernel: "native", jit: "off"').catch((error) => error)).message,
    /opposite things/,
  );
});

test("an interpreted app that just fitted under the first release still builds, with a warning if need be", async () => {
  const deep = `function a() { work(5); work(5); } function b() { for (let i = 0; i < 9; i++) a(); }
    function c() { for (let i = 0; i < 9; i++) { ${"total = total * 3 % 1001; ".repeat(40)} b(); } }`;
  const tasks = 'tasks: [{ name: "c", run: c, wcec: 1e6 }, { name: "d", run: c, wcec: 1e6 }]';
  // The shortest frames that it named for two tasks of this size.
  for (const settings of ['"pico", jit: "off", minHz: 84e6, frameMs: 106', '"puckjs", frameMs: 139.1']) {
    const { notices } = await appWith(`board: ${settings}, ${tasks}`, deep);
    assert.match(notices.join(), /shortest frame.*can make others late/);
  }
});

test.run();
