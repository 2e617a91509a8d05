import { suite } from "uvu";
import * as assert from "uvu/assert";
import { buildSource, HELPERS } from "../../harness/apps";
import { DEFAULT_POLICY } from "../../firmware/policy";
import { offerPlan } from "../../firmware/kernel/replan";
import { pico } from "../../hal/boards/espruino";
import { xscale } from "../../hal/boards/xscale";
import { Simulation } from "../../host-sim/virtual/simulation";
import { makeTaskSet } from "../../planner";
import { runSoundly } from "../device/support";
import { planOf, workloadOf } from "../kernel/support";
import { onBoard } from "../../harness/board";
import { repeated, run, speedsOf } from "./support";

const test = suite("Pacing");

/** Light, then heavy, then light again. */
const SURGE = {
  rows: [...repeated(10, 3, 3), ...repeated(40, 26, 26), ...repeated(40, 3, 3)],
  frameMs: 100,
  train: 10,
};

test("start speeds follow the load up, and down again", () => {
  const { frames } = run({ ...SURGE, headroom: 0 });
  assert.equal(
    [9, 49, 89].map((frame) => speedsOf(frames[frame])),
    ["150 | 150", "600 | 600", "150 | 150"],
  );
});

test("it uses less energy than the shifted plan", () => {
  assert.ok(run(SURGE).energyJ < 0.9 * run({ ...SURGE, pace: "off" }).energyJ);
});

test("it leaves a plan alone until a worst case moves", () => {
  const known = { ...SURGE, train: "all", headroom: 0 };
  assert.equal(run(known).frames, run({ ...known, pace: "off" }).frames);
});

test("with boost off, neither pace nor headroom acts", () => {
  const plain = { ...SURGE, boost: "off" };
  assert.equal(run(plain).frames, run({ ...plain, pace: "off", headroom: 0 }).frames);
});

test("a plan from the host takes over from it, until a worst case moves again", () => {
  const policy = { ...DEFAULT_POLICY, replan: "on", replanDelay: 0 };
  const taskSet = makeTaskSet({ board: xscale, frameSeconds: 0.1, policy, samples: [[2e6]] });
  const rows = [...repeated(20, 3), ...repeated(2, 4)];
  const simulation = new Simulation(xscale, taskSet, policy, workloadOf(rows));
  const speeds = rows.map((_, frame) => {
    if (frame === 4) offerPlan(planOf(xscale, [3e6], [[[0, 3]]]));
    return speedsOf(simulation.runFrame());
  });
  assert.equal(speeds, [...Array(5).fill("150"), ...Array(16).fill("800"), "150"]);
});

test("a guessed plan is paced from the first frame, and has no steps to store", () => {
  const request = {
    board: xscale,
    frameSeconds: 0.1,
    policy: DEFAULT_POLICY,
    samples: [[45e6]],
    guessed: true,
  };
  const taskSet = makeTaskSet(request);
  assert.is(taskSet.plan.steps.length, 0);
  const rows = repeated(30, 2);
  const simulation = new Simulation(xscale, taskSet, DEFAULT_POLICY, workloadOf(rows));
  const speeds = rows.map(() => speedsOf(simulation.runFrame()));
  assert.equal([speeds[0], speeds.at(-1)], ["600", "150"]);
});

test("where energy for each cycle falls with speed, every job still races", () => {
  const points = [100, 200, 400].map((megahertz) => ({
    hz: megahertz * 1e6,
    watts: 0.1 + megahertz / 1000,
    idleWatts: 0,
  }));
  const { frames } = run({ ...SURGE, frameMs: 2000, board: { ...xscale, points } });
  assert.equal([...new Set(frames.map(speedsOf))], ["400 | 400"]);
});

test("a Pico paces only if it may not stop", () => {
  const paces = (deepSleep) =>
    makeTaskSet({
      board: pico,
      frameSeconds: 0.5,
      policy: { ...DEFAULT_POLICY, deepSleep },
      samples: [[5e6]],
    }).paces;
  assert.equal([paces("off"), paces("on")], [true, false]);
});

test("a speed that costs more for each cycle than a faster one is passed over", () => {
  const points = xscale.points.with(0, { ...xscale.points[0], watts: 0.15 });
  assert.is(speedsOf(run({ ...SURGE, board: { ...xscale, points } }).frames.at(-1)), "400 | 400");
});

onBoard(test, "on the real firmware, the start speed follows a surge and its end", async () => {
  const build = await buildSource(`${HELPERS}
    export default defineApp({ board: "pico", frameMs: 600, tasks: [
      { name: "surge", run(frame) { work(frame >= 2 && frame < 20 ? 800 : 25); }, wcec: 1_200_000 },
    ] });`);
  const { frames } = runSoundly(build, 40);
  assert.equal(
    [1, 19, 39].map((frame) => speedsOf(frames[frame])),
    ["21", "42", "21"],
  );
});

test.run();
