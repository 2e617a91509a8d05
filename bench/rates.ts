/** A control loop, a filter and a long redraw, under the scheduler and under `setInterval`. */
import { hasBoard } from "../harness/board";
import { buildSource } from "../harness/apps";
import {
  decode,
  edgeTimes,
  inMs,
  jitterSeconds,
  modelledCurrent,
  NO_BOARD,
  rounded,
} from "../harness/measures";
import { checksumInNode, threeRates, withSetInterval } from "../harness/three-rates";

const MEASURED_SECONDS = 16;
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
