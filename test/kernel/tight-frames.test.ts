/** Frames with no room for the kernel's chores. */
import fc from "fast-check";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { DEFAULT_POLICY } from "../../firmware/policy";
import { isLost } from "../../formats/frame-log";
import { aboutText } from "../../formats/wire/about";
import { pico } from "../../hal/boards/espruino";
import { decode } from "../link/captures";
import { Simulation } from "../../host-sim/virtual/simulation";
import { makeTaskSet } from "../../planner";
import { neededSeconds } from "../../planner/rates";
import { overheadsOf } from "../../planner/timing";
import { between, holds } from "./arbitraries";
import { workloadOf } from "./support";

const test = suite("Tight frames");
const BOARD = { ...pico, costs: { ...pico.costs, checkpointCycles: 0 } };
const TOP_HZ = 84e6;

/** In the shortest frame that fits. Each record takes a third of the chores' time, and the rest of the close is bare. */
function play(worstCycles, shares) {
  const none = worstCycles.map(() => 0);
  const traits = { checkpoints: { stopCycles: none, resumeCycles: none, choresMayWait: true } };
  const frameSeconds = neededSeconds(BOARD, worstCycles, traits) * (1 + 1e-9);
  const workload = workloadOf(shares.map((share) => worstCycles.map((cycles) => Math.floor(share * cycles))));
  const request = {
    board: BOARD,
    frameSeconds,
    policy: DEFAULT_POLICY,
    samples: worstCycles.map((cycles) => [cycles]),
    ...traits,
  };
  const about = aboutText({ ...request, board: pico, build: "build1", tasks: workload.tasks });
  const taskSet = { ...makeTaskSet(request), sendsRecords: true, about, aboutEveryFrames: 1e6 };
  const bareSeconds = overheadsOf(BOARD, worstCycles.length).closeSeconds - taskSet.choreSeconds;
  const real = { ...BOARD, costs: { ...BOARD.costs, closeCycles: bareSeconds * TOP_HZ } };
  const simulation = new Simulation(real, taskSet, DEFAULT_POLICY, workload);
  const { board } = simulation;
  board.hasRoom = () => (board.spendOverhead((taskSet.choreSeconds / 3) * TOP_HZ), true);
  const frames = shares.map(() => ({ ...simulation.runFrame(), nextIsLateBy: board.now() }));
  return { frameSeconds, choreSeconds: taskSet.choreSeconds, ...decode(board.sent), played: frames };
}

const worstCases = fc.array(fc.integer({ min: 3000, max: 100_000 }), { minLength: 1, maxLength: 6 });

test("1 and 2. no job is lost and no release is late, and the log still counts every frame", () => {
  const shares = fc.array(fc.oneof(fc.constant(1), between(0.1, 1)), { minLength: 40, maxLength: 40 });
  holds(fc.tuple(worstCases, shares), 100, ["sent", "waited"], ([worstCycles, drawn], saw) => {
    const { played, frameSeconds, choreSeconds, summary } = play(worstCycles, drawn);
    assert.ok(choreSeconds > 0);
    for (const { jobs, nextIsLateBy } of played) {
      assert.equal(jobs.filter(isLost), []);
      assert.ok(nextIsLateBy <= frameSeconds * 1e-9, `late by ${nextIsLateBy} s`);
    }
    assert.equal(
      [summary.jobs, summary.totalledFrames],
      [summary.frames * worstCycles.length, summary.missingFrames],
    );
    saw("sent", summary.frames > summary.missingFrames);
    saw("waited", summary.missingFrames);
  });
});

test("jobs that always take their whole worst cases do not silence the board, and none is lost for its record", () => {
  holds(worstCases, 20, [], (worstCycles) => {
    const { played, summary } = play(worstCycles, Array(600).fill(1));
    assert.equal(played.flatMap(({ jobs }) => jobs).filter(isLost), []);
    assert.ok(summary.frames >= 512, `${summary.frames} frames`);
  });
});

test.run();
