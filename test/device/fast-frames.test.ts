/** Judged by the pins, whatever the log says, and then the log by the pins. */
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { edgeTimes, jitterSeconds, complaints } from "../../harness/measures";
import { onBoard } from "../../harness/board";
import { assertRanSlowly, assertWithin, runSource } from "./support";

const test = suite("Fast frames on the real firmware");

const mainJob = (settings) => `export default defineApp({ board: "pico", frameMs: 20, ${settings} tasks: [
  { name: "first", wcec: 100_000, run(frame) { digitalWrite(B3, ~frame & 1); } },
  { name: "middle", wcec: 200_000, run(frame) { if (frame >= 100) hang(); work(4); } },
  { name: "last", wcec: 100_000, run(frame) { digitalWrite(B4, ~frame & 1); } },
] });`;

for (const settings of ['overrun: "suspend",', 'overrun: "kill", baud: 115200,']) {
  onBoard(test, `${settings} a task that never ends costs the others no frame of 20 ms`, async () => {
    const { edges, summary, frames, report, printed, damaged } = await runSource(mainJob(settings), 6);
    const [first, last] = ["B3", "B4"].map((pin) => edgeTimes(edges, pin));
    assertWithin(first.length, 175, 195, "frames:");
    assertWithin(jitterSeconds(first, 0.02), 0, 0.0002, "jitter:");
    const release = first[0] - frames[0].jobs[0].slices[0].end;
    last.forEach((seconds, frame) =>
      assertWithin(seconds, first[frame], release + 0.02 * (frame + 1), `frame ${frame}:`),
    );
    assertWithin(last.length, first.length - 1, first.length);
    assertRanSlowly(report);

    assertWithin(summary.frames, first.length - 30, first.length, "frames in the log:");
    assert.equal(
      summary.tasks.map(({ jobs, lost }) => [jobs, lost]),
      [0, summary.frames - 100, 0].map((lost) => [summary.frames, lost]),
    );
    assert.equal([complaints(printed), damaged, report.garbledBytes], [[], 0, 0]);
    assert.is(summary.missingFrames === 0, settings.includes("115200"));
  });
}

onBoard(test, "at 9600 baud the frames with a loss or a lesson arrive", async () => {
  const { frames, summary } = await runSource(
    `export default defineApp({ board: "pico", frameMs: 20, tasks: [
      { name: "a", wcec: 200_000, run(frame) { if (frame % 53 == 52) hang(); } },
      { name: "b", wcec: 100_000, run(frame) { work(frame == 31 ? 15 : 1); } },
    ] });`,
    6,
  );
  const heard = frames.map(({ frame }) => frame);
  assert.equal(
    [31, 52, 105, 158].filter((frame) => !heard.includes(frame)),
    [],
  );
  assert.ok(summary.missingFrames > summary.frames / 2);
  assert.equal([summary.lost, summary.jobs], [3, 2 * summary.frames]);
});

for (const [frameMs, pins] of [
  [1.5, ["B3", "B4", "B5"]],
  [0.7, ["B3"]],
]) {
  onBoard(test, `a task for each of ${pins} keeps a frame of ${frameMs} ms`, async () => {
    const tasks = pins.map(
      (pin) => `{ name: "${pin}", wcec: 32_000, run(frame) { digitalWrite(${pin}, ~frame & 1); } }`,
    );
    const { edges, summary } = await runSource(
      `export default defineApp({ board: "pico", frameMs: ${frameMs}, tasks: [${tasks}] });`,
      3.4,
    );
    const [first, last] = [pins[0], pins.at(-1)].map((pin) => edgeTimes(edges, pin));
    assertWithin(first.length * frameMs, 800, 1200, "milliseconds of frames:");
    assertWithin(jitterSeconds(first, frameMs / 1000), 0, 0.0001, "jitter:");
    assertWithin(last.length, first.length - 1, first.length);
    assertWithin(summary.frames, first.length - 300, first.length, "frames in the log:");
    assert.equal([summary.lost, summary.skippedFrames], [0, 0]);
  });
}

onBoard(test, "a frame that no whole number of microseconds holds does not drift", async () => {
  const source = `export default defineApp({ board: "pico", frameMs: 1000 / 60, tasks: [
    { name: "a", wcec: 50_000, run(frame) { digitalWrite(B3, ~frame & 1); } } ] });`;
  const { edges } = await runSource(source, 14);
  assertWithin(jitterSeconds(edgeTimes(edges, "B3"), 1 / 60), 0, 0.0001);
});

test.run();
