import type { CallGraph } from "./call-graph";
import { type CallSite, isUninterruptible } from "./flow";
import type { Fn } from "../syntax/tree";
import { isNative } from "../syntax/variables";

export type Overrun = "kill" | "suspend";

export interface Reach {
  /** Every function that a job can run. */
  reachable: Set<Fn>;
  /** Those that it can run while a stop is allowed. They get checkpoints. */
  stoppable: Set<Fn>;
  callees(fn: Fn): Fn[];
  /** Every function that can run below `fn` on the stack. */
  below(fn: Fn): Set<Fn>;
}

export const isJit = (fn: Fn): boolean => fn.body.directives.some(({ value }) => value.value === "jit");

/** A kill can unwind through a native call. A suspension cannot, since nothing could enter it again. */
export function stopsCallbacks({ call }: CallSite, overrun: Overrun): boolean {
  return overrun === "kill" && !isUninterruptible(call) && !isNative(call.callee, "Promise");
}

function closure(start: Fn[], next: (fn: Fn) => Fn[]): Set<Fn> {
  const found = new Set(start);
  for (const fn of found) for (const callee of next(fn)) found.add(callee);
  return found;
}

export function findReach(graph: CallGraph, overrun: Overrun): Reach {
  const known = new Map<Fn, Fn[]>();
  const callees = (fn: Fn): Fn[] => {
    const direct = known.get(fn) ?? [
      ...graph.sitesIn(fn).flatMap((site) => [...site.targets, ...site.callbacks]),
      ...graph.implicitIn(fn),
    ];
    known.set(fn, direct);
    return direct;
  };
  const canStop = (fn: Fn): boolean => !isJit(fn) && (overrun === "kill" || !graph.implicit.has(fn));
  const stoppable = closure(graph.tasks.filter(canStop), (fn) =>
    [
      ...graph
        .sitesIn(fn)
        .flatMap((site) => [...site.targets, ...(stopsCallbacks(site, overrun) ? site.callbacks : [])]),
      ...graph.implicitIn(fn),
    ].filter(canStop),
  );
  const below = new Map<Fn, Set<Fn>>();
  return {
    reachable: closure(graph.tasks, callees),
    stoppable,
    callees,
    below: (fn) => below.get(fn) ?? (below.set(fn, closure(callees(fn), callees)).get(fn) as Set<Fn>),
  };
}
