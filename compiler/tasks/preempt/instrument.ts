import * as t from "@babel/types";
import { buildCallGraph, type CallGraph } from "./call-graph";
import { costModel, isChecked, isCheckpoint, loopTest, placeCheckpoints } from "./checkpoints";
import { runsOnce } from "../lower/control-flow";
import { countedLoops, findConstants } from "../syntax/counted-loops";
import { flatten } from "./flatten";
import { isUninterruptible } from "./flow";
import { restoreForOf } from "./for-of";
import { useSuspendableLoops } from "../lower/library";
import { findReach, isJit, type Overrun, stopsCallbacks } from "./reach";
import { makeResumable } from "./resume";
import { addRuntime } from "./runtime";
import { guardStack } from "./stack";
import { assigns, expression, type Fn, functionsIn, ownNodes, refuse, statements } from "../syntax/tree";
import { unroll } from "./unroll";
import { listUnstoppable } from "./unstoppable";
import { changeCode, localsOf } from "../syntax/variables";

/** Makes the tasks stoppable. Returns sentences on what still is not. */
export function instrument(program: t.Program, overrun: Overrun): string[] {
  const graph = overrun === "suspend" ? graphWithSuspendableLoops(program) : buildCallGraph(program);
  const reach = findReach(graph, overrun);
  const unstoppable = listUnstoppable(graph, reach, overrun);
  const counted = countedLoops(program, findConstants(program));
  const costOf = costModel(graph, counted);
  const mayStop = placeCheckpoints(graph, reach, overrun, counted, costOf);
  const stops = (node: t.Node): boolean =>
    graph.sites.get(node)?.targets.some((fn) => mayStop.has(fn)) ?? false;
  const counting = guardStack(program, graph, reach, overrun);

  const canOverflow = [...reach.reachable].some((fn) => reach.below(fn).has(fn));
  const resumable = new Set(
    overrun === "suspend" ? [...mayStop].filter((fn) => reach.stoppable.has(fn)) : [],
  );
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
    holdCallbacks(fn, graph, overrun, mayStop);
    if (resumable.has(fn)) flatten(fn, stops, new Set(neverAssigned));
    if (mayStop.size || canOverflow) letStopsThrough(fn);
    for (const loop of ownNodes(fn.body).filter(isChecked)) {
      if (
        !ownNodes(loop).some(
          (node) => node !== loop && (isChecked(node) || isCheckpoint(node) || stops(node)),
        )
      )
        unroll(loop, costOf);
      if (overrun === "kill") loop.test = loopTest(loop);
    }
  }

  // Innermost first, since a twin holds copies of its function's closures.
  const locals = new Set(functions.flatMap(localsOf));
  for (const fn of functions) {
    if (resumable.has(fn)) program.body.push(...makeResumable(fn, stops, locals));
    else if (overrun === "suspend" && graph.implicit.has(fn) && mayStop.has(fn)) holdBody(fn);
  }
  if (graph.tasks.some((task) => counting.has(task))) {
    // A job that was stopped, or that threw, has left its count behind.
    program.body.push(
      ...statements`$T = $T.map(function (run) { return function (frame) { $D = 0; run(frame); }; });`,
    );
  }
  addRuntime(program, overrun);
  return unstoppable;
}

/** A native `forEach` is twice as fast as ours, so it stays wherever each call of its callback is short. */
function graphWithSuspendableLoops(program: t.Program): CallGraph {
  const replaced = new Set<t.Node>();
  // A callback that has become stoppable may hold further calls to replace.
  for (;;) {
    const graph = buildCallGraph(program);
    const reach = findReach(graph, "suspend");
    const repeats = (fn: Fn): boolean =>
      reach.below(fn).has(fn) ||
      ownNodes(fn.body).some(
        (node) => (t.isLoop(node) && !runsOnce(node)) || graph.sites.get(node)?.callbacks.length,
      );
    const mayRunLong = (fn: Fn): boolean => [fn, ...reach.below(fn)].some(repeats);
    const sites = [...reach.stoppable].flatMap((fn) => graph.sitesIn(fn));
    const calls = sites
      .filter(({ call, callbacks }) => callbacks.some(mayRunLong) && call.loc && !replaced.has(call))
      .map(({ call }) => call);
    if (calls.length === 0) return graph;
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

/** A native's callback may share code with the tasks. Its checkpoints must then let the flag pass. */
function holdCallbacks(fn: Fn, graph: CallGraph, overrun: Overrun, mayStop: Set<Fn>): void {
  for (const site of graph.sitesIn(fn)) {
    if (
      isUninterruptible(site.call) ||
      stopsCallbacks(site, overrun) ||
      !site.callbacks.some((each) => mayStop.has(each))
    )
      continue;
    site.call.arguments = site.call.arguments.map((argument) =>
      t.isLiteral(argument) ? argument : expression`$held(${argument})`,
    );
  }
}

function holdBody(fn: Fn): void {
  changeCode(fn, (code) => statements`return $held(function () { ${code} }).call(this);`);
}
