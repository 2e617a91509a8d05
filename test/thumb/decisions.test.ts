/** The kernel in machine code beside its source, on the same jobs. */
import fc from "fast-check";
import { suite } from "uvu";
import * as assert from "uvu/assert";
import { isLost } from "../../formats/frame-log";
import { between } from "../kernel/arbitraries";
import { bothForms, kernelScenarios } from "./kernel-scenarios";

const test = suite("The kernel in machine code decides as its source does");
/** Shares of the frame. Dividing by the gap between two close speeds can make much of a float's last bit. */
const TOLERANCE = 1e-4;
const NUDGES = [1e-6, -1e-6, 1e-5, -1e-5];

const within = between(0.01, 0.99);
const share = fc.oneof(within, within, within, between(1.01, 1.3), between(1.01, 4), fc.constant(Infinity));

/** The first frame in which two plays differ by more than rounding, or Infinity. */
function firstDifference(one, other) {
  const isClose = (a, b) => Math.abs(a - b) <= TOLERANCE * one.frameSeconds;
  const slicesOf = ({ job }) => job.slices.filter(({ start, end }) => !isClose(start, end));
  const differing = one.runs.find((run, index) => {
    const twin = other.runs[index];
    if (twin?.task !== run.task || twin.frame !== run.frame || isLost(twin.job) !== isLost(run.job))
      return true;
    const [ours, theirs] = [run, twin].map(slicesOf);
    const isAlike = ({ start, end, hz }, at) =>
      hz === theirs[at].hz && isClose(start, theirs[at].start) && isClose(end, theirs[at].end);
    return ours.length !== theirs.length || !ours.every(isAlike);
  });
  return differing?.frame ?? (one.runs.length === other.runs.length ? Infinity : one.frames.length);
}

/** The letter of each record, and of a frame's also its number and its running totals. */
function recordsOf({ simulation }) {
  return simulation.board.sent.match(/(?<=~\d)(F.{10}|[A-Z])/g);
}

for (const hasRates of [false, true]) {
  test(hasRates ? "with random rates, offsets and pauses" : "with random policies and task sets", () => {
    const scenarios = kernelScenarios(8, hasRates, { share, stretch: between(1.01, 4), costly: hasRates });
    const agreed = [];
    for (const [index, scenario] of scenarios.entries()) {
      const forms = bothForms(scenario);
      const [source, machineCode] = [forms.source, forms.machineCode].map((play) => play(scenario.shares));
      const frame = firstDifference(source, machineCode);
      if (frame === Infinity) {
        assert.equal(machineCode.refusals, source.refusals, `scenario ${index}`);
        agreed.push({ source, sameRecords: String(recordsOf(machineCode)) === String(recordsOf(source)) });
        continue;
      }
      // A tie is where the source itself decides otherwise, in a frame that is longer or shorter by a hair.
      const nudged = (nudge) =>
        bothForms({ ...scenario, stretch: scenario.stretch * (1 + nudge) }).source(scenario.shares);
      assert.ok(
        NUDGES.some((nudge) => firstDifference(source, nudged(nudge)) <= frame),
        `scenario ${index} differs in frame ${frame}`,
      );
    }
    // A tie may also move a status record by a frame, without changing any job.
    assert.ok(
      agreed.filter(({ sameRecords }) => sameRecords).length >= 0.75 * scenarios.length,
      "too many ties",
    );
    const jobs = agreed.flatMap(({ source }) => source.runs.map(({ job }) => job));
    assert.ok(
      jobs.some(isLost) &&
        jobs.some((job) => job.resumes) &&
        jobs.some((job) => job.slices.length > 1 + (job.resumes ?? 0)),
    );
  });
}

test.run();
