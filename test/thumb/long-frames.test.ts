/** In a frame of hours, a float's last bit is longer than a small job. */
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { DEFAULT_POLICY } from "../../firmware/policy";
import { pico } from "../../hal/boards/espruino";
import { shortestFrameSeconds } from "../../planner/timing";
import { bothForms } from "./kernel-scenarios";

const test = suite("Machine code in long frames");
const WORST_CYCLES = [4000, 4000, 4000, 4000];

test("small jobs all run, on either side of an endless one that has learned to fill the frame", () => {
  for (const frameSeconds of [3600, 50_000, 86_400]) {
    const scenario = {
      board: pico,
      policy: DEFAULT_POLICY,
      worstCycles: WORST_CYCLES,
      stretch: frameSeconds / shortestFrameSeconds(pico, WORST_CYCLES),
      functions: WORST_CYCLES.map(() => [[0, 0]]),
      every: [1, 1, 1, 1],
      offset: [0, 0, 0, 0],
      stopCycles: [0, 0, 0, 0],
      changes: [],
    };
    const { ended } = bothForms(scenario).machineCode(Array(8).fill([1, Infinity, 1, 1]));
    const outcomes = ended.map(({ job }) => job.outcome);
    assert.equal(outcomes, Array(8).fill(["done", "killed", "done", "done"]).flat(), `${frameSeconds} s`);
  }
});

test.run();
