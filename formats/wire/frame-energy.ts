/** A frame's modelled energy, from its slices alone. */
import { capabilitiesOf } from "../../hal/description";
import { idleJoules, idleRule, slackJoules, speedAfterSlack, usualCostShare } from "../energy";
import type { Slice } from "../frame-log";
import type { About } from "./about";
import type { UnsentTotals } from "./frame-record";

export function isNative({ version, board }: About): boolean {
  return version > 1 && capabilitiesOf(board).kernel === "native";
}

/**
 * The time before a slice is the kernel's. Where the clock switches, most of it is spent at the slower speed.
 * The native kernel starts and ends a frame at top speed. Any other is taken to wake as it goes to sleep.
 */
export function frameJoules(slices: Slice[], about: About): number {
  const { board, frameSeconds, policy } = about;
  const top = board.points.length - 1;
  const native = isNative(about);
  const speedOf = (slice: Slice): number => board.points.findIndex((point) => point.hz === slice.hz);
  const last = slices.at(-1);
  const lastSpeed = last && !native ? speedOf(last) : top;
  const closeSeconds =
    ((native ? usualCostShare(board) : 1) * board.costs.closeCycles) / board.points[lastSpeed].hz;
  const slackSeconds = frameSeconds - (last?.end ?? 0) - closeSeconds;
  const rule = idleRule(board, policy.deepSleep === "on");
  let joules =
    closeSeconds * board.points[lastSpeed].watts + slackJoules(board, rule, lastSpeed, slackSeconds);
  let before = { end: 0, speed: native ? top : speedAfterSlack(rule, lastSpeed, slackSeconds) };
  for (const slice of slices) {
    const speed = speedOf(slice);
    const gapSpeed = native ? before.speed : Math.min(speed, before.speed);
    joules += Math.max(0, slice.start - before.end) * board.points[gapSpeed].watts;
    joules += (slice.end - slice.start) * board.points[speed].watts;
    before = { end: slice.end, speed };
  }
  return joules;
}

/** Each of `frames` frames in a row that have no job. */
export function idleFrameJoules(frames: number, { board, frameSeconds, policy }: About): number {
  const rule = idleRule(board, policy.deepSleep === "on");
  const seconds = frames * frameSeconds;
  return idleJoules(board, rule.idleSpeed, seconds, seconds > rule.stopSlackSeconds) / frames;
}

/** `frames` that ran with these totals are taken to have been all alike. */
export function unsentJoules(frames: number, { busySeconds }: UnsentTotals, about: About): number {
  const { points, costs } = about.board;
  const kernelCycles = costs.releaseCycles + about.tasks.length * costs.dispatchCycles;
  let end =
    ((isNative(about) ? Math.min(1, 2 * usualCostShare(about.board)) : 1) * kernelCycles) /
    points[points.length - 1].hz;
  const slices = busySeconds.flatMap((seconds, speed) =>
    seconds > 0 ? [{ start: end, end: (end += seconds / frames), hz: points[speed].hz }] : [],
  );
  return frames * frameJoules(slices, about);
}
