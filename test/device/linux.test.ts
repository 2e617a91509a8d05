import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { buildApp } from "../../toolchain/build/build";
import { needs } from "../../harness/board";
import { fileWith, folderWith } from "../../harness/files";
import { decode, outcomes } from "./support";
import { HELPERS } from "../../harness/apps";

const test = suite("Espruino's Linux build, where no timer interrupts");

const BOARD = {
  points: [{ hz: 100e6, watts: 1 }],
  idleWatts: 0.1,
  device: { driver: "portable", boardIds: [], minFirmware: "2v00" },
};

for (const overrun of ["kill", "suspend"]) {
  needs("DVS_LINUX_ESPRUINO", test, `${overrun}: checkpoints that poll stop an endless loop`, async () => {
    // It runs in real time, so the last task's worst case is long enough for a busy host.
    const app = `import { defineApp } from "espruino-dvs"; ${HELPERS}
      export default defineApp({ board: "linux.json", frameMs: 400, overrun: "${overrun}", delta: 0, forget: "off", tasks: [
        { name: "runaway", run(frame) { if (frame >= 2) hang(); }, wcec: 5_000_000 },
        { name: "after", run() { work(25); }, wcec: 25_000_000 },
      ] });`;
    const folder = folderWith({ "app.ts": app, "linux.json": JSON.stringify(BOARD) });
    const build = await buildApp(join(folder, "app.ts"));
    const program = fileWith("boot.js", `${build.code};setTimeout(function(){quit()},2900);`);
    const { stdout } = spawnSync(process.env.DVS_LINUX_ESPRUINO, [program], {
      cwd: folder,
      encoding: "latin1",
      timeout: 20_000,
    });
    const { frames, damaged } = decode(stdout, build);
    assert.is(damaged, 0);
    assert.match(outcomes(frames, 0), /^ddk{3,}$/, stdout);
    assert.match(outcomes(frames, 1), /^d+$/);
  });
}

test.run();
