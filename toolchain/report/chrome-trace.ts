/** The Chrome trace event format, which Perfetto opens. Each task is a thread, and the clock is a counter. */
import { isLost } from "../../formats/frame-log";
import { Pieces } from "../../formats/pieces";
import { lossReason } from "./reasons";
import { frameAt, jobEnd, REPORT_VERSION, rowCount, type Run, stageAt, suspensionTimes } from "./logged-run";

const pid = 1;
const FRAMES_THREAD = 1;
const FIRST_TASK_THREAD = 2;

export function* chromeTrace(run: Run): Generator<string> {
  const otherData = { format: "espruino-dvs/chrome-trace", version: REPORT_VERSION };
  yield `{"displayTimeUnit":"ms","otherData":${JSON.stringify(otherData)},"traceEvents":[\n`;
  yield JSON.stringify({ ph: "M", pid, name: "process_name", args: { name: "dvs" } });
  for (const event of events(run)) yield `,\n${JSON.stringify(event)}`;
  yield "\n]}\n";
}

function* events(run: Run): Generator<object> {
  for (const [index, name] of ["frames", ...run.tasks].entries()) {
    const tid = FRAMES_THREAD + index;
    yield { ph: "M", pid, tid, name: "thread_name", args: { name } };
    yield { ph: "M", pid, tid, name: "thread_sort_index", args: { sort_index: index } };
  }
  const numbers = run.columns.frame;
  const pieces = new Pieces();
  for (const { released, stage } of run.earlier)
    pieces.inFrame(released.frame, released.jobs, stage.frameSeconds);
  let release = 0;
  for (let row = 0; row < rowCount(run); row++) {
    const frameSeconds = stageAt(run, row).frameSeconds ?? run.longestSeconds;
    // Missing frames leave a hole. After a reboot the numbers start again, and time goes on.
    release += Math.max(0, numbers[row] - (numbers[row - 1] ?? -1) - 1) * frameSeconds;
    yield* frameEvents(run, row, release, frameSeconds, pieces);
    release += frameSeconds;
  }
}

function* frameEvents(
  run: Run,
  row: number,
  release: number,
  frameSeconds: number,
  pieces: Pieces,
): Generator<object> {
  const shown = frameAt(run, row);
  const { frame, jobs, delayedSeconds } = shown;
  // Both ends are rounded alike, or neighbours could overlap, which viewers take for nesting.
  const nanoseconds = (seconds: number): number => Math.round((release + seconds) * 1e9);
  const at = (seconds: number): number => nanoseconds(seconds) / 1e3;
  const span = (start: number, end: number): object => ({
    ph: "X",
    pid,
    ts: at(start),
    dur: (nanoseconds(end) - nanoseconds(start)) / 1e3,
  });
  yield { ...span(0, frameSeconds), tid: FRAMES_THREAD, name: "frame", args: { frame } };
  if (delayedSeconds > 0)
    yield {
      ...span(0, Math.min(delayedSeconds, frameSeconds)),
      tid: FRAMES_THREAD,
      name: "delayed",
      args: { frame, delayedSeconds },
    };
  for (const [index, job] of jobs.entries()) {
    const { task, outcome, cycles } = job;
    const tid = FIRST_TASK_THREAD + run.tasks.indexOf(task);
    for (const { start, end, hz } of job.slices) {
      yield { ...span(start, end), tid, name: task, args: { frame, hz, outcome, cycles } };
    }
    const mark = (name: string, seconds: number, reason?: string): object => ({
      ph: "i",
      s: "t",
      pid,
      tid,
      ts: at(seconds),
      name,
      args: { frame, reason },
    });
    for (const seconds of suspensionTimes(job)) yield mark("suspended", seconds);
    if (outcome === "done") continue;
    yield mark(
      outcome,
      job.slices.length > 0 ? jobEnd(job) : job.every * frameSeconds,
      isLost(job) ? lossReason(shown, index, stageAt(run, row)) : undefined,
    );
  }
  const slices = pieces.inFrame(frame, jobs, frameSeconds);
  for (const { task, releasedIn, start, end, hz } of slices) {
    if (!run.earlier.some(({ released }) => released.frame === releasedIn)) continue;
    yield {
      ...span(start, end),
      tid: FIRST_TASK_THREAD + run.tasks.indexOf(task),
      name: task,
      args: { frame: releasedIn, hz },
    };
  }
  const clock = (seconds: number, hz: number): object => ({
    ph: "C",
    pid,
    ts: at(seconds),
    name: "job speed",
    args: { MHz: hz / 1e6 },
  });
  for (const [index, { start, end, hz }] of slices.entries()) {
    yield clock(start, hz);
    if (slices[index + 1]?.start !== end) yield clock(end, 0);
  }
}
