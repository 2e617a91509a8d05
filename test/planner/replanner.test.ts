import { suite } from "uvu";
import * as assert from "uvu/assert";
import { xscale } from "../../hal/boards/xscale";
import { distributionOf, percentileOf } from "../../planner/distribution";
import { firstFrames, simulate } from "../../toolchain/simulate/simulate";
import { assertClose, PLAIN, workloadOf } from "../kernel/support";

const test = suite("Distributions and replanning");

test("merging many values keeps the mean and the tail", () => {
  const samples = Array.from({ length: 5000 }, (_, index) => (index === 77 ? 1e6 : 1000 + index));
  const { cycles, probability } = distributionOf(samples);
  assert.ok(cycles.length <= 48);
  assertClose(
    cycles.reduce((sum, value, bin) => sum + value * probability[bin], 0),
    samples.reduce((sum, value) => sum + value) / samples.length,
  );
  assert.is(cycles.at(-1), 1e6);
});

test("κ(ε) is the least value that no more than a share ε of the jobs exceed", () => {
  const samples = [10, 9, 8, 7, 6, 5, 4, 3, 2, 1];
  assert.equal(
    [0, 0.09, 0.1, 0.3, 1].map((epsilon) => percentileOf(samples, epsilon)),
    [10, 10, 9, 7, 1],
  );
});

/** Jobs are mostly light at first, and mostly heavy from frame `driftAt` on. No worst case moves. */
function run(driftAt, choices) {
  const rows = Array.from({ length: 500 }, (_, frame) =>
    [0, 1, 2].map((task) => ((frame + 3 * task) % 10 === 0 ? 1e7 : frame < driftAt ? 1e6 : 9.5e6)),
  );
  const workload = workloadOf(rows);
  const replans = [];
  const scenario = { workload, board: xscale, frameSeconds: 0.05, policy: { ...PLAIN, ...choices } };
  const { summary } = simulate({ ...scenario, training: firstFrames(workload, 100) }, (line) => {
    if (line.event === "replan") replans.push(line.atFrame);
  });
  assert.is(summary.lost, 0);
  return { replans, joules: summary.energyJ };
}

test("a drift brings a new plan after the delay, which saves energy and loses no job", () => {
  const [soon, late] = [2, 12].map((replanDelay) => run(100, { replan: "on", replanDelay }));
  assert.ok(soon.replans[0] > 100 && soon.replans[0] < 200);
  assert.is(late.replans[0], soon.replans[0] + 10);
  assert.ok(soon.joules < 0.97 * run(100, { replan: "off" }).joules);
});

test("with no drift the plan stays", () =>
  assert.equal(run(Infinity, { replan: "on", replanDelay: 2 }).replans, []));

test.run();
