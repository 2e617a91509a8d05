import { suite } from "uvu";
import * as assert from "uvu/assert";
import { DEFAULT_POLICY } from "../../firmware/policy";
import { offerPlan } from "../../firmware/kernel/replan";
import { example, FOR_EVER, planOf, QUARTERS, timeline, timelines, worstCases } from "./support";

const test = suite("What each policy does between frames");

test("adapt: none keeps losing, bound keeps the plan where it is safe, and shift moves it", () => {
  const settings = {
    speeds: QUARTERS,
    worst: [5, 10],
    steps: [
      [
        [0, 0],
        [10, 1],
      ],
      [[0, 0]],
    ],
    rows: [
      [0, 25],
      [5, 25],
    ],
  };
  assert.equal(
    ["none", "bound", "shift"].map((adapt) => timelines({ ...settings, adapt })[1]),
    ["0-20@0.25 | 20-100@0.25 killed", "0-20@0.25 | 20-70@0.5", "0-10@0.5 | 10-60@0.5"],
  );
});

test("several tasks learn in one frame", () => {
  assert.equal(worstCases({ worst: [10, 10, 10], adapt: "shift", rows: [[20, 5, 30]] }), [[20, 10, 30]]);
});

test("a killed job's cycles are a lower bound, which growth multiplies", () => {
  const settings = { speeds: QUARTERS, worst: [10], adapt: "shift", rows: [[60], [60], [60]] };
  assert.equal(worstCases({ ...settings, growth: 1 }).flat(), [25, 50, 60]);
  assert.equal(worstCases({ ...settings, growth: 2.2 }).flat(), [55, 60, 60]);
});

test("a worst case is capped at what fits, and the overload is reported until the task ends again", () => {
  const rows = [
    [10, FOR_EVER],
    [10, FOR_EVER],
    [10, 10],
    [10, 15],
  ];
  const { simulation } = example({ worst: [30, 10], adapt: "shift", rows });
  const limits = rows.map(() => (simulation.runFrame(), simulation.limits()));
  assert.equal(limits[1], { worstCycles: [30_000, 70_000], dangerZones: [0, 30], overloaded: ["t1"] });
  assert.equal(limits[3].overloaded, []);
});

test("a task that runs for ever gives up its room to one that grows later", () => {
  const rows = [[10, FOR_EVER], ...Array(8).fill([25, FOR_EVER])];
  for (const overrun of ["kill", "suspend"]) {
    const frames = timelines({ worst: [10, 10], adapt: "shift", growth: 1.25, overrun, rows });
    assert.match(frames.at(-1), /^0-25@1 \| 25-100@1 killed$/);
  }
});

test("with the default policy, it does so within a few frames", () => {
  const rows = [[10, FOR_EVER], [10, FOR_EVER], ...Array(6).fill([20, FOR_EVER])];
  const frames = example({ ...DEFAULT_POLICY, speeds: QUARTERS, worst: [10, 10], rows }).runAll();
  assert.is(frames.at(-1).jobs[0].outcome, "done");
});

test("so does a task that hung only once", () => {
  const rows = [
    [10, FOR_EVER],
    [10, 5],
    [30, 5],
    [30, 5],
  ];
  assert.is(timelines({ worst: [20, 10], adapt: "shift", growth: 1.5, rows }).at(-1), "0-30@1 | 30-35@1");
});

test("what a finished job has needed is never given up", () => {
  const rows = [
    [10, 40],
    [FOR_EVER, 10],
    [FOR_EVER, 10],
  ];
  assert.equal(worstCases({ worst: [10, 10], adapt: "shift", growth: 2, rows }).at(-1), [60, 40]);
});

test("one task's guess does not keep another from what it needs", () => {
  const settings = { speeds: QUARTERS, worst: [10, 40, 10], adapt: "shift", growth: 5, rows: [[50, 0, 20]] };
  assert.equal(timelines(settings), ["0-50@0.25 killed | 50-50@1 | 50-100@0.25 killed"]);
  assert.equal(worstCases(settings), [[47.5, 40, 12.5]]);
});

test("forget lowers a worst case to the longest job of so many frames that did not reach it", () => {
  const rows = [[20], [50], [20], [30], [10], [10], [40]];
  assert.equal(
    worstCases({ worst: [50], adapt: "shift", forget: 3, rows }).flat(),
    [50, 50, 50, 50, 30, 30, 40],
  );
  assert.equal(worstCases({ worst: [50], adapt: "shift", forget: "off", rows }).flat(), Array(7).fill(50));
});

test("a lost job does not count as a short one", () => {
  const rows = Array(3).fill([FOR_EVER, 10]);
  assert.equal(worstCases({ worst: [10, 50], delta: 1, adapt: "shift", forget: 2, rows }).at(-1), [50, 50]);
});

test("forget takes back the room of a task that has stopped hanging", () => {
  const rows = [[FOR_EVER], [10], [12], [10]];
  assert.equal(worstCases({ worst: [20], adapt: "shift", forget: 3, rows }).flat(), [100, 100, 100, 12]);
});

test("a rebuilt plan comes into use after its delay, between frames", () => {
  const framesOnOldPlan = (replanDelay) => {
    const settings = { speeds: [0.5, 1], worst: [10], replan: "on", replanDelay, rows: Array(8).fill([10]) };
    const { board, worstCycles, runAll } = example(settings);
    offerPlan(planOf(board, worstCycles, [[[0, 1]]]));
    return runAll().map(timeline).indexOf("0-10@1");
  };
  // It arrives during an idle, and plans are swapped at a frame's close, so one frame is the least.
  assert.equal([0, 1, 2, 5].map(framesOnOldPlan), [1, 1, 2, 5]);
});

test.run();
