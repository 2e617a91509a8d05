/** What the kernel costs, counted from outside by the emulated Pico, with empty tasks and every record being sent. */
import { hasBoard, runOnBoard } from "../harness/board";
import { buildSource } from "../harness/apps";
import {
  decode,
  edgeTimes,
  inMs,
  jitterSeconds,
  NO_BOARD,
  rounded,
  runningCycles,
} from "../harness/measures";

/** A whole number of the board's periodic chores: its reviews, and its records on who it is. */
const MEASURED_SECONDS = 15;
const FEW = 2;
const MANY = 6;

async function emptyTasks(count: number, settings: string): Promise<string> {
  const tasks = Array.from({ length: count }, (_, task) => `{ name: "task${task}", run() {}, wcec: 20_000 }`);
  return (await buildSource(`export default defineApp({ board: "pico", ${settings}, tasks: [${tasks}] });`))
    .code;
}

async function costs(frameMs: number, settings: string): Promise<string> {
  const codes = [
    await emptyTasks(FEW, `frameMs: ${frameMs}, ${settings}`),
    await emptyTasks(MANY, `frameMs: ${frameMs}, ${settings}`),
  ];
  const [low, high] = codes.map((code) => (runningCycles(code, MEASURED_SECONDS).perSecond * frameMs) / 1000);
  const perJob = (high - low) / (MANY - FEW);
  return (
    `${frameMs} ms, ${settings}: ${rounded(perJob)} cycles a job, ${rounded(low - FEW * perJob)} a frame beyond its jobs; ` +
    `with two tasks, ${blocksInUse(codes[0])} variable blocks and a bundle of ${codes[0].length.toLocaleString("en-US")} bytes`
  );
}

function blocksInUse(code: string): string {
  const { output } = runOnBoard(code, 5, { typed: [[4, 'print("blocks="+process.memory().usage+";")\n']] });
  return /blocks=(\d+);/.exec(output)![1];
}

function pinTasks(frameMs: number): string {
  const tasks = ["B3", "B4", "B5"].map(
    (pin) => `{ name: "${pin}", wcec: 32_000, run(frame) { digitalWrite(${pin}, ~frame & 1); } }`,
  );
  return `export default defineApp({ board: "pico", frameMs: ${frameMs}, tasks: [${tasks}] });`;
}

/** The frame that the build names when it refuses a shorter one, and then what that frame does on the board. */
async function shortestFrame(): Promise<string> {
  const refusal = await buildSource(pinTasks(0.1)).catch((error: Error) => error.message);
  const frameMs = Number(/fits is ([\d.]+) ms/.exec(String(refusal))![1]);
  const { output, edges } = runOnBoard((await buildSource(pinTasks(frameMs))).code, 6, { watchPins: true });
  const { summary } = decode(output);
  const jitter = jitterSeconds(edgeTimes(edges, "B3"), frameMs / 1000);
  return (
    `Shortest frame for three tasks that each set a pin: ${frameMs} ms. In ${summary.frames} of them, ` +
    `${summary.lost} jobs lost, ${summary.skippedFrames} frames skipped, jitter ${inMs(jitter)}`
  );
}

/** The load changes, and at times fills the frame, so the first task is planned at every speed in turn. */
async function jitter(): Promise<string> {
  const { code } = await buildSource(`let sum = 0;
    export default defineApp({ board: "pico", frameMs: 20, baud: 115200, forget: 20, tasks: [
      { name: "pin", wcec: 150_000, run(frame) { digitalWrite(B3, ~frame & 1); for (let i = 0; i < 5; i++) sum += i; } },
      { name: "load", wcec: 200_000, run(frame) { for (let i = [5, 30, 60, 1e9][(frame >> 6) & 3]; i > 0; i--) sum += i; } },
    ] });`);
  const { output, edges } = runOnBoard(code, 13, { watchPins: true });
  const times = edgeTimes(edges, "B3");
  const speeds = new Set(decode(output).frames.map(({ jobs }) => jobs[0].slices.at(-1)!.hz / 1e6));
  return `Jitter of the first task's pin over ${times.length} frames, its job at ${[...speeds].join(", ")} MHz: ${inMs(jitterSeconds(times, 0.02))}`;
}

export async function measure(): Promise<string[]> {
  if (!hasBoard) return NO_BOARD;
  return [
    await costs(20, "baud: 115200"),
    await costs(500, "baud: 9600"),
    await costs(500, 'kernel: "interpreted"'),
    await shortestFrame(),
    await jitter(),
  ];
}
