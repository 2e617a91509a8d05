import { suite } from "uvu";
import * as assert from "uvu/assert";
import { BOARDS } from "../../hal/boards";
import { Emulator } from "../../host-sim/model/emulator";
import { buildApp } from "../../toolchain/build/build";
import { assertSound, decode, outcomes } from "../device/support";
import { HELPERS } from "../../harness/apps";
import { fileWith } from "../../harness/files";

const test = suite("every built-in board, on the emulator");

for (const board of BOARDS) {
  test(`${board.name} holds the deadline against a task that hangs, and uses its speeds`, async () => {
    const app = `import { defineApp } from "espruino-dvs"; ${HELPERS}
      export default defineApp({ board: "${board.name}", frameMs: 500, tasks: [
        { name: "hangs", run(frame) { if (frame >= 4) hang(); work(20); }, wcec: 1e6 },
        { name: "after", run() { work(20); }, wcec: 1e6 },
      ] });`;
    const build = await buildApp(fileWith("app.ts", app), { forEmulator: true });
    const emulator = new Emulator({ board: build.board, code: build.code });
    const run = decode(emulator.run(7), build);
    assertSound(run, build, 7);
    assert.equal([emulator.uncaught, emulator.garbledBytes, emulator.notModelled.size], [[], 0, 0]);
    assert.match(outcomes(run.frames, 0), /^ddddk+$/);
    assert.match(outcomes(run.frames, 1), /^d+$/);
    const speeds = new Set(
      run.frames.flatMap(({ jobs }) => jobs.flatMap((job) => job.slices.map((slice) => slice.hz))),
    );
    assert.is(speeds.size > 1, board.points.length > 1);
  });
}

test.run();
