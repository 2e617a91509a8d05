import * as t from "@babel/types";
import { buildCallGraph, type CallGraph } from "./call-graph";
import { costModel, isChecked, isCheckpoint, loopTest, placeCheckpoints } from "./checkpoints";
import { runsOnce } from "../lower/control-flow";
import { countedLoops, findConstants } from "../syntax/counted-loops";
import { flatten } from "./flatten";
import { holdBody, holdCallbacks } from "./hold";
import { restoreForOf } from "./for-of";
import { useSuspendableLoops } from "../lower/library";
import { findReach, isJit, type Reach } from "./reach";
import { makeResumable } from "./resume";
import { addRuntime } from "./runtime";
import { guardStack } from "./stack";
import { assigns, type Fn, functionsIn, ownNodes, refuse, statements } from "../syntax/tree";
import { unroll } from "./unroll";
import { listUnstoppable } from "./unstoppable";
import { localsOf, variablesIn } from "../syntax/variables";

/** Makes the tasks stoppable, and those that `resumes` marks resumable. Returns sentences on what still cannot be stopped. */
export function instrument(program: t.Program, resumes: readonly boolean[]): string[] {
  const { graph, reach } = analyseWithSuspendableLoops(program, resumes);
  const unstoppable = listUnstoppable(graph, reach);
  const counted = countedLoops(program, findConstants(program));
  const costOf = costModel(graph, counted);
  const mayStop = placeCheckpoints(graph, reach, counted, costOf);
  const stops = (node: t.Node): boolean =>
    graph.sites.get(node)?.targets.some((fn) => mayStop.has(fn)) ?? false;
  const counting = guardStack(program, graph, reach);

  const canOverflow = [...reach.reachable].some((fn) => reach.below(fn).has(fn));
  const resumable = new Set([...mayStop].filter((fn) => reach.suspendable.has(fn)));
  const functions = functionsIn(program);
  const neverAssigned = functions.flatMap((fn) =>
    t.isFunctionDeclaration(fn) && fn.id && !assigns(program, fn.id.name) ? [fn.id.name] : [],
  );
  for (const owner of [program, ...functions.filter((fn) => !resumable.has(fn) && !isJit(fn))])
    restoreForOf(owner);
  for (const fn of reach.reachable) {
    const stopping = isJit(fn) && ownNodes(fn.body).find(stops);
    if (stopping)
      refuse(
        stopping,
        'a "jit" function cannot call code that has checkpoints',
        'Remove "jit", or give it a copy of that function',
      );
    holdCallbacks(fn, graph, reach, mayStop);
    if (resumable.has(fn)) flatten(fn, stops, new Set(neverAssigned));
    if (mayStop.size || canOverflow) letStopsThrough(fn);
    for (const loop of ownNodes(fn.body).filter(isChecked)) {
      if (
        !ownNodes(loop).some(
          (node) => node !== loop && (isChecked(node) || isCheckpoint(node) || stops(node)),
        )
      )
        unroll(loop, costOf);
      if (!resumable.has(fn)) loop.test = loopTest(loop);
    }
  }

  // Innermost first, since a twin holds copies of its function's closures.
  const locals = new Set(functions.flatMap(localsOf));
  for (const fn of functions) {
    if (resumable.has(fn)) program.body.push(...makeResumable(fn, stops, locals));
    else if (reach.inResumableJob.has(fn) && graph.implicit.has(fn) && mayStop.has(fn)) holdBody(fn, reach);
  }
  const asksIfResumable = (fn: Fn): boolean =>
    variablesIn(fn).some(({ name }) => name === "$heldIfResumable");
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
  addRuntime(program);
  return unstoppable;
}

/** A native `forEach` is twice as fast as ours, so it stays wherever each call of its callback is short. */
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
      ownNodes(fn.body).some(
        (node) => (t.isLoop(node) && !runsOnce(node)) || graph.sites.get(node)?.callbacks.length,
      );
    const mayRunLong = (fn: Fn): boolean => [fn, ...reach.below(fn)].some(repeats);
    const sites = [...reach.suspendable].flatMap((fn) => graph.sitesIn(fn));
    const calls = sites
      .filter(({ call, callbacks }) => callbacks.some(mayRunLong) && call.loc && !replaced.has(call))
      .map(({ call }) => call);
    if (calls.length === 0) return { graph, reach };
    useSuspendableLoops(program, new Set(calls));
    for (const call of calls) replaced.add(call);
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
