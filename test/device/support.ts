import * as assert from "uvu/assert";
import { isFrame } from "../../formats/frame-log";
import { Decoder } from "../../formats/wire/decoder";
import { runOnRig } from "../support/board";

/** For an app's source: a plain loop of some 20,000 cycles a turn, and one that never ends. */
export const HELPERS = `
let total = 0;
function work(turns: number) { for (let i = 0; i < turns; i++) total = (total + i) % 1000; }
function hang() { for (;;) { if (total < 0) { total = 0; } total++; } }
`;

/** From power-up to the first frame, at most. */
export const BOOT_SECONDS = 2.6;

export function decode(output, build) {
  const lines = [];
  const printed = [];
  const decoder = new Decoder({
    source: "log",
    onLine: (line) => lines.push(line),
    onOutput: (line) => printed.push(line),
    placeOf: (stack) => build.placeOf(stack),
  });
  decoder.push(output);
  const events = lines.filter((line) => "event" in line);
  return { frames: lines.filter(isFrame), events, printed, damaged: decoder.scanner.damagedRecords };
}

/** Runs a build for at least `frameCount` frames, and checks all that must hold of any run. */
export function runSoundly(build, frameCount, options = []) {
  const { output, report } = runOnRig(
    build.code,
    BOOT_SECONDS + (frameCount + 2) * build.frameSeconds,
    options,
  );
  assert.equal([report.garbledBytes, report.waitStateFaults, report.overclockFaults], [0, 0, 0]);
  const run = decode(output, build);
  assertSound(run, build, frameCount);
  return { ...run, report };
}

/** No frame is missing, no job is past the deadline, and the firmware has complained of nothing. */
export function assertSound({ frames, printed, damaged }, build, frameCount) {
  assert.equal(
    printed.filter((line) => /uncaught|error|warning|memory/i.test(line)),
    [],
  );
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
