/** Does the kernel last? 100,000 frames on the emulated Pico, with overruns, throws, suspensions and adaptations. */
import { type Frame, isLost } from "../formats/frame-log";
import { complaints, told, decode, edgeTimes, inMs, jitterSeconds, NO_BOARD } from "../harness/measures";
import { HELPERS, buildSource } from "../harness/apps";
import { hasBoard, runOnBoard } from "../harness/board";

const FRAMES = 100_000;
const FRAME_SECONDS = 0.02;
const BOOT_SECONDS = 2.5;
const PROBES = 10;

/** Its jobs are mostly empty, since the emulator takes its time over busy ones. */
const APP = `${HELPERS}
let lastRanIn = -1;
const pin = B3.toggle.bind(B3);
export default defineApp({ board: "pico", frameMs: ${FRAME_SECONDS * 1000}, baud: 115200, forget: 400, tasks: [
  { name: "pin", wcec: 40_000, run() { pin(); } },
  { name: "hangs", wcec: 40_000, run(frame) {
    if (frame % 125 == 60) frame % 250 == 60 ? hang() : work(frame % 7);
  } },
  { name: "waits", wcec: 40_000, run(frame) {
    if (frame % 500 == 10) while (lastRanIn < frame) work(1);
  } },
  { name: "throws", wcec: 150_000, run(frame) {
    lastRanIn = frame;
    if (frame % 337 == 5) throw "soak";
  } },
] });`;

export async function measure(): Promise<string[]> {
  if (!hasBoard) return NO_BOARD;
  const build = await buildSource(APP);
  const seconds = BOOT_SECONDS + FRAMES * FRAME_SECONDS;
  // Without a collection, so that it takes a fraction of a frame and garbage would show too.
  const probe = 'print("use",process.memory(false).usage)\n';
  const typed = Array.from({ length: PROBES }, (_, nth): [number, string] => [
    ((nth + 0.5) * seconds) / PROBES,
    probe,
  ]);
  const { output, report, edges } = runOnBoard(build.code, seconds, { watchPins: true, typed });
  const { frames, printed, summary } = decode(output, build);

  const jobs = frames.flatMap((frame) => frame.jobs);
  const lastEnd = jobs.reduce((latest, job) => Math.max(latest, job.slices.at(-1)?.end ?? 0), 0);
  const times = edgeTimes(edges, "B3");
  const offsets = times.map((time, frame) => time - frame * FRAME_SECONDS);
  const median = (values: number[]): number => values.sort((a, b) => a - b)[values.length >> 1];
  const driftSeconds = median(offsets.slice(-1000)) - median(offsets.slice(0, 1000));
  return [
    `${summary.frames} frames, ${summary.skippedFrames} skipped, ${summary.missingFrames} only counted: ${summary.lost} jobs lost, ` +
      `${summary.failed} threw, ${jobs.filter((job) => job.resumes).length} resumed, ${frames.filter((frame) => frame.limits).length - 1} adaptations`,
    `Jobs lost within their worst case: ${victims(frames)}. The latest job ended at ${inMs(lastEnd)} of ${inMs(FRAME_SECONDS)}`,
    `The first task's pin: ${times.length} edges, jitter ${inMs(jitterSeconds(times, FRAME_SECONDS))}, drift ${inMs(driftSeconds)}`,
    `Variable blocks in use: ${told(printed, "use").join(", ")}`,
    `Garbled bytes: ${report.garbledBytes}; faults: ${report.waitStateFaults + report.overclockFaults}; ` +
      `complaints of the firmware: ${complaints(printed).length}`,
  ];
}

function victims(frames: Frame[]): number {
  let worstCycles: number[] = [];
  return frames.flatMap(({ jobs, limits }) => {
    worstCycles = limits?.worstCycles ?? worstCycles;
    return jobs.filter((job, task) => isLost(job) && job.cycles < worstCycles[task]);
  }).length;
}
