import * as t from "@babel/types";
import { type Board, topPoint } from "../../../hal/description";
import { buildCallGraph, type CallGraph } from "../../analysis/call-graph";
import { isChecked, isCheckpoint, loopTest } from "./checkpoints";
import { findCosts, type Timing } from "./costs";
import { flatten } from "./flatten";
import { restoreForOf } from "./for-of";
import { Gaps } from "./gaps";
import { keepBodyUnbroken, keepCallbacksUnbroken, keepJitUnbroken } from "./uninterruptible";
import { type Latency, latencyOf } from "./latency";
import { placeCheckpoints, spacingFor } from "./placement";
import { findReach, isJit, type Reach } from "./reach";
import { makeResumable } from "./resume";
import { addRuntime } from "./runtime";
import { guardStack, guardDepth } from "./stack";
import { longestOf } from "./stretch";
import { planTopSpeed } from "./top-speed";
import { unroll } from "./unroll";
import { listUnstoppable } from "./unstoppable";
import { useSuspendableLoops } from "../lower/library";
import { type Fn, functionsIn, ownNodes, statements } from "../../syntax/tree";
import { localsOf, variablesIn } from "../../syntax/variables";
import { runsOnce, isBrief } from "../../syntax/marks";
import { makeSegmented } from "./activations";
import { chooseWays, excessOf, type TaskNeeds, treatmentOf, type Way } from "./treatment";
import { findTimedLoop } from "./timed-loops";
import { namesOfFunctions } from "./causes";
import { SEGMENT_CYCLES } from "./segments";

/** A built-in counts in full in the time that a stop takes, up to this. */
const QUICK_CALL_CYCLES = 40_000;

export interface Stopping extends Latency {
  /** Sentences, each with file and line, on what a frame may have to wait for. */
  unstoppable: string[];
  /** For each task, the place of a loop that waits on the time, if it has one. */
  waitsOnTime: (string | undefined)[];
}

/**
 * Makes the tasks stoppable, and resumable too where they need it. Each is first tried with the way that costs its jobs
 * least. If another way would save much of the frame, all is done again on a copy, so use the program that is returned.
 */
export function instrument(
  program: t.Program,
  tasks: readonly TaskNeeds[],
  board: Board,
  frameSeconds: number,
  ways?: readonly Way[],
): Stopping & { program: t.Program } {
  const untouched = ways ? program : t.cloneNode(program);
  const topHz = topPoint(board).hz;
  const timing: Timing = { topHz, frameCycles: frameSeconds * topHz };
  const resumes = tasks.map(({ isResumable }) => isResumable);
  const { graph, reach } = analyseWithSuspendableLoops(program, resumes);
  const costs = findCosts(program, graph, timing);
  const spacing = spacingFor(timing);
  const treatment = treatmentOf(graph, reach, costs, spacing, ways ?? tasks.map(() => "unwound"));
  const { segmented } = treatment;
  const unstoppable = listUnstoppable(graph, reach, costs, timing, segmented);
  const waitsOnTime = tasks.map((_, task) => findTimedLoop(graph, reach, task));
  const excessCycles = tasks.map((needs, task) => excessOf(graph.runsOf(task), needs, costs, timing));
  const names = namesOfFunctions(program);
  const holdTopSpeed = board.points.length > 1 ? planTopSpeed(program, graph, reach) : undefined;
  const mayStop = placeCheckpoints(graph, reach, costs, spacing, treatment);
  const stops = (node: t.Node): boolean => graph.siteOf(node)?.targets.some((fn) => mayStop.has(fn)) ?? false;
  const counting = guardStack(program, graph, reach, segmented);

  const canOverflow = [...reach.reachable].some((fn) => reach.below(fn).has(fn));
  const resumable = new Set(
    [...mayStop].filter(
      (fn) => reach.suspendable.has(fn) && !segmented.has(fn) && !onlyHandsOver(fn, graph, stops),
    ),
  );
  const functions = functionsIn(program);
  const newGaps = (): Gaps =>
    new Gaps(graph, reach, costs, Math.max(spacing.longCallCycles, QUICK_CALL_CYCLES));
  const gaps = newGaps();
  const isHeavy = (node: t.Node): boolean =>
    graph.siteOf(node)?.targets.some((fn) => costs.longestCall(fn) > SEGMENT_CYCLES / 2) ?? false;
  for (const owner of [
    program,
    ...functions.filter((fn) => !resumable.has(fn) && !segmented.has(fn) && !isJit(fn)),
  ])
    restoreForOf(owner);
  for (const fn of reach.reachable) {
    keepCallbacksUnbroken(fn, graph, reach, mayStop);
    if (resumable.has(fn)) flatten(fn, stops, graph.proved);
    if (segmented.has(fn)) flatten(fn, (node) => stops(node) || isHeavy(node), graph.proved);
    if (mayStop.size || canOverflow) letStopsThrough(fn);
    for (const loop of ownNodes(fn.body).filter(isChecked)) {
      const checksInside = (node: t.Node): boolean =>
        node !== loop && (isChecked(node) || isCheckpoint(node) || stops(node));
      if (!ownNodes(loop).some(checksInside))
        unroll(loop, (part) => longestOf(gaps.of(part, fn)), spacing.stretchCycles);
      if (!resumable.has(fn)) loop.test = loopTest(loop);
    }
  }
  const cutting = new Gaps(graph, reach, costs, 0.7 * SEGMENT_CYCLES);
  const segments = makeSegmented(
    program,
    segmented,
    graph,
    {
      suspends: stops,
      givesNothing: (call) => graph.siteOf(call)!.targets.every((fn) => !graph.proved.resultsOf(fn).length),
      cyclesOf: (node, fn) => longestOf(cutting.of(node, fn)),
    },
    (fn, self) => guardDepth(fn, reach, self),
  );
  const latency = latencyOf(graph, reach, newGaps(), { mayStop, resumable, segments, resumes, names });
  if (!ways) {
    const better = chooseWays(tasks, latency, excessCycles, treatment, timing);
    if (better.some((way) => way !== "unwound"))
      return instrument(untouched, tasks, board, frameSeconds, better);
  }
  ways?.forEach((way, task) => way === "whole" && (latency.stopCycles[task] ||= excessCycles[task]));

  keepJitUnbroken(
    program,
    new Set([...reach.reachable].filter((fn) => isJit(fn) && ownNodes(fn.body).some(stops))),
  );
  const locals = new Set(functions.flatMap(localsOf));
  // Innermost first, since a resumer holds copies of its function's closures.
  for (const fn of functions) {
    if (resumable.has(fn)) program.body.push(...makeResumable(fn, stops, locals));
    else if (reach.inResumableJob.has(fn) && graph.implicit.has(fn) && mayStop.has(fn))
      keepBodyUnbroken(fn, reach);
  }
  prepareJobs(program, graph, reach, resumes, counting, segmented);
  holdTopSpeed?.();
  addRuntime(program);
  return { program, unstoppable, waitsOnTime, ...latency };
}

/** A task that can be stopped only in the call that it ends with has nothing to save. */
function onlyHandsOver(fn: Fn, graph: CallGraph, stops: (node: t.Node) => boolean): boolean {
  const last = fn.body.body.at(-1);
  const call = t.isReturnStatement(last)
    ? last.argument
    : t.isExpressionStatement(last)
      ? last.expression
      : undefined;
  return (
    graph.tasks.includes(fn) &&
    !graph.sites.some(({ targets }) => targets.includes(fn)) &&
    ownNodes(fn.body).every(
      (node) => node === call || !(stops(node) || isCheckpoint(node) || isChecked(node)),
    )
  );
}

/** Wraps the tasks whose jobs have to start by setting one of the runtime's variables. */
function prepareJobs(
  program: t.Program,
  graph: CallGraph,
  reach: Reach,
  resumes: readonly boolean[],
  counting: Set<Fn>,
  segmented: Set<Fn>,
): void {
  const asksIfResumable = (fn: Fn): boolean =>
    (segmented.has(fn) && reach.killable.has(fn)) ||
    variablesIn(fn).some(({ name }) => name === "$unbrokenIfResumable");
  const asking = [...reach.reachable].filter(asksIfResumable);
  resumes.forEach((isResumable, task) => {
    const runs = graph.runsOf(task);
    const asks = runs.some((run) => asking.some((fn) => fn === run || reach.below(run).has(fn)));
    // A job that threw has left its count of the stack behind.
    const start =
      (runs.some((run) => counting.has(run)) ? "$D = 0;" : "") + (asks ? `$J = ${isResumable};` : "");
    if (isResumable && runs.some((run) => segmented.has(run)))
      program.body.push(...statements`$T[${task}] = $segmented($T[${task}]);`);
    if (start)
      program.body.push(
        ...statements`$T[${task}] = (function (run) { return function (frame) { ${start} run(frame); }; })($T[${task}]);`,
      );
  });
}

/** A built-in `forEach` is twice as fast as ours, so it stays wherever each call of its callback is short. */
function analyseWithSuspendableLoops(
  program: t.Program,
  resumes: readonly boolean[],
): { graph: CallGraph; reach: Reach } {
  const replaced = new Set<t.Node>();
  // A callback that has become stoppable may hold further calls to replace.
  for (;;) {
    const graph = buildCallGraph(program);
    const reach = findReach(graph, resumes);
    const repeats = (fn: Fn): boolean =>
      reach.below(fn).has(fn) ||
      (!isBrief(fn) &&
        ownNodes(fn.body).some(
          (node) => (t.isLoop(node) && !runsOnce(node)) || graph.siteOf(node)?.callbacks.length,
        ));
    const mayRunLong = (fn: Fn): boolean => [fn, ...reach.below(fn)].some(repeats);
    const sites = [...reach.suspendable].flatMap((fn) => graph.sitesIn(fn));
    const long = sites.filter(
      ({ call, callbacks }) => call.loc && !replaced.has(call) && callbacks.some(mayRunLong),
    );
    if (long.length === 0) return { graph, reach };
    useSuspendableLoops(program, new Map(long.map((site) => [site.call, site])));
    for (const { call } of long) replaced.add(call);
  }
}

/** The task's own `catch`, and so its `finally`, must not see a stop. */
function letStopsThrough(fn: Fn): void {
  for (const node of ownNodes(fn.body)) {
    if (!t.isCatchClause(node)) continue;
    const { name } = node.param as t.Identifier;
    node.body.body.unshift(...statements`if (${name} === $E) throw ${name};`);
  }
}
