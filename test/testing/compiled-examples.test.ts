/** The examples whose tasks are machine code, each with the thing that it is wired to. */
import { join } from "node:path";
import { registerFile } from "espruino-dvs/testing";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { projectRoot } from "../../harness/cli";
import { onBoth } from "./support";

const test = suite("the compiled examples, with their loops closed");

const example = (name) => join(projectRoot, "examples", `${name}.ts`);
const linesSent = (board) => board.readSerial("Serial2").toString().split("\r\n").slice(0, -1);
const GRAVITY = 9.81;
/** From the axle to the centre of mass, and what the wheels do at full duty. */
const [HEIGHT_METRES, MOST_ACCELERATION] = [0.15, 8];
const STEP_SECONDS = 0.001;

/** An inverted pendulum on wheels, with an MPU6050 at its axle. */
function attachRobot(board) {
  const sensor = registerFile({ 0x6b: 0x40 });
  const robot = { tilt: 0, rate: 0, acceleration: 0, sensor, pixelBytes: 0, live };
  const put = (register, counts) =>
    sensor.registers.writeInt16BE(Math.max(-32768, Math.min(32767, Math.round(counts))), register);
  board.attachI2C(0x68, sensor);
  board.attachSPI(null, { transfer: () => void (robot.pixelBytes += board.getPin("B1")) });

  /** Returns the largest tilt on the way. */
  async function live(seconds, hasPower = true) {
    let largest = 0;
    for (let step = 0; step < seconds / STEP_SECONDS; step++) {
      const [sine, cosine, share] = [
        Math.sin(robot.tilt),
        Math.cos(robot.tilt),
        robot.acceleration / GRAVITY,
      ];
      put(0x3b, 16384 * (sine - share * cosine));
      put(0x3f, 16384 * (cosine + share * sine));
      put(0x45, (131 * 180 * robot.rate) / Math.PI);
      await board.run(STEP_SECONDS);
      robot.acceleration = hasPower
        ? MOST_ACCELERATION * board.getPin("A8") * (board.getPin("B4") ? 1 : -1)
        : 0;
      robot.rate += (STEP_SECONDS * (GRAVITY * sine - robot.acceleration * cosine)) / HEIGHT_METRES;
      robot.tilt += STEP_SECONDS * robot.rate;
      largest = Math.max(largest, Math.abs(robot.tilt));
    }
    return largest;
  }
  return robot;
}

onBoth(test, "the robot stays up after a push, and stops its motors once it has fallen", async (emulate) => {
  const board = await emulate(example("balancing-robot"), { inputs: {} });
  const robot = attachRobot(board);
  await robot.live(0.2);
  assert.is(robot.sensor.registers[0x6b], 0);
  robot.rate += 2;
  const swing = await robot.live(1.3);
  assert.ok(swing > 0.03 && swing < 0.3, `it swung by ${swing}`);
  const rest = await robot.live(0.5);
  assert.ok(rest < 0.01, `it still swings by ${rest}`);
  assert.equal([linesSent(board).length, robot.pixelBytes], [20, 8 * 1024]);

  robot.rate += 2;
  assert.ok((await robot.live(0.3, false)) > 1);
  assert.is(board.getPin("A8"), 0);
  assert.equal([board.summary().lost, board.summary().failed], [0, 0]);
});

onBoth(test, "the monitor finds the strongest tone, and lights its LED for a strong one", async (emulate) => {
  const from = (block, ...tones) => ({
    at: 0.256 * block,
    level: 0.5,
    noise: 0.01,
    tones: tones.map(([hz, amplitude]) => ({ hz, amplitude })),
  });
  const board = await emulate(example("vibration-monitor"), {
    inputs: {
      pins: { A0: [from(0, [50, 0.08]), from(2, [50, 0.08], [187, 0.3]), from(3, [443, 0.1]), from(4)] },
    },
  });
  const lit = [];
  await board.run(0.1);
  for (let block = 0; block < 5; block++) {
    await board.run(0.256);
    lit.push(board.getPin("LED1"));
  }
  assert.equal(linesSent(board), ["50", "50", "187", "443", "0"]);
  assert.equal(lit, [0, 0, 1, 0, 0]);
  assert.equal([board.summary().lost, board.summary().failed], [0, 0]);
});

test.run();
