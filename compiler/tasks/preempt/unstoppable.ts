import * as t from "@babel/types";
import type { CallGraph } from "../../analysis/call-graph";
import { type Costs, type Timing, turnsOf } from "./costs";
import type { CallSite } from "../../analysis/flow";
import { isUninterruptible } from "../../analysis/builtin-calls";
import { isOpenEnded } from "./open-ended";
import { spacingFor } from "./placement";
import { isJit, type Overrun, type Reach, stopsCallbacks } from "./reach";
import { type Fn, isCall, ownNodes, placeOfNode, propertyName } from "../../syntax/tree";

/** A wait that is shorter than this share of the frame is not worth a line. */
const NOTABLE_SHARE = 1 / 20;

/** The firmware's garbage collections and its message, when a job has filled the memory. */
const FULL_MEMORY_CYCLES = 2_500_000;
/** So many turns that each keep a value take most of any board's memory. */
const FILLING_TURNS = 2000;
/** About how many levels of a recursion a Pico's stack holds, and what it takes to leave one, with and without saving it. */
const STACK_LEVELS = 40;
const SAVED_LEVEL_CYCLES = 35_000;
const LEFT_LEVEL_CYCLES = 8_000;

export const notableCyclesOf = (timing: Timing): number =>
  Math.max(NOTABLE_SHARE * timing.frameCycles, 2 * spacingFor(timing).stretchCycles);

/** One sentence for each kind of thing that may keep a frame waiting, with the places where it is used. */
export function listUnstoppable(
  graph: CallGraph,
  reach: Reach,
  costs: Costs,
  timing: Timing,
  segmented: Set<Fn>,
): string[] {
  const notableCycles = notableCyclesOf(timing);
  const places = new Map<string, Set<string>>();
  const note = (node: t.Node, what: string | undefined, cycles: number): void => {
    const place = node.loc && placeOfNode(node);
    if (place && what && cycles > notableCycles) places.set(what, (places.get(what) ?? new Set()).add(place));
  };
  for (const fn of reach.reachable) {
    if (isJit(fn)) note(fn, 'a "jit" function cannot be stopped', costs.longest(fn.body));
    else if (reach.inResumableJob.has(fn) && graph.implicit.has(fn))
      note(
        fn.body,
        `${graph.implicit.get(fn)} is called by the interpreter, so it cannot be suspended`,
        costs.longest(fn.body),
      );
    const overrun = reach.suspendable.has(fn) ? "suspend" : "kill";
    for (const site of reach.stoppable.has(fn) ? graph.sitesIn(fn) : []) {
      note(site.call, describe(site, overrun, costs), costs.longestBuiltIn(site));
      note(
        site.call,
        "this regular expression may backtrack for long, and cannot be stopped",
        costs.longestMatch(site),
      );
    }
  }
  for (const fn of new Set([...graph.handlers].flatMap((handler) => [handler, ...reach.below(handler)])))
    for (const loop of ownNodes(fn.body).filter(isOpenEnded))
      note(
        loop,
        "this loop has no bound and runs in a handler, which cannot be stopped. Frames wait until it ends",
        Infinity,
      );
  for (const fn of reach.reachable)
    for (const loop of ownNodes(fn.body).filter(mayFillMemory))
      note(
        loop,
        "this loop keeps more in each turn, and may fill the memory. The firmware then collects garbage and prints where it was, which cannot be stopped, so other tasks may lose jobs",
        FULL_MEMORY_CYCLES,
      );
  for (const fn of reach.stoppable) {
    const cycles = STACK_LEVELS * (reach.suspendable.has(fn) ? SAVED_LEVEL_CYCLES : LEFT_LEVEL_CYCLES);
    if (!reach.below(fn).has(fn) || segmented.has(fn) || cycles < timing.frameCycles / 3) continue;
    const ms = Math.round((1000 * cycles) / timing.topHz);
    note(
      fn.body,
      `a stop has to leave each level of this recursion, which takes about ${ms} ms if it is deep. The frame reserves time for one level, so other tasks may lose jobs then`,
      cycles,
    );
  }
  const inOrder = new Intl.Collator("en", { numeric: true }).compare;
  return [...places].map(([what, where]) => `${[...where].sort(inOrder).join(", ")}: ${what}.`).sort(inOrder);
}

function mayFillMemory(loop: t.Node): boolean {
  if (!isOpenEnded(loop) && !(t.isLoop(loop) && (turnsOf(loop) ?? 0) >= FILLING_TURNS)) return false;
  const methods = ownNodes(loop).flatMap((node) => (isCall(node) ? (propertyName(node.callee) ?? []) : []));
  const calls = (names: string[]): boolean => names.some((name) => methods.includes(name));
  const lengthensText = (node: t.Node): boolean =>
    t.isAssignmentExpression(node, { operator: "+=" }) &&
    ownNodes(node.right).some((part) => t.isStringLiteral(part));
  return (
    (calls(["push", "unshift", "concat"]) && !calls(["pop", "shift", "splice"])) ||
    ownNodes(loop).some(lengthensText)
  );
}

function describe(site: CallSite, overrun: Overrun, costs: Costs): string | undefined {
  if (isUninterruptible(site.call)) return "an uninterruptible stretch cannot be stopped";
  const { owner, name } = costs.builtInTime(site);
  const shown = name ? `the built-in ${owner}${owner && "."}${name}()` : "a built-in";
  if (site.callbacks.length === 0) return `${shown} cannot be stopped`;
  return stopsCallbacks(site, overrun) ? undefined : `${shown} and its callback cannot be stopped`;
}
