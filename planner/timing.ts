import type { Overheads } from "../firmware/kernel/task-set";
import { type Board, capabilitiesOf, topPoint } from "../hal/description";

/**
 * What the work between frames takes for each task, counted in dispatches, as measured on the emulator:
 * a review of the headroom and the pace, and learning when every task has overrun.
 */
export const DISPATCHES_PER_TASK = { review: 1, learning: 4 };

/** Turns a board's costs, which are cycles, into the times that the kernel reserves. */
export function overheadsOf(board: Board, taskCount: number): Overheads {
  const { costs } = board;
  const topHz = topPoint(board).hz;
  const slowestHz = board.points[0].hz;
  const switchSeconds = board.points.length > 1 ? costs.switchSeconds : 0;
  const stopsAtTop = capabilitiesOf(board).hurriesToTop;
  const slowerSeconds = 1 / slowestHz - 1 / topHz;
  const lagSeconds = stopsAtTop
    ? costs.dispatchCycles * slowerSeconds + switchSeconds
    : (costs.dispatchCycles + costs.checkpointCycles) * slowerSeconds;
  const releaseSeconds = stopsAtTop
    ? costs.releaseCycles / topHz + switchSeconds
    : costs.releaseCycles / slowestHz + lagSeconds;
  const closeCycles = costs.closeCycles + taskCount * costs.dispatchCycles * DISPATCHES_PER_TASK.review;
  const learningCycles = costs.closeCycles + taskCount * costs.dispatchCycles * DISPATCHES_PER_TASK.learning;
  const hurrySeconds = closeCycles + costs.checkpointCycles > 0 ? switchSeconds : 0;
  // A board that is late from learning is still at top speed, and makes up what a slow release would take.
  const madeUpSeconds = stopsAtTop ? 0 : releaseSeconds - costs.releaseCycles / topHz;
  const closeSeconds = hurrySeconds + Math.max(closeCycles / topHz, learningCycles / topHz - madeUpSeconds);
  return {
    releaseSeconds,
    dispatchSeconds: switchSeconds + costs.dispatchCycles / topHz,
    checkpointSeconds: costs.checkpointCycles / topHz,
    lagSeconds,
    closeSeconds,
    slowCloseSeconds: Math.max(closeSeconds, hurrySeconds + closeCycles / slowestHz),
    stopsAtTop,
  };
}

/** The close of a frame with no chores: back to the interpreter, and the jobs counted for a later record. */
const BARE_CLOSE_DISPATCHES = { frame: 6.8, perTask: 0.3 };

/** The part of `closeSeconds` that learning and the records take. */
export function choreSecondsOf(board: Board, taskCount: number): number {
  const dispatches = BARE_CLOSE_DISPATCHES.frame + BARE_CLOSE_DISPATCHES.perTask * taskCount;
  const bareSeconds = (dispatches * board.costs.dispatchCycles) / topPoint(board).hz;
  return Math.max(0, overheadsOf(board, taskCount).closeSeconds - bareSeconds);
}

/** Every step of the kernel's sums in single precision errs by less than this share of the frame. */
const ROUNDING_SHARE = 2 ** -20;

/** For a kernel in machine code: costs that are greater by all that its arithmetic could get wrong. */
export function withRoundingMargin(board: Board, frameSeconds: number): Board {
  const { costs } = board;
  const cycles = Math.ceil(frameSeconds * topPoint(board).hz * ROUNDING_SHARE);
  // The kernel starts no job without time for its dispatch, so what comes before a job needs a margin too.
  const steps = ["releaseCycles", "dispatchCycles", "checkpointCycles", "closeCycles"] as const;
  const raised = Object.fromEntries(steps.map((step) => [step, costs[step] + cycles]));
  return { ...board, costs: { ...costs, ...raised } };
}

/** z_1 … z_N */
export function dangerZonesOf(board: Board, frameSeconds: number, worstCycles: readonly number[]): number[] {
  const { closeSeconds, dispatchSeconds, checkpointSeconds } = overheadsOf(board, worstCycles.length);
  const zones: number[] = [];
  let zone = frameSeconds - closeSeconds;
  for (let task = worstCycles.length - 1; task >= 0; task--) {
    zones[task] = zone -= checkpointSeconds + worstCycles[task] / topPoint(board).hz + dispatchSeconds;
  }
  return zones;
}

/** The shortest frame in which these worst cases fit. With several rates, give it what `reservedCycles` says. */
export function shortestFrameSeconds(board: Board, worstCycles: readonly number[]): number {
  return overheadsOf(board, worstCycles.length).releaseSeconds - dangerZonesOf(board, 0, worstCycles)[0];
}

/** Says by how much the worst cases overfill the frame, if they do. */
export function describeOverload(
  board: Board,
  frameSeconds: number,
  worstCycles: readonly number[],
  shortest = shortestFrameSeconds(board, worstCycles),
): string | undefined {
  if (shortest <= frameSeconds * (1 + 1e-12)) return undefined;
  return (
    `The worst cases do not fit in a frame of ${milliseconds(frameSeconds)} ms on ${board.name}, even at top speed. ` +
    `The shortest frame that fits is ${milliseconds(shortest)} ms.`
  );
}

/** Rounded up to four digits, so that a frame of the printed length does fit. */
function milliseconds(seconds: number): number {
  const unit = 10 ** (Math.floor(Math.log10(seconds * 1000)) - 3);
  return Number((Math.ceil((seconds * 1000) / unit - 1e-9) * unit).toPrecision(4));
}
