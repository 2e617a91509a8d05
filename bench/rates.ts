/** A control loop, a filter and a long redraw, under the scheduler and under `setInterval`. */
import { hasBoard } from "../test/support/board";
import {
  buildSource,
  decode,
  edgeTimes,
  inMs,
  jitterSeconds,
  modelledCurrent,
  NO_BOARD,
  rounded,
} from "./rig";

const MEASURED_SECONDS = 16;
/** About 150 ms at 84 MHz. */
const CHECKSUM =
  "function checksum(seed){var sum=seed;for(var i=0;i<560;i++)sum=(sum*31+i)%10007;return sum}";
const FAST = "digitalWrite(B3,~frame&1)";
const MEDIUM = "digitalWrite(B4,~(frame/5)&1);for(var i=0;i<5;i++)level+=i";
const LONG = 'print("sum",checksum(frame))';

export const checksumInNode = new Function(`return ${CHECKSUM}`)() as (seed: number) => number;

export function threeRates(settings: string): string {
  return `var level = 0; ${CHECKSUM.replace("seed", "seed: number")}
    export default defineApp({ board: "pico", frameMs: 20, ${settings} tasks: [
      { name: "fast", wcec: 50_000, run(frame) { ${FAST} } },
      { name: "medium", every: 5, wcec: 200_000, run(frame) { ${MEDIUM} } },
      { name: "long", every: 40, wcec: 15e6, run(frame) { ${LONG} } },
    ] });`;
}

function withSetInterval(): string {
  const interval = (frames: number, body: string): string =>
    `var n${frames}=0;setInterval(function(){var frame=${frames}*n${frames}++;${body}},${20 * frames});`;
  return `var level=0;${CHECKSUM};${interval(1, FAST)}${interval(5, MEDIUM)}${interval(40, LONG)}`;
}

export async function measure(): Promise<string[]> {
  if (!hasBoard) return NO_BOARD;
  const programs = { setInterval: withSetInterval(), Scheduled: (await buildSource(threeRates(""))).code };
  return Object.entries(programs).map(([name, code]) => {
    const { perSecond, run } = modelledCurrent(code, MEASURED_SECONDS, { watchPins: true });
    const { printed, summary, frames } = decode(run.output);
    const times = edgeTimes(run.edges, "B3").filter((seconds) => seconds > 3);
    const sums = printed.filter((line) => line.startsWith("sum "));
    const right = sums.filter((line, job) => line === `sum ${checksumInNode(40 * job)}`);
    const lost = frames.length > 0 ? `; ${summary.lost} of ${summary.jobs} jobs lost` : "";
    return (
      `${name}: the 50 Hz task's jitter is ${inMs(jitterSeconds(times, 0.02))}; ${rounded(perSecond)} mA; ` +
      `${right.length} of ${sums.length} long jobs give Node's answer${lost}`
    );
  });
}
