/** Does the kernel last? 2,000 frames on the emulated Pico, with overruns, throws, suspensions and adaptations. */
import { type Frame, isLost } from "../formats/frame-log";
import { BOOT_SECONDS, decode, HELPERS } from "../test/device/support";
import { runOnRig } from "../test/support/board";
import { buildSource } from "./rig";

const FRAMES = 2000;
const FRAME_SECONDS = 0.2;

const APP = `${HELPERS}
let lastRanIn = -1;
export default defineApp({ board: "pico", frameMs: ${FRAME_SECONDS * 1000}, overrun: "suspend", delta: 0, forget: 40, tasks: [
  { name: "hangs", wcec: 300_000, run(frame) {
    if (frame % 100 == 1) console.log("at " + frame + " " + getTime());
    if (frame % 125 == 60) hang();
  } },
  { name: "waits", wcec: 300_000, run(frame) { if (frame % 125 == 10) while (lastRanIn < frame) work(1); } },
  { name: "throws", wcec: 300_000, run(frame) {
    lastRanIn = frame;
    // A long job now and then keeps up its worst case, which is the slack that "waits" is resumed in.
    if (frame % 125 == 5) work(300);
    if (frame % 37 == 5) throw new Error("soak " + frame);
  } },
] });`;

/** Between frames: reports memory and timer slots, and keeps moving the cycle counter to just before its wrap. */
const PROBES = `
setInterval(function(){console.log("use "+process.memory().usage+" "+require("timer").list().length)},10000);
var soakPokes=0,soakWraps=0;
setInterval(function(){
  if(soakPokes++&&peek32(0xe0001004)>>>31==0)soakWraps++;
  poke32(0xe0001004,-(soakPokes*77777%1500000));
  if(soakPokes%20==0)console.log("wraps "+soakWraps);
},1730);`;

export async function measure(): Promise<string[]> {
  if (!process.env.DVS_RIG) return ["Soak: skipped, since DVS_RIG is not set"];
  const build = await buildSource(APP);
  const { output, report } = runOnRig(build.code + PROBES, BOOT_SECONDS + (FRAMES + 2) * FRAME_SECONDS);
  const { frames, printed } = decode(output, build) as { frames: Frame[]; printed: string[] };
  const probed = (name: string): number[][] =>
    printed.filter((line) => line.startsWith(`${name} `)).map((line) => line.split(" ").slice(1).map(Number));

  const jobs = frames.flatMap((frame) => frame.jobs);
  const count = <Each>(items: Each[], test: (each: Each) => unknown): number => items.filter(test).length;
  const lastEnd = Math.max(...jobs.flatMap((job) => job.slices.map((slice) => slice.end)));
  const range = (values: number[]): string => `${Math.min(...values)} to ${Math.max(...values)}`;
  const use = probed("use");
  const blocks = use.map(([usage]) => usage);
  const origins = probed("at")
    .filter(([frame]) => frame < FRAMES)
    .map(([frame, seconds]) => {
      const start = frames.find((each) => each.frame === frame)!.jobs[0].slices[0].start;
      return seconds - start - frame * FRAME_SECONDS;
    });
  const starts = frames.flatMap((frame) => frame.jobs[0].slices[0]?.start ?? FRAME_SECONDS);
  return [
    `${frames.length} frames, ${frames[frames.length - 1].frame + 1 - frames.length} missing or skipped: ` +
      `${count(jobs, isLost)} jobs lost, ${count(jobs, (job) => job.outcome === "failed")} threw, ` +
      `${count(jobs, (job) => job.resumes)} resumed, ${count(frames, (frame) => frame.limits) - 1} adaptations`,
    `Jobs lost within their worst case: ${victims(frames)} (target: 0)`,
    `The latest job ended at ${inMs(lastEnd)} of ${inMs(FRAME_SECONDS)}; the latest frame began at ${inMs(Math.max(...starts))}`,
    `Drift of the releases: at most ${inMs(Math.max(...origins) - Math.min(...origins))}, across ${probed("wraps").at(-1)![0]} wraps of the cycle counter`,
    `Variable blocks: ${range(blocks.slice(0, blocks.length / 2))} in the first half, ${range(blocks.slice(blocks.length / 2))} in the second`,
    `Timers in use between frames: ${range(use.map(([, timers]) => timers))} of 16`,
    `Garbled bytes: ${report.garbledBytes}; faults: ${report.waitStateFaults + report.overclockFaults}; ` +
      `complaints of the firmware: ${count(printed, (line) => /uncaught|error|warning/i.test(line))}`,
  ];
}

function victims(frames: Frame[]): number {
  let worstCycles: number[] = [];
  return frames.flatMap(({ jobs, limits }) => {
    worstCycles = limits?.worstCycles ?? worstCycles;
    return jobs.filter((job, task) => isLost(job) && job.cycles < worstCycles[task]);
  }).length;
}

function inMs(seconds: number): string {
  return `${(seconds * 1000).toFixed(1)} ms`;
}
