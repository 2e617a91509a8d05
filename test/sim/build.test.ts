import { existsSync } from "node:fs";
import { join } from "node:path";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { buildSource, HELPERS } from "../../harness/apps";
import { Emulator } from "../../host-sim/model/emulator";
import { InputError } from "../../formats/input-error";
import { checkSettings } from "../../toolchain/build/app-settings";
import { assertSound, BOOT_SECONDS, decode, outcomes } from "../device/support";
import { PLAIN } from "../kernel/support";
import { dvs } from "../../harness/cli";
import { folderWith } from "../../harness/files";

const test = suite("dvs build");

function appOf(settings, names = ["a", "b"]) {
  const tasks = names.map(
    (name) => `{ name: ${JSON.stringify(name)}, run() { work(100); }, wcec: 3_000_000 }`,
  );
  return `${HELPERS} export default defineApp({ board: "pico", ${JSON.stringify(settings).slice(1, -1)}, tasks: [${tasks}] });`;
}

function emulate(build, frames) {
  const emulator = new Emulator({ board: build.board, code: build.code });
  const run = decode(emulator.run(BOOT_SECONDS + frames * build.frameSeconds + 1), build);
  assertSound(run, build, frames);
  return run;
}

test("an overload is refused with a shortest frame, in which the app then builds and loses nothing", async () => {
  const folder = folderWith({
    "app.ts": `import { defineApp } from "espruino-dvs"; ${appOf({ frameMs: 50 })}`,
  });
  const { status, stderr } = dvs(["build", "app.ts", "-o", "app.js"], { cwd: folder });
  assert.equal([status, existsSync(join(folder, "app.js"))], [2, false]);
  const frameMs = Number(/app\.ts: .*shortest frame that fits is ([\d.]+) ms.*Raise frameMs/.exec(stderr)[1]);
  const { frames } = emulate(await buildSource(appOf({ frameMs })), 10);
  assert.match(outcomes(frames, 0) + outcomes(frames, 1), /^d+$/);
});

test("a task's name stays text, on the board and back", async () => {
  const names = ['");print("ran");("', "~1H*0\r\n\x1b[2J\\", "</script> ${x} `é日本` \u2028", "__proto__"];
  const { frames, printed } = emulate(await buildSource(appOf({ frameMs: 600 }, names)), 2);
  assert.equal(
    frames[0].jobs.map((job) => job.task),
    names,
  );
  assert.not(printed.some((line) => line.includes("ran")));
});

test("a policy that an app does not use is absent from its bundle", async () => {
  const codeOf = async (choices) => (await buildSource(appOf({ frameMs: 500, ...PLAIN, ...choices }))).code;
  const RICH = { overrun: "suspend", resumeOrder: "random", replan: "on", adapt: "shift", forget: 777 };
  const [plain, rich] = [await codeOf({ jit: "off" }), await codeOf({ jit: "off", ...RICH })];
  for (const trace of [/48271/, /\$P\b/, /\b777\b/]) {
    assert.equal([trace.test(plain), trace.test(rich)], [false, true], String(trace));
  }
  assert.ok((await codeOf({})).length + 1000 < (await codeOf(RICH)).length, "in machine code");
});

const task = (name, more = {}) => ({ name, run: true, wcec: 1000, ...more });
const REFUSED = [
  [{ board: "uno" }, /uno.*pico/s],
  [{ frameMs: 0 }, /frameMs/],
  [{ frameMs: 86_400_001 }, /frameMs.*86,?400,?000/],
  [{ framesMs: 1 }, /framesMs/],
  [{ tasks: [] }, /tasks/],
  [{ tasks: [task("a"), task("a")] }, /two tasks are named.*own name/],
  [{ tasks: [task("a", { wcec: -1 })] }, /wcec/],
  [{ tasks: Array.from({ length: 33 }, (_, index) => task(`t${index}`)) }, /32/],
  [{ overrun: "ignore" }, /overrun.*kill.*suspend/s],
  [{ delta: 0.5, epsilon: 0.1 }, /Leave one of them out/],
  [{ minHz: 1e9 }, /minHz.*84000000/],
  [{ watchdogMs: 600 }, /watchdogMs 1000 or more/],
];

for (const [settings, message] of REFUSED) {
  test(`it refuses ${JSON.stringify(settings).slice(0, 60)}`, () => {
    assert.throws(
      () => checkSettings({ board: "pico", frameMs: 500, tasks: [task("a")], ...settings }, "app.ts"),
      (error) => error instanceof InputError && message.test(error.message),
    );
  });
}

test.run();
