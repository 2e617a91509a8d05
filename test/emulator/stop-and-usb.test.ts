import { suite } from "uvu";
import * as assert from "uvu/assert";
import { buildSource, HELPERS } from "../../harness/apps";
import { onBoard } from "../../harness/board";
import { firmwareImage } from "../../harness/own-chip";
import { idleJoules, idleRule } from "../../formats/energy";
import { wifi } from "../../hal/boards/espruino";
import { checkInputs } from "../../toolchain/run/inputs-file";
import { collect } from "./support";

const test = suite("Stop mode and USB in a run");

const built = (settings, run = "", setup = "") =>
  buildSource(`${HELPERS}${setup}
    export default defineApp({ board: "pico", ${settings}, tasks: [{ name: "a", run(frame) { ${run} }, wcec: 1e6 }] });`);

/** On the model of Espruino, and on the real firmware. */
function onBoth(name, body) {
  test(name, () => body({}));
  onBoard(test, `${name}, on the real firmware`, () => body({ image: firmwareImage() }));
}

onBoth("a run with a USB host logs every frame, and the board stays awake", async (where) => {
  const build = await built('frameMs: 100, deepSleep: "on"', 'print("frame", frame);');
  const { summary, output, notices } = collect(build, { frames: 3, usb: true, ...where });
  assert.equal([summary.frames, summary.lost, output], [3, 0, ["frame 0", "frame 1", "frame 2"]]);
  assert.ok(Math.abs(summary.energyJ / (0.3 * build.board.points[2].watts) - 1) < 0.01);
  assert.equal(notices, ["Stop mode was never entered: the firmware stays awake for a USB host."]);
});

onBoth("so does one of the interpreted kernel", async (where) => {
  const build = await built('frameMs: 100, kernel: "interpreted"', 'print("frame", frame);');
  const { summary, output } = collect(build, { frames: 3, usb: true, ...where });
  assert.equal([summary.frames, summary.lost, output], [3, 0, ["frame 0", "frame 1", "frame 2"]]);
});

test("a board with no USB refuses the host", async () => {
  const build = await buildSource(
    'export default defineApp({ board: "puckjs", frameMs: 500, tasks: [{ name: "a", run() {}, wcec: 1e5 }] });',
  );
  assert.throws(() => collect(build, { frames: 1, usb: true }), /puckjs has no USB/);
});

onBoth(
  "a run says that PWM kept the board out of Stop mode, and does not count on it for racing",
  async (where) => {
    const build = await built('frameMs: 500, deepSleep: "on"', "analogWrite(B3, 0.5, { freq: 200 });");
    const { summary, notices } = collect(build, { frames: 3, ...where });
    assert.match(build.notices.join(), "does not enter Stop mode while PWM");
    assert.match(notices.join(), /never entered: .* PWM runs, as it did on B3\./);
    assert.ok(summary.energyJ < 1.02 * summary.raceEnergyJ);
  },
);

test("a run says that its pauses were too short for Stop mode, and nothing if it was entered", async () => {
  const noticesAt = async (ms) =>
    collect(await built(`frameMs: ${ms}, deepSleep: "on"`), { frames: 12 }).notices;
  assert.match((await noticesAt(40)).join(), /pause of 56 ms or more, and the longest was (39|40) ms/);
  assert.equal(await noticesAt(200), []);
});

onBoth("a run says that a console line came in Stop mode", async (where) => {
  const build = await built('frameMs: 1000, deepSleep: "on"');
  const typedAt = (at) => {
    const inputs = checkInputs({ serial: { Serial1: [{ at, text: "print(6*7)\n" }] } }, build.board);
    return collect(build, { frames: 2, inputs, ...where });
  };
  const [heard, lost] = [typedAt(0.1), typedAt(1.5)];
  assert.equal([heard.output, heard.notices, lost.output], [["42"], [], []]);
  assert.match(lost.notices.join(), /What arrived on Serial1 at 1\.50\d s was lost/);
});

test("an Espruino WiFi slows down, and stays out of Stop mode for as long as the energy model says", async () => {
  const build = await buildSource(
    'export default defineApp({ board: "wifi", frameMs: 5000, deepSleep: "on", tasks: [{ name: "a", run() {}, wcec: 1e5 }] });',
  );
  const { frames } = collect(build, { frames: 4 });
  const share = frames[3].energyJ / idleJoules(wifi, 2, 5, true);
  assert.ok(share > 0.9 && share < 1.25, `${share}`);
  assert.ok(idleRule(wifi, true).stopSlackSeconds > 1);
});

test("a timer that is armed again and again does not lose a turn of its count", async () => {
  // The second job starts with less than a turn to go since the last interrupt, and lasts beyond it.
  const build =
    await buildSource(`${HELPERS} export default defineApp({ board: "pico", frameMs: 200, minHz: 84e6, tasks: [
    { name: "a", run: (frame) => work(20 + 15 * frame), wcec: 5e6 },
    { name: "b", run: () => work(170), wcec: 5e6 }, { name: "c", run() {}, wcec: 1e5 }] });`);
  for (const { jobs } of collect(build, { frames: 12 }).frames) {
    const [a, b, c] = jobs.map(({ slices }) => slices[0]);
    assert.ok([b.start - a.end, c.start - b.end].every((seconds) => seconds > 0 && seconds < 0.001));
  }
});

test.run();
