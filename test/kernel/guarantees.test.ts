/** Judged from what the virtual board saw, whatever the kernel believes. */
import fc from "fast-check";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { isLost } from "../../formats/frame-log";
import { simulate } from "../../toolchain/simulate/simulate";
import { describeOverload, shortestFrameSeconds } from "../../planner/timing";
import { anything, holds, play, scenarios, UNTRIED_OPTIONS, within } from "./arbitraries";
import { workloadOf } from "./support";

const test = suite("The guarantees");
const ROUNDING = 1 + 1e-9;
const DELTA_ZERO = { delta: fc.constant(0), epsilon: fc.constant("off") };

const wasRaised = (job) => job.slices.length > 1 + (job.resumes ?? 0);
const ranSlowly = (job, board) => job.slices.some((slice) => slice.hz < board.points.at(-1).hz);
const keptWithin = ({ needs, before }) => needs.every((cycles, task) => cycles <= before.worstCycles[task]);

test("the properties try every policy option", () => assert.equal(UNTRIED_OPTIONS, []));

test("1. no job runs past the deadline, even in overload", () => {
  const stretch = fc.integer({ min: 5, max: 300 }).map((percent) => percent / 100);
  const expected = ["killed", "dropped", "resumed", "raised", "stopped at the deadline"];
  holds(scenarios({ stretch, row: (of) => of(anything) }), 500, expected, (scenario, saw) => {
    const { frameSeconds, frames } = play(scenario);
    for (const { jobs, needs } of frames) {
      const slices = jobs.flatMap((job) => job.slices).sort((a, b) => a.start - b.start || a.end - b.end);
      slices.forEach((slice, index) => {
        assert.ok(slice.end <= frameSeconds * ROUNDING, "past the deadline");
        assert.ok(slice.start >= (slices[index - 1]?.end ?? 0) && slice.end >= slice.start, "slices overlap");
        saw("stopped at the deadline", slice.end * ROUNDING >= frameSeconds);
      });
      jobs.forEach((job, task) => {
        const cycles = job.slices.reduce((sum, { start, end, hz }) => sum + (end - start) * hz, 0);
        assert.ok(Math.abs(cycles - job.cycles) < 0.01, "its slices do not add up to its cycles");
        assert.is(job.cycles === needs[task] && job.slices.length > 0, job.outcome === "done");
        saw(job.outcome, true);
        saw("resumed", job.resumes);
        saw("raised", wasRaised(job));
      });
    }
  });
});

test("1. the kernel's own work ends by the deadline too, so that the next release is on time", () => {
  holds(scenarios({ row: (of) => of(anything) }), 500, ["last job killed"], (scenario, saw) => {
    const { frameSeconds, frames } = play(scenario);
    for (const { jobs, nextIsLateBy } of frames) {
      assert.ok(nextIsLateBy <= frameSeconds * 1e-9, `late by ${nextIsLateBy} s`);
      saw("last job killed", isLost(jobs.at(-1)) && scenario.board.costs.closeCycles);
    }
  });
});

test("2. no job is lost while all stay within their worst cases", () => {
  const row = (of) => fc.oneof(of(within), of(fc.constant(1)));
  holds(scenarios({ row }), 500, ["slow", "boosted", "full frame", "forgotten"], (scenario, saw) => {
    const { frameSeconds, frames } = play(scenario);
    for (const { jobs, before, after } of frames) {
      assert.equal(jobs.filter(isLost), []);
      saw("slow", ranSlowly(jobs[0], scenario.board));
      saw("boosted", jobs.some(wasRaised));
      saw("full frame", jobs.at(-1).slices.at(-1).end * ROUNDING >= frameSeconds);
      saw("forgotten", after.worstCycles[0] < before.worstCycles[0]);
    }
  });
});

test("3. with δ = 0, a job within its worst case is never lost, whatever the others do", () => {
  const expected = ["after a lost job", "after a resumed job", "beside an overloaded task"];
  holds(scenarios({ fixed: DELTA_ZERO, row: (of) => of(anything) }), 800, expected, (scenario, saw) => {
    for (const { jobs, needs, before } of play(scenario).frames) {
      jobs.forEach((job, task) => {
        // Only forgetting may take away any of the worst case that a task started with.
        if (scenario.policy.forget === "off")
          assert.ok(before.worstCycles[task] >= scenario.worstCycles[task]);
        if (needs[task] > before.worstCycles[task]) return;
        assert.is(job.outcome, "done");
        saw("after a lost job", jobs.slice(0, task).some(isLost));
        saw("after a resumed job", jobs[task - 1]?.resumes);
        saw("beside an overloaded task", before.overloaded.length);
      });
    }
  });
});

test("3. a task that starts to run for ever costs the others no job, then or later", () => {
  const fixed = { ...DELTA_ZERO, forget: fc.constant("off") };
  const runaways = fc.tuple(scenarios({ fixed, row: (of) => of(within) }), fc.nat(5), fc.nat(8));
  holds(runaways, 400, ["first", "middle", "last"], ([scenario, draw, fromFrame], saw) => {
    const count = scenario.worstCycles.length;
    const runaway = draw % count;
    const shares = scenario.shares.map((row, frame) =>
      frame < fromFrame ? row : row.with(runaway, Infinity),
    );
    play({ ...scenario, shares }).frames.forEach(({ jobs }, frame) => {
      assert.equal(
        jobs.map(isLost),
        jobs.map((_, task) => task === runaway && frame >= fromFrame),
      );
    });
    saw(
      runaway === 0 ? "first" : runaway === count - 1 ? "last" : "middle",
      count > 2 && shares.length > fromFrame + 2,
    );
  });
});

test("4. an overrun is learned in one frame, and then nothing is lost within the new worst cases", () => {
  const fixed = { adapt: fc.constantFrom("bound", "shift") };
  const row = (of) => fc.oneof(of(anything), of(within), of(fc.constant(1)));
  const expected = [
    "learned from a finished job",
    "learned from a killed job",
    "capped",
    "full new worst cases",
  ];
  holds(scenarios({ fixed, row }), 800, expected, (scenario, saw) => {
    const { frameSeconds, frames } = play(scenario);
    frames.forEach((frame, index) => {
      const { jobs, needs, before, after } = frame;
      assert.ok(
        shortestFrameSeconds(scenario.board, after.worstCycles) <= frameSeconds * ROUNDING,
        "overfull",
      );
      jobs.forEach((job, task) => {
        if (job.cycles <= before.worstCycles[task] + 1) return;
        const capped = after.overloaded.includes(job.task);
        assert.ok(capped || after.worstCycles[task] >= job.cycles - 0.5, `${job.task} was not learned`);
        saw(capped ? "capped" : `learned from a ${isLost(job) ? "killed" : "finished"} job`, true);
      });
      if (!keptWithin(frame)) return;
      assert.equal(jobs.filter(isLost), []);
      const grown = (cycles, task) => cycles > frames[index - 1]?.before.worstCycles[task];
      saw("full new worst cases", needs.some(grown));
    });
  });
});

test("5. overload is named, with a shortest frame that is enough and no more than that", () => {
  const stretch = fc.integer({ min: 5, max: 130 }).map((percent) => percent / 100);
  holds(scenarios({ stretch, row: (of) => of(within) }), 40, ["overload"], (scenario, saw) => {
    const { board, worstCycles } = scenario;
    const workload = workloadOf([worstCycles, worstCycles, worstCycles]);
    const run = (frameSeconds) =>
      simulate({ board, frameSeconds, policy: scenario.policy, workload, training: workload });
    const { overload, summary } = run(shortestFrameSeconds(board, worstCycles) * scenario.stretch);
    assert.is(summary.frames, 3);
    assert.is(overload !== undefined, scenario.stretch < 1);
    if (!overload) return assert.is(summary.lost, 0);
    const named = Number(/shortest frame that fits is ([\d.]+) ms/.exec(overload)[1]) / 1000;
    const enough = run(named);
    assert.equal([enough.overload, enough.summary.lost], [undefined, 0]);
    assert.ok(describeOverload(board, named * 0.998, worstCycles));
    saw("overload", true);
  });
});

test.run();
