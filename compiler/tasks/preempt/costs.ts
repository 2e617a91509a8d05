/* What code costs the interpreter, roughly, by figures from the emulated Pico. */
import * as t from "@babel/types";
import { backtrackingCycles } from "./backtracking";
import type { CallGraph } from "../../analysis/call-graph";
import type { CallSite } from "../../analysis/flow";
import { ASSUMED_ITEMS, type BuiltInTime, builtInTime } from "./builtin-time";
import { isUninterruptible } from "../../analysis/builtin-calls";
import { findSizes } from "../../analysis/sizes";
import { countedLoops } from "../../analysis/counted-loops";
import { allNodes, children, type Fn, isCall, isFn, ownNodes } from "../../syntax/tree";
import { isBuiltIn } from "../../syntax/variables";
import { isBrief, mark, marksOf, runsOnce } from "../../syntax/marks";

const NODE_CYCLES = 1_300;
const CALL_CYCLES = 3_000;
/** The interpreter looks through all the globals before it tries its own names. */
const BUILT_IN_NAME_CYCLES = 6_000;
/** Before it adds a property, it looks through the prototypes. */
const NEW_FIELD_CYCLES = 7_000;
/** Code that does not run is still read. */
const SKIPPED_NODE_CYCLES = 350;
const BRIEF_LOOP_TURNS = 4;

/** The frame that the tasks run in, on a board at top speed. */
export interface Timing {
  frameCycles: number;
  topHz: number;
}

export interface Costs {
  builtInTime(site: CallSite): BuiltInTime;
  /** The most that running a node to its end may take. Infinity if the source does not tell. */
  longest(node: t.Node): number;
  /** The same for a call of a function. */
  longestCall(fn: Fn): number;
  /** What running a node takes at least, of what `longest` counts. Ask only where that is finite. */
  shortest(node: t.Node): number;
  /** The most for only the built-in that a call makes, with its callbacks. */
  longestBuiltIn(site: CallSite): number;
  longestMatch(site: CallSite): number;
}

/** What the interpreter spends on this node itself. A function is only made here, not run. */
export function ownCycles(node: t.Node): number {
  if (isFn(node)) return CALL_CYCLES + skippingCycles(node.body);
  if (t.isBlockStatement(node) || t.isExpressionStatement(node)) return 0;
  if (t.isAssignmentExpression(node, { operator: "=" }) && marksOf(node.left).isField)
    return NEW_FIELD_CYCLES;
  const values = t.isMemberExpression(node)
    ? [node.object]
    : t.isObjectProperty(node)
      ? [node.value]
      : children(node);
  const builtIns = values.filter((each) => isBuiltIn(each) && each.name !== "undefined");
  return (isCall(node) ? CALL_CYCLES : NODE_CYCLES) + builtIns.length * BUILT_IN_NAME_CYCLES;
}

export const skippingCycles = (node: t.Node | null | undefined): number =>
  node ? allNodes(node).length * SKIPPED_NODE_CYCLES : 0;

/** Undefined unless the loop has a constant bound. It is kept on the node, so that a copy has it too. */
export const turnsOf = (loop: t.Node): number | undefined => (runsOnce(loop) ? 1 : marksOf(loop).turns);

/** One branch runs, and the other is read. */
function branching(node: t.Conditional, pick: typeof Math.max, cyclesOf: (node: t.Node) => number): number {
  const { test, consequent, alternate } = node;
  const otherwise = (alternate ? cyclesOf(alternate) : 0) + skippingCycles(consequent);
  return ownCycles(node) + cyclesOf(test) + pick(cyclesOf(consequent) + skippingCycles(alternate), otherwise);
}

export function findCosts(program: t.Program, graph: CallGraph, { topHz }: Timing): Costs {
  for (const [loop, { least, most }] of countedLoops(program, graph.proved))
    mark(loop, { turns: most - least + 1 });
  const sizes = findSizes(program, graph);
  const builtIns = new Map<CallSite, BuiltInTime>();
  const functions = new Map<Fn, number>();

  const timeOf = (site: CallSite): BuiltInTime => {
    if (!builtIns.has(site)) builtIns.set(site, builtInTime(site.call, graph, sizes, topHz));
    return builtIns.get(site) as BuiltInTime;
  };
  const ofFunction = (fn: Fn): number => {
    // A function that is met again on the way is recursive.
    if (!functions.has(fn))
      functions.set(fn, Infinity).set(fn, longest(fn.body, isBrief(fn) ? BRIEF_LOOP_TURNS : Infinity));
    return functions.get(fn) as number;
  };
  const longestBuiltIn = (site: CallSite): number => {
    const callback = Math.max(0, ...site.callbacks.map(ofFunction));
    if (isUninterruptible(site.call)) return callback;
    // A name that the app has a function for is taken to mean that function.
    if (!site.mayBeBuiltIn || (site.targets.length && !site.callbacks.length)) return 0;
    const {
      callee,
      arguments: [first],
    } = site.call;
    const { name, cycles } = timeOf(site);
    const items = t.isMemberExpression(callee)
      ? sizes.items(name === "mapInPlace" ? first : callee.object)
      : 1;
    const calls = Number.isFinite(items) ? items : ASSUMED_ITEMS;
    return (
      cycles +
      (callback &&
        calls &&
        calls * (name === "sort" ? Math.log2(calls + 1) : 1) * (2 * CALL_CYCLES + callback))
    );
  };
  const longestMatch = ({ call }: CallSite): number => backtrackingCycles(call, graph.guessed, sizes);
  const longestAt = (site: CallSite): number =>
    Math.max(longestBuiltIn(site), longestMatch(site), ...site.targets.map(ofFunction));
  const longest = (node: t.Node, unknownTurns = Infinity): number => {
    if (t.isConditional(node)) return branching(node, Math.max, (part) => longest(part, unknownTurns));
    const inside = isFn(node) ? [] : children(node).map((child) => longest(child, unknownTurns));
    const site = graph.siteOf(node);
    const once = inside.reduce((sum, each) => sum + each, ownCycles(node) + (site ? longestAt(site) : 0));
    return t.isLoop(node) ? once * (turnsOf(node) ?? unknownTurns) : once;
  };
  const shortest = (node: t.Node): number => {
    if (t.isConditional(node)) return branching(node, Math.min, shortest);
    if (t.isLogicalExpression(node))
      return ownCycles(node) + shortest(node.left) + skippingCycles(node.right);
    const jumps = (part: t.Node): boolean => ownNodes(part).some((each) => t.isCompletionStatement(each));
    const parts = isFn(node) ? [] : children(node);
    const last = t.isBlockStatement(node) ? parts.findIndex(jumps) : t.isTryStatement(node) ? 0 : -1;
    const site = graph.siteOf(node);
    const call = !site
      ? 0
      : site.targets.length
        ? Math.min(...site.targets.map(({ body }) => shortest(body)))
        : timeOf(site).cycles;
    const once = (last < 0 ? parts : parts.slice(0, last + 1)).reduce(
      (sum, part) => sum + shortest(part),
      ownCycles(node) + call,
    );
    return t.isLoop(node) && !jumps(node) ? once * (turnsOf(node) ?? 0) : once;
  };
  return { builtInTime: timeOf, longest, longestCall: ofFunction, shortest, longestBuiltIn, longestMatch };
}
