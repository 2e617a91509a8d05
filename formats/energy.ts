/** The energy model. Every figure that we give is time in a state, times the description's power for it. */
import { type Board, topPoint } from "../hal/description";

/** What the native kernel takes of most frames, beside its dispatches. */
const USUAL_FRAME_CYCLES = 26_250;

/** Its stated costs are for a frame with every chore in it. Most frames take this share of them. */
export function usualCostShare({ costs }: Board): number {
  return Math.min(1, USUAL_FRAME_CYCLES / (costs.releaseCycles + costs.closeCycles));
}

/** Entering and leaving Stop mode count as running. Until the firmware stops again, the board sleeps. */
export function idleJoules(board: Board, speed: number, seconds: number, deep: boolean): number {
  const point = board.points[speed];
  if (!deep || !board.stop) return seconds * point.idleWatts;
  const awakeSeconds = Math.min(seconds, board.stop.enterSeconds + board.stop.wakeSeconds);
  const sleepSeconds = Math.min(seconds - awakeSeconds, board.stop.refusedSeconds ?? 0);
  const stopSeconds = seconds - awakeSeconds - sleepSeconds;
  return awakeSeconds * point.watts + sleepSeconds * leastIdleWatts(board) + stopSeconds * board.stop.watts;
}

function leastIdleWatts({ points }: Board): number {
  return Math.min(...points.map(({ idleWatts }) => idleWatts));
}

/** How long the board must stay in Stop mode to save what entering and leaving cost. 0 if it never can. */
export function leastStaySeconds(board: Board): number {
  const { stop } = board;
  const idleWatts = leastIdleWatts(board);
  if (!stop || stop.watts >= idleWatts) return 0;
  // The kernel stops from whatever speed it is at, so this has to pay from the dearest.
  return (
    ((stop.enterSeconds + stop.wakeSeconds) * (topPoint(board).watts - idleWatts)) / (idleWatts - stop.watts)
  );
}

/** How a board spends the slack at the end of a frame. These are the fields of a `TaskSet`. */
export interface IdleRule {
  idleSpeed: number;
  idleSlackSeconds: number;
  stopSlackSeconds: number;
}

const NEVER_SECONDS = 1e9;

/** Each deeper state is used from the slack at which it starts to pay. */
export function idleRule(board: Board, deepSleep: boolean): IdleRule {
  const { points, costs, stop } = board;
  const idleSpeed = points.reduce(
    (best, point, speed) => (point.idleWatts < points[best].idleWatts ? speed : best),
    0,
  );
  const idle = points[idleSpeed];
  const savedWatts = topPoint(board).idleWatts - idle.idleWatts;
  // The switch has to pay for itself there and back again. And the kernel counts the slack from before its
  // closing work, for which it may switch to top speed: the release must not be late for all that.
  const idleSlackSeconds =
    savedWatts > 0
      ? 2 * costs.switchSeconds +
        Math.max((2 * costs.switchJoules) / savedWatts, costs.closeCycles / topPoint(board).hz)
      : NEVER_SECONDS;
  const stopSlackSeconds =
    deepSleep && stop && stop.watts < idle.idleWatts
      ? stop.enterSeconds + stop.wakeSeconds + (stop.refusedSeconds ?? 0) + leastStaySeconds(board)
      : NEVER_SECONDS;
  return { idleSpeed, idleSlackSeconds, stopSlackSeconds };
}

/** The speed that a board sleeps and wakes at. */
export function speedAfterSlack(rule: IdleRule, speed: number, seconds: number): number {
  return seconds > rule.idleSlackSeconds && seconds <= rule.stopSlackSeconds ? rule.idleSpeed : speed;
}

/** From the end of a frame's work at `speed` until the next release, as the kernel spends it. */
export function slackJoules(board: Board, rule: IdleRule, speed: number, seconds: number): number {
  const deep = seconds > rule.stopSlackSeconds;
  if (speedAfterSlack(rule, speed, seconds) === speed) {
    return idleJoules(board, speed, Math.max(0, seconds), deep);
  }
  return (
    board.costs.switchJoules + idleJoules(board, rule.idleSpeed, seconds - board.costs.switchSeconds, deep)
  );
}

/** A frame of `jobs` jobs and `cycles` in all, run at top speed and followed by the cheapest idle state. */
export function raceJoules(
  board: Board,
  rule: IdleRule,
  frameSeconds: number,
  jobs: number,
  cycles: number,
): number {
  const { costs, points } = board;
  const top = topPoint(board);
  const overheadCycles = costs.releaseCycles + jobs * costs.dispatchCycles + costs.closeCycles;
  const busySeconds = Math.min(frameSeconds, (cycles + overheadCycles) / top.hz);
  const slackSeconds = frameSeconds - busySeconds;
  const backToTopJoules =
    speedAfterSlack(rule, points.length - 1, slackSeconds) !== points.length - 1 ? costs.switchJoules : 0;
  return (
    busySeconds * top.watts + slackJoules(board, rule, points.length - 1, slackSeconds) + backToTopJoules
  );
}
