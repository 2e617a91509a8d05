/** Apps with several rates, through the tools: the example and profiles. */
import { join } from "node:path";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { buildApp } from "../../toolchain/build/build";
import { withFastLink } from "../../toolchain/run/fast-link";
import { readInputs } from "../../toolchain/run/inputs-file";
import { profileApp } from "../../toolchain/run/profile";
import { profileOnEmulator } from "../../toolchain/run/profile-on-emulator";
import { decode } from "../device/support";
import { onBoard } from "../../harness/board";
import { projectRoot } from "../../harness/cli";
import { fileWith } from "../../harness/files";
import { runOnChip } from "../../harness/own-chip";
import { collect } from "./support";

const test = suite("several rates in the tools");

const example = (name) => join(projectRoot, "examples", name);
let motor;
const motorBuild = () => (motor ??= buildApp(example("pid-motor.ts")));

function assertSteady(frames) {
  const jobs = frames.slice(0, 250).flatMap((frame) => frame.jobs);
  const [control, redraw, log] = ["control", "redraw", "log"].map((name) =>
    jobs.filter(({ task }) => task === name),
  );
  assert.equal([control.length, redraw.length, log.length], [250, 5, 1]);
  assert.ok(jobs.every(({ outcome }) => outcome === "done"));
  assert.ok(
    control.every(({ slices }) => slices[0].start < 0.001),
    "the loop starts within 1 ms of its release",
  );
  assert.ok(
    redraw.every(({ cycles }) => cycles > 2 * 0.02 * 84e6),
    "a redraw is longer than two frames",
  );
}

test("the motor's loop keeps time while its display is redrawn", async () => {
  const build = await motorBuild();
  const inputs = readInputs(example("pid-motor.inputs.json"), build.board);
  const { frames, output, notices } = collect(build, { frames: 250, inputs });
  assertSteady(frames);
  assert.equal([output, notices], [["at 70%, off by 0%"], []]);
});

onBoard(test, "and so it does on the real firmware", async () => {
  const build = await motorBuild();
  // The display is on SPI, which the other rig lacks.
  const { frames, printed } = decode(runOnChip(build.code, 9, {}).output, build);
  assertSteady(frames);
  assert.ok(printed.some((line) => /^at \d+%, off by/.test(line)));
});

const withSlowTask = (rate) =>
  fileWith(
    "app.ts",
    `import { defineApp } from "espruino-dvs";
    let waiting = 0;
    export default defineApp({ board: "pico", frameMs: 100, tasks: [
      { name: "gather", every: 20, run() { waiting++; } },
      { name: "flush", ${rate}, run() { for (; waiting > 0; waiting--) LED1.toggle(); } },
    ] });`,
  );

test("dvs profile runs until it has seen three jobs of the slowest task", async () => {
  const { frames, tasks } = await profileApp(withSlowTask("every: 60, offset: 30"), {});
  assert.equal([frames, tasks[1].cycles.length], [151, 3]);
});

test("the build sees a task that runs once a day, after the others have gathered work for it", async () => {
  let measured;
  await buildApp(withSlowTask("every: 864_000"), {
    profileOnEmulator: (roomy) => (measured = profileOnEmulator(roomy)),
  });
  const profile = Object.fromEntries(measured.finished);
  assert.is(profile.flush.length, 1);
  assert.ok(profile.flush[0] > 10 * profile.gather[0]);
});

test("a run logs every frame of an app that prints, from a job or from a timer", async () => {
  const app = fileWith(
    "app.ts",
    `import { defineApp } from "espruino-dvs";
    setInterval(() => print("-".repeat(100)), 410);
    export default defineApp({ board: "pico", frameMs: 10, tasks: [
      { name: "tick", wcec: 3e4, run() {} }, { name: "tell", every: 30, wcec: 4e5, run: (frame) => print("at frame", frame) }] });`,
  );
  const { lines, frames } = collect(await buildApp(app, { forEmulator: true, revise: withFastLink }), {
    frames: 100,
  });
  assert.equal([frames.length, lines.filter(({ event }) => event === "gap")], [100, []]);
});

test.run();
