/** Other people's callbacks as tasks on the emulated Pico, interpreted and compiled. PROGRAMS names checkouts, with spaces between. */
import { join } from "node:path";
import { hasBoard, runOnBoard } from "../../harness/board";
import { folderWith } from "../../harness/files";
import { complaints, decode, NO_BOARD, rounded } from "../../harness/measures";
import { type Build, buildApp } from "../../toolchain/build/build";
import { type Callback, callbacksIn } from "./programs";
import { needsWatch, WATCH, WATCH_NAMES } from "./watch";

const FRAME_MS = 500;
/** The first job pays for what is done once. */
const [FIRST_JOB, JOBS] = [1, 4];
const SECONDS = 6.5;

interface Outcome {
  /** Of a job, less an empty job's. */
  cycles: number;
  /** A checksum of the watch's screen, after the last job. */
  screen: string;
}

async function buildCallback({ source, modules }: Callback, compile: string): Promise<Build> {
  const [surroundings, names] = needsWatch(source) ? [WATCH, WATCH_NAMES] : ["", ""];
  const app = `import { defineApp } from "espruino-dvs"; ${names}\n${source}
    export default defineApp({ board: "pico", frameMs: ${FRAME_MS}, baud: 921600, minHz: 84e6, tasks: [
      { name: "job", run: theJob, compile: "${compile}", wcec: 3e7 },
      { name: "empty", run() {}, wcec: 1e4 },
      { name: "show", run(frame) { if (frame === ${JOBS - 1} && global.theScreen) print("screen", E.CRC32(global.theScreen.buffer)); }, wcec: 3e6 }] });`;
  const build = await buildApp(join(folderWith({ ...modules, "app.js": app }), "app.js"));
  return { ...build, code: `E.srand(1);${surroundings}${build.code}` };
}

/** A text says why it does not run. */
async function runCallback(callback: Callback, compile: string): Promise<Outcome | string> {
  try {
    const build = await buildCallback(callback, compile);
    const { frames, events, printed } = decode(runOnBoard(build.code, SECONDS).output, build);
    const measured = frames.slice(FIRST_JOB, JOBS).map(({ jobs }) => jobs);
    const [complaint] = [
      ...complaints(printed),
      ...events.flatMap((each) => ("message" in each ? each.message : [])),
    ];
    if (complaint || measured.length < JOBS - FIRST_JOB || measured.some(([job]) => job.outcome !== "done"))
      return complaint ?? "its jobs do not end";
    return {
      cycles: measured.reduce((sum, [job, empty]) => sum + job.cycles - empty.cycles, 0) / measured.length,
      screen: printed.find((line) => line.startsWith("screen ")) ?? "",
    };
  } catch (error) {
    return (error as Error).message.split("\n")[0];
  }
}

/** Those that cannot run on a Pico at all, for want of a radio, a font or a sensor, are only counted. */
export async function measure(): Promise<string[]> {
  const { PROGRAMS } = process.env;
  if (!hasBoard) return NO_BOARD;
  if (!PROGRAMS) return ["Skipped, since PROGRAMS names no checkout of EspruinoDocs or BangleApps"];
  const callbacks = PROGRAMS.split(" ").flatMap(callbacksIn);
  const lines = [];
  const gains = [];
  for (const callback of callbacks) {
    const interpreted = await runCallback(callback, "off");
    if (typeof interpreted === "string") continue;
    const compiled = await runCallback(callback, "exact");
    const gain = typeof compiled === "string" ? 0 : interpreted.cycles / compiled.cycles;
    const outcome =
      typeof compiled === "string"
        ? `FAILS: ${compiled}`
        : `${rounded(compiled.cycles)} compiled, ${rounded(gain)} times as fast${compiled.screen === interpreted.screen ? "" : ", with ANOTHER SCREEN"}`;
    lines.push(`${callback.name}: ${rounded(interpreted.cycles)} cycles interpreted, ${outcome}`);
    gains.push(gain);
  }
  gains.sort((a, b) => a - b);
  const median = (gains[(gains.length - 1) >> 1] + gains[gains.length >> 1]) / 2;
  return [
    ...lines,
    gains.length > 0
      ? `${gains.length} of ${callbacks.length} programs run. The median is ${rounded(median)} times as fast, and the least ${rounded(gains[0])}`
      : `None of ${callbacks.length} programs runs`,
  ];
}
