import { join } from "node:path";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { predictions } from "../../harness/prediction";
import { isFrame } from "../../formats/frame-log";
import { buildApp } from "../../toolchain/build/build";
import { Decoder } from "../../formats/wire/decoder";
import { readInputs } from "../../toolchain/run/inputs-file";
import { profileOnEmulator } from "../../toolchain/run/profile-on-emulator";
import { onBoard, runOnBoard } from "../../harness/board";
import { projectRoot } from "../../harness/cli";
import { collect } from "./support";

const test = suite("the examples");

const builds = {};
const pathOf = (file) => join(projectRoot, "examples", file);
const buildOf = (name) => (builds[name] ??= buildApp(pathOf(`${name}.ts`), { profileOnEmulator }));

async function runWithScript(name, frames) {
  const result = collect(await buildOf(name), { frames, inputs: readInputs(pathOf(`${name}.inputs.json`)) });
  const { summary, failure, notices } = result;
  assert.equal(
    [summary.frames, summary.lost, summary.failed, failure, notices],
    [frames, 0, 0, undefined, []],
  );
  return result;
}

const growth = ({ worstCyclesBefore, worstCyclesAfter }) => worstCyclesAfter / worstCyclesBefore;

test("the sensor logger takes more readings when the sensor is noisy, and its filter's worst case is learned", async () => {
  const { output, summary } = await runWithScript("sensor-logger", 61);
  assert.equal(
    output.map((line) => line.split(" from ")[1]),
    ["5 readings", "21 readings", "21 readings", "5 readings"],
  );
  for (const line of output) assert.ok(parseFloat(line) > 20 && parseFloat(line) < 28, line);
  assert.ok(growth(summary.tasks[1]) > 5);
});

test("the tone detector names the strings that the script plays", async () => {
  const { output } = await runWithScript("tone-detector", 14);
  assert.equal(output, ["hearing the A string", "hearing the G string", "quiet"]);
});

test("the display gets busier, and loses no frame", async () => {
  const { output, summary } = await runWithScript("bouncing-balls", 50);
  assert.is(output.at(-1), "balls: 24");
  assert.ok(growth(summary.tasks[1]) > 4);
});

for (const name of ["sensor-logger", "tone-detector", "bouncing-balls"]) {
  onBoard(test, `${name} runs on the real firmware as it does on the emulator`, async () => {
    const build = await buildOf(name);
    const [frames, output] = [[], []];
    const { output: sent, report } = runOnBoard(build.code, 9);
    new Decoder({
      source: "log",
      onLine: (line) => isFrame(line) && frames.push(line),
      onOutput: (line) => output.push(line),
    }).push(sent);
    assert.ok(frames.length >= 10);
    assert.is(report.garbledBytes, 0);
    assert.ok(frames.every(({ jobs }) => jobs.every(({ outcome }) => outcome === "done")));

    // The rig's pins read 0, as the emulator's do with no script.
    const emulated = collect(build, { frames: frames.length });
    assert.equal(output.slice(0, emulated.output.length), emulated.output);
    const cycles = (list) => list.flatMap(({ jobs }) => jobs).reduce((sum, job) => sum + job.cycles, 0);
    assert.ok(Math.abs(cycles(emulated.frames) / cycles(frames) - 1) < 0.15);
  });
}

onBoard(test, "the emulator predicts tasks that it was not fitted on", async () => {
  const results = await predictions(["suspend"]);
  const errors = results.map(({ error }) => Math.abs(error)).sort((a, b) => a - b);
  assert.equal(
    results.filter(({ sameAnswer }) => !sameAnswer),
    [],
  );
  assert.ok(errors[errors.length >> 1] <= 0.15 && errors.at(-1) <= 0.35, errors.join());
});

test.run();
