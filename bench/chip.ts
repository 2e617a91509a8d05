/** The real firmware on our own chip: how fast it runs, and how well it agrees with the rig. */
import { FirmwareBoard } from "../host-sim/stm32f4/firmware-board";
import { type BoardRun, hasBoard, usesRig } from "../harness/board";
import { fileWith } from "../harness/files";
import { firmwareImage, runOnChip } from "../harness/own-chip";
import { runOnOtherRig } from "../harness/rig";
import { buildApp } from "../toolchain/build/build";
import { decode } from "../harness/measures";

const BUSY = `var samples = new Int16Array(50);
  for (;;) for (var i = 0, sum = 0; i < 3000; i++) {
    sum += samples[i % 50] * samples[3] + Math.sin(i);
    if (i & 3) JSON.stringify({ x: i, y: "s" + i });
  }`;
const WARM_UP_SECONDS = 2;
const BUSY_SECONDS = 5;
const ASLEEP_SECONDS = 3600;

const PLAIN: Record<string, string> = {
  arithmetic:
    "setInterval(function () { for (var i = 0, s = 0; i < 200; i++) s += Math.sqrt(i) * i; print(s); }, 400);",
  "strings and objects": `setInterval(function () { print(JSON.stringify("a,b,c".split(",").map(function (k) { return { k: k }; }))); }, 100);`,
  "Stop mode": "setDeepSleep(1); setInterval(function () { LED1.toggle(); }, 300);",
  "software PWM": "analogWrite(B3, 0.3, { forceSoft: true, freq: 100 });",
};
const APP = `import { defineApp } from "espruino-dvs";
  let total = 0;
  function work(turns: number) { for (let i = 0; i < turns; i++) total = (total + i) % 1000; }
  export default defineApp({ board: "pico", frameMs: 50, baud: 115200, tasks: [
    { name: "small", run: () => work(1), wcec: 100_000 },
    { name: "varying", run: (frame) => work(5 + 7 * (frame % 10)), wcec: 2_000_000 },
  ] });`;
const COMPARED_SECONDS = 6;

/** By the clock on the wall, and with the time of V8's compiler threads. */
function timed(board: FirmwareBoard, seconds: number): { wall: number; cpu: number; instructions: number } {
  const [start, usage, before] = [performance.now(), process.cpuUsage(), board.chip.core.instructions];
  board.run(seconds);
  const { user, system } = process.cpuUsage(usage);
  return {
    wall: (performance.now() - start) / 1000,
    cpu: (user + system) / 1e6,
    instructions: board.chip.core.instructions - before,
  };
}

function booted(code: string): FirmwareBoard {
  const board = new FirmwareBoard(firmwareImage());
  board.storeBootCode(code);
  return board;
}

function speedLines(): string[] {
  const [busy, asleep] = [booted(BUSY), booted("setDeepSleep(1); setInterval(function () {}, 600000);")];
  const [cold, warm, hour] = [
    timed(busy, WARM_UP_SECONDS),
    timed(busy, BUSY_SECONDS),
    timed(asleep, ASLEEP_SECONDS),
  ];
  const took = ({ wall, cpu }: typeof cold): string => `${wall.toFixed(2)} s (${cpu.toFixed(2)} s of CPU)`;
  return [
    `A busy core, its first ${WARM_UP_SECONDS} s: ${took(cold)}`,
    `The next ${BUSY_SECONDS} s: ${took(warm)}, ${(BUSY_SECONDS / warm.wall).toFixed(2)} of real time, ` +
      `${Math.round(warm.instructions / warm.cpu / 1e6)} million instructions a second of CPU`,
    `An hour in Stop mode: ${took(hour)}`,
  ];
}

function cyclesOf({ report }: BoardRun): number {
  return report.residency.reduce((sum, { hz, run }) => sum + hz * run, 0);
}

function jobCycles({ output }: BoardRun): number[] {
  return decode(output).frames.flatMap(({ jobs }) => jobs.map((job) => job.cycles));
}

function percent(ours: number, theirs: number): string {
  return `${(100 * (ours / theirs - 1)).toFixed(2)}%`;
}

async function agreementLines(): Promise<string[]> {
  const onBoth = (code: string): BoardRun[] =>
    [runOnChip, runOnOtherRig].map((run) => run(code, COMPARED_SECONDS));
  const lines = Object.entries(PLAIN).map(([name, code]) => {
    const [ours, theirs] = onBoth(code);
    // The end of a run may fall on either side of a byte.
    const length = Math.max(ours.output.length, theirs.output.length) - 2;
    const output =
      ours.output.slice(0, length) === theirs.output.slice(0, length) ? "the same output" : "OTHER OUTPUT";
    return `Against the rig, ${name}: ${output}, cycles ${percent(cyclesOf(ours), cyclesOf(theirs))}`;
  });
  const [ours, theirs] = onBoth((await buildApp(fileWith("app.ts", APP))).code);
  const rigJobs = jobCycles(theirs);
  const ratios = jobCycles(ours)
    .slice(0, rigJobs.length)
    .map((cycles, job) => cycles / rigJobs[job]);
  const jobs = `${ratios.length} jobs from ${percent(Math.min(...ratios), 1)} to ${percent(Math.max(...ratios), 1)}`;
  return [
    ...lines,
    `Against the rig, a scheduled app: cycles ${percent(cyclesOf(ours), cyclesOf(theirs))}; ${jobs}`,
  ];
}

export async function measure(): Promise<string[]> {
  if (!hasBoard) return ["Skipped, since ESPRUINO_FIRMWARE is not set"];
  return [
    ...speedLines(),
    ...(usesRig ? await agreementLines() : ["Agreement: skipped, since DVS_RIG is not set"]),
  ];
}
