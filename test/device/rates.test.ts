import { suite } from "uvu";
import * as assert from "uvu/assert";
import { checksumInNode, threeRates } from "../../harness/three-rates";
import { edgeTimes, jitterSeconds, complaints, told } from "../../harness/measures";
import { onBoard } from "../../harness/board";
import { assertWithin, runSource } from "./support";

const test = suite("Several rates on the real firmware");

for (const overrun of ["suspend", "kill"]) {
  onBoard(test, `${overrun}: a job of 150 ms runs in slices beside 50 Hz and 10 Hz`, async () => {
    const { edges, printed, summary, frames } = await runSource(
      threeRates(`overrun: "${overrun}", baud: 115200,`),
      // Long enough for a job to reach its print just as its time runs out.
      12,
    );
    assertWithin(jitterSeconds(edgeTimes(edges, "B3"), 0.02), 0, 0.0002, "jitter:");
    assertWithin(jitterSeconds(edgeTimes(edges, "B4"), 0.1), 0, 0.005);
    const sums = told(printed, "sum");
    assertWithin(sums.length, 11, 13);
    assert.equal(
      sums,
      sums.map((_, job) => checksumInNode(40 * job)),
    );
    assert.equal([summary.lost, summary.failed, summary.missingFrames, complaints(printed)], [0, 0, 0, []]);
    for (const { frame, jobs } of frames)
      assert.is(jobs.length, 1 + Number(frame % 5 === 0) + Number(frame % 40 === 0));
    assert.ok(frames[0].jobs[2].slices.at(-1).end > 0.15);
  });
}

onBoard(test, "a long job that never ends costs no other task a job", async () => {
  const { summary, edges } = await runSource(
    `export default defineApp({ board: "pico", frameMs: 20, baud: 115200, tasks: [
      { name: "endless", every: 10, wcec: 2e6, run() { hang(); } },
      { name: "fast", wcec: 100_000, run(frame) { digitalWrite(B3, ~frame & 1); } },
      { name: "long", every: 25, offset: 3, wcec: 5e6, run() { work(200); } },
    ] });`,
    5.5,
  );
  assert.equal(
    summary.tasks.map(({ jobs, lost }) => [jobs > 4, lost === 0 ? "none" : lost === jobs]),
    [
      [true, true],
      [true, "none"],
      [true, "none"],
    ],
  );
  assertWithin(jitterSeconds(edgeTimes(edges, "B3"), 0.02), 0, 0.02);
});

for (const [what, frameMs, every] of [
  ["a frame", 120_000, 1],
  ["a period", 1000, 120],
]) {
  onBoard(
    test,
    `a logger with ${what} of two minutes stays in Stop, does not drift, and answers a button`,
    async () => {
      const { edges, report, summary } = await runSource(
        `setWatch(() => { digitalWrite(B4, 1); digitalWrite(B4, 0); }, B5, { repeat: true, edge: "rising" });
      export default defineApp({ board: "pico", frameMs: ${frameMs}, deepSleep: "on", tasks: [
        { name: "log", every: ${every}, wcec: 300_000, run(frame) { digitalWrite(B3, ~(frame / ${every}) & 1); work(5); } } ] });`,
        490,
        { wave: { pin: "B5", periodMs: 170_000 }, rtcError: 0.05 },
      );
      const jobs = edgeTimes(edges, "B3");
      assert.equal([jobs.length, summary.jobs], [5, 5]);
      assertWithin(jitterSeconds(jobs, 120), 0, 0.05, "drift:");
      const answers = edgeTimes(edges, "B4", 1).map((seconds, press) => seconds - (4 + 170 * press));
      assert.is(answers.length, 3);
      for (const seconds of answers) assertWithin(seconds, 0, 0.01);
      const stopSeconds = report.residency.reduce((sum, { stop }) => sum + stop, 0);
      assertWithin(stopSeconds / (490 - jobs[0]), 0.99, 1, "the share in Stop:");
    },
  );
}

onBoard(test, "rates change from the top level, a task, a handler and the console", async () => {
  const { frames, events, printed } = await runSource(
    `pauseTask("b");
    setWatch(() => setEvery("a", 2), B5, { edge: "rising" });
    export default defineApp({ board: "pico", frameMs: 100, baud: 115200, tasks: [
      { name: "a", every: 50, wcec: 200_000, run(frame) { if (frame == 20) resumeTask("b"); } },
      { name: "b", every: 4, wcec: 20e6, run() { work(1); } },
    ] });`,
    6.4,
    {
      wave: { pin: "B5", periodMs: 9000 },
      typed: [[5, `try { setEvery("b", 1) } catch (e) { print(e.message) } pauseTask("a")\n`]],
    },
  );
  const framesOf = (task) =>
    frames.filter(({ jobs }) => jobs.some((job) => job.task === task)).map(({ frame }) => frame);
  assert.equal(
    framesOf("a").filter((frame) => frame !== 18),
    [0, 20, 22, 24, 26],
  );
  assert.equal(framesOf("b").slice(0, 4), [24, 28, 32, 36]);
  assert.match(printed.join("\n"), /\b3\b/);
  const rates = events.filter(({ event }) => event === "rate").map(({ task, every }) => `${task} ${every}`);
  assert.equal(rates, ["b 0", "a 2", "b 4", "a 0"]);
});

test.run();
