/** What must hold of the slices in any log, whatever the app and its policy. */
import * as assert from "uvu/assert";
import { type Frame, isFrame, isHeader, type LogHeader, type LogLine } from "../formats/frame-log";

/** Each slice's place is rounded to a microsecond. A float holds a long frame's times less well. */
const ROUNDING_SECONDS = 3e-6;
const ROUNDING_SHARE = 1e-6;
/** More than any kernel takes between two jobs, and less than the turn of a timer with 16 bits. */
const LONGEST_PAUSE_SECONDS = 0.06;

export function assertPossible(lines: LogLine[]): void {
  let header: LogHeader | undefined;
  for (const line of lines) {
    if (isHeader(line)) header = line;
    else if (header && isFrame(line)) checkFrame(line, header);
  }
}

function checkFrame({ frame, jobs }: Frame, { board, tasks, frameSeconds }: LogHeader): void {
  const check = (holds: boolean, what: string): void =>
    assert.ok(holds, `in frame ${frame}, ${what}: ${holds || JSON.stringify(jobs)}`);
  const slices = jobs.flatMap((job) => job.slices.map((slice) => ({ ...slice, job })));
  // Else jobs of other frames may lie in the pauses.
  const isWhole = jobs.length === tasks.length && slices.every(({ end }) => end <= 2 * frameSeconds);
  // By their middles, since rounding can put a slice's start before that of a brief one just before it.
  slices.sort((a, b) => a.start + a.end - (b.start + b.end));
  slices.forEach(({ start, end, hz, job }, index) => {
    const before = slices[index - 1];
    const tolerance = ROUNDING_SECONDS + ROUNDING_SHARE * end;
    check(start >= 0 && end >= start, "a slice runs backwards");
    check(
      board.points.some((point) => point.hz === hz),
      "a slice has a speed that the board lacks",
    );
    if (!before) return;
    check(start >= before.end - tolerance, "two slices overlap");
    const mayPause = !isWhole || job.resumes || before.job.outcome !== "done";
    check(!!mayPause || start - before.end < LONGEST_PAUSE_SECONDS, "time is missing between two slices");
  });
  for (const job of jobs) {
    const cycles = job.slices.reduce((sum, { start, end, hz }) => sum + (end - start) * hz, 0);
    const tolerance = job.slices.length * ROUNDING_SECONDS * board.points.at(-1)!.hz + 1e-4 * job.cycles;
    check(cycles <= job.cycles + tolerance, `the slices of ${job.task} hold more cycles than it ran`);
  }
}
