/** Where the paper's formulas are wrong. Each test is an example on which the printed rule fails. */
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { Tally } from "../../formats/summary";
import { assertClose, example, FOR_EVER, QUARTERS, timelines, worstCases } from "./support";

const test = suite("Corrections to the paper");

test("the bound of an earlier task takes its own worst case and the new danger zones", () => {
  const rows = [
    [60, 10],
    [10, 20],
    [60, 20],
  ];
  const [before, , after] = timelines({ speeds: [0.7, 1], worst: [60, 10], adapt: "bound", rows });
  assert.is(before, "0-85.7@0.7 | 85.7-100@0.7");
  assert.is(after, "0-60@1 | 60-88.6@0.7");
});

test("a function of one step is raised to the bound wherever that is higher, and nowhere else", () => {
  const starts = [0, 10, 11, 40, 41, 50];
  const { runAll } = example({
    speeds: QUARTERS,
    worst: [50, 10],
    steps: [[[0, 3]], [[0, 1]]],
    adapt: "bound",
    rows: [[0, 45], ...starts.map((start) => [start, 45])],
  });
  assert.equal(
    runAll()
      .slice(1)
      .map(({ jobs }) => `${jobs[1].slices[0].hz / 1000} ${jobs[1].outcome}`),
    ["0.5 done", "0.5 done", "0.75 done", "0.75 done", "1 done", "1 done"],
  );
});

test("of the steps that a shift moves past 0, the last holds", () => {
  const steps = [
    [
      [0, 0],
      [5, 1],
      [10, 2],
      [60, 3],
    ],
    [[0, 3]],
  ];
  const rows = [
    [3, 30],
    [3, 30],
  ];
  assert.equal(timelines({ speeds: QUARTERS, worst: [3, 10], steps, adapt: "shift", rows }), [
    "0-12@0.25 | 12-42@1",
    "0-4@0.75 | 4-34@1",
  ]);
});

test("a task whose worst case shrinks slows down in proportion, but not below the new bound", () => {
  const steps = [[[0, 0]], [[0, 1]]];
  const rows = [
    [30, 30],
    [30, 30],
    [10, 30],
  ];
  assert.equal(timelines({ speeds: [0.5, 1], worst: [30, 60], steps, adapt: "shift", forget: 1, rows }), [
    "0-30@1 | 30-60@1",
    "0-60@0.5 | 60-90@1",
    "0-20@0.5 | 20-80@0.5",
  ]);
});

test("after a shift to the right, the first step still starts at 0", () => {
  const steps = [
    [[0, 3]],
    [
      [0, 1],
      [10, 3],
    ],
    [[0, 3]],
  ];
  const rows = [
    [30, 5, 20],
    [30, 5, 20],
  ];
  assert.equal(timelines({ speeds: QUARTERS, worst: [30, 5, 60], steps, adapt: "shift", forget: 1, rows }), [
    "0-30@1 | 30-35@1 | 35-55@1",
    "0-30@1 | 30-40@0.5 | 40-80@0.5",
  ]);
});

/** κ(0.5) is 10, 10, 5 and 16. */
const PERCENTILES = {
  worst: [10, 20, 20, 20],
  samples: [[10], [10, 20], [5, 20], [16, 20]],
  epsilon: 0.5,
  window: "all",
};

/** When `task` is killed if it hangs, after the frames of `history`. */
function timeoutOf(task, settings, history = []) {
  const rows = [...history, settings.worst.map((_, each) => (each === task ? FOR_EVER : 0))];
  return Math.round(
    example({ ...settings, rows })
      .runAll()
      .at(-1).jobs[task].slices[0].end,
  );
}

test("a percentile time-out leaves κ for the next K tasks, and w for the rest", () => {
  assert.equal(
    [1, 2, 3, "all"].map((window) => timeoutOf(0, { ...PERCENTILES, window })),
    [100 - 10 - 20 - 20, 100 - 10 - 5 - 20, 100 - 10 - 5 - 16, 100 - 10 - 5 - 16],
  );
  assert.is(timeoutOf(0, { ...PERCENTILES, epsilon: [0.5, 0.5, 0, 0.5] }), 100 - 10 - 20 - 16);
});

test("a new worst case stretches or shifts its κ, which moves only the time-outs before it", () => {
  const timeouts = (kappa, history) =>
    [0, 1, 2, 3].map((task) => timeoutOf(task, { ...PERCENTILES, adapt: "shift", kappa }, history));
  assert.equal(timeouts("stretch", []), [69, 79, 84, 100]);
  assert.equal(timeouts("stretch", [[0, 30, 0, 0]]), [69 - 5, 79, 84, 100]);
  assert.equal(timeouts("shift", [[0, 30, 0, 0]]), [69 - 10, 79, 84, 100]);
});

test("time-outs may be equal, and never decrease", () => {
  const timeouts = (delta) => [0, 1, 2].map((task) => timeoutOf(task, { worst: [10, 20, 20], delta }));
  assert.equal(timeouts(1), [100, 100, 100]);
  assert.equal(timeouts([1, 0, 0]), [80, 80, 100]);
});

test("fair rounds preempt r(r − 1)/2 times when one job ends in each", () => {
  const rows = [[13, 27, 29.5, 30.25, 0]];
  const [{ jobs }] = example({
    worst: [1, 1, 1, 1, 96],
    overrun: "suspend",
    resumeOrder: "fair",
    weights: 1,
    leastSliceMs: 0,
    rows,
  }).runAll();
  assert.equal(
    jobs.slice(0, 4).map((job) => [job.outcome, job.resumes - 1]),
    [0, 1, 2, 3].map((preemptions) => ["done", preemptions]),
  );
});

test("a task that lost no job has laxity 1, and a dropped job ran 0 cycles", () => {
  const summaryOf = (settings) => {
    const tally = new Tally();
    const { board, runAll } = example(settings);
    tally.add({ format: "espruino-dvs/log", source: "sim", board, frameSeconds: 100, tasks: ["t0", "t1"] });
    runAll().forEach((frame) => tally.add(frame));
    return tally.summary();
  };
  const rows = [
    [10, 10],
    [200, 10],
    [10, 10],
    [10, 10],
  ];
  const killed = summaryOf({ worst: [10, 50], rows });
  assertClose(killed.fairness.lostJobs, 50 / 200);
  assertClose(killed.fairness.allJobs, (3 + 50 / 200) / 4);
  assert.equal(
    [killed.lost, killed.killingRate, killed.lostCycles, killed.lastLossFrame],
    [1, 1 / 8, 150_000, 1],
  );

  const dropped = summaryOf({ worst: [10, 50], delta: 1, rows });
  assert.is(dropped.fairness.lostJobs, 0);
  assertClose(dropped.fairness.allJobs, 3 / (3 + 100 / 200));
  assert.equal([dropped.lost, dropped.lostCycles], [2, 110_000]);
  assert.equal(summaryOf({ worst: [10, 50], rows: [[1, 1]] }).fairness, { allJobs: 1, lostJobs: 1 });
});

test("a job that is killed before it reaches its worst case teaches nothing", () => {
  const settings = { worst: [40, 30], delta: 1, adapt: "shift", growth: 2, rows: [[80, 30]] };
  assert.equal(timelines(settings), ["0-80@1 | 80-100@1 killed"]);
  assert.equal(worstCases(settings), [[70, 30]]);
});

test.run();
