import { suite } from "uvu";
import * as assert from "uvu/assert";
import { buildSource, HELPERS } from "../../harness/apps";
import { onBoard } from "../../harness/board";
import { edgeTimes, jitterSeconds, modelledCurrent } from "../../harness/measures";
import { assertWithin, runSource } from "./support";

const test = suite("Stop mode on the real firmware");

const HINDRANCES = {
  "hardware PWM": "analogWrite(B3, 0.5, { freq: 200 });",
  "software PWM": "analogWrite(B3, 0.5, { freq: 20, forceSoft: true });",
  "a fast timer": "setInterval(() => total++, 20);",
};

for (const [name, setup] of Object.entries(HINDRANCES)) {
  onBoard(test, `allowing it costs no more beside ${name}`, async () => {
    const milliamps = [];
    for (const deepSleep of ["off", "on"]) {
      const { code } =
        await buildSource(`${HELPERS}${setup} export default defineApp({ board: "pico", frameMs: 500,
        deepSleep: "${deepSleep}", tasks: [{ name: "a", run: () => work(40), wcec: 1.2e6 }] });`);
      milliamps.push(modelledCurrent(code, 4).perSecond);
    }
    assertWithin(milliamps[1] / milliamps[0], 0.9, 1.01);
  });
}

onBoard(test, "it is entered again once PWM has ended", async () => {
  const { report } = await runSource(
    `export default defineApp({ board: "pico", frameMs: 500, deepSleep: "on", tasks: [{ name: "a", wcec: 4e5,
      run(frame) { if (frame == 0) analogWrite(B3, 0.5); if (frame == 4) B3.reset(); } }] });`,
    12,
  );
  assertWithin(
    report.residency.reduce((sum, { stop }) => sum + stop, 0),
    4.5,
    7.5,
  );
});

onBoard(test, "frames of an hour keep their grid", async () => {
  const { edges } = await runSource(
    `export default defineApp({ board: "pico", frameMs: 3_600_000, deepSleep: "on",
      tasks: [{ name: "a", run() { B4.set(); B4.reset(); }, wcec: 4e5 }] });`,
    3 * 3600 + 10,
  );
  const releases = edgeTimes(edges, "B4", 1);
  assert.is(releases.length, 4);
  assertWithin(jitterSeconds(releases, 3600), 0, 0.003);
});

test.run();
