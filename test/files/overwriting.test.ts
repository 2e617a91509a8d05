/** No command writes over a file that it has read. */
import { spawnSync } from "node:child_process";
import { existsSync, linkSync, openSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { dvs, dvsScript, projectRoot } from "../../harness/cli";
import { countSkipped } from "../../harness/skipped";
import { folderWith } from "../../harness/files";

const FILES = {
  "app.ts": `import { defineApp } from "espruino-dvs";
    import { work } from "./parts/lib";
    export default defineApp({ board: "pico", frameMs: 500, tasks: [{ name: "work", run: work, wcec: 1e6 }] });`,
  "parts/lib.ts": "export function work() { LED1.toggle(); }",
  "app.profile.json":
    '{"format":"espruino-dvs/profile","version":1,"tasks":[{"name":"work","cycles":[9000]}]}',
  "board.json": '{"points":[{"hz":1e8,"watts":0.1}],"idleWatts":0.01}',
  "trace.csv": "a\n1000\n",
  "board.capture": readFileSync(join(projectRoot, "test/link/wire-1.capture"), "utf8"),
};
const SIMULATION = "--trace trace.csv --board board.json --frame 10ms";

function refused(line, options = () => ({})) {
  const cwd = folderWith(FILES);
  symlinkSync("parts", join(cwd, "linked"), "dir");
  symlinkSync("trace.csv", join(cwd, "soft.csv"));
  linkSync(join(cwd, "board.json"), join(cwd, "hard.json"));
  const { status, stderr } = dvs(line.split(" "), { cwd, ...options(cwd) });
  assert.is(status, 2, stderr);
  assert.match(stderr, "would overwrite an input");
  for (const [name, text] of Object.entries(FILES))
    assert.is(readFileSync(join(cwd, name), "utf8"), text, name);
  assert.not(existsSync(join(cwd, "app.inputs.json")));
}

for (const line of [
  "build app.ts -o linked/lib.ts",
  "build app.ts -o app.profile.json",
  "run app.ts --frames 1 --log parts/../parts/lib.ts",
  "run app.ts --frames 1 --log app.inputs.json",
  `sim ${SIMULATION} --log soft.csv`,
  `sweep ${SIMULATION} --vary overrun=kill --csv hard.json`,
]) {
  test(`dvs ${line} is refused`, () => refused(line));
}

test("so is the file behind standard input", () => {
  refused("log --input - --log board.capture", (cwd) => ({
    stdio: [openSync(join(cwd, "board.capture"), "r")],
  }));
});

if (existsSync("/dev/full")) {
  test("a full standard output gets one line and status 1", () => {
    const { status, stderr } = spawnSync(process.execPath, [dvsScript, "sim", ...SIMULATION.split(" ")], {
      cwd: folderWith(FILES),
      stdio: ["ignore", openSync("/dev/full", "w")],
      env: {},
      encoding: "utf8",
    });
    assert.is(status, 1);
    assert.match(stderr, /^dvs: Cannot write to standard output: the disk is full[^\n]*\n$/, stderr);
  });
} else countSkipped("a full standard output (needs /dev/full)");

test.run();
