/** The app's own input and output are as in plain Espruino, while the clock scales. */
import { bstr as crc32 } from "crc-32";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { edgeTimes, complaints, told } from "../../harness/measures";
import { onBoard } from "../../harness/board";
import { assertRanSlowly, assertWithin, outcomes, runSource } from "./support";

const test = suite("The app's own input and output");

/** Beside a load that is now light and now needs top speed. */
async function scaling({ setup = "", task = "", seconds = 6, frameMs = 100, wcec = 400_000, ...options }) {
  const run = await runSource(
    `${setup}
    export default defineApp({ board: "pico", frameMs: ${frameMs}, baud: 115200, tasks: [
      { name: "before", wcec: 600_000, run() { work(20); } },
      { name: "io", wcec: ${wcec}, run(frame) { ${task} } },
      { name: "load", wcec: 5_000_000, run(frame) { work(frame % 3 ? 20 : 200); } },
    ] });`,
    seconds,
    options,
  );
  assertRanSlowly(run.report, 0.5);
  assert.equal([complaints(run.printed), run.summary.failed, run.summary.lost], [[], 0, 0]);
  return run;
}

function highSeconds(edges, pin) {
  const [rises, falls] = [1, 0].map((level) => edgeTimes(edges, pin, level));
  assert.ok(falls.length > 10);
  return falls.map((seconds, index) => seconds - rises[index]);
}

onBoard(test, "a pulse from a task is as long as it was asked to be", async () => {
  const { edges } = await scaling({ task: "digitalPulse(B3, 1, 50);" });
  for (const seconds of highSeconds(edges, "B3")) assertWithin(seconds, 0.0498, 0.0502);
});

onBoard(test, "waiting for a pulse takes as long as the pulse", async () => {
  const { edges } = await scaling({
    task: "digitalPulse(B3, 1, 2); digitalPulse(B3, 1, 0); digitalWrite(B4, ~frame & 1);",
    wcec: 800_000,
  });
  const rises = edgeTimes(edges, "B3", 1);
  edgeTimes(edges, "B4").forEach((seconds, frame) => assertWithin(seconds - rises[frame], 0.002, 0.004));
  for (const seconds of highSeconds(edges, "B3")) assertWithin(seconds, 0.0019, 0.0022);
});

onBoard(test, "software PWM keeps its duty", async () => {
  const { edges } = await scaling({ setup: "analogWrite(B3, 0.3, { forceSoft: true, freq: 100 });" });
  for (const seconds of highSeconds(edges, "B3").slice(250)) assertWithin(seconds / 0.01, 0.29, 0.335);
});

onBoard(test, "hardware timers keep one clock, so a servo's pulse holds", async () => {
  const { report, printed } = await scaling({
    setup: "analogWrite(B3, 0.075, { freq: 50 });",
    task: `if (frame == 5) print("period", (peek32(0x40000028) + 1) * (peek32(0x4000002c) + 1));`,
  });
  const timerHz = new Set(
    report.residency.filter(({ run, sleep }) => run + sleep > 0.15).map((at) => at.timerHz),
  );
  assert.is(timerHz.size, 1);
  assertWithin([...timerHz][0] / told(printed, "period")[0], 49.9, 50.1);
});

onBoard(test, "no byte is lost of a device that talks on Serial2", async () => {
  const sent = "0123456789".repeat(200);
  const { report, printed } = await scaling({
    setup: `let heard = "";
      Serial2.setup(9600, { tx: A2, rx: A3 });
      Serial2.on("data", (data) => { heard += data; });`,
    task: `if (frame == 21) print("crc", E.CRC32(heard));`,
    wcec: 1_000_000,
    frameMs: 200,
    serial2: sent,
    seconds: 7,
  });
  assert.equal(
    [report.serial2Sent, report.serial2Lost, told(printed, "crc")],
    [2000, 0, [crc32(sent) >>> 0]],
  );
});

onBoard(test, "a watch's time stamps are within 0.1 ms", async () => {
  const { printed } = await scaling({
    setup: `let last = 0, count = 0;
      setWatch((event) => {
        if (last && count++ < 79) print("gap", event.time - last);
        last = event.time;
      }, B5, { repeat: true, edge: "both" });`,
    wave: { pin: "B5", periodMs: 74 },
    seconds: 7.5,
    frameMs: 200,
  });
  assert.is(told(printed, "gap").length, 79);
  for (const seconds of told(printed, "gap")) assertWithin(seconds, 0.0369, 0.0371);
});

onBoard(test, "getTime and Date keep pace inside a slow job", async () => {
  const { printed, edges } = await scaling({
    task: `const ms = Date.now(), from = getTime(); digitalWrite(B3, 1); work(10); const to = getTime(); digitalWrite(B3, 0);
      print("took", to - from); print("ms", Date.now() - ms);`,
    wcec: 800_000,
    frameMs: 200,
  });
  const ms = told(printed, "ms");
  highSeconds(edges, "B3")
    .slice(0, ms.length)
    .forEach((seconds, frame) => {
      assertWithin(told(printed, "took")[frame] - seconds, -0.0015, 0.0015);
      assertWithin(ms[frame] / 1000 - seconds, 0, 0.02);
    });
});

onBoard(test, "a OneWire slot is as at top speed, and the rest of its job is not held there", async () => {
  const { edges, frames } = await scaling({
    setup: "const wire = new OneWire(B3);",
    task: "wire.write(0); work(10);",
    frameMs: 200,
  });
  const [falls, rises] = [0, 1].map((level) =>
    edgeTimes(edges, "B3", level).filter((seconds) => seconds > 2.2),
  );
  assert.ok(falls.length > 80);
  for (const fall of falls.slice(0, -1))
    assertWithin(rises.find((rise) => rise > fall) - fall, 60e-6, 120e-6);
  assert.ok(frames.some(({ jobs }) => /^21,84,21/.test(jobs[1].slices.map(({ hz }) => hz / 1e6).join())));
});

for (const [what, setup, options] of [
  [
    "a pin's edge",
    `setWatch(answer, B5, { repeat: true, edge: "rising" });`,
    { wave: { pin: "B5", periodMs: 4000 } },
  ],
  ["a timer", "setTimeout(() => setInterval(answer, 2000), 1900);", {}],
]) {
  onBoard(test, `${what} that waits speeds the frame up`, async () => {
    const { frames, edges } = await runSource(
      `function answer() { digitalWrite(B4, 1); digitalWrite(B4, 0); } ${setup}
      export default defineApp({ board: "pico", frameMs: 1000, tasks: [{ name: "long", wcec: 17e6, run() { work(780); } }] });`,
      8.9,
      options,
    );
    const speeds = frames.map(({ jobs }) => jobs[0].slices.at(-1).hz);
    assert.equal(
      speeds.slice(0, 5).map((hz) => hz === 84e6),
      [false, true, false, true, false],
    );
    for (const seconds of edgeTimes(edges, "B4", 1)) assertWithin((seconds + 0.1) % 2, 0, 0.2);
    assert.match(outcomes(frames, 0), /^d+$/);
  });
}

onBoard(
  test,
  "what is printed outside a job is never dropped, and an object looks as it always does",
  async () => {
    const { printed, events } = await runSource(
      `setTimeout(() => { for (let line = 0; line < 150; line++) console.log("line", line); }, 3000);
    export default defineApp({ board: "pico", frameMs: 200, tasks: [
      { name: "a", wcec: 400_000, run(frame) { if (frame == 1) console.log({ a: [1, 2] }, "x"); } } ] });`,
      5.5,
    );
    assert.equal(told(printed, "line"), [...Array(150).keys()]);
    assert.match(printed.join("\n"), /a"?: \[ 1, 2 \]/);
    assert.not(events.some(({ event }) => event === "output-dropped"));
  },
);

test.run();
