import { type Board, topPoint } from "../../../hal/description";
import { frameCount, type Workload } from "../../../formats/workload";

interface Level {
  hz: number;
  watts: number;
}

/**
 * The least energy in which any schedule could finish every job: each frame's work is known beforehand,
 * speeds mix freely, and the kernel costs nothing. A frame with more work than fits runs at top speed throughout.
 */
export function floorJoules(
  board: Board,
  frameSeconds: number,
  workload: Workload,
  deepSleep: boolean,
): number {
  const hull = lowerHull([{ hz: 0, watts: restingWatts(board, deepSleep) }, ...board.points]);
  let joules = 0;
  for (const cycles of evenestLoad(workload)) {
    const meanHz = Math.min(cycles / frameSeconds, topPoint(board).hz);
    const above = hull.findIndex((level, index) => index > 0 && level.hz >= meanHz);
    joules += frameSeconds * wattsBetween(hull[above - 1], hull[above], meanHz);
  }
  return joules;
}

/** Each frame's cycles. The slower tasks' work fills up the emptiest frames, whenever it is due, so this stays a bound. */
function evenestLoad(workload: Workload): Float64Array {
  const frames = frameCount(workload);
  const load = new Float64Array(frames);
  let loose = 0;
  workload.cycles.forEach((column, task) => {
    const every = workload.every?.[task] ?? 1;
    // A job that is due after the last frame need not run.
    for (let frame = 0; frame + every <= frames; frame++) {
      if (every === 1) load[frame] += column[frame];
      else loose += column[frame];
    }
  });
  if (loose === 0) return load;
  load.sort();
  let filled = 0;
  do loose += load[filled++];
  while (filled < frames && loose / filled > load[filled]);
  return load.fill(loose / filled, 0, filled);
}

/** The cheapest way to pass time. On some descriptions that is a clock switch, or even running. */
function restingWatts({ points, costs, stop }: Board, deepSleep: boolean): number {
  return Math.min(
    ...points.flatMap((point) => [point.idleWatts, point.watts]),
    deepSleep && stop ? stop.watts : Infinity,
    points.length > 1 && costs.switchSeconds > 0 ? costs.switchJoules / costs.switchSeconds : Infinity,
  );
}

/** Leaves out each level that a mix of two others beats. */
function lowerHull(levels: Level[]): Level[] {
  const hull: Level[] = [];
  for (const level of levels) {
    while (hull.length > 1) {
      const [before, last] = hull.slice(-2);
      if (last.watts < wattsBetween(before, level, last.hz)) break;
      hull.pop();
    }
    hull.push(level);
  }
  return hull;
}

function wattsBetween(slow: Level, fast: Level, hz: number): number {
  return slow.watts + ((fast.watts - slow.watts) * (hz - slow.hz)) / (fast.hz - slow.hz);
}
