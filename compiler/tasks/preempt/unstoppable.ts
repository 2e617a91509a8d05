import * as t from "@babel/types";
import type { CallGraph } from "../../analysis/call-graph";
import type { Costs, Timing } from "./costs";
import type { CallSite } from "../../analysis/flow";
import { isUninterruptible } from "../../analysis/builtin-calls";
import { isOpenEnded } from "./open-ended";
import { spacingFor } from "./placement";
import { isJit, type Overrun, type Reach, stopsCallbacks } from "./reach";
import { ownNodes, placeOfNode } from "../../syntax/tree";

/** A wait that is shorter than this share of the frame is not worth a line. */
const NOTABLE_SHARE = 1 / 20;

/** One sentence for each kind of thing that may keep a frame waiting, with the places where it is used. */
export function listUnstoppable(graph: CallGraph, reach: Reach, costs: Costs, timing: Timing): string[] {
  const notableCycles = Math.max(NOTABLE_SHARE * timing.frameCycles, 2 * spacingFor(timing).stretchCycles);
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
  const inOrder = new Intl.Collator("en", { numeric: true }).compare;
  return [...places].map(([what, where]) => `${[...where].sort(inOrder).join(", ")}: ${what}.`).sort(inOrder);
}

function describe(site: CallSite, overrun: Overrun, costs: Costs): string | undefined {
  if (isUninterruptible(site.call)) return "an uninterruptible stretch cannot be stopped";
  const { owner, name } = costs.builtInTime(site);
  const shown = name ? `the built-in ${owner}${owner && "."}${name}()` : "a built-in";
  if (site.callbacks.length === 0) return `${shown} cannot be stopped`;
  return stopsCallbacks(site, overrun) ? undefined : `${shown} and its callback cannot be stopped`;
}
