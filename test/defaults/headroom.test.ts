import fc from "fast-check";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { boostLimit } from "../../firmware/kernel/headroom";
import { dangerZone } from "../../firmware/kernel/limits";
import { repeated, run } from "./support";

const test = suite("Automatic headroom");

test("it never moves a boost later, and leaves the first job some of the spare time", () => {
  const megacycles = fc.array(fc.integer({ min: 1, max: 60 }), { minLength: 1, maxLength: 3 });
  const staysWithin = (worst, meanShare) => {
    const rows = [...repeated(1, ...worst), ...repeated(9, ...worst.map((each) => each * meanShare))];
    run({ rows, frameMs: 100, train: "all" });
    assert.ok(boostLimit.every((limit, task) => limit <= dangerZone[task]));
    assert.ok(boostLimit[0] >= Math.min(dangerZone[0], 0.25 * dangerZone[0]) - 1e-4);
  };
  fc.assert(fc.property(megacycles, fc.constantFrom(0.01, 0.3, 1), staysWithin), { seed: 1, numRuns: 30 });
});

test("under a light load it saves a job far past its worst case", () => {
  const spike = { rows: [...repeated(200, 2), ...repeated(1, 40)], frameMs: 100, train: 200 };
  assert.equal([run(spike).lost, run({ ...spike, headroom: 0.25 }).lost], [0, 1]);
  assert.is(run({ ...spike, rows: spike.rows.slice(0, 200) }).frames.at(-1).jobs[0].slices.length, 1);
});

test("it is large just after a new worst case, and fades", () => {
  const secondOverrunAfter = (quietFrames) => {
    const rows = [...repeated(200, 40), ...repeated(1, 42), ...repeated(quietFrames, 30), ...repeated(1, 50)];
    return run({ rows, frameMs: 100, train: 200 }).lost;
  };
  assert.equal([secondOverrunAfter(2), secondOverrunAfter(200)], [0, 1]);
});

test("it is larger after a short training", () => {
  const lostAfter = (train) =>
    run({ rows: [...repeated(200, 38), ...repeated(1, 46)], frameMs: 100, train }).lost;
  assert.equal([lostAfter(2), lostAfter(200)], [0, 1]);
});

test.run();
