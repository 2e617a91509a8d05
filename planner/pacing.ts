/** What the host works out for `firmware/kernel/pace.ts`: how much spare time each speed needs in order to pay. */
import { NEVER, type Pacing } from "../firmware/kernel/task-set";
import { type Board, topPoint } from "../hal/description";
import { idleRule } from "../formats/energy";
import type { PlanRequest } from ".";
import { overheadsOf } from "./timing";

/** The board knows only a mean. Jobs are taken to lie around it log-normally: here, ten equally likely ones. */
const JOB_SPREAD = 0.35;
const JOB_SHARES = [-1.64, -1.04, -0.67, -0.39, -0.13, 0.13, 0.39, 0.67, 1.04, 1.64].map((deviations) =>
  Math.exp(JOB_SPREAD * deviations),
);
const SEARCH_STEPS = 200;
/** So much lag that a speed's step is over before the frame starts. */
const NEVER_PAYS = NEVER;

export function pacingOf(request: PlanRequest, meanCycles: number[], frameCycles: number): Pacing {
  const { board, frameSeconds, policy, recordSeconds = 0, guessed = false } = request;
  const lags = lagsOf(board, restingWatts(request, frameCycles), Math.max(1, ...meanCycles));
  const wanted = policy.boost === "on" && policy.pace === "on" && policy.adapt !== "none";
  const { slowCloseSeconds } = overheadsOf(board, meanCycles.length);
  return {
    paces: wanted && lags.some((lag) => lag < NEVER_PAYS),
    // With several rates, no one plan suits every frame.
    guessed: guessed || request.rates !== undefined,
    meanCycles,
    paceLag: Float32Array.from(lags),
    paceEndSeconds: frameSeconds - Math.max(slowCloseSeconds, recordSeconds),
  };
}

/** What the board would draw in the time that a slower speed takes up. */
export function restingWatts({ board, frameSeconds, policy }: PlanRequest, frameCycles: number): number {
  const idle = idleRule(board, policy.deepSleep === "on");
  const stops = frameSeconds - frameCycles / topPoint(board).hz > idle.stopSlackSeconds;
  return stops && board.stop ? board.stop.watts : board.points[idle.idleSpeed].idleWatts;
}

/** For each speed below the top, the least spare time for each cycle with which it beats all faster ones. */
function lagsOf(board: Board, idleWatts: number, jobCycles: number): number[] {
  const { costs, points } = board;
  const top = points.length - 1;
  const cycleJoules = points.map(({ hz, watts }) => (watts - idleWatts) / hz);
  const lostSeconds = points.map(({ hz }) => 1 / hz - 1 / points[top].hz);
  const boostJoules = (costs.switchJoules + costs.dispatchCycles * cycleJoules[top]) / jobCycles;

  // Of a job that starts at `speed`, and is boosted when it has used up its spare time.
  const expectedJoules = (speed: number, spareSeconds: number): number =>
    JOB_SHARES.reduce((sum, share) => {
      const slow = speed === top ? share : Math.min(share, spareSeconds / lostSeconds[speed]);
      return (
        sum + slow * cycleJoules[speed] + (slow < share ? boostJoules + (share - slow) * cycleJoules[top] : 0)
      );
    }, 0);

  return points.slice(0, top).map((_, speed) => {
    for (let step = 1; step <= SEARCH_STEPS; step++) {
      const spareSeconds = (2 * lostSeconds[speed] * step) / SEARCH_STEPS;
      const joules = expectedJoules(speed, spareSeconds) * (1 + 1e-9);
      const beats = (_: unknown, other: number): boolean =>
        other <= speed || joules < expectedJoules(other, spareSeconds);
      if (points.every(beats)) return spareSeconds;
    }
    return NEVER_PAYS;
  });
}
