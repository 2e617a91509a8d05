/** The programs that show a board's overheads, and the costs that follow from what they send. */
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Board, type Costs, topPoint } from "../../../hal/description";
import { type Frame, isFrame, type Limits, type LogLine } from "../../../formats/frame-log";
import { type Build, buildApp } from "../../build/build";
import { compileBoardCode, halLinks } from "../../build/links";
import { boardFileText } from "../../../formats/board-file";

/** The tasks do nothing for this many frames. Then `spin` never ends, and has to be stopped in every frame. */
const CALM_FRAMES = 12;
export const MEASURED_FRAMES = 20;
const SPIN = 2;
/** A figure is the worst that was seen, and this much more. */
const MARGIN = 1.1;
const DWT_CYCCNT = 0xe0001004;

export function switchProgram(board: Board): Promise<string> {
  const links = halLinks({ board, holdOnUsb: true, watchdogSeconds: 0 }, { prints: false, deepSleep: false });
  return compileBoardCode("hal/conformance/switch-main.ts", links);
}

/** Undefined until the program has said. 0 if it could not switch. */
export function switchSecondsIn(output: string): number | undefined {
  const microseconds = /switch (\d+) us/.exec(output)?.[1];
  return microseconds === undefined ? undefined : Number(microseconds) / 1e6;
}

export async function measuringBuild(board: Board): Promise<Build> {
  const folder = mkdtempSync(join(tmpdir(), "dvs-doctor-"));
  try {
    writeFileSync(join(folder, "board.json"), boardFileText(board));
    writeFileSync(join(folder, "app.ts"), measuringApp(board));
    return await buildApp(join(folder, "app.ts"));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** No record shows when a frame is closed, but a timer that the last task sets runs right after that. */
function measuringApp(board: Board): string {
  const [read, elapsed] = countsCycles(board)
    ? [`peek32(${DWT_CYCCNT})`, `(peek32(${DWT_CYCCNT}) - ended) >>> 0`]
    : ["getTime()", "getTime() - ended"];
  return `import { defineApp } from "espruino-dvs";
    let turns = 0, ended = 0, endedFrame = 0;
    function empty() {}
    function spin(frame: number) { while (frame >= ${CALM_FRAMES}) turns++; }
    function closed() { const took = ${elapsed}; console.log("closed " + endedFrame + " " + took); }
    function last(frame: number) {
      if (frame >= ${CALM_FRAMES}) return;
      endedFrame = frame;
      setTimeout(closed, 0);
      ended = ${read};
    }
    export default defineApp({
      board: "./board.json",
      frameMs: 600,
      tasks: [empty, empty, spin, last].map((run, task) => ({ name: "t" + task, run, wcec: 5e5 })),
    });`;
}

function countsCycles(board: Board): boolean {
  return board.device?.driver === "stm32f4";
}

export interface Observations {
  lines: LogLine[];
  output: string[];
  switchSeconds: number;
}

/** What the frames did not show is left out. The kernel allows for a slow core by itself, so that is taken out. */
export function costsFrom(board: Board, { lines, output, switchSeconds }: Observations): Partial<Costs> {
  const frames = lines.filter(isFrame);
  const calm = frames.filter(
    ({ frame, jobs }) => frame < CALM_FRAMES && jobs.every(({ slices }) => slices.length === 1),
  );
  const slowness = Math.max(1, ...lines.map((line) => ("factor" in line ? line.factor : 1)));
  const bound = (samples: number[]): number | undefined =>
    samples.length > 0 ? roundedUp((MARGIN * Math.max(1, ...samples)) / slowness) : undefined;

  const { costs, points } = board;
  const measuredSwitch = switchSeconds > 0 ? bound([switchSeconds * 1e6])! / 1e6 : undefined;
  const joulesPerSecond =
    costs.switchSeconds > 0 ? costs.switchJoules / costs.switchSeconds : points[0].watts;
  const measured: Partial<Costs> = {
    switchSeconds: measuredSwitch,
    switchJoules: measuredSwitch && roundedUp(measuredSwitch * joulesPerSecond),
    dispatchCycles: bound(calm.flatMap(dispatchCycles)),
    checkpointCycles: bound(checkpointCycles(frames, board, slowness)),
    // The first frame is released at top speed, and so may begin with a switch.
    releaseCycles: bound(calm.filter(({ frame }) => frame > 0).map(releaseCycles)),
    closeCycles: bound(calm.flatMap((frame) => closeCycles(frame, output, board))),
  };
  return Object.fromEntries(Object.entries(measured).filter(([, figure]) => figure !== undefined));
}

/** From the start of an empty job to that of the next, where no switch lies between them. */
function dispatchCycles({ jobs }: Frame): number[] {
  return jobs.slice(0, SPIN).flatMap(({ slices: [slice] }, task) => {
    const [next] = jobs[task + 1].slices;
    return next.hz === slice.hz ? [(next.start - slice.start) * slice.hz] : [];
  });
}

function releaseCycles({ jobs }: Frame): number {
  const [{ start, hz }] = jobs[0].slices;
  return start * hz;
}

function closeCycles({ frame, jobs }: Frame, output: string[], board: Board): number[] {
  const took = Number(output.find((line) => line.startsWith(`closed ${frame} `))?.split(" ")[2]);
  return took > 0 ? [countsCycles(board) ? took : took * jobs[SPIN + 1].slices[0].hz] : [];
}

/** From the time-out of `spin` to the start of the next job, less a dispatch as the same frame shows it. */
function checkpointCycles(frames: Frame[], board: Board, slowness: number): number[] {
  const topHz = topPoint(board).hz;
  let limits: Limits | undefined;
  return frames.flatMap(({ frame, jobs, limits: newLimits }) => {
    limits = newLimits ?? limits;
    const [first, second, , next] = jobs.map(({ slices }) => slices.at(0));
    if (frame < CALM_FRAMES || !limits || !first || second?.hz !== first.hz || next?.hz !== topHz) return [];
    const timeout = limits.dangerZones[SPIN + 1] - (board.costs.checkpointCycles * slowness) / topHz;
    return [(next.start - timeout) * topHz - (second.start - first.end) * first.hz];
  });
}

/** To two digits. */
function roundedUp(value: number): number {
  if (value === 0) return 0;
  const unit = 10 ** (Math.floor(Math.log10(value)) - 1);
  return Number((Math.ceil(value / unit - 1e-9) * unit).toPrecision(2));
}
