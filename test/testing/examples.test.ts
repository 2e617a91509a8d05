/** Each example, with the thing that it is wired to. */
import { join } from "node:path";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { projectRoot } from "../../harness/cli";
import { linesOf, onBoth } from "./support";

const test = suite("the examples, with their loops closed");

const example = (name) => join(projectRoot, "examples", `${name}.ts`);
const near = (actual, expected, slack) =>
  assert.ok(Math.abs(actual - expected) <= slack, `${actual} is not within ${slack} of ${expected}`);

/** An SSD1306 in horizontal addressing. B1 is low for commands. */
function attachDisplay(board) {
  const display = { commands: [], memory: new Uint8Array(1024), written: 0 };
  board.attachSPI(null, {
    transfer(byte) {
      if (board.getPin("B1")) display.memory[display.written++ % 1024] = byte;
      else display.commands.push(byte);
    },
  });
  const isLit = (x, y) => ((display.memory[x + 128 * (y >> 3)] >> (y & 7)) & 1) === 1;
  return Object.assign(display, { isLit });
}

onBoth(
  test,
  "the motor reaches the knob's position, holds it under a load, and the gauge shows it",
  async (emulate) => {
    const board = await emulate(example("pid-motor"), { inputs: {} });
    const display = attachDisplay(board);
    const motor = { position: 0.2, speed: 0, load: 0 };
    const turn = async (seconds) => {
      for (let ms = 0; ms < 1000 * seconds; ms++) {
        board.setPin("A1", motor.position);
        await board.run(0.001);
        const drive = 2 * board.getPin("A8") - 1;
        motor.speed += ((2 * drive - motor.load - motor.speed) * 0.001) / 0.05;
        motor.position += motor.speed * 0.001;
      }
    };
    board.setPin("A0", 0.7);
    await turn(0.2);
    assert.ok(motor.speed > 0.5 && motor.position < 0.6);
    await turn(1.3);
    near(motor.position, 0.7, 0.04);
    motor.load = 0.3;
    await turn(1.4);
    near(motor.position, 0.7, 0.05);
    assert.equal(
      [display.isLit(80, 20), display.isLit(100, 20), display.isLit(100, 45)],
      [true, false, true],
    );
    assert.equal([board.summary().lost, board.summary().failed], [0, 0]);
  },
);

onBoth(test, "the detector names the string that is plucked, and lights its LED", async (emulate) => {
  const tone = (at, hz) => ({ at, level: 0.5, noise: 0.02, tones: [{ hz, amplitude: 0.25 }] });
  const board = await emulate(example("tone-detector"), {
    inputs: { pins: { A1: [{ level: 0.5 }, tone(0.45, 146.8), tone(0.95, 82.4), { at: 1.45, level: 0.5 }] } },
  });
  const lit = [];
  for (let frame = 0; frame < 4; frame++) {
    await board.run(0.5);
    lit.push(board.getPin("LED1"));
  }
  assert.equal(lit, [0, 1, 1, 0]);
  assert.equal(linesOf(board), ["hearing the D string", "hearing the E string", "quiet"]);
});

onBoth(test, "the logger's file follows a room that warms up, and leaves out the spikes", async (emulate) => {
  const board = await emulate(example("sensor-logger"), { inputs: {} });
  const measure = (celsius) => board.setPin("A0", (celsius + 50) / 330);
  for (let frame = 0; frame <= 40; frame++) {
    // A spike as each frame begins spoils its first readings.
    measure(frame % 4 === 0 ? 90 : 20);
    await board.run(0.006);
    measure(frame <= 20 ? 20 : 30);
    await board.run(0.494);
  }
  const rows = board
    .readFile("temperature.csv")
    .toString()
    .trim()
    .split("\n")
    .map((row) => row.split(",").map(Number));
  assert.equal(
    rows.map(([seconds, celsius]) => [seconds, Math.round(celsius)]),
    [
      [0, 20],
      [10, 20],
      [20, 30],
    ],
  );
  assert.match(board.printed, "from 21 readings");
});

onBoth(test, "the button adds balls, and the display gets them all", async (emulate) => {
  const board = await emulate(example("bouncing-balls"), { inputs: {} });
  const display = attachDisplay(board);
  board.setPin("BTN1", 0);
  await board.run(0.99);
  assert.equal(display.commands, [0x8d, 0x14, 0x20, 0x00, 0xaf]);
  const litPixels = () =>
    [...display.memory]
      .map((byte) => byte.toString(2))
      .join("")
      .replaceAll("0", "").length;
  const oneBall = litPixels();
  assert.is(oneBall, 7 * 7 - 4);
  board.setPin("BTN1", 1);
  await board.run(2);
  assert.equal([linesOf(board).at(-1), display.written], ["balls: 5", 6 * 1024]);
  assert.ok(litPixels() > 2 * oneBall && litPixels() <= 5 * oneBall);
});

test.run();
