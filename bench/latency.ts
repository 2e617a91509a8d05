/** How long the kernel takes to stop a job, on the emulated Pico. */
import { pico } from "../hal/boards/espruino";
import { runOnRig } from "../test/support/board";
import { overheadsOf } from "../planner/timing";
import { buildSource, framesOf, rounded } from "./rig";

const TOP_HZ = 84e6;

/** `next` prints how many cycles ago the endless task last turned. */
function app(overrun: string): string {
  return `const counter = peek32.bind(null, 0xe0001004);
    let last = 0;
    export default defineApp({ board: "pico", frameMs: 400, overrun: "${overrun}", adapt: "none", minHz: ${TOP_HZ}, tasks: [
      { name: "endless", run() { for (;;) last = counter(); }, wcec: 1e6 },
      { name: "next", run() { gap = (counter() - last) >>> 0; }, wcec: 1e6 },
      { name: "tell", run() { print("gap", gap); }, wcec: 1e6 },
    ] });
    let gap = 0;`;
}

function spread(seconds: number[]): string {
  const ms = seconds.map((each) => each * 1000).sort((a, b) => a - b);
  return `median ${rounded(ms[ms.length >> 1])} ms, worst of ${ms.length} ${rounded(ms.at(-1)!)} ms`;
}

export async function measure(): Promise<string[]> {
  if (!process.env.DVS_RIG) return ["Skipped, since DVS_RIG is not set"];
  const lines = [];
  for (const overrun of ["kill", "suspend"]) {
    const { output } = runOnRig((await buildSource(app(overrun))).code, 20);
    const gaps = [...output.matchAll(/gap (\d+)\r/g)].map((match) => Number(match[1]) / TOP_HZ);
    const frames = framesOf(output).slice(0, gaps.length);
    const timeoutAt = frames[0].limits!.dangerZones[1] - overheadsOf(pico, 3).checkpointSeconds;
    // The gap is read before its job ends, so this errs on the late side.
    const lastTurns = frames.map(({ jobs }, frame) => jobs[1].slices[0].end - gaps[frame] - timeoutAt);
    const putAway = frames.map(({ jobs }) => jobs[0].slices[0].end - timeoutAt);
    lines.push(
      `${overrun}, from a time-out to a plain loop's last turn, at 84 MHz: ${spread(lastTurns)} (target: at most 2 ms)`,
      `${overrun}, until the kernel has the job put away: ${spread(putAway)}`,
    );
  }
  return lines;
}
