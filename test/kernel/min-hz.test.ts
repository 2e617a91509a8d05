import { suite } from "uvu";
import * as assert from "uvu/assert";
import { DEFAULT_POLICY } from "../../firmware/policy";
import { isLost } from "../../formats/frame-log";
import { xscale } from "../../hal/boards/xscale";
import { Simulation } from "../../host-sim/virtual/simulation";
import { makePlan, makeTaskSet } from "../../planner";
import { anything, between, exactly, holds } from "./arbitraries";
import { playRates, rateScenarios } from "./rate-scenarios";
import { workloadOf } from "./support";

const test = suite("A task's minHz");

test("no slice of its jobs is slower, under any policy and plan", () => {
  const scenarios = rateScenarios({ share: anything }).chain((scenario) =>
    exactly(scenario.every.length, between(0, scenario.board.points.at(-1).hz)).map((minHz) => ({
      ...scenario,
      traits: { minHz },
    })),
  );
  holds(scenarios, 150, ["another was slower"], (scenario, saw) => {
    const { minHz } = scenario.traits;
    const slices = playRates(scenario).runs.flatMap(({ job, task }) =>
      job.slices.map(({ hz }) => ({ hz, task })),
    );
    assert.equal(
      slices.filter(({ hz, task }) => hz < minHz[task]),
      [],
    );
    saw(
      "another was slower",
      slices.some(({ hz }) => hz < Math.max(...minHz)),
    );
  });
});

for (const guessed of [false, true]) {
  test(`${guessed ? "pacing" : "the plan"} gives the time that it saves to the task before it`, () => {
    const cycles = [8e6, 20e6];
    const request = {
      board: xscale,
      frameSeconds: 0.05,
      policy: DEFAULT_POLICY,
      samples: cycles.map((each) => [each]),
      guessed,
    };
    const firstJob = (minHz) => {
      const taskSet = makeTaskSet({ ...request, minHz });
      const { jobs } = new Simulation(xscale, taskSet, DEFAULT_POLICY, workloadOf([cycles])).runFrame();
      assert.equal(jobs.filter(isLost), []);
      return jobs[0].slices[0].hz;
    };
    assert.ok(firstJob([0, 1e9]) < firstJob([0, 0]));
    assert.not.equal(makePlan({ ...request, minHz: [0, 1e9] }), makePlan(request));
  });
}

test.run();
