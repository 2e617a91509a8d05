/** An app that shows a kernel's overheads, and the costs that follow from what it sends. */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { boardFileText } from "../../../formats/board-file";
import { type Frame, isFrame, type Limits, type LogLine } from "../../../formats/frame-log";
import { Decoder } from "../../../formats/wire/decoder";
import { type Board, type Costs, capabilitiesOf, topPoint } from "../../../hal/description";
import { DWT_CYCLES } from "../../../hal/ports/cortex-m/registers";
import { DISPATCHES_PER_TASK, overheadsOf } from "../../../planner/timing";
import { type Build, buildApp } from "../../build/build";

/**
 * The tasks do nothing for so many frames, in which the kernel also reviews its plan and repeats who it is.
 * Then `spin` runs until it sees the stop flag. It has no checkpoints, for which each build allows by itself.
 */
const CALM_FRAMES = 20;
const MEASURED_FRAMES = 26;
const TASK_COUNT = 4;
const SPIN = 2;
const FRAME_MS = { native: 260, interpreted: 600 };
/** A figure is the worst that was seen, and this much more. */
const MARGIN = 1.1;
const WAIT_FOR_STOP = "function waitForStop(){while(!$F);}";
const CLOSES = "closes ";

export async function measuringBuild(board: Board): Promise<Build> {
  const folder = mkdtempSync(join(tmpdir(), "dvs-doctor-"));
  try {
    writeFileSync(join(folder, "board.json"), boardFileText(board));
    writeFileSync(join(folder, "app.ts"), measuringApp(board));
    const build = await buildApp(join(folder, "app.ts"));
    return { ...build, code: build.code + WAIT_FOR_STOP };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/**
 * No record shows when a frame is closed, but an event that the last task emits is handled right after that.
 * A second one shows what the event itself takes.
 */
function measuringApp(board: Board): string {
  const { kernel, countsCycles } = capabilitiesOf(board);
  const [read, elapsed] = countsCycles
    ? [`peek32(${DWT_CYCLES})`, `(peek32(${DWT_CYCLES}) - ended) >>> 0`]
    : ["getTime()", "(getTime() - ended) * 1e6"];
  return `import { defineApp } from "espruino-dvs";
    const bell: any = {}, closes = new Uint32Array(${MEASURED_FRAMES});
    let took = 0, ended = 0, endedFrame = 0;
    function empty() {}
    // A kernel has more to do for each job if any task has a checkpoint.
    function looping(frame: number) { while (frame < 0) frame++; }
    function spin(frame: number) { if (frame >= ${CALM_FRAMES} && frame < ${MEASURED_FRAMES}) (global as any).waitForStop(); }
    function last(frame: number) {
      endedFrame = frame;
      bell.emit("closed");
      ended = ${read};
    }
    bell.on("closed", () => {
      took = ${elapsed};
      bell.emit("echo");
      ended = ${read};
    });
    bell.on("echo", () => {
      const eventTook = ${elapsed};
      if (endedFrame < ${MEASURED_FRAMES}) closes[endedFrame] = took - eventTook;
      else if (endedFrame === ${MEASURED_FRAMES}) console.log("${CLOSES}" + closes.join(" "));
    });
    export default defineApp({
      board: "./board.json",
      frameMs: ${FRAME_MS[kernel]},
      tasks: [empty, looping, spin, last].map((run, task) => ({ name: "t" + task, run, wcec: 5e5 })),
    });`;
}

export interface Observations {
  lines: LogLine[];
  output: string[];
}

export function observationsIn(text: string): Observations {
  const heard: Observations = { lines: [], output: [] };
  new Decoder({
    source: "log",
    onLine: (line) => heard.lines.push(line),
    onOutput: (line) => heard.output.push(line),
  }).push(text);
  return heard;
}

export function isMeasured({ output }: Observations): boolean {
  return output.some((line) => line.startsWith(CLOSES));
}

/**
 * Each cost is what the kernel must reserve beyond the others, as `planner/timing.ts` adds them up. What the frames
 * did not show is left out. The kernel allows for a slow core by itself, so that is taken out.
 */
export function costsFrom(
  board: Board,
  { lines, output }: Observations,
  switchSeconds?: number,
): Partial<Costs> {
  const frames = lines
    .filter(isFrame)
    .filter(({ frame, jobs }) => frame < MEASURED_FRAMES && jobs.every(({ slices }) => slices.length > 0));
  const calm = frames.filter(({ frame }) => frame < CALM_FRAMES);
  const slowness = Math.max(1, ...lines.map((line) => ("factor" in line ? line.factor : 1)));
  const bound = (samples: number[]): number | undefined =>
    samples.length > 0 ? roundedUp((MARGIN * Math.max(1, ...samples)) / slowness) : undefined;

  const dispatches = calm.flatMap(dispatchCycles);
  const dispatch = Math.max(0, ...dispatches);
  const closes =
    output
      .find((line) => line.startsWith(CLOSES))
      ?.split(" ")
      .slice(1)
      .map(Number) ?? [];
  const { costs, points } = board;
  const measuredSwitch = switchSeconds && bound([switchSeconds * 1e6])! / 1e6;
  const joulesPerSecond =
    costs.switchSeconds > 0 ? costs.switchJoules / costs.switchSeconds : points[0].watts;
  // No switch is timed over USB. There the native driver writes straight after the close, in slack that needs no reserve.
  const seesClose = capabilitiesOf(board).kernel === "interpreted" || Boolean(switchSeconds);
  const measured: Partial<Costs> = {
    switchSeconds: measuredSwitch,
    switchJoules: measuredSwitch && roundedUp(measuredSwitch * joulesPerSecond),
    dispatchCycles: bound(dispatches),
    checkpointCycles: bound(checkpointCycles(frames, board, slowness)),
    releaseCycles: bound(calm.map((frame) => releaseCycles(frame, board) - dispatch)),
    closeCycles: seesClose
      ? bound(frames.flatMap((frame) => closeCycles(frame, closes[frame.frame], board, dispatch)))
      : undefined,
  };
  return Object.fromEntries(Object.entries(measured).filter(([, figure]) => figure !== undefined));
}

/** From one job's end to the next one's start, where no switch lies between them. */
function dispatchCycles({ jobs }: Frame): number[] {
  return jobs.slice(1).flatMap(({ slices: [next] }, task) => {
    const last = jobs[task].slices.at(-1)!;
    return next.hz === last.hz ? [(next.start - last.end) * last.hz] : [];
  });
}

/** To the first job's start. */
function releaseCycles({ jobs }: Frame, board: Board): number {
  const [{ start, hz }] = jobs[0].slices;
  return start * (capabilitiesOf(board).hurriesToTop ? topPoint(board).hz : hz);
}

/** `took` is in cycles where the core counts them, and else in microseconds. */
function closeCycles({ frame, jobs }: Frame, took: number, board: Board, dispatch: number): number[] {
  const last = jobs[TASK_COUNT - 1].slices.at(-1)!;
  const cycles = capabilitiesOf(board).countsCycles ? took : (took / 1e6) * last.hz;
  const dispatches = frame < CALM_FRAMES ? DISPATCHES_PER_TASK.review : DISPATCHES_PER_TASK.learning;
  return took > 0 ? [cycles - TASK_COUNT * dispatches * dispatch] : [];
}

/** From the time-out of `spin`, which follows from its danger zone, to its end. */
function checkpointCycles(frames: Frame[], board: Board, slowness: number): number[] {
  const topHz = topPoint(board).hz;
  const dispatchSeconds = overheadsOf(board, TASK_COUNT).dispatchSeconds * slowness;
  let known: Limits | undefined;
  return frames.flatMap(({ frame, jobs, limits }) => {
    known = limits ?? known;
    const { end, hz } = jobs[SPIN].slices.at(-1)!;
    if (frame < CALM_FRAMES || !known || hz !== topHz) return [];
    const timeout = known.dangerZones[SPIN] + dispatchSeconds + known.worstCycles[SPIN] / topHz;
    return [(end - timeout) * topHz];
  });
}

/** To two digits. */
function roundedUp(value: number): number {
  if (value === 0) return 0;
  const unit = 10 ** (Math.floor(Math.log10(value)) - 1);
  return Number((Math.ceil(value / unit - 1e-9) * unit).toPrecision(2));
}
