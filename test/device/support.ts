import * as assert from "uvu/assert";
import { buildSource, HELPERS } from "../../harness/apps";
import { complaints, decode } from "../../harness/measures";
import { runOnBoard } from "../../harness/board";

export { decode };

/** From power-up to the first frame, at most. */
export const BOOT_SECONDS = 2.6;

/** Builds an app and runs it for `seconds` from power-up. The chip must have seen nothing amiss. */
export async function runSource(source, seconds, options = {}) {
  const build = await buildSource(HELPERS + source);
  return { build, ...runBuild(build, seconds, options) };
}

export function runBuild(build, seconds, options = {}) {
  const run = runOnBoard(build.code, seconds, { watchPins: true, ...options });
  const { waitStateFaults, overclockFaults, pllStops, misuses = [] } = run.report;
  assert.equal([waitStateFaults, overclockFaults, pllStops, misuses], [0, 0, 0, []]);
  return { ...run, ...decode(run.output, build) };
}

/** Runs a build for at least `frameCount` frames, and checks all that must hold of any run. */
export function runSoundly(build, frameCount, options = {}) {
  const run = runBuild(build, BOOT_SECONDS + (frameCount + 2) * build.frameSeconds, options);
  assert.is(run.report.garbledBytes, 0);
  assertSound(run, build, frameCount);
  return run;
}

/** No frame is missing, no job is past the deadline, and the firmware has complained of nothing. */
export function assertSound({ frames, printed, damaged }, build, frameCount) {
  assert.equal(complaints(printed), []);
  assert.is(damaged, 0);
  assert.equal(
    frames.slice(0, frameCount).map((frame) => frame.frame),
    Array.from({ length: frameCount }, (_, frame) => frame),
  );
  for (const { frame, jobs } of frames) {
    const end = Math.max(...jobs.flatMap((job) => job.slices.map((slice) => slice.end)));
    assert.ok(end <= build.frameSeconds, `frame ${frame} ran until ${end} s`);
  }
}

/** A letter for each job of a task: done, killed, failed, or "-" for dropped. */
export function outcomes(frames, task) {
  return frames.map(({ jobs }) => (jobs[task].outcome === "dropped" ? "-" : jobs[task].outcome[0])).join("");
}

export function assertWithin(value, least, most, what = "") {
  assert.ok(value >= least && value <= most, `${what} ${value} is not within ${least} to ${most}`);
}

/** The clock must really have scaled, or the test would prove nothing. */
export function assertRanSlowly({ residency }, leastSeconds = 0.1) {
  const seconds = residency.reduce((sum, { hz, run }) => sum + (hz === 21e6 || hz === 42e6 ? run : 0), 0);
  assertWithin(seconds, leastSeconds, Infinity, "time below top speed:");
}
