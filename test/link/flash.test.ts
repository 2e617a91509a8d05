import { test } from "uvu";
import * as assert from "uvu/assert";
import { InputError } from "../../formats/input-error";
import { stopApp } from "../../toolchain/link/console";
import { flashBuild } from "../../toolchain/link/flash";
import { isOlder } from "../../toolchain/link/inspect";
import { LinkLostError } from "../../toolchain/link/port";
import { FAULT } from "../../hal/framing";
import { record } from "./captures";
import { fakeBuild, FakeEspruino } from "./fake-espruino";
import { rejection } from "./rejection";

const PACKET_START = "\x10\x01";
const build = fakeBuild("newest");
const stored = ({ code }) => Buffer.from(code).toString("latin1");
const withOldApp = (changes = {}) => ({ files: { ".bootcde": stored(fakeBuild("oldest")) }, ...changes });

/** The cases wait for boards more than they compute, so they run side by side. */
const cases = new Map();
function onFake(name, changes, body) {
  const run = async () => {
    const board = new FakeEspruino(changes);
    const { port } = await board.cable.plugIn();
    await body(board, { port, patienceSeconds: changes.patienceSeconds ?? 10 }).finally(() =>
      board.cable.close(),
    );
  };
  cases.set(name, run);
  test(name, async ({ outcomes }) => {
    const error = await outcomes.get(name);
    if (error) throw error;
  });
}
test.before((context) => {
  context.outcomes = new Map([...cases].map(([name, run]) => [name, run().catch((error) => error)]));
});

onFake("flashes over a running app through EspruinoTools, quietly", withOldApp(), async (board, link) => {
  const progress = [];
  const result = await flashBuild(build, { ...link, onProgress: (sent) => progress.push(sent) });
  const bytes = stored(build).length;
  assert.equal(result, { boardId: "PICO_R1_3", firmware: "2v29.277", build: "newest", bytes, erased: [] });
  assert.equal(board.files, { ".bootcde": stored(build) });
  assert.equal([progress[0], progress.at(-1), progress], [0, bytes, progress.toSorted((a, b) => a - b)]);
  assert.ok(board.cable.received.includes(PACKET_START));
  assert.not.ok(["setTime", "\x03"].some((unwanted) => board.cable.received.includes(unwanted)));
  assert.not.ok("Espruino" in globalThis);
  assert.is(board.watchdog, undefined, "no watchdog is started");
});

onFake(
  "firmware without packets gets our own writer",
  { env: { BOARD: "X", VERSION: "2v10" } },
  async (board, link) => {
    const device = { driver: "portable", boardIds: [], minFirmware: "2v05" };
    await flashBuild({ ...build, board: { ...build.board, device } }, link);
    assert.equal(board.files, { ".bootcde": stored(build) });
    assert.not.ok(board.cable.received.includes(PACKET_START));
  },
);

for (const [name, changes, message] of [
  ["another board", { env: { BOARD: "PUCKJS", VERSION: "2v29" } }, /is a PUCKJS.*PICO_R1_3/],
  ["old firmware", { env: { BOARD: "PICO_R1_3", VERSION: "2v9" } }, /has firmware 2v9.*needs 2v\d\d/],
  ["too little Storage", { storageBytes: stored(build).length + 10 }, /takes \d+ bytes.*room for \d+/],
]) {
  onFake(`refuses ${name}, and starts the old app again`, withOldApp(changes), async (board, link) => {
    const error = await rejection(flashBuild(build, link));
    assert.instance(error, InputError);
    assert.match(error.message, message);
    assert.equal([board.files, board.context.running], [withOldApp().files, true]);
  });
}

for (const [room, storageBytes] of [
  ["two copies", 48_000],
  ["one copy", 2500],
]) {
  onFake(
    `with room for ${room}, no half of a program can ever boot`,
    withOldApp({ storageBytes }),
    async (board, link) => {
      const states = [];
      board.onWrite = () => states.push(board.files[".bootcde"]);
      await flashBuild(build, link);
      const halves = states.filter(
        (code) => code !== stored(build) && code !== withOldApp().files[".bootcde"],
      );
      assert.ok(halves.length > 3 && halves.every((code) => code.slice(8, 16) === "\xff".repeat(8)));
      assert.equal(board.files, { ".bootcde": stored(build) });
    },
  );
}

onFake(
  "a pulled cable leaves the old app, and the next upload tidies up",
  withOldApp(),
  async (board, link) => {
    const onProgress = (sent) => sent > 700 && board.cable.pull();
    assert.instance(await rejection(flashBuild(build, { ...link, onProgress })), LinkLostError);
    assert.is(board.files[".bootcde"], withOldApp().files[".bootcde"]);
    board.boot();
    await flashBuild(build, link);
    assert.equal(board.files, { ".bootcde": stored(build) });
  },
);

onFake("a byte that changes on the way is caught, and sent again", {}, async (board, link) => {
  let seen = 0;
  board.wire = (byte) => (byte === "\xc3" && ++seen === 100 ? "?" : byte);
  await flashBuild(build, link);
  assert.equal([board.files[".bootcde"], seen], [stored(build), 1000]);
});

onFake("a line that always damages the upload is no success", withOldApp(), async (board, link) => {
  board.wire = (byte) => (byte === "\xc3" ? "?" : byte);
  assert.match((await rejection(flashBuild(build, link))).message, "differed from what was sent");
  assert.equal(board.files, withOldApp().files);
});

onFake(
  "other forms of a saved program make way, and other files stay",
  { files: { ".bootrst": "1", ".varimg": "2", log: "3" } },
  async (board, link) => {
    assert.equal((await flashBuild(build, link)).erased, [".bootrst", ".varimg"]);
    assert.equal(Object.keys(board.files), ["log", ".bootcde"]);
  },
);

onFake("an app that throws as it starts is no success", { patienceSeconds: 2 }, async (_, link) => {
  const error = await rejection(flashBuild(fakeBuild("broken", "sensor.read()"), link));
  assert.match(error.message, /threw as it started, at app.ts:3: Uncaught ReferenceError/);
});

onFake("a driver that refuses the board is no success", {}, async (_, link) => {
  const fault = record(`${FAULT}The scheduler has not started: the FPU is off.`).trim();
  const error = await rejection(flashBuild(fakeBuild("refuse", `var print=print("${fault}")||isNaN`), link));
  assert.match(error.message, /stored whole.*the FPU is off.*kernel: "interpreted"/);
});

onFake("an answer from another build is no success", {}, async (_, link) => {
  assert.match(
    (await rejection(flashBuild({ ...build, id: "wanted" }, link))).message,
    "build newest answered",
  );
});

onFake("stop gets through garbled lines", withOldApp(), async (board, link) => {
  let count = 0;
  board.wire = (byte) => (++count < 130 && count % 17 === 0 ? "(" : byte);
  assert.equal([await stopApp(link), board.context.running], [true, false]);
});

onFake("stop reaches a board that listens only while it sends", withOldApp(), async (board, link) => {
  // It wakes once, just after the third knock, and hears one line.
  let knocks = 0;
  board.wire = (byte) => {
    if (!board.context.running) return byte;
    const heard = knocks === 3 ? byte : "";
    if (byte === "\n" && ++knocks === 3) board.cable.send("~1F");
    return heard;
  };
  assert.is(await stopApp({ ...link, patienceSeconds: 5 }), true);
});

onFake("a longer wait reaches a board that sleeps past the patience", withOldApp(), async (board, link) => {
  const wakesAt = performance.now() + 1500;
  board.wire = (byte) => (performance.now() > wakesAt ? byte : "");
  assert.is(await stopApp({ ...link, patienceSeconds: 1, waitSeconds: 10 }), true);
});

onFake("a running watchdog is stretched before flash is touched", withOldApp(), async (board, link) => {
  const seen = new Set();
  board.watchdog = { seconds: 0.2, isAuto: false };
  board.onWrite = () => seen.add(board.watchdog);
  await flashBuild(build, link);
  assert.equal([...seen], [{ seconds: 26, isAuto: true }]);
});

onFake("a foreign endless loop is interrupted", { stuck: 2 }, async (_, link) => {
  assert.is(await stopApp(link), false);
});

onFake("a silent port gets its cure", { stuck: Infinity, patienceSeconds: 1 }, async (_, link) => {
  assert.match((await rejection(stopApp(link))).message, /No answer from tcp:.*--baud/);
});

test("firmware versions are ordered by their numbers", () => {
  const versions = ["1v99", "2v9", "2v25", "2v25.9", "2v25.277", "2v100", "3v00"];
  versions.forEach((a, i) => versions.forEach((b, j) => assert.is(isOlder(a, b), i < j, `${a} ${b}`)));
});

test.run();
