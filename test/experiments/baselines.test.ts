import fc from "fast-check";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { DEFAULT_POLICY } from "../../firmware/policy";
import { NO_COSTS } from "../../hal/description";
import { floorJoules } from "../../host-sim/virtual/baselines/floor";
import { governedFrames } from "../../host-sim/virtual/baselines/governed-run";
import { Ondemand, Schedutil } from "../../host-sim/virtual/baselines/governors";
import { compare } from "../../toolchain/experiments/compare";
import { runSchedulers } from "../../toolchain/experiments/schedulers";
import { shortestFrameSeconds } from "../../planner/timing";
import { experimentOn, repeated, squareBoard, workloadWith } from "./experiments";

const test = suite("baselines");

function near(actual, expected) {
  assert.ok(Math.abs(actual - expected) <= 1e-9 * expected, `${actual} is not ${expected}`);
}

const measured = (name, experiment) => runSchedulers(experiment, [name]).results[0];

const hundredths = (most) => fc.integer({ min: 0, max: most }).map((value) => value / 100);
const cycles = fc.integer({ min: 0, max: 20_000 });
const costCycles = fc.integer({ min: 0, max: 500 });
/** Power need not rise with speed, and idling may cost more than running or switching. */
const boards = fc.record(
  {
    name: fc.constant("random"),
    points: fc
      .uniqueArray(
        fc.record({ hz: fc.integer({ min: 1, max: 9 }), watts: hundredths(500), idleWatts: hundredths(100) }),
        {
          minLength: 1,
          maxLength: 4,
          selector: (point) => point.hz,
        },
      )
      .map((points) => points.map((point) => ({ ...point, hz: point.hz * 1e6 })).sort((a, b) => a.hz - b.hz)),
    costs: fc.oneof(
      fc.constant(NO_COSTS),
      fc.record({
        switchSeconds: fc.constantFrom(0, 1e-4, 2e-3),
        switchJoules: fc.constantFrom(0, 1e-4),
        dispatchCycles: costCycles,
        checkpointCycles: costCycles,
        releaseCycles: costCycles,
        closeCycles: costCycles,
      }),
    ),
    stop: fc.record({
      watts: hundredths(20),
      enterSeconds: fc.constant(1e-3),
      wakeSeconds: fc.constant(1e-4),
    }),
  },
  { requiredKeys: ["name", "points", "costs"] },
);
const workloads = fc
  .array(fc.array(cycles, { minLength: 6, maxLength: 6 }), { minLength: 1, maxLength: 3 })
  .map((columns) => workloadWith(...columns));

function frameFilled(board, workload, share) {
  const worstCycles = workload.cycles.map((column) => Math.max(1, ...column));
  return shortestFrameSeconds(board, worstCycles) / share;
}

test("the floor mixes the two speeds around the load", () => {
  near(floorJoules(squareBoard, 1, workloadWith([1.5e6], [1e6]), false), (4 + 9) / 2);
  near(floorJoules(squareBoard, 2, workloadWith([1e6, 0]), false), 1);
});

test("the floor passes over a speed that racing and sleeping beats", () => {
  const points = [
    { hz: 1e6, watts: 3, idleWatts: 1 },
    { hz: 2e6, watts: 4, idleWatts: 2 },
  ];
  const board = { ...squareBoard, points, stop: { watts: 0, enterSeconds: 0, wakeSeconds: 0 } };
  near(floorJoules(board, 1, workloadWith([1e6]), false), (4 + 1) / 2);
  near(floorJoules(board, 1, workloadWith([1e6]), true), 4 / 2);
});

test("a frame with too much work counts as top speed throughout", () => {
  near(floorJoules(squareBoard, 1, workloadWith([9e6]), false), 16);
});

test("on any board, no scheduler that finishes every job is below the floor, and those that know the worst cases finish", () => {
  const property = fc.property(
    boards,
    workloads,
    fc.constantFrom(0.1, 0.5, 0.95),
    fc.boolean(),
    (board, workload, share, deep) => {
      const policy = { ...DEFAULT_POLICY, deepSleep: deep && board.stop ? "on" : "off" };
      const frameSeconds = frameFilled(board, workload, share);
      const { floorJ, schedulers } = compare(experimentOn(workload, { board, frameSeconds, policy }));
      for (const { name, lost, energyJ } of schedulers) {
        if (name !== "schedutil" && name !== "ondemand") assert.is(lost, 0, name);
        assert.ok(lost > 0 || energyJ >= floorJ * (1 - 1e-9), name);
      }
    },
  );
  fc.assert(property, { seed: 1, numRuns: 40 });
});

test("the textbook rules choose the speeds that their formulas give", () => {
  // A million cycles at f MHz cost f joules. Both worst cases are 1.2 million, in a frame of 1 s.
  const experiment = experimentOn(workloadWith([1.2e6, 0.3e6], [1.2e6, 1.2e6]));
  const energy = (name) => measured(name, experiment).energyJ;
  near(energy("race"), 3.9 * 4);
  near(energy("static"), 3.9 * 3);
  // 1.2 in 0.7 s takes 2 MHz. That leaves 0.4 s or 0.85 s: 3 MHz or 2 MHz.
  near(energy("greedy"), 1.2 * 2 + 1.2 * 3 + 0.3 * 2 + 1.2 * 2);
  // 2.4 in 1 s takes 3 MHz. That leaves 0.6 s or 0.9 s: 2 MHz both times.
  near(energy("cycle-conserving"), 1.2 * 3 + 1.2 * 2 + 0.3 * 3 + 1.2 * 2);
});

test("after a step in the load, clairvoyant loses nothing, the paper a little, and no adaptation every job", () => {
  const experiment = experimentOn(workloadWith([...repeated(0.95e6, 50), ...repeated(1.9e6, 50)]), {
    train: 50,
  });
  assert.equal(
    ["clairvoyant", "paper", "no-adaptation"].map((name) => measured(name, experiment).lost),
    [0, 1, 50],
  );
  near(measured("clairvoyant", experiment).energyJ, 50 * 0.95 + 50 * 1.9 * 2);
});

test("the policy's options change our result and no baseline's", () => {
  const workload = workloadWith([1e6, 2e6, 3e6, 2e6]);
  const [before, after] = ["shift", "none"].map(
    (adapt) =>
      compare(experimentOn(workload, { train: 1, policy: { ...DEFAULT_POLICY, adapt, boost: "off" } }))
        .schedulers,
  );
  assert.not.equal(before[0], after[0]);
  assert.equal(before.slice(1), after.slice(1));
});

test("schedutil halves its mean in 32 ms, and keeps a quarter in hand", () => {
  const governor = new Schedutil(squareBoard);
  governor.advance(0.032, 0);
  assert.is(governor.speed, 2);
  governor.advance(0.032, 0);
  assert.is(governor.speed, 1);
  governor.advance(10, 1.59e6);
  assert.is(governor.speed, 1);
  governor.advance(10, 1.61e6);
  assert.is(governor.speed, 2);
});

test("ondemand follows the last window's load, and jumps to the top above 80%", () => {
  const governor = new Ondemand(squareBoard);
  const speeds = [0.1, 0.4, 0.79, 0.81, 0].map((load) => {
    governor.advance(0.01 * load, 1e6);
    governor.advance(0.01 * (1 - load), 0);
    return governor.speed;
  });
  assert.equal(speeds, [0, 1, 2, 3, 0]);
});

test("a governor speeds up within a job", () => {
  const run = { board: squareBoard, frameSeconds: 1, workload: workloadWith([0, 50e3]), deepSleep: false };
  const { slices } = [...governedFrames(run, new Ondemand(squareBoard))][1].jobs[0];
  assert.equal([...new Set(slices.map((slice) => slice.hz))], [1e6, 4e6]);
  near(slices.at(-1)!.end, 0.02);
});

test("under a governor no job runs past the deadline, and every cycle is in a slice", () => {
  const governors = fc.constantFrom(Schedutil, Ondemand);
  const property = fc.property(
    boards,
    workloads,
    fc.constantFrom(0.3, 1, 3),
    governors,
    (board, workload, share, Governor) => {
      const frameSeconds = frameFilled(board, workload, share);
      for (const { frame, jobs } of governedFrames(
        { board, frameSeconds, workload, deepSleep: false },
        new Governor(board),
      )) {
        jobs.forEach((job, task) => {
          const ran = job.slices.reduce((sum, slice) => sum + (slice.end - slice.start) * slice.hz, 0);
          assert.ok(Math.abs(ran - job.cycles) < 1e-3);
          assert.is(job.neededCycles ?? job.cycles, workload.cycles[task][frame]);
          assert.ok(job.slices.every((slice) => slice.end <= frameSeconds * (1 + 1e-9)));
        });
      }
    },
  );
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test.run();
