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
import { guardStack } from "./stack";
import { longestOf } from "./stretch";
import { planTopSpeed } from "./top-speed";
import { unroll } from "./unroll";
import { listUnstoppable } from "./unstoppable";
import { useSuspendableLoops } from "../lower/library";
import { type Fn, functionsIn, ownNodes, statements } from "../../syntax/tree";
import { localsOf, variablesIn } from "../../syntax/variables";
import { runsOnce, isBrief } from "../../syntax/marks";

/** A built-in counts in full in the time that a stop takes, up to this. */
const QUICK_CALL_CYCLES = 40_000;

export interface Stopping extends Latency {
  /** Sentences, each with file and line, on what a frame may have to wait for. */
  unstoppable: string[];
}

/** Makes the tasks stoppable, and resumable too where `resumes` says so. */
export function instrument(
  program: t.Program,
  resumes: readonly boolean[],
  board: Board,
  frameSeconds: number,
): Stopping {
  const topHz = topPoint(board).hz;
  const timing: Timing = { topHz, frameCycles: frameSeconds * topHz };
  const { graph, reach } = analyseWithSuspendableLoops(program, resumes);
  const costs = findCosts(program, graph, timing);
  const spacing = spacingFor(timing);
  const unstoppable = listUnstoppable(graph, reach, costs, timing);
  const holdTopSpeed = board.points.length > 1 ? planTopSpeed(program, graph, reach) : undefined;
  const mayStop = placeCheckpoints(graph, reach, costs, spacing);
  const stops = (node: t.Node): boolean => graph.siteOf(node)?.targets.some((fn) => mayStop.has(fn)) ?? false;
  const counting = guardStack(program, graph, reach);

  const canOverflow = [...reach.reachable].some((fn) => reach.below(fn).has(fn));
  const resumable = new Set(
    [...mayStop].filter((fn) => reach.suspendable.has(fn) && !onlyHandsOver(fn, graph, stops)),
  );
  const functions = functionsIn(program);
  const newGaps = (): Gaps =>
    new Gaps(graph, reach, costs, Math.max(spacing.longCallCycles, QUICK_CALL_CYCLES));
  const gaps = newGaps();
  for (const owner of [program, ...functions.filter((fn) => !resumable.has(fn) && !isJit(fn))])
    restoreForOf(owner);
  for (const fn of reach.reachable) {
    keepCallbacksUnbroken(fn, graph, reach, mayStop);
    if (resumable.has(fn)) flatten(fn, stops, graph.proved);
    if (mayStop.size || canOverflow) letStopsThrough(fn);
    for (const loop of ownNodes(fn.body).filter(isChecked)) {
      const checksInside = (node: t.Node): boolean =>
        node !== loop && (isChecked(node) || isCheckpoint(node) || stops(node));
      if (!ownNodes(loop).some(checksInside))
        unroll(loop, (part) => longestOf(gaps.of(part, fn)), spacing.stretchCycles);
      if (!resumable.has(fn)) loop.test = loopTest(loop);
    }
  }
  const latency = latencyOf(graph, reach, newGaps(), { mayStop, resumable, resumes });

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
  prepareJobs(program, graph, reach, resumes, counting);
  holdTopSpeed?.();
  addRuntime(program);
  return { unstoppable, ...latency };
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
): void {
  const asksIfResumable = (fn: Fn): boolean =>
    variablesIn(fn).some(({ name }) => name === "$unbrokenIfResumable");
  const asking = [...reach.reachable].filter(asksIfResumable);
  resumes.forEach((isResumable, task) => {
    const runs = graph.runsOf(task);
    const asks = runs.some((run) => asking.some((fn) => fn === run || reach.below(run).has(fn)));
    // A job that threw has left its count of the stack behind.
    const start =
      (runs.some((run) => counting.has(run)) ? "$D = 0;" : "") + (asks ? `$J = ${isResumable};` : "");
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
