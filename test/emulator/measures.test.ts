/** What the build measures on the emulator, and the settings that it offers when that does not fit. */
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { fileWith } from "../../harness/files";
import { buildApp } from "../../toolchain/build/build";
import { profileOnEmulator } from "../../toolchain/run/profile-on-emulator";
import { collect } from "./support";

const test = suite("the build's measures");

function build(settings, code, options = {}) {
  const source = `import { defineApp } from "espruino-dvs";
    let sum = 0;
    function work(turns) { for (let i = 0; i < turns; i++) sum += i; }
    ${code}
    export default defineApp({ board: "pico", ${settings} });`;
  return buildApp(fileWith("app.js", source), { profileOnEmulator, ...options });
}
const refusal = (...given) =>
  build(...given).then(
    () => "built",
    (error) => error.message,
  );

/** Returns the last task's first worst case over its longest job. */
function marginIn(built, frames) {
  const run = collect(built, { frames });
  const { name, worstCyclesBefore, overloaded } = run.summary.tasks.at(-1);
  assert.equal([run.summary.lost, run.summary.failed, overloaded], [0, 0, false]);
  const jobs = run.frames.flatMap((frame) => frame.jobs).filter(({ task }) => task === name);
  return worstCyclesBefore / Math.max(...jobs.map(({ cycles }) => cycles));
}

test("a job that needs top speed for a bus is measured whole", async () => {
  const code = "I2C1.setup({ scl: B8, sda: B9 }); function read() { I2C1.writeTo(0x48, 0); work(60); }";
  const margin = marginIn(await build('frameMs: 50, tasks: [{ name: "read", run: read }]', code), 4);
  assert.ok(margin > 1.1 && margin < 1.3, `${margin}`);
});

test("a job that is many frames long gets one frame and one rate, and each fits with its slicing", async () => {
  const app = (frameMs, every = 1) =>
    `frameMs: ${frameMs}, tasks: [{ name: "long", every: ${every}, run() { work(150); } }]`;
  const message = await refusal(app(8), "");
  assert.match(message, /reserves [\d.]+ ms.*"long".*on the emulator/);
  const [frameMs, every] = /fits is ([\d.]+) ms.*every: (\d+)/.exec(message).slice(1).map(Number);
  assert.match(message, 'With compile: "exact" on "long", they fit');
  assert.ok(marginIn(await build(`compile: "exact", ${app(8)}`, ""), 4) >= 1);
  const whole = await build(app(frameMs), "");
  assert.ok(marginIn(whole, 4) < 1.3);
  assert.match(whole.notices.join(), /fill (9\d|100)% of the frame.*dvs doctor/);
  const sliced = await build(app(8, every), "");
  assert.not.match(sliced.notices.join(), "do not fit");
  assert.ok(marginIn(sliced, 2 * every) >= 1);
});

test("a job that threw or never ended is no measure", async () => {
  const tasks = `[{ name: "broken", run() { throw new Error("no sensor"); } }, { name: "stuck", run(frame) { while (frame === 1); } }]`;
  const { notices } = await build(`frameMs: 100, tasks: ${tasks}`, "");
  assert.match(
    notices.join(" "),
    /"stuck" had not ended after.*on the emulator: stuck\..*could not measure .*: broken\./,
  );
});

test("a longer frame comes with the watchdog that it needs, and a frame with room brings no warning", async () => {
  const app = (timing) => `${timing}, tasks: [{ name: "wait", run() { work(1); } }]`;
  const options = { profile: { wait: [2e7] } };
  const message = await refusal(app("frameMs: 100, watchdogMs: 200"), "", options);
  assert.match(message, /"wait", with 20,000,000 cycles in the profile/);
  const [, frameMs, watchdog] = /fits is ([\d.]+) ms, with (watchdogMs: \d+)/.exec(message);
  assert.is(await refusal(app(`frameMs: ${frameMs}, ${watchdog}`), "", options), "built");
  assert.equal((await build(app(`frameMs: ${frameMs / 0.74}`), "", options)).notices, []);
});

test.run();
