/** Several rates in workload files, flags, the baselines and the commands. */
import fc from "fast-check";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { generateWorkload } from "../../formats/synthetic";
import { jobCycles, sliceFrames } from "../../formats/workload";
import { readWorkloadFile } from "../../formats/workload-file";
import { floorJoules } from "../../host-sim/virtual/baselines/floor";
import { compare } from "../../toolchain/experiments/compare";
import { refuses } from "../files/saved-forms";
import { dvs } from "../../harness/cli";
import { fileWith, folderWith } from "../../harness/files";
import { experimentOn, squareBoard } from "./experiments";

const test = suite("several rates");

const constant = (cycles) => [{ kind: "constant", cycles }];
/** A job of `draw` is twice as long as a frame of 10 ms on xscale. */
const TEXT = JSON.stringify({
  frames: [42],
  tasks: [
    { name: "read", phases: constant(1e6) },
    { name: "draw", every: 10, offset: 2, phases: constant(20e6) },
  ],
});
const framesWithWork = (column) => [...column.keys()].filter((frame) => column[frame] > 0);

test("a workload file's rates say which frames have a job, and flags override them", () => {
  const drawn = (chosen?) => generateWorkload(readWorkloadFile(fileWith("load.json", TEXT), chosen), 1);
  assert.equal(framesWithWork(drawn().cycles[1]), [2, 12, 22, 32]);
  assert.equal(framesWithWork(drawn({ every: { draw: 20 }, offset: { 2: 25 } }).cycles[1]), [5, 25]);
  assert.equal([...jobCycles(sliceFrames(drawn(), 7, 23), 1)], [20e6, 20e6]);
  refuses(() => drawn({ every: { paint: 2 } }), 'no task "paint"');
  refuses(() => drawn({ every: { draw: 100 }, offset: { draw: 50 } }), "no job before the last frame");
});

test("the floor spreads a slow job over its frames", () => {
  const workload = {
    tasks: ["a", "b"],
    every: [1, 2],
    cycles: [Float64Array.of(1e6, 2e6), Float64Array.of(3e6, 0)],
  };
  // 3 MHz in both frames, at 9 W.
  assert.is(floorJoules(squareBoard, 1, workload, false), 18);
});

test("on a load that fits, racing and our policy lose nothing, and none that finishes every job beats the floor", () => {
  const task = fc.record({ every: fc.integer({ min: 1, max: 5 }), offset: fc.nat(4), share: fc.nat(13) });
  const property = fc.property(fc.array(task, { minLength: 1, maxLength: 2 }), (others) => {
    const tasks = [{ every: 3, offset: 0, share: 10 }, ...others].map(({ every, offset, share }, index) => ({
      name: `t${index}`,
      every,
      offset,
      phases: [{ kind: "uniform", min: 0, max: every * share * 1e5 }],
    }));
    const { schedulers, floorJ, overload } = compare(experimentOn({ frames: [24], tasks }));
    assert.is(overload, undefined);
    for (const { name, lost, energyJ } of schedulers) {
      if (["ours", "paper", "race"].includes(name)) assert.is(lost, 0, name);
      if (lost === 0) assert.ok(energyJ >= floorJ * (1 - 1e-9), name);
    }
  });
  fc.assert(property, { seed: 2008, numRuns: 15 });
});

test("sim runs jobs that span frames, its log brings the rates back, and sweep refuses a rule that cannot", () => {
  const cwd = folderWith({ "load.json": TEXT });
  const run = (line) => dvs(line.split(" "), { cwd });
  const setting = "--workload load.json --board xscale --frame 10ms";
  const first = run(`sim ${setting} --log run.jsonl --json`);
  assert.equal(
    JSON.parse(first.stdout).tasks.map(({ every, jobs, lost }) => [every, jobs, lost]),
    [
      [1, 42, 0],
      [10, 4, 0],
    ],
  );
  assert.is(run("sim --trace run.jsonl --json").stdout, first.stdout);
  const { status, stderr } = run(`sweep ${setting} --every draw=5 --vary scheduler=ours,greedy`);
  assert.is(status, 2);
  assert.match(stderr, /greedy needs a job of every task.*Use one of ours/);
});

test.run();
