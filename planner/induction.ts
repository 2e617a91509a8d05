/**
 * Backward induction over a job's start time. For the last task first, and for each point of a grid of
 * start times, it finds the speed with the least expected energy from there to the end of the frame.
 * The grid decides only what is cheap. What is safe, the kernel decides from the exact bound.
 */
import { NEVER, type Overheads, type Plan } from "../firmware/kernel/task-set";
import { type Board, topPoint } from "../hal/description";
import { type IdleRule, slackJoules, speedAfterSlack } from "../formats/energy";
import type { Distribution } from "./distribution";

export interface Problem {
  board: Board;
  frameSeconds: number;
  overheads: Overheads;
  idle: IdleRule;
  /** How long a frame's record is on the wire. With less slack than this, the board stays at top speed. */
  recordSeconds: number;
  tasks: PlannedTask[];
}

export interface PlannedTask {
  distribution: Distribution;
  worstCycles: number;
  dangerZone: number;
  leastSpeed: number;
  /** The kernel's `boostLimit`, if there is boost. */
  boostLimit: number | undefined;
}

/** The grid is as fine as this many evaluations of a job allow, within these sizes. */
const EVALUATIONS = 3e6;
const GRID_POINTS = { least: 256, most: 4096 };
/** A function gets a new step only if that saves more than this share of the energy, over all tasks. */
const STEP_WORTH = 0.003;
/** How far ahead to look at most, on a grid how much coarser, and what share of a frame's energy is no change. */
const HORIZON = { frames: 24, coarseness: 8, settled: 0.001 };

/** Expected joules from a time to the end of the frame, for each present speed. */
class Outlook {
  readonly joules: Float64Array[];
  readonly cellSeconds: number;

  constructor(
    spanSeconds: number,
    readonly points: number,
    speeds: number,
  ) {
    this.cellSeconds = spanSeconds / (points - 1);
    this.joules = Array.from({ length: speeds }, () => new Float64Array(points));
  }

  at(speed: number, seconds: number): number {
    const position = Math.min(seconds / this.cellSeconds, this.points - 1.000001);
    const cell = Math.floor(position);
    const joules = this.joules[speed];
    return joules[cell] + (joules[cell + 1] - joules[cell]) * (position - cell);
  }
}

export function solve(problem: Problem): Plan {
  const { costs, points } = problem.board;
  const switchesAreFree = costs.switchJoules === 0 && costs.switchSeconds === 0;
  return induce(problem, switchesAreFree ? points.map(() => 0) : worthOfEndSpeeds(problem), 1).plan;
}

/**
 * What later frames cost more, for each speed that this one may end at. A switch can pay for itself over many
 * frames, so this looks one frame further in each round, on a coarse grid, until that changes nothing.
 */
function worthOfEndSpeeds(problem: Problem): number[] {
  let extraJoules = problem.board.points.map(() => 0);
  for (let round = 0, settled = false; round < HORIZON.frames && !settled; round++) {
    const { startJoules } = induce(problem, extraJoules, HORIZON.coarseness);
    const least = Math.min(...startJoules);
    settled = startJoules.every(
      (joules, speed) => Math.abs(joules - least - extraJoules[speed]) < least * HORIZON.settled,
    );
    extraJoules = startJoules.map((joules) => joules - least);
  }
  return extraJoules;
}

function induce(
  problem: Problem,
  nextFrameJoules: number[],
  coarseness: number,
): { plan: Plan; startJoules: number[] } {
  const { board, tasks } = problem;
  const speeds = board.points.length;
  const bins = tasks.reduce((count, task) => count + task.distribution.cycles.length, 0);
  const finest = Math.max(GRID_POINTS.least, Math.min(GRID_POINTS.most, EVALUATIONS / (2 * speeds * bins)));
  const points = Math.floor(finest / coarseness);
  const functions: number[][][] = [];
  let later = closingOutlook(problem, nextFrameJoules, GRID_POINTS.most / coarseness);
  for (let task = tasks.length - 1; task >= 0; task--) {
    const outlook = new Outlook(
      Math.max(tasks[task].dangerZone, problem.frameSeconds * 1e-6),
      points,
      speeds,
    );
    functions[task] = chooseSteps(problem, tasks[task], later, outlook);
    later = outlook;
  }
  const startJoules = board.points.map((point, speed) =>
    later.at(speed, board.costs.releaseCycles / point.hz),
  );
  return {
    plan: { worstCycles: tasks.map((task) => task.worstCycles), ...packSteps(functions.flat()) },
    startJoules,
  };
}

/** After the last job: the work between frames, then sleep. */
function closingOutlook(problem: Problem, nextFrameJoules: number[], points: number): Outlook {
  const { board, idle, frameSeconds, overheads, recordSeconds } = problem;
  const top = board.points.length - 1;
  const outlook = new Outlook(frameSeconds, points, board.points.length);
  outlook.joules.forEach((joules, lastSpeed) => {
    for (let cell = 0; cell < outlook.points; cell++) {
      const secondsLeft = frameSeconds - cell * outlook.cellSeconds;
      const closeSeconds = board.costs.closeCycles / board.points[lastSpeed].hz;
      const hurries =
        secondsLeft + 1e-12 < Math.max(overheads.slowCloseSeconds, closeSeconds + recordSeconds);
      const speed = hurries ? top : lastSpeed;
      const busySeconds = board.costs.closeCycles / board.points[speed].hz;
      const slackSeconds = secondsLeft - busySeconds;
      const rule = hurries && recordSeconds > 0 ? { ...idle, idleSpeed: top } : idle;
      // Below top speed, Stop mode has to wait until the record has left.
      const waitsForRecord = speed < top && slackSeconds > rule.stopSlackSeconds;
      joules[cell] =
        (waitsForRecord ? recordSeconds * board.points[speed].watts : 0) +
        (speed === lastSpeed ? 0 : board.costs.switchJoules) +
        busySeconds * board.points[speed].watts +
        slackJoules(board, rule, speed, slackSeconds) +
        nextFrameJoules[speedAfterSlack(rule, speed, slackSeconds)];
    }
  });
  return outlook;
}

/** Fills in `outlook`, and returns the task's step function for each present speed. */
function chooseSteps(problem: Problem, task: PlannedTask, later: Outlook, outlook: Outlook): number[][] {
  const { costs, points } = problem.board;
  const speeds = points.map((_, speed) => speed);
  const functions: number[][] = speeds.map(() => []);
  const tolerance = 1 + STEP_WORTH / problem.tasks.length;
  for (let cell = 0; cell < outlook.points; cell++) {
    const start = cell * outlook.cellSeconds;
    const slowestSafe = Math.max(task.leastSpeed, slowestSafeSpeed(problem, task, start));
    const cost = (speed: number, switchSeconds: number): number =>
      speed < slowestSafe ? Infinity : expectedJoules(problem, task, later, start, speed, switchSeconds);
    const staying = speeds.map((speed) => cost(speed, 0));
    const switching =
      costs.switchSeconds > 0 ? speeds.map((speed) => cost(speed, costs.switchSeconds)) : staying;
    for (const present of speeds) {
      const joulesAt = (speed: number): number =>
        speed === present ? staying[speed] : switching[speed] + costs.switchJoules;
      // On a tie the faster speed wins, since it leaves more margin.
      let best = speeds.length - 1;
      for (let speed = best - 1; speed >= slowestSafe; speed--) {
        if (joulesAt(speed) < joulesAt(best) * (1 - 1e-12)) best = speed;
      }
      const steps = functions[present];
      // The kernel raises a step's speed where it is unsafe, so a step may run on past that point.
      const continued = Math.max(slowestSafe, steps[steps.length - 1]);
      const continues = cell > 0 && joulesAt(continued) <= joulesAt(best) * tolerance;
      if (cell > 0 && !continues) steps[steps.length - 2] = start;
      if (!continues) steps.push(NEVER, best);
      outlook.joules[present][cell] = joulesAt(continues ? continued : best);
    }
  }
  return functions;
}

/** What `firmware/kernel/speed.ts` will allow. */
function slowestSafeSpeed(
  { board, overheads, frameSeconds }: Problem,
  task: PlannedTask,
  start: number,
): number {
  const top = board.points.length - 1;
  if (task.boostLimit !== undefined) return start < task.boostLimit ? 0 : top;
  const spareSeconds = task.dangerZone - start - 2 * overheads.lagSeconds + frameSeconds * 1e-14;
  const allowedSeconds = spareSeconds + task.worstCycles / board.points[top].hz;
  const speed = board.points.findIndex((point) => task.worstCycles / point.hz <= allowedSeconds);
  return speed < 0 ? top : speed;
}

function expectedJoules(
  { board, overheads }: Problem,
  task: PlannedTask,
  later: Outlook,
  start: number,
  speed: number,
  switchSeconds: number,
): number {
  const { costs } = board;
  const { hz, watts } = board.points[speed];
  const top = topPoint(board);
  const runsFrom = start + switchSeconds;
  const boostAt =
    task.boostLimit === undefined || hz === top.hz
      ? Infinity
      : start + overheads.dispatchSeconds + (task.boostLimit - start) / (1 - hz / top.hz);
  const cyclesBeforeBoost = (boostAt - runsFrom) * hz;
  const { cycles, probability } = task.distribution;
  let expected = 0;
  for (let bin = 0; bin < cycles.length; bin++) {
    const work = cycles[bin] + costs.dispatchCycles;
    if (work <= cyclesBeforeBoost * (1 + 1e-12)) {
      expected += probability[bin] * ((work / hz) * watts + later.at(speed, runsFrom + work / hz));
      continue;
    }
    const topSeconds = (work - cyclesBeforeBoost + costs.dispatchCycles) / top.hz;
    const joules = (boostAt - runsFrom) * watts + costs.switchJoules + topSeconds * top.watts;
    expected +=
      probability[bin] *
      (joules + later.at(board.points.length - 1, boostAt + costs.switchSeconds + topSeconds));
  }
  return expected;
}

/** Lays the functions end to end. Equal ones, as most are, are stored once. */
function packSteps(functions: number[][]): Pick<Plan, "firstStep" | "steps"> {
  const steps: number[] = [];
  const stored = new Map<string, number>();
  const firstStep = functions.map((pairs) => {
    const key = pairs.join();
    if (!stored.has(key)) stored.set(key, steps.push(...pairs) - pairs.length);
    return stored.get(key)!;
  });
  return { firstStep, steps };
}
