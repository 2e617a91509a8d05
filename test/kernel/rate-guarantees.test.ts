/** The five guarantees with several rates, judged from what the virtual board saw. */
import fc from "fast-check";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { isLost } from "../../formats/frame-log";
import { describeMisfit, reservedCycles } from "../../planner/rates";
import { shortestFrameSeconds } from "../../planner/timing";
import { anything, holds, within } from "./arbitraries";
import { playRates, prepareRates, rateScenarios } from "./rate-scenarios";

const test = suite("The guarantees, with several rates");
const ROUNDING = 1e-9;
const DELTA_ZERO = { delta: fc.constant(0), epsilon: fc.constant("off") };
const NO_CHANGES = fc.constant([]);
const spans = ({ job }, frameSeconds) => job.slices.some((slice) => slice.start > frameSeconds);

test("1. no slice crosses a release, no two overlap, and no job runs once it is due", () => {
  holds(
    rateScenarios({ share: anything, costly: true }),
    250,
    ["spanned", "killed long job", "empty frame"],
    (scenario, saw) => {
      const { frameSeconds, frames, runs } = playRates(scenario);
      const slices = runs
        .flatMap(({ job, frame, endedIn = Infinity }) =>
          job.slices
            .filter(({ start, end }) => end > start)
            .map(({ start, end }) => ({
              start: frame + start / frameSeconds,
              end: frame + end / frameSeconds,
              endedIn,
            })),
        )
        .sort((a, b) => a.start - b.start || a.end - b.end);
      slices.forEach(({ start, end, endedIn }, index) => {
        assert.ok(end <= Math.floor(start + ROUNDING) + 1 + ROUNDING, "crosses a release");
        assert.ok(end <= endedIn + 1 + ROUNDING, "runs when it is due");
        assert.ok(start >= (slices[index - 1]?.end ?? 0) - ROUNDING, "slices overlap");
      });
      for (const { nextIsLateBy } of frames) assert.ok(nextIsLateBy <= frameSeconds * ROUNDING, "late");
      saw(
        "spanned",
        runs.some((run) => spans(run, frameSeconds)),
      );
      saw(
        "killed long job",
        runs.some((run) => spans(run, frameSeconds) && run.after && isLost(run.job)),
      );
      saw("empty frame", new Set(slices.map(({ start }) => Math.floor(start))).size < frames.length);
    },
  );
});

test("2. no job is lost while all stay within their worst cases, whatever is paused or changed", () => {
  const fixed = { forget: fc.constant("off") };
  const share = fc.oneof(within, fc.constant(1));
  holds(
    rateScenarios({ share, fixed, costly: true }),
    300,
    ["spanned", "refused", "changed"],
    (scenario, saw) => {
      const { frameSeconds, ended, refusals, frames } = playRates(scenario);
      assert.equal(
        ended.filter(({ job }) => job.outcome !== "done"),
        [],
      );
      saw(
        "spanned",
        ended.some((run) => spans(run, frameSeconds)),
      );
      saw("refused", refusals.length);
      saw(
        "changed",
        frames.at(-1).rates.some(({ frames }, task) => frames < scenario.every[task]),
      );
    },
  );
});

test("3. with δ = 0, a job within its worst case is never lost, beside long jobs that never end", () => {
  const expected = ["beside an endless long job", "long job beside a lost one"];
  holds(
    rateScenarios({ share: anything, fixed: DELTA_ZERO, costly: true }),
    400,
    expected,
    (scenario, saw) => {
      const { frameSeconds, ended } = playRates(scenario);
      const innocent = ended.filter(({ needs, worst }) => needs <= worst);
      assert.equal(
        innocent.filter(({ job }) => isLost(job)),
        [],
      );
      const endless = ended.filter((run) => run.needs > 1e14 && spans(run, frameSeconds));
      const during = (run) => (other) => other.frame <= run.endedIn && run.frame <= other.endedIn;
      saw(
        "beside an endless long job",
        endless.some((run) => innocent.some(during(run))),
      );
      const long = innocent.filter((run) => spans(run, frameSeconds));
      saw(
        "long job beside a lost one",
        long.some((run) => ended.filter(({ job }) => isLost(job)).some(during(run))),
      );
    },
  );
});

test("4. a job's overrun is learned when it ends, and the new worst cases fit", () => {
  const fixed = { adapt: fc.constantFrom("bound", "shift") };
  holds(
    rateScenarios({ share: anything, fixed, changes: NO_CHANGES }),
    250,
    ["long job learned", "capped"],
    (scenario, saw) => {
      const { frameSeconds, ended, frames } = playRates(scenario);
      for (const { after } of frames) {
        const shortest = shortestFrameSeconds(scenario.board, reservedCycles(after.worstCycles, scenario));
        assert.ok(shortest <= frameSeconds * (1 + ROUNDING), "overfull");
      }
      for (const run of ended.filter(({ job, worst }) => job.cycles > worst + 1)) {
        const capped = run.after.overloaded.includes(run.job.task);
        assert.ok(capped || run.after.worstCycles[run.task] >= run.job.cycles - 0.5, "not learned");
        saw(capped ? "capped" : "long job learned", capped || spans(run, frameSeconds));
      }
    },
  );
});

test("5. a set that cannot fit is named, with a frame and an `every` that do", () => {
  const stretch = fc.integer({ min: 50, max: 120 }).map((percent) => percent / 100);
  const fixed = { forget: fc.constant("off") };
  holds(
    rateScenarios({ share: fc.constant(1), stretch, fixed, changes: NO_CHANGES }),
    150,
    ["frame", "every"],
    (scenario, saw) => {
      const { frameSeconds, request } = prepareRates(scenario);
      const tasks = scenario.every.map((_, task) => String(task));
      const misfit = (seconds, every) =>
        describeMisfit(scenario.board, seconds, tasks, request.worstCycles, { every });
      const sentence = misfit(frameSeconds, scenario.every);
      assert.is(sentence !== undefined, scenario.stretch < 1);
      if (!sentence) return;
      const named = Number(/fits is ([\d.]+) ms/.exec(sentence)[1]) / 1000;
      assert.equal(
        [misfit(named, scenario.every), Boolean(misfit(named * 0.998, scenario.every))],
        [undefined, true],
      );
      saw("frame", true);
      const [, task, every] = (/"(\d)" has every: (\d+)/.exec(sentence) ?? []).map(Number);
      if (!every) return;
      assert.is(misfit(frameSeconds, scenario.every.with(task, every)), undefined);
      assert.ok(misfit(frameSeconds, scenario.every.with(task, every - 1)));
      saw("every", true);
    },
  );
});

test("a rate that is refused changes nothing, and the least that the refusal names is taken", () => {
  holds(rateScenarios({ share: anything, changes: NO_CHANGES }), 150, ["refused"], (scenario, saw) => {
    const { simulation } = playRates({ ...scenario, shares: scenario.shares.slice(0, 7) });
    const task = scenario.every.indexOf(Math.max(...scenario.every));
    const before = simulation.limits();
    const least = simulation.control(task, 1);
    if (!least) return;
    assert.equal(simulation.limits(), before);
    if (least > 2) assert.is(simulation.control(task, least - 1), least);
    assert.is(simulation.control(task, least), 0);
    saw("refused", true);
  });
});

test.run();
