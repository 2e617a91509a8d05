/** A control loop, a filter and a long redraw, under the scheduler and under `setInterval`. */
import { hasBoard } from "../harness/board";
import { buildSource, pinnedTo } from "../harness/apps";
import {
  decode,
  edgeTimes,
  inMs,
  jitterSeconds,
  modelledCurrent,
  NO_BOARD,
  rounded,
} from "../harness/measures";
import { checksumInNode, chunkedByHand, threeRates, withSetInterval } from "../harness/three-rates";

const MEASURED_SECONDS = 16;
const PERIOD_SECONDS = 0.02;
const LATE_SECONDS = 0.002;
/** The firmware now and then sleeps through a timer, until any other interrupt comes. */
const KEEP_WAKING = "setTimeout(function(){analogWrite(B5,0.5,{freq:250,forceSoft:true})},2600)";

export async function measure(): Promise<string[]> {
  if (!hasBoard) return NO_BOARD;
  const programs = {
    "Three intervals": withSetInterval(),
    "Chunked by hand": chunkedByHand(),
    "Chunked, and pinned to 42 MHz": chunkedByHand() + pinnedTo(42),
    "Chunked, pinned, and woken every 2 ms": `${chunkedByHand()}${pinnedTo(42)};${KEEP_WAKING}`,
    Scheduled: (await buildSource(threeRates(""))).code,
    "Scheduled and compiled": (await buildSource(threeRates('compile: "exact",'))).code,
  };
  return Object.entries(programs).map(([name, code]) => {
    const { perSecond, run } = modelledCurrent(code, MEASURED_SECONDS, { watchPins: true });
    const { printed, summary, frames } = decode(run.output);
    const times = edgeTimes(run.edges, "B3").filter((seconds) => seconds > 3);
    const offsets = times.map((seconds, index) => seconds - index * PERIOD_SECONDS);
    const lateFrom = Math.min(...offsets) + LATE_SECONDS;
    const onTime = offsets.filter((seconds) => seconds < lateFrom);
    const settled = offsets.filter((seconds, at) => seconds < lateFrom && offsets[at - 1] < lateFrom);
    const sums = printed.filter((line) => line.startsWith("sum "));
    const right = sums.filter((line, job) => line === `sum ${checksumInNode(40 * job)}`);
    const lost = frames.length > 0 ? `; ${summary.lost} of ${summary.jobs} jobs lost` : "";
    return (
      `${name}: the 50 Hz task's jitter is ${inMs(jitterSeconds(times, PERIOD_SECONDS))}; ` +
      `${times.length - onTime.length} of ${times.length} periods are over ${inMs(LATE_SECONDS)} late; away from those, ` +
      `the jitter is ${inMs(jitterSeconds(settled, 0))}; ${rounded(perSecond)} mA; ` +
      `${right.length} of ${sums.length} long jobs give Node's answer${lost}`
    );
  });
}
