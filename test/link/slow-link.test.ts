/** The real kernel's records through a link that takes only some, against what the virtual board saw. */
import fc from "fast-check";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { isLost } from "../../formats/frame-log";
import { aboutText } from "../../formats/wire/about";
import { Simulation } from "../../host-sim/virtual/simulation";
import { makeTaskSet } from "../../planner";
import { anything, holds } from "../kernel/arbitraries";
import { playRates, rateScenarios, slowestPlan } from "../kernel/rate-scenarios";
import { aboutOf, decode, simulatedBoard } from "./captures";

const test = suite("A link that cannot carry every frame");

/** `takes(nth)` says whether the link has room for that record. The last frames' always arrive. */
function logged(scenario, takes) {
  const played = playRates(scenario, (request, workload) => {
    const { board, frameSeconds, policy, rates } = request;
    const about = aboutText({ build: "b", board, frameSeconds, policy, tasks: workload.tasks, ...rates });
    const planned = makeTaskSet(request, { worstCycles: request.worstCycles, ...slowestPlan(request) });
    const taskSet = { ...planned, sendsRecords: true, about, aboutEveryFrames: 20 };
    const simulation = new Simulation(board, taskSet, policy, workload);
    let nth = 0;
    simulation.board.hasRoom = () => takes(nth++);
    return simulation;
  });
  return { ...played, ...decode(played.simulation.board.sent) };
}

test("with several rates, the log lists each job whole, in the frame that released it", () => {
  holds(rateScenarios({ share: anything }), 120, ["spanned", "idle", "rate"], (scenario, saw) => {
    const { ended, frames, events, frameSeconds } = logged(scenario, () => true);
    // A frame with more slices than a record holds is only counted.
    if (events.some(({ event }) => event === "gap")) return;
    assert.equal(
      frames.map(({ frame }) => frame),
      frames.map((_, index) => index),
    );
    const brief = ({ task, outcome, resumes }) => [task, outcome, resumes];
    assert.equal(
      frames.flatMap(({ frame, jobs }) => jobs.map((job) => [frame, ...brief(job)])),
      ended.map(({ frame, job }) => [frame, ...brief(job)]),
    );
    const jobs = frames.flatMap((frame) => frame.jobs);
    ended.forEach(({ job }, index) => {
      assert.ok(Math.abs(job.cycles - jobs[index].cycles) <= job.slices.length);
      // The kernel reads the time after it has put a slice away.
      const lateSeconds = (jobs[index].slices.at(-1)?.end ?? 0) - (job.slices.at(-1)?.end ?? 0);
      assert.ok(lateSeconds > -1e-5 && lateSeconds < frameSeconds / 4, `${lateSeconds} s`);
    });
    saw(
      "spanned",
      jobs.some((job) => job.slices.at(-1)?.start > frameSeconds),
    );
    saw(
      "idle",
      frames.some((frame) => frame.jobs.length === 0),
    );
    saw(
      "rate",
      events.some(({ event }) => event === "rate"),
    );
  });
});

test("each task's totals are exact, whichever records are left out", () => {
  const room = fc.array(fc.boolean(), { minLength: 23, maxLength: 23 });
  holds(
    fc.tuple(rateScenarios({ share: anything }), room),
    150,
    ["gap", "loss in a gap"],
    ([scenario, room], saw) => {
      const { ended, frames, events, summary } = logged(scenario, (nth) => room[nth % room.length]);
      const lastHeard = frames.at(-1)?.frame ?? -1;
      assert.is(summary.frames, lastHeard + 1);
      summary.tasks.forEach(({ jobs, lost }, task) => {
        const known = ended.filter((run) => run.task === task && run.endedIn <= lastHeard);
        assert.equal([jobs, lost], [known.length, known.filter(({ job }) => isLost(job)).length]);
      });
      assert.equal(
        events.filter(({ event, damaged }) => event === "reboot" || damaged),
        [],
      );
      saw("gap", summary.missingFrames);
      saw(
        "loss in a gap",
        events.some(({ lost }) => lost),
      );
    },
  );
});

test("frames with a loss or a lesson go first, and the energy of the others is accounted for", () => {
  const needs = (frame, task) => (task === 0 && frame === 17 ? 1e9 : task === 1 && frame >= 33 ? 3e6 : 1e6);
  const [all, few] = [1, 10].map((oneIn) => {
    const simulation = simulatedBoard(aboutOf(), 51, needs);
    for (let frame = 0; frame <= 50; frame++) {
      simulation.board.hasRoom = (urgent) => urgent || frame % oneIn === 0;
      simulation.runFrame();
    }
    return decode(simulation.board.sent);
  });
  assert.equal(
    few.frames.map(({ frame }) => frame),
    [0, 10, 17, 20, 30, 33, 40, 50],
  );
  assert.equal([few.summary.jobs, few.summary.lost], [102, 1]);
  assert.ok(Math.abs(few.summary.energyJ / all.summary.energyJ - 1) < 0.02);
});

test.run();
