import { suite } from "uvu";
import * as assert from "uvu/assert";
import { scoreOf, together } from "../../harness/defaults/score";
import { heldOutFamilies, madeUpFamilies } from "../../harness/defaults/workloads";
import { DEFAULT_POLICY } from "../../firmware/policy";
import { pico } from "../../hal/boards/espruino";
import { xscale } from "../../hal/boards/xscale";
import { PAPER_POLICY } from "../../host-sim/virtual/baselines/paper-policy";
import { isLost } from "../../formats/frame-log";
import { worstOf } from "../../planner/distribution";
import { shortestFrameSeconds } from "../../planner/timing";
import { repeated, run } from "./support";

const test = suite("The defaults");

/** One case of each family is enough here. `bench/defaults.ts` runs them all. */
const families = [...madeUpFamilies(), ...heldOutFamilies()].map(({ name, cases }) => ({
  name,
  cases: [cases[0]],
}));

function scores(board, chosen) {
  return [DEFAULT_POLICY, PAPER_POLICY].map((policy) =>
    together(chosen.map((family) => scoreOf(family, board, policy))),
  );
}

test("on xscale they use 5% less energy than the paper's best, and lose no more jobs", () => {
  const [ours, paper] = scores(xscale, families);
  assert.ok(ours.joules <= 0.95 * paper.joules, `${ours.joules} J against ${paper.joules} J`);
  assert.ok(ours.lost <= paper.lost, `${ours.lost} lost against ${paper.lost}`);
});

test("on pico they are no worse in either", () => {
  const [ours, paper] = scores(pico, families.slice(0, 3));
  assert.ok(ours.joules <= paper.joules && ours.lost <= paper.lost, JSON.stringify({ ours, paper }));
});

test("planned on all rows they lose no job, even in the shortest frame that fits", () => {
  for (const { name, cases } of families) {
    const { workload } = cases[0];
    const frameMs = 1000 * shortestFrameSeconds(xscale, workload.cycles.map(worstOf));
    for (const stretch of [1.000001, 1.5]) {
      assert.is(run({ workload, frameMs: frameMs * stretch, train: "all" }).lost, 0, name);
    }
  }
});

test("a constant load that doubles is learned within four frames, even with kill and no headroom", () => {
  const rows = [...repeated(20, 20, 20), ...repeated(40, 20, 40)];
  for (const boost of ["on", "off"]) {
    const { frames } = run({ rows, frameMs: 100, train: 20, overrun: "kill", headroom: 0, boost });
    const lastLoss = frames.findLastIndex(({ jobs }) => jobs.some(isLost));
    assert.ok(lastLoss >= 20 && lastLoss < 24, `the last loss is in frame ${lastLoss}`);
  }
});

test.run();
