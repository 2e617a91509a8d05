/** The guarantees in the board's arithmetic, judged from what the virtual board saw, with no allowance for single precision. */
import fc from "fast-check";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { isLost } from "../../formats/frame-log";
import { describeMisfit, occupiedCycles } from "../../planner/rates";
import { shortestFrameSeconds } from "../../planner/timing";
import { handlerScenarios, spareSeconds } from "../kernel/handler-scenarios";
import { anything, between, cases } from "../kernel/arbitraries";
import { prepareRates } from "../kernel/rate-scenarios";
import { bothForms, kernelScenarios } from "./kernel-scenarios";

/** Of the test's own sums, in double precision. */
const ROUNDING = 1e-9;
/** A worst case is held as a float, so it is only this close to the count that it was learned from. */
const FLOAT_STEP = 2 ** -22;

/** As short as the build allows, roomy, or so long that a job is lost in the rounding of a time. */
const stretch = fc.oneof(
  fc.constant(1),
  between(1, 3),
  between(3, 5.5).map((power) => 10 ** power),
);

const everyShare = ({ shares }, change) =>
  shares.map((row, frame) => row.map((share, task) => change(share, task, frame)));
const hasNoLeeway = ({ policy }) => policy.delta === 0 && policy.epsilon === "off";

/** Each scenario is compiled once, and played under each load when a test first asks for it. */
function playsOf(hasRates) {
  const scenarios = kernelScenarios(12, hasRates, { share: anything, stretch, costly: hasRates });
  const overloaded = kernelScenarios(2, hasRates, { share: anything, stretch: between(0.3, 0.99) });
  const prepared = [...scenarios, ...overloaded].map((scenario, index) => {
    const forms = bothForms(scenario);
    const plays = {};
    const loads = {
      anything: () => scenario.shares,
      within: () => everyShare(scenario, (share) => Math.min(share, 1)),
      full: () => everyShare(scenario, () => 1),
      runaway: () =>
        everyShare(scenario, (share, task, frame) =>
          task === index % scenario.every.length && frame > 2 ? Infinity : Math.min(share, 1),
        ),
    };
    const under = (load) =>
      (plays[load] ??=
        load === "steadyRates" ? forms.machineCode(scenario.shares, []) : forms.machineCode(loads[load]()));
    return { scenario, plannedBoard: forms.plannedBoard, under, name: `scenario ${index}` };
  });
  return { all: prepared, fitting: prepared.slice(0, scenarios.length) };
}

for (const hasRates of [false, true]) {
  const test = suite(
    `The guarantees in machine code, with ${hasRates ? "random rates, offsets and pauses" : "one rate"}`,
  );
  const { all, fitting } = playsOf(hasRates);

  test("1. no slice crosses a release or overlaps another, even in overload", () => {
    for (const { under, name } of all) {
      const { frameSeconds, runs } = under("anything");
      const slices = runs
        .flatMap(({ job, frame, endedIn = Infinity }) =>
          job.slices.map(({ start, end }) => ({
            start: frame + start / frameSeconds,
            end: frame + end / frameSeconds,
            endedIn,
          })),
        )
        .filter(({ start, end }) => end > start)
        .sort((a, b) => a.start - b.start);
      for (const [index, { start, end, endedIn }] of slices.entries()) {
        assert.ok(
          end <= Math.min(endedIn, Math.floor(start + ROUNDING)) + 1 + ROUNDING,
          `${name}: past the deadline`,
        );
        assert.ok(start >= (slices[index - 1]?.end ?? 0) - ROUNDING, `${name}: slices overlap`);
      }
    }
    assert.ok(all.some(({ under }) => under("anything").ended.some(({ job }) => job.outcome === "killed")));
  });

  test("1. the kernel's own work ends in time for the next release", () => {
    for (const { under, name } of fitting) {
      for (const { frameSeconds, frames } of ["anything", "full", "runaway"].map(under)) {
        assert.ok(
          frames.every(({ nextIsLateBy }) => nextIsLateBy <= frameSeconds * ROUNDING),
          name,
        );
      }
    }
  });

  test("2. no job is lost while all stay within their worst cases", () => {
    for (const { scenario, under, name } of fitting) {
      // A long job may be within the worst case of its release, and not within one that is forgotten meanwhile.
      const loads = hasRates && scenario.policy.forget !== "off" ? ["full"] : ["full", "within"];
      for (const { ended } of loads.map(under))
        assert.equal(
          ended.filter(({ job }) => job.outcome !== "done"),
          [],
          name,
        );
    }
    assert.ok(fitting.some(({ scenario }) => scenario.stretch === 1));
  });

  test("3. with δ = 0, a job within its worst case is never lost, whatever the others do", () => {
    const plays = fitting
      .filter(({ scenario }) => hasNoLeeway(scenario))
      .flatMap(({ under, name }) => ["anything", "runaway"].map((load) => ({ ...under(load), name })));
    for (const { ended, name } of plays)
      assert.equal(
        ended.filter(({ job, needs, worst }) => needs <= worst && isLost(job)),
        [],
        name,
      );
    assert.ok(plays.some(({ ended }) => new Set(ended.map(({ job }) => isLost(job))).size === 2));
  });

  test("4. an overrun is learned when its job ends, and the new worst cases fit", () => {
    let learned = 0;
    for (const { scenario, under, name } of fitting.filter(
      ({ scenario }) => scenario.policy.adapt !== "none",
    )) {
      const { frameSeconds, frames, ended } = under("steadyRates");
      for (const { after } of frames) {
        const shortest = shortestFrameSeconds(
          scenario.board,
          occupiedCycles(after.worstCycles, prepareRates(scenario).request),
        );
        assert.ok(shortest <= frameSeconds * (1 + ROUNDING), `${name}: overfull`);
      }
      for (const { job, task, after } of ended.filter(
        ({ job, worst }) => job.cycles > worst * (1 + FLOAT_STEP) + 1,
      )) {
        const isLearned = after.worstCycles[task] >= job.cycles * (1 - FLOAT_STEP) - 0.5;
        assert.ok(isLearned || after.overloaded.includes(job.task), `${name}: not learned`);
        learned += Number(isLearned);
      }
    }
    assert.ok(learned > 0);
  });

  test("5. overload is named, with a frame in which the machine code then loses nothing", () => {
    for (const { scenario, plannedBoard, name } of all.slice(fitting.length)) {
      const { frameSeconds, request } = prepareRates(scenario);
      const sentence = describeMisfit(
        plannedBoard,
        frameSeconds,
        scenario.every.map(String),
        request.worstCycles,
        scenario,
      );
      const namedSeconds = Number(/fits is ([\d.]+) ms/.exec(sentence)[1]) / 1000;
      const cured = { ...scenario, stretch: (scenario.stretch * namedSeconds) / frameSeconds, changes: [] };
      const { ended } = bothForms(cured).machineCode(everyShare(scenario, () => 1));
      assert.equal(
        ended.filter(({ job }) => job.outcome !== "done"),
        [],
        name,
      );
      assert.ok(ended.length > 0);
    }
  });

  test.run();
}

const besideHandlers = suite("The guarantees in machine code, beside handlers");

besideHandlers("3. late starts and giving way cost no job of a task that runs in every frame", () => {
  const unitSeconds = (frameSeconds, request) => 0.999 * spareSeconds(frameSeconds, request, true);
  const drawn = fc.sample(handlerScenarios({ unitSeconds }), { ...cases(10), unbiased: true });
  const plays = drawn.map((scenario) => {
    // The same planning serves one rate and several.
    const play = bothForms({ ...scenario, hasRates: true }).machineCode(scenario.shares);
    const { worstCycles } = prepareRates(scenario).request;
    const isInnocent = ({ task, needs }) => scenario.every[task] === 1 && needs <= worstCycles[task];
    assert.equal(
      play.ended.filter((run) => isInnocent(run) && isLost(run.job)),
      [],
    );
    return play;
  });
  assert.ok(plays.some(({ frames }) => frames.at(-1).after.handlerSeconds > 0));
});

besideHandlers.run();
