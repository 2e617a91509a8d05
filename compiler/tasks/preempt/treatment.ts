/* Chooses how each task is stopped, and so what is done to each function. */
import type { CallGraph } from "../../analysis/call-graph";
import type { Fn } from "../../syntax/tree";
import type { Costs, Timing } from "./costs";
import type { Latency } from "./latency";
import { LONGEST_STRETCH_CYCLES, type Spacing } from "./placement";
import { closure, isJit, type Reach } from "./reach";

/**
 * whole      It has no checkpoint. Its worst case and its stopping time together cover its longest path.
 * unwound    A checkpoint throws, and each call saves itself on the way out (resume.ts). The job runs at nearly full
 *            speed, but a stop takes longer the more calls there are, and the longer their functions.
 * segmented  It runs in short pieces (segments.ts). That is slower, but a stop takes about a millisecond in any code.
 */
export type Way = "whole" | "unwound" | "segmented";

export interface TaskNeeds {
  wcec?: number;
  isResumable: boolean;
  spansFrames: boolean;
  /** Some of its job is machine code, which can be saved only as an unwound call is. */
  isCompiled?: boolean;
}

export interface Treatment {
  leftWhole: Set<Fn>;
  segmented: Set<Fn>;
  /** These tasks, and all that share with them a function which is not left whole. */
  withSharers(tasks: number[]): Set<number>;
  recurses(task: number): boolean;
}

/** Saving a call and entering it again takes longer than this. */
const SHORT_FUNCTION_CYCLES = 60_000;
/** A stop and a resumption that take less than this together are not worth the slowness of segments. */
const CHEAP_SLICE_CYCLES = 340_000;
/** The cost model is rough, and a variable takes longer to find where there are many. */
export const MARGIN = 1.25;

export function treatmentOf(
  graph: CallGraph,
  reach: Reach,
  costs: Costs,
  spacing: Spacing,
  ways: readonly Way[],
): Treatment {
  const withBelow = (functions: Fn[]): Set<Fn> => closure(functions, reach.callees);
  const isWithin = (fn: Fn, cycles: number): boolean => costs.longestCall(fn) <= cycles;
  const runsWith = (way: Way): Fn[] => ways.flatMap((each, task) => (each === way ? graph.runsOf(task) : []));
  const wholeRuns = runsWith("whole");
  const inWholeTask = withBelow(wholeRuns);
  const inLongTask = withBelow(
    graph.tasks.filter((run) => !wholeRuns.includes(run) && !isWithin(run, spacing.wholeTaskCycles)),
  );
  // A helper of machine code would have to be kept unbroken.
  const belowJit = withBelow([...reach.reachable].filter(isJit));
  const callbacks = new Set(
    [...reach.killable].flatMap((fn) => graph.sitesIn(fn)).flatMap((site) => site.callbacks),
  );
  const leftWhole = new Set(
    [...reach.stoppable].filter(
      (fn) =>
        (!inLongTask.has(fn) && (inWholeTask.has(fn) || isWithin(fn, spacing.wholeTaskCycles))) ||
        (belowJit.has(fn) && isWithin(fn, LONGEST_STRETCH_CYCLES)) ||
        (reach.suspendable.has(fn) && !callbacks.has(fn) && isWithin(fn, SHORT_FUNCTION_CYCLES)),
    ),
  );

  const called = (fn: Fn): Fn[] => graph.sitesIn(fn).flatMap((site) => [...site.targets, ...site.callbacks]);
  const cut = ways.map((_, task) =>
    [...closure(graph.runsOf(task), called)].filter((fn) => reach.stoppable.has(fn) && !leftWhole.has(fn)),
  );
  const withSharers = (tasks: number[]): Set<number> =>
    closure(tasks, (task) =>
      [...ways.keys()].filter((other) => cut[other].some((fn) => cut[task].includes(fn))),
    );
  const segmented = [...withSharers([...ways.keys()].filter((task) => ways[task] === "segmented"))]
    .flatMap((task) => cut[task])
    .filter((fn) => reach.suspendable.has(fn));
  const recurses = (task: number): boolean => cut[task].some((fn) => reach.below(fn).has(fn));
  return { leftWhole, segmented: new Set(segmented), withSharers, recurses };
}

/** How far a job with no checkpoint could run past a worst case that it has been given or has shown. */
export function excessOf(
  runs: Fn[],
  { wcec = Infinity, spansFrames }: TaskNeeds,
  costs: Costs,
  timing: Timing,
): number {
  const longest = Math.max(0, ...runs.map(costs.longestCall));
  if (spansFrames || longest > MARGIN * timing.frameCycles) return Infinity;
  return Math.ceil(
    MARGIN * (longest - Math.min(longest, wcec, ...runs.map(({ body }) => costs.shortest(body)))),
  );
}

/** `latency` is that of unwinding. */
export function chooseWays(
  tasks: readonly TaskNeeds[],
  { stopCycles, resumeCycles }: Latency,
  excessCycles: number[],
  { withSharers, recurses }: Treatment,
  { frameCycles }: Timing,
): Way[] {
  // A job that spans frames is stopped and resumed in each, and a recursion would have to leave every level.
  // Any other pays for segments in every frame, and is seldom stopped.
  const needsSegments = (task: number): boolean =>
    tasks[task].spansFrames
      ? recurses(task) || stopCycles[task] + resumeCycles[task] > CHEAP_SLICE_CYCLES
      : tasks[task].isResumable && stopCycles[task] > Math.max(CHEAP_SLICE_CYCLES, frameCycles / 3);
  const canBeWhole = (task: number): boolean =>
    !tasks[task].isCompiled && stopCycles[task] > frameCycles / 10 && excessCycles[task] < stopCycles[task];
  const whole = tasks.map((_, task) => [...withSharers([task])].every(canBeWhole));
  const segmented = withSharers(
    [...tasks.keys()].filter((task) => !whole[task] && !tasks[task].isCompiled && needsSegments(task)),
  );
  return tasks.map((_, task) => (whole[task] ? "whole" : segmented.has(task) ? "segmented" : "unwound"));
}
