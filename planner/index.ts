import { alarmShare, reserveShare, withinSpare } from "../firmware/kernel/headroom";
import { ofTask } from "../firmware/kernel/per-task";
import type { Policy } from "../firmware/policy";
import type { Plan, TaskSet } from "../firmware/kernel/task-set";
import { type Board, capabilitiesOf, topPoint } from "../hal/description";
import { idleRule } from "../formats/energy";
import { distributionOf, percentileOf, worstOf } from "./distribution";
import { solve } from "./induction";
import { pacingOf, restingWatts } from "./pacing";
import {
  leastSpeedsOf,
  occupiedCycles,
  ratesFor,
  reservedCycles,
  type TaskTraits,
  waitingChoreSeconds,
} from "./rates";
import { dangerZonesOf, overheadsOf } from "./timing";

export interface PlanRequest extends TaskTraits {
  board: Board;
  frameSeconds: number;
  policy: Policy;
  /** The cycles of some jobs of each task. */
  samples: readonly ArrayLike<number>[];
  /** By default, each task's greatest sample. */
  worstCycles?: readonly number[];
  /** How long a frame's record is on the wire, if there is one. */
  recordSeconds?: number;
  /** Some task's samples were not measured. */
  guessed?: boolean;
  /** The app has timers, watches or other code that runs between frames. */
  hasHandlers?: boolean;
}

/** A driver counts the frames and microseconds of one sleep in 32 bits. */
const MOST_IDLE_FRAMES = 1_000_000;
const LONGEST_IDLE_SECONDS = 900;

function worstCyclesOf({ worstCycles, samples }: PlanRequest): readonly number[] {
  return worstCycles ?? samples.map(worstOf);
}

function meanOf(samples: ArrayLike<number>): number {
  return Math.round(Float64Array.from(samples).reduce((sum, cycles) => sum + cycles) / samples.length);
}

/** The planner sees one frame, in which each task runs its share of a job. */
function perFrame(request: PlanRequest): PlanRequest {
  const { rates } = request;
  if (!rates) return request;
  return {
    ...request,
    samples: request.samples.map((cycles, task) => Array.from(cycles, (each) => each / rates.every[task])),
    worstCycles: reservedCycles(worstCyclesOf(request), rates, request.checkpoints),
    rates: undefined,
  };
}

function trainingOf({ samples }: PlanRequest): Pick<TaskSet, "trainedFrames" | "meanFrameCycles"> {
  return {
    trainedFrames: Math.min(...samples.map((cycles) => cycles.length)),
    meanFrameCycles: samples.reduce((sum, cycles) => sum + meanOf(cycles), 0),
  };
}

/** The step functions with the least expected energy. */
export function makePlan(request: PlanRequest): Plan {
  if (request.rates) return makePlan(perFrame(request));
  const { board, frameSeconds, policy, samples, recordSeconds = 0 } = request;
  const worstCycles = worstCyclesOf(request);
  const overheads = overheadsOf(board, samples.length);
  const zones = dangerZonesOf(board, frameSeconds, occupiedCycles(worstCycles, request));
  const { trainedFrames, meanFrameCycles } = trainingOf(request);
  const spareSeconds = Math.max(0, zones[0]);
  const reserveSeconds = spareSeconds * reserveShare(meanFrameCycles / (frameSeconds * board.points[0].hz));
  const headroomSeconds = (worstSeconds: number): number =>
    policy.headroom === "auto"
      ? withinSpare(reserveSeconds + alarmShare(trainedFrames) * worstSeconds, spareSeconds)
      : policy.headroom * worstSeconds;
  const boostLimit = (task: number): number =>
    zones[task] -
    overheads.dispatchSeconds -
    2 * overheads.lagSeconds -
    headroomSeconds(worstCycles[task] / topPoint(board).hz);
  const leastSpeeds = leastSpeedsOf(board, samples.length, request.minHz);
  const tasks = samples.map((cycles, task) => ({
    distribution: distributionOf(cycles),
    worstCycles: worstCycles[task],
    dangerZone: zones[task],
    leastSpeed: leastSpeeds[task],
    boostLimit: policy.boost === "on" ? boostLimit(task) : undefined,
  }));
  const idle = idleRule(board, policy.deepSleep === "on");
  return solve({ board, frameSeconds, overheads, idle, recordSeconds, tasks });
}

/** All that the kernel needs in order to run these tasks. It sends no records. */
export function makeTaskSet(request: PlanRequest, givenPlan?: Plan): TaskSet {
  const { board, frameSeconds, policy, samples, checkpoints } = request;
  const { epsilon } = policy;
  const training = trainingOf(perFrame(request));
  const pacing = pacingOf(request, samples.map(meanOf), training.meanFrameCycles);
  const plan =
    givenPlan ??
    (pacing.paces && pacing.guessed
      ? { worstCycles: worstCyclesOf(perFrame(request)), firstStep: [], steps: [] }
      : makePlan(request));
  const worstCycles = request.rates ? worstCyclesOf(request) : plan.worstCycles;
  const leastSpeeds = leastSpeedsOf(board, samples.length, request.minHz);
  const hasLongJobs = request.rates !== undefined && (request.rates.canSpan?.includes(true) ?? true);
  const givesWay = Boolean(request.hasHandlers) && hasLongJobs && capabilitiesOf(board).seesEvents;
  return {
    taskCount: samples.length,
    frameSeconds,
    hz: board.points.map((point) => point.hz),
    topSpeed: board.points.length - 1,
    topHz: topPoint(board).hz,
    worstCycles,
    plan,
    ...training,
    ...pacing,
    hasCheckpoints: checkpoints?.stopCycles.some((cycles) => cycles > 0) ?? false,
    stopCycles: checkpoints?.stopCycles ?? [],
    resumeCycles: checkpoints?.resumeCycles ?? [],
    ...ratesFor(board, request.rates, restingWatts(request, training.meanFrameCycles)),
    percentileCycles:
      epsilon === "off"
        ? []
        : samples.map((cycles, task) =>
            // With ε = 0 a task keeps its whole worst case, which may be above every sample.
            ofTask(epsilon, task) > 0
              ? Math.min(percentileOf(cycles, ofTask(epsilon, task)), worstCycles[task])
              : worstCycles[task],
          ),
    ...overheadsOf(board, samples.length),
    ...idleRule(board, policy.deepSleep === "on"),
    longestIdleFrames: Math.max(
      1,
      Math.floor(Math.min(MOST_IDLE_FRAMES, LONGEST_IDLE_SECONDS / frameSeconds)),
    ),
    choreSeconds: waitingChoreSeconds(board, frameSeconds, Array.from(worstCycles), request),
    learnsHandlers:
      Boolean(request.hasHandlers) && policy.adapt !== "none" && (samples.length > 1 || givesWay),
    givesWay,
    hasLeastSpeeds: leastSpeeds.some((speed) => speed > 0),
    leastSpeeds,
    holdsTopSpeed: false,
    leadInSeconds: 0,
    sendsRecords: false,
    about: "",
    aboutEveryFrames: 1,
  };
}

/** Does the plan run every job at top speed? */
export function alwaysRaces({ plan, topSpeed }: TaskSet): boolean {
  return Array.from(plan.steps).every((value, index) => index % 2 === 0 || value === topSpeed);
}
