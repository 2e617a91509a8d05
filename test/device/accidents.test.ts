import { suite } from "uvu";
import * as assert from "uvu/assert";
import { buildSource, HELPERS } from "../../harness/apps";
import { decode, edgeTimes, jitterSeconds, complaints, told } from "../../harness/measures";
import { onBoard, runOnBoard } from "../../harness/board";
import { assertWithin, outcomes, runSource } from "./support";

const test = suite("Accidents on the real firmware");
const PULSE = `{ name: "pulse", wcec: 100_000, run(frame) { digitalWrite(B3, ~frame & 1); } }`;

/** Its jobs run slowly for most of each frame, so that is when whatever is typed arrives. */
const busyApp = (setup = "", settings = "") => `${setup}
  export default defineApp({ board: "pico", frameMs: 200, ${settings} tasks: [${PULSE}, { name: "work", wcec: 4e6, run() { work(150); } }] });`;

function assertSteady(edges, fromSeconds, untilSeconds, period = 0.2, jitter = 0.001) {
  const times = edgeTimes(edges, "B3").filter((seconds) => seconds > fromSeconds);
  assertWithin(times.at(-1), untilSeconds - 1.1 * period, untilSeconds, "the last frame:");
  assertWithin(jitterSeconds(times, period), 0, jitter, "jitter:");
}

onBoard(test, "Ctrl-C in a long job stops nothing", async () => {
  const source = `export default defineApp({ board: "pico", frameMs: 1000, tasks: [${PULSE},
    { name: "long", wcec: 40e6, run() { work(1800); } }] });`;
  const typed = [
    [3.4, "\x03"],
    [4.5, "\x03\x03"],
    [5.6, "\x03print('alive', 1)\n"],
  ];
  const { edges, frames, printed } = await runSource(source, 8, { typed });
  assertSteady(edges, 0, 8, 1);
  assert.equal(
    [outcomes(frames, 1), complaints(printed), told(printed, "alive")],
    ["ddddd", [], [1]].with(0, "d".repeat(frames.length)),
  );
});

for (const settings of ["", 'deepSleep: "on",']) {
  onBoard(test, `${settings} clearing all timers and watches clears only the app's`, async () => {
    const setup = `setInterval(() => print("tick", 1), 100); setWatch(() => print("edge", 1), B5, true);
      E.on("init", () => { clearInterval(); setTimeout(() => { clearTimeout(); clearWatch(); }, 3000); });`;
    const { edges, printed } = await runSource(busyApp(setup, settings), 6, {
      wave: { pin: "B5", periodMs: 500 },
    });
    assertSteady(edges, 0, 6, 0.2, 0.004);
    assert.equal([told(printed, "tick"), told(printed, "edge"), complaints(printed)], [[], [], []]);
  });
}

const leaking = (body) => `const rows: unknown[] = [];
  const taken = new Uint8Array(44000);
  export default defineApp({ board: "pico", frameMs: 100, baud: 115200, tasks: [${PULSE},
    { name: "leak", wcec: 5e6, run(frame) { ${body} } },
    { name: "after", wcec: 300_000, run(frame) { taken[0] = [frame, { frame }, "a" + frame].length; } }] });`;

for (const body of ["for (;;) rows.push([frame]);", "for (let n = 0; n < 5; n++) rows.push([frame, n]);"]) {
  onBoard(test, `a task that keeps the memory full is paused and named: ${body}`, async () => {
    const { edges, events, summary, frames } = await runSource(leaking(body), 9, {
      typed: [[8.5, "$X()\n"]],
    });
    assert.equal(
      events.filter(({ event }) => event === "paused").map(({ task }) => task),
      ["leak"],
    );
    assert.ok(events.some(({ message }) => message === "Out of memory"));
    assertWithin(summary.failed, 1, 4, "failed jobs:");
    const calm = frames
      .slice(-10)
      .map(({ jobs }) => jobs.map(({ task, outcome }) => `${task} ${outcome}`).join());
    assert.equal([...new Set(calm)], ["pulse done,after done"]);
    assertSteady(edges, 7.5, 8.51, 0.1);
  });
}

onBoard(
  test,
  "a job that fills the memory only while it runs fails each time, and is not paused",
  async () => {
    const body = "if (frame % 4 == 1) { const local = []; for (;;) local.push(new Uint8Array(200)); }";
    const { frames, events } = await runSource(leaking(body), 4.2);
    assert.match(outcomes(frames, 1), /^(dfdd){4}/);
    assert.match(outcomes(frames, 0) + outcomes(frames, 2), /^d+$/);
    assert.not(events.some(({ event }) => event === "paused"));
  },
);

onBoard(test, "frames go on after a handler has run out of memory", async () => {
  const setup = `setWatch(() => { const local = []; for (;;) local.push(new Uint8Array(100)); }, B5, { repeat: false });`;
  const { edges } = await runSource(busyApp(setup), 7, { wave: { pin: "B5", periodMs: 500 } });
  assertSteady(edges, 5.5, 7);
});

onBoard(test, "a job that is stopped rejects nobody's promise", async () => {
  const { printed } = await runSource(
    `export default defineApp({ board: "pico", frameMs: 100, baud: 115200, tasks: [
      { name: "asks", wcec: 500_000, run(frame) { Promise.resolve(frame).then((value) => print("kept", value)); } },
      { name: "endless", wcec: 500_000, run() { hang(); } } ] });`,
    3,
  );
  assert.equal([told(printed, "kept").slice(0, 4), complaints(printed)], [[0, 1, 2, 3], []]);
});

onBoard(test, "a release that comes while clearWatch() is at work is not the last", async () => {
  const source = `setInterval(() => clearWatch(), 7);
    export default defineApp({ board: "pico", frameMs: 10, tasks: [${PULSE}] });`;
  const { edges } = await runSource(source, 4);
  assertWithin(edgeTimes(edges, "B3").at(-1), 3.9, 4, "the last frame:");
});

onBoard(test, "5 V on the USB plug, with no host behind it, does not hold the clock", async () => {
  const source = `export default defineApp({ board: "pico", frameMs: 10_000, tasks: [${PULSE}] });`;
  const { report } = await runSource(source, 8, { wave: { pin: "A9", periodMs: 20_000 } });
  const slowSeconds = report.residency.reduce((sum, { hz, sleep }) => sum + (hz === 21e6 ? sleep : 0), 0);
  assertWithin(slowSeconds, 5.3, 6);
});

onBoard(test, "the log says when code outside the tasks made a frame late", async () => {
  const source = `setTimeout(() => work(400), 3000);
    export default defineApp({ board: "pico", frameMs: 50, baud: 115200, tasks: [${PULSE}] });`;
  const { summary } = await runSource(source, 4);
  assert.is(summary.delayedFrames, 1);
  assertWithin(summary.skippedFrames, 0, 2);
});

onBoard(test, "E.defrag() and a compaction of Storage move nothing of ours", async () => {
  const setup = `let junk: unknown = new Uint8Array(3000); const storage = require("Storage");
    function tidy() { junk = 0; E.defrag(); storage.write("a", "x".repeat(300)); storage.erase("a"); storage.compact(); print("tidy", 1); }`;
  // 2v29 searches all the memory for each block that it moves. That outlasts the frame, and would get the job killed.
  const source = busyApp(setup).replace(
    "4e6, run() { work(150); }",
    "14e6, run(frame) { work(100); if (frame == 3) uninterruptible(tidy); }",
  );
  const { edges, printed } = await runSource(source, 9, { typed: [[4.9, "tidy()\n"]] });
  assert.equal([told(printed, "tidy").length, complaints(printed)], [2, []]);
  assertSteady(edges, 7, 9);
  const phases = edgeTimes(edges, "B3").map((seconds) => seconds % 0.2);
  assertWithin(phases.at(-1) - phases[0], -0.001, 0.001, "the grid has moved by");
});

const REGISTERS = `print("vtor", peek32(0xe000ed08) >>> 28); print("config", peek32(0x40023808) & 0xfcf0);
  print("timers", peek32(0x40023844) >> 17 & 3); var from = getTime(); setTimeout(function () { print("waited", getTime() - from) }, 500)\n`.replace(
  /\n /,
  "",
);

for (const [command, config] of [
  ["reset()", 0xb000],
  ["$X()", 0xd800],
]) {
  onBoard(test, `${command} gives the board back at top speed`, async () => {
    const setup = `E.on("kill", () => { throw "the app's own listener"; });`;
    const { edges, printed, report } = await runSource(busyApp(setup), 7, {
      typed: [
        [4, `${command}\n`],
        [5.2, REGISTERS],
      ],
    });
    assertWithin(edgeTimes(edges, "B3").at(-1), 3.8, 4.6);
    assert.equal(
      ["vtor", "config", "timers"].map((name) => told(printed, name)),
      [[0], [config], [0]],
    );
    assertWithin(told(printed, "waited")[0], 0.5, 0.71);
    assert.is(report.garbledBytes, 0);
  });
}

onBoard(test, "load() on a slow clock is a normal start, and leaks nothing", async () => {
  const usage = "print('blocks', process.memory().usage)\n";
  const typed = [
    [3, usage],
    [4, "load()\n"],
    [7.5, usage],
  ];
  const { edges, events, printed, report, damaged } = await runSource(busyApp(), 9, { typed });
  assertSteady(edges, 7.8, 9);
  assert.equal([events, report.garbledBytes, damaged], [[{ event: "reboot" }], 0, 0]);
  const [before, after] = told(printed, "blocks");
  assertWithin(after - before, -20, 20);
});

for (const [spoil, said] of [
  ["poke32(0x40023844, peek32(0x40023844) | 1 << 18);", /TIM10 or TIM11 is in use/],
  ["poke32(0xe000ed88, 0);", /FPU is off/],
  ["setWatch(function () {}, B12);", /number 12 is being watched/],
  ["var hog = new Uint8Array(60000);", /free bytes/],
]) {
  onBoard(test, `the driver says which assumption fails, and leaves the console: ${spoil}`, async () => {
    const { code } = await buildSource(HELPERS + busyApp());
    const { output, edges } = runOnBoard(code.replace("\n", `${spoil}\n`), 4, {
      typed: [[3, "print('sum', 1 + 2)\n"]],
      watchPins: true,
    });
    const { events, printed } = decode(output);
    assert.match(events.find(({ event }) => event === "fault").message, said);
    assert.equal([told(printed, "sum"), edgeTimes(edges, "B3")], [[3], []]);
  });
}

test.run();
