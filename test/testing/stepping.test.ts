import { suite } from "uvu";
import * as assert from "uvu/assert";
import { emulate } from "espruino-dvs/testing";
import { dvs } from "../../harness/cli";
import { rejection } from "../link/rejection";
import { appFile, linesOf, onBoth } from "./support";

const test = suite("a user's test: time, pins, ports and files");

const near = (actual, expected, slack) =>
  assert.ok(Math.abs(actual - expected) <= slack, `${actual} is not within ${slack} of ${expected}`);

const FOLLOWER = appFile({
  top: "let rounds = 0;",
  task: "B3.set(); for (let i = 0; i < 60; i++) { B4.write(B5.read()); rounds++; } B3.reset();",
  wcec: 6e6,
});

onBoth(
  test,
  "a step ends on time in the middle of a job, which then sees what the test has set",
  async (emulate) => {
    const board = await emulate(FOLLOWER);
    board.setPin("B5", 0);
    await board.run(0.005);
    for (const level of [1, 0, 1, 0]) {
      board.setPin("B5", level);
      await board.run(0.003);
      assert.equal([board.getPin("B3"), board.getPin("B4")], [1, level]);
    }
    await board.run(0.0825);
    assert.is(board.getPin("B3"), 0);
    await board.run(0.003);
    assert.equal([board.seconds, board.getPin("B3")], [0.1025, 1]);
  },
);

onBoth(test, "the summary is that of dvs run, however the time is cut up", async (emulate, firmware) => {
  const flags = firmware ? ["--firmware", firmware] : [];
  const printed = JSON.parse(dvs(["run", FOLLOWER, "--frames", "4", "--json", ...flags]).stdout);
  const board = await emulate(FOLLOWER);
  for (let step = 0; step < 400; step++) await board.run(0.001);
  const summary = board.summary();
  assert.equal(Object.keys(summary), Object.keys(printed));
  assert.equal([summary.frames, summary.jobs, summary.lost], [4, 4, 0]);
  near(summary.energyJ / printed.energyJ, 1, 0.001);
});

const PINS = {
  top: `pinMode(A6, "input_pullup");
    setWatch((event) => print("button", event.state), A7, { repeat: true, edge: "both" });
`,
  task: `analogWrite(A8, 2 * analogRead(A5), { freq: 20000 });
    LED1.write(frame % 2 === 1);
    if (frame < 4) analogWrite(B10, frame ? 0.75 : 0.25, { forceSoft: true, freq: 100 });
    else B10.reset();
    if (frame === 4) digitalPulse(B4, 1, 30);`,
};

onBoth(
  test,
  "pins show levels, duties, pull-ups and pulses, and an edge reaches a watch",
  async (emulate) => {
    const board = await emulate(appFile(PINS));
    board.setPin("A5", 0.2);
    await board.run(0.09);
    near(board.getPin("A8"), 0.4, 0.002);
    near(board.getPin("B10"), 0.25, 0.01);
    assert.equal(
      ["LED1", "A6", "A7", "A5"].map((pin) => board.getPin(pin)),
      [0, 1, 0, 0.2],
    );
    board.setPin("A5", 0.9);
    board.setPin("A6", false);
    board.setPin("A7", true);
    await board.run(0.1);
    assert.equal(
      ["LED1", "B2", "A6"].map((pin) => board.getPin(pin)),
      [1, 1, 0],
    );
    assert.equal(linesOf(board), ["button true"]);
    near(board.getPin("A8"), 1, 0.002);
    near(board.getPin("B10"), 0.75, 0.02);
    await board.run(0.235);
    assert.is(board.getPin("B4"), 1);
    await board.run(0.03);
    assert.equal([board.getPin("B4"), board.getPin("B10")], [0, 0]);
  },
);

test("a board with no model of its chip is stepped in the same way", async () => {
  const board = await emulate(
    appFile({
      board: "puckjs",
      frameMs: 500,
      wcec: 12e6,
      top: `setWatch(() => print("edge"), D1, { repeat: true, edge: "rising" });`,
      task: "D28.set(); for (let i = 0; i < 200; i++) D29.write(D30.read()); D28.reset();",
    }),
  );
  await board.run(0.02);
  for (const level of [1, 0, 1]) {
    board.setPin("D30", level);
    await board.run(0.004);
    assert.equal([board.getPin("D28"), board.getPin("D29")], [1, level]);
  }
  await board.run(0.4);
  board.setPin("D1", 1);
  await board.run(0.05);
  assert.equal(linesOf(board), ["edge"]);
  board.close();
});

onBoth(test, "serial ports, the console and Storage", async (emulate) => {
  const board = await emulate(
    appFile({
      top: `Serial2.setup(9600, { tx: A2, rx: A3 });
        Serial2.on("data", (text) => Serial2.write(text.toUpperCase()));
        const storage = require("Storage");
        print(storage.list().join());
        storage.write("plain", "old");
        storage.write("plain", [1, 255, 3]);
        const log = storage.open("log", "a");
        for (let line = 0; line < 150; line++) log.write("a line " + line + "\\n");
        global.status = () => print("all is well");`,
    }),
  );
  board.writeSerial("Serial2", "abc");
  board.type("status()\n");
  await board.run(0.1);
  assert.is(board.readSerial("Serial2").toString(), "ABC");
  board.writeSerial("Serial2", [0x78, 1]);
  await board.run(0.1);
  assert.equal([...board.readSerial("Serial2")], [0x58, 1]);
  assert.is(board.printed, ".bootcde\nall is well\n");
  assert.equal([...board.readFile("plain")], [1, 255, 3]);
  assert.is(
    board.readFile("log").toString(),
    Array.from({ length: 150 }, (_, line) => `a line ${line}\n`).join(""),
  );
  assert.is(board.readFile("absent"), undefined);
});

onBoth(
  test,
  "a script plays until the test takes its pin, and a seed gives the same run",
  async (emulate) => {
    const app = appFile({ task: "print(analogRead(A0).toFixed(3), Math.random());" });
    const inputs = { pins: { A0: [{ level: 0.25 }, { at: 0.1, level: 0.5, noise: 0.05 }] } };
    const boards = [];
    for (const seed of [1, 1, 2]) boards.push(await emulate(app, { inputs, seed }));
    for (const board of boards) await board.run(0.19);
    assert.is(boards[1].getPin("A0"), 0.5);
    for (const board of boards) await board.run(0.1);
    for (const board of boards) board.setPin("A0", 0.75);
    for (const board of boards) await board.run(0.1);
    assert.match(boards[0].printed, /^0.250 .*\n.*\n.*\n0.750 /);
    assert.is(boards[0].printed, boards[1].printed);
    assert.is.not(boards[0].printed, boards[2].printed);
  },
);

onBoth(test, "an app that never starts fails the run, which says why", async (emulate) => {
  const board = await emulate(appFile({ top: `if (!B5.read()) throw new Error("no sensor");` }));
  const { message } = await rejection(board.run(1));
  assert.match(message, "No frame ran");
  assert.match(message, /app.ts:2: Error: no sensor/);
});

test("what a test gets wrong is named", async () => {
  const board = await emulate(FOLLOWER);
  assert.throws(() => board.setPin("Z1", 1), /no pin 'Z1'/);
  assert.throws(() => board.setPin("A0", NaN), /from 0 to 1/);
  assert.throws(() => board.attachI2C(0xd0, { read: () => [] }), /seven bits/);
  assert.throws(() => board.attachSPI("B1", {}), /transfer/);
  assert.throws(() => board.readSerial("Serial9"), /Serial1, Serial2/);
  assert.match((await rejection(board.run(-1))).message, "takes seconds");
  assert.match((await rejection(emulate(FOLLOWER, { firmwre: "x" }))).message, 'no option "firmwre"');
  assert.match((await rejection(emulate(FOLLOWER, { inputs: { pin: {} } }))).message, 'unknown key "pin"');
  board.close();
  assert.throws(() => board.getPin("A0"), /closed/);
});

test.run();
