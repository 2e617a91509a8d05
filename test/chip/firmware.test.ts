import { suite } from "uvu";
import * as assert from "uvu/assert";
import { buildApp } from "../../toolchain/build/build";
import { withFastLink } from "../../toolchain/run/fast-link";
import { collect } from "../emulator/support";
import { hasBoard, needs, onBoard } from "../../harness/board";
import { fileWith } from "../../harness/files";
import { firmwareImage, runOnChip } from "../../harness/own-chip";
import { runOnOtherRig } from "../../harness/rig";

const test = suite("The real firmware on our chip");

function build(top, settings) {
  return buildApp(
    fileWith(
      "app.ts",
      `import { defineApp } from "espruino-dvs";\n${top}\nexport default defineApp({ board: "pico", ${settings} });`,
    ),
    { revise: withFastLink },
  );
}

const run = (built, options) => collect(built, { image: firmwareImage(), ...options });

const SENSING = `
  let edges = 0, text = "";
  I2C1.setup({ scl: B8, sda: B9 });
  Serial2.setup(115200, { rx: A3, tx: A2 });
  Serial2.on("data", (data: string) => { text += data; });
  setWatch(() => { edges++; }, B4, { repeat: true, edge: "rising" });
  function sense() { console.log(analogRead(A5), I2C1.readFrom(0x48, 2).join(), digitalRead(B4), edges, text); }`;

const INPUTS = {
  pins: {
    A5: [
      { at: 0, level: 0.25 },
      { at: 0.15, level: 0.5 },
    ],
    B4: [
      { at: 0, level: 0 },
      { at: 0.08, level: 1 },
    ],
  },
  i2c: {
    72: [
      { at: 0, bytes: [1, 2] },
      { at: 0.15, bytes: [3] },
    ],
  },
  serial: { Serial2: [{ at: 0.17, bytes: [...Buffer.from("fix")] }] },
};

for (const jit of ["on", "off"]) {
  onBoard(
    test,
    `with jit ${jit}, scripted inputs give the model's output, and about its energy`,
    async () => {
      const scale = jit === "on" ? 1 : 4;
      const inputs = JSON.parse(JSON.stringify(INPUTS), (key, value) =>
        key === "at" ? value * scale : value,
      );
      const built = await build(
        SENSING,
        `frameMs: ${100 * scale}, jit: "${jit}", tasks: [{ name: "sense", run: sense, wcec: 600_000 }]`,
      );
      const [real, model] = [
        run(built, { frames: 3, inputs }),
        run(built, { frames: 3, inputs, image: undefined }),
      ];
      assert.equal([real.failure, real.notices], [undefined, []]);
      assert.equal(real.output, ["0.25 1,2 0 0 ", "0.25 1,2 1 1 ", "0.5 3,255 1 1 fix"]);
      assert.equal(real.output, model.output);
      assert.equal(Object.keys(real.summary), Object.keys(model.summary));
      assert.ok(Math.abs(real.summary.energyJ / model.summary.energyJ - 1) < 0.1);
    },
  );
}

onBoard(
  test,
  "every frame is logged at 9600 baud, those with no job too, and the seed decides Math.random",
  async () => {
    const task = `{ name: "roll", run(frame: number) { console.log(frame, Math.random()); }, wcec: 200_000, every: 2, offset: 1 }`;
    const built = await build("", `frameMs: 10, tasks: [${task}]`);
    const [first, again, other] = [1, 1, 2].map((seed) => run(built, { frames: 41, seed }));
    assert.equal(
      first.frames.map(({ frame, jobs }) => [frame, jobs.length]),
      Array.from({ length: 41 }, (_, frame) => [frame, frame % 2]),
    );
    assert.equal(
      first.output.map((line) => parseInt(line)),
      Array.from({ length: 20 }, (_, index) => 2 * index + 1),
    );
    assert.equal(again.output, first.output);
    assert.not.equal(other.output, first.output);
    // Between asleep at the slowest speed and running at the top one.
    for (const { energyJ } of first.frames)
      assert.ok(energyJ > 0.0089 * 0.01 && energyJ < 0.042 * 0.01, String(energyJ));
  },
);

onBoard(test, "an exception outside the tasks and a crash are both given their lines", async () => {
  const top = `setTimeout(() => { throw new Error("late"); }, 100);\nfunction crash(frame: number) { if (frame === 2) peek32(0x60000000); }`;
  const { notices, failure, frames } = run(
    await build(top, `frameMs: 50, tasks: [{ name: "crash", run: crash, wcec: 100_000 }]`),
    { frames: 5 },
  );
  assert.match(notices.join("\n"), /Uncaught outside the tasks, at \S*app\.ts:2: Error: late/);
  assert.match(failure!, /crashed, at \S*app\.ts:3.*a read of 0x60000000.*crash, in frame 2/);
  assert.is(frames.length, 2);
});

onBoard(test, "Storage outlasts the watchdog's reset and the power", () => {
  const code = `var S = require("Storage"), boots = (S.readJSON("boots") || 0) + 1;
    S.writeJSON("boots", boots); print("boot", boots); if (boots < 2) E.enableWatchdog(1.2, false);`;
  const first = runOnChip(code, 3.2);
  const second = runOnChip("", 1.5, { storage: first.storage });
  assert.equal((first.output + second.output).match(/boot \d/g), ["boot 1", "boot 2", "boot 3"]);
  assert.equal([first.report.resets, first.report.misuses], [1, []]);
});

onBoard(test, "hardware PWM has its width, and SPI and I2C end at any speed", () => {
  const code = `analogWrite(B3, 0.075, { freq: 50 }); I2C1.setup({ scl: B8, sda: B9, bitrate: 400000 }); SPI1.setup({ sck: A5, miso: A6, mosi: A7, baud: 4e6 });
    for (var i = 0; i < 60; i++) I2C1.readReg(5, i, 1 + i % 3);
    print(SPI1.send([1, 2, 3]).join(), I2C1.readFrom(5, 2).join());`;
  const { output, edges } = runOnChip(code, 1.5, { watchPins: true });
  const [fall, rise, nextFall] = edges
    .filter(({ pin }) => pin === "B3")
    .slice(1)
    .map(({ seconds }) => seconds);
  assert.match(output, "255,255,255 255,255");
  assert.equal(
    [nextFall - rise, nextFall - fall].map((seconds) => Math.round(seconds * 1e5)),
    [150, 2000],
  );
});

const BUSY_AND_ASLEEP = `setDeepSleep(1);
  setInterval(function () { var sum = 0; for (var i = 0; i < 100; i++) sum += Math.sin(i); print(sum, Math.random()); }, 700);`;

needs(
  hasBoard ? "DVS_RIG" : "ESPRUINO_FIRMWARE",
  test,
  "the rig gives the same output, and the same cycles within 1%",
  () => {
    const [ours, theirs] = [runOnChip, runOnOtherRig].map((runOn) => runOn(BUSY_AND_ASLEEP, 5.5));
    const cycles = ({ report }) => report.residency.reduce((sum, { hz, run }) => sum + hz * run, 0);
    assert.is(ours.output, theirs.output);
    assert.ok(Math.abs(cycles(ours) / cycles(theirs) - 1) < 0.01);
  },
);

test.run();
