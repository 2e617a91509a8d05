import { DEFAULT_POLICY } from "../../firmware/policy";
import { xscale } from "../../hal/boards/xscale";
import { isFrame } from "../../formats/frame-log";
import { firstFrames, simulate } from "../../toolchain/simulate/simulate";
import { workloadOf } from "../kernel/support";

/** `count` frames whose jobs take these millions of cycles. On xscale, that is milliseconds at top speed. */
export function repeated(count, ...megacycles) {
  return Array.from({ length: count }, () => megacycles.map((each) => each * 1e6));
}

/** Runs `rows` under the defaults, changed by `choices`. Returns the summary, with the frames. */
export function run({ rows, workload = workloadOf(rows), board = xscale, frameMs, train, ...choices }) {
  const frames = [];
  const policy = { ...DEFAULT_POLICY, ...choices };
  const scenario = {
    workload,
    board,
    frameSeconds: frameMs / 1000,
    policy,
    training: firstFrames(workload, train),
  };
  const { summary } = simulate(scenario, (line) => isFrame(line) && frames.push(line));
  return { ...summary, frames };
}

/** The speeds of a frame's slices in MHz, such as "400 1000 | 600". Jobs are apart by bars. */
export function speedsOf({ jobs }) {
  return jobs.map((job) => job.slices.map((slice) => slice.hz / 1e6).join(" ")).join(" | ");
}
