import fc from "fast-check";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { startKernel } from "../../firmware/kernel/kernel";
import { offerPlan } from "../../firmware/kernel/replan";
import { link } from "../../firmware/kernel/setup";
import { isLost } from "../../formats/frame-log";
import { VirtualBoard } from "../../host-sim/virtual/board";
import { VirtualJobs } from "../../host-sim/virtual/jobs";
import { linkedTaskSet } from "../../toolchain/build/interpreted-bundle";
import { compileBoardCode } from "../../toolchain/build/links";
import { anything, cases, cyclesFor, prepare, scenarios } from "./arbitraries";
import { workloadOf } from "./support";

const test = suite("The specialised kernel");
const FRAMES = 150;

/** The build rounds the numbers of its tables. The source is given the same ones. */
function roundTables(value) {
  if (value instanceof Float32Array) value.set(value.map((number) => Number(number.toPrecision(6))));
  else if (typeof value === "object") Object.values(value).forEach(roundTables);
}

/** Everything that the board saw. `start` starts a kernel, and returns its `offerPlan`. */
function observe({ board, policy }, workload, otherPlan, start) {
  const hal = new VirtualBoard(board);
  const jobs = new VirtualJobs(hal, workload);
  const offer = start(hal, jobs);
  const frames = Array.from({ length: FRAMES }, (_, frame) => {
    const account = jobs.openFrame(frame);
    if (policy.replan === "on" && frame === 20) offer(otherPlan);
    hal.wake();
    return { jobs: account, joules: hal.takeJoules() };
  });
  return { frames, sent: hal.sent };
}

test("it decides exactly as the source does, and sends the same bytes", async () => {
  const seen = { lost: 0, resumed: 0 };
  // Most of the code is in the ways to resume.
  const fixed = { overrun: fc.constantFrom("suspend", "suspend", "suspend", "kill") };
  const needs = fc.array(anything, { minLength: 101, maxLength: 101 });
  const property = fc.asyncProperty(
    scenarios({ fixed, row: () => fc.constant([]) }),
    needs,
    async (scenario, shares) => {
      const { policy, worstCycles } = scenario;
      const { taskSet, otherPlan } = prepare(scenario);
      const links = {
        policy,
        taskSet: linkedTaskSet({ ...taskSet, sendsRecords: true, about: "about", aboutEveryFrames: 7 }),
      };
      roundTables(links.taskSet);
      const forwarders = { hal: "test/kernel/forwarding/hal.ts", jobs: "test/kernel/forwarding/jobs.ts" };
      const code = await compileBoardCode("test/kernel/forwarding/main.ts", { ...links, ...forwarders });

      // Calm stretches give forgetting and the fading headroom their turn.
      const shareOf = (frame, task) =>
        Math.min(shares[(frame * 6 + task) % shares.length], frame % 50 < 25 ? 0.7 : Infinity);
      const workload = workloadOf(
        Array.from({ length: FRAMES }, (_, frame) =>
          worstCycles.map((cycles, task) => cyclesFor(shareOf(frame, task), cycles)),
        ),
      );
      const specialised = observe(scenario, workload, otherPlan, (hal, jobs) => {
        const host = {};
        new Function("$hal", "$jobs", "$host", code)(hal, jobs, host);
        return host.offerPlan;
      });
      const source = observe(scenario, workload, otherPlan, (hal, jobs) => {
        link({ hal, jobs, policy, taskSet: links.taskSet });
        startKernel();
        return offerPlan;
      });
      source.frames.forEach((frame, index) =>
        assert.equal(specialised.frames[index], frame, `frame ${index}`),
      );
      assert.ok(specialised.sent === source.sent, "the records differ");
      const jobs = source.frames.flatMap((frame) => frame.jobs);
      seen.lost += jobs.filter(isLost).length;
      seen.resumed += jobs.filter((job) => job.resumes).length;
    },
  );
  await fc.assert(property, { ...cases(6), unbiased: true, endOnFailure: true, includeErrorInReport: true });
  assert.ok(seen.lost > 0 && seen.resumed > 0, JSON.stringify(seen));
});

test.run();
