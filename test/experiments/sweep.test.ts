import { suite } from "uvu";
import * as assert from "uvu/assert";
import { InputError } from "../../formats/input-error";
import { sweepPoints } from "../../toolchain/cli/vary-options";
import { estimate } from "../../toolchain/experiments/statistics";
import { dependsOnSeed, sweep, sweepCsv } from "../../toolchain/experiments/sweep";
import { workloadOf } from "../../toolchain/experiments/workload-source";
import { firstFrames, simulate } from "../../toolchain/simulate/simulate";
import { fileWith } from "../../harness/files";
import { example } from "./experiments";

const test = suite("sweeps");

const flags = { workload: example("four-tasks"), board: "xscale", frame: 0.04, train: 160 };
const labels = (...vary) => sweepPoints(flags, vary).map((point) => Object.values(point.varied).join(" "));

test("lists and ranges mix, and several options multiply", () => {
  assert.equal(labels("delta=0..0.3:0.1"), ["0", "0.1", "0.2", "0.3"]);
  assert.equal(labels("forget=off, 10..25:10"), ["off", "10", "20"]);
  assert.equal(labels("frame=30ms..0.04s:10000us", "overrun=kill,suspend"), [
    "0.03 kill",
    "0.03 suspend",
    "0.04 kill",
    "0.04 suspend",
  ]);
});

test("a varied value reaches the experiment, over the plain option", () => {
  const vary = [
    "frame=1s",
    "train=all",
    "board=pico",
    "scheduler=race",
    "delta=0/0.5/1/1",
    "resume-speed=alpha",
    "othersSpeed=step",
  ];
  const [{ scheduler, experiment }] = sweepPoints(flags, vary);
  const { frameSeconds, train, board, policy } = experiment;
  assert.equal(
    [frameSeconds, train, board.name, scheduler, policy.delta, policy.resumeSpeed, policy.othersSpeed],
    [1, "all", "pico", "race", [0, 0.5, 1, 1], "alpha", "step"],
  );
});

test("a trace of times is converted for each board", () => {
  const timed = { trace: fileWith("times.csv", "a\n1\n"), unit: "ms" as const, frame: 1, train: 1 };
  const points = sweepPoints(timed, ["board=xscale,pico"]);
  assert.equal(
    points.map(({ experiment }) => workloadOf(experiment.source, 1).cycles[0][0]),
    [1e6, 84e3],
  );
  assert.not.ok(dependsOnSeed(points));
  assert.ok(dependsOnSeed(sweepPoints(timed, ["board=xscale", "resume-order=task,random"])));
});

test("a faulty --vary is refused with the cure", () => {
  for (const [vary, message] of [
    [["delta"], /NAME=VALUES/],
    [["delta=0,,1"], /NAME=VALUES/],
    [["colour=red"], /No such option.*frame/],
    [["seed=1,2"], /--seeds/],
    [["frame=40"], /with its unit/],
    [["frame=30..60ms:5ms"], /with its unit/],
    [["delta=0..1"], /FROM\.\.TO:STEP/],
    [["delta=1..0:0.5"], /upwards/],
    [["delta=0..1:0"], /FROM\.\.TO:STEP/],
    [["delta=0..1:1e-9"], /longer steps/],
    [["delta=0..1:0.001", "alpha=0..1:0.001"], /longer steps/],
    [["delta=0,2"], /--delta/],
    [["delta=0", "delta=1"], /varied twice/],
    [["scheduler=floor"], /no scheduler/],
    [["deep-sleep=on"], /no Stop mode/],
  ] as const) {
    assert.throws(
      () => labels(...vary),
      (error) => error instanceof InputError && message.test(error.message),
      vary.join(" "),
    );
  }
});

test("intervals match the tables of Student's t", () => {
  for (const [count, factor] of [
    [2, 12.706],
    [3, 4.303],
    [6, 2.571],
    [31, 2.042],
    [1001, 1.962],
  ]) {
    // One 1 among zeros has a standard error of 1/count.
    const { mean, ci95 } = estimate(Array.from({ length: count }, (_, index) => Number(index === 1)));
    assert.is(mean, 1 / count);
    assert.is((ci95! * count).toFixed(3), factor.toFixed(3));
  }
  assert.equal(estimate([0.1]), { mean: 0.1, ci95: null });
  assert.equal(estimate([0.1, 0.1, 0.1]), { mean: 0.1, ci95: 0 });
});

test("a point is the mean of the simulations of its seeds", async () => {
  const points = sweepPoints({ ...flags, seed: "5" }, ["overrun=kill"]);
  const { source, ...scenario } = points[0].experiment;
  const summaries = [5, 6].map((seed) => {
    const workload = workloadOf(source, seed);
    return simulate({ ...scenario, workload, training: firstFrames(workload, 160) }).summary;
  });
  const [point] = (await sweep(points, 2, { cores: 1 })).points;
  assert.equal(point.energyJ, estimate(summaries.map((summary) => summary.energyJ)));
  assert.equal(point.lostCycles, estimate(summaries.map((summary) => summary.lostCycles!)));
  assert.equal(point.fairnessLostJobs, estimate(summaries.map((summary) => summary.fairness!.lostJobs)));
});

test("threads give the same results as one core, and report every run", async () => {
  const points = sweepPoints(flags, ["scheduler=ours,ondemand"]);
  let reported = 0;
  const threaded = await sweep(points, 3, { cores: 2, onResult: () => reported++ });
  assert.equal(threaded, await sweep(points, 3, { cores: 1 }));
  assert.is(reported, 6);
});

test("the CSV has each measure beside its interval", async () => {
  const result = await sweep(sweepPoints(flags, ["scheduler=race"]), 2, { cores: 1 });
  const [head, row] = sweepCsv(result)
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  const { mean, ci95 } = result.points[0].energyJ;
  assert.equal(head.slice(0, 4), ["scheduler", "seeds", "energyJ", "energyJCi95"]);
  assert.equal(row.slice(0, 4), ["race", "2", String(mean), String(ci95)]);
  assert.is(row.length, head.length);
});

test.run();
