import type { CallGraph } from "../../analysis/call-graph";
import type { CallSite } from "../../analysis/flow";
import { isUninterruptible } from "../../analysis/builtin-calls";
import type { Fn } from "../../syntax/tree";
import { isBuiltIn } from "../../syntax/variables";
import { isBrief } from "../../syntax/marks";

export type Overrun = "kill" | "suspend";

export interface Reach {
  /** Every function that a job can run. */
  reachable: Set<Fn>;
  /** Those that it can run while a stop is allowed. They get checkpoints. */
  stoppable: Set<Fn>;
  /** The stoppable functions of the tasks that are only ever killed, and of the others. A helper may be in both. */
  killable: Set<Fn>;
  suspendable: Set<Fn>;
  /** Every function that a job which may be suspended can run. */
  inResumableJob: Set<Fn>;
  callees(fn: Fn): Fn[];
  /** Every function that can run below `fn` on the stack. */
  below(fn: Fn): Set<Fn>;
}

export const isJit = (fn: Fn): boolean => fn.body.directives.some(({ value }) => value.value === "jit");

/** A kill can unwind through a built-in. A suspension cannot, since nothing could enter it again. */
export function stopsCallbacks({ call }: CallSite, overrun: Overrun): boolean {
  return overrun === "kill" && !isUninterruptible(call) && !isBuiltIn(call.callee, "Promise");
}

export function closure<Item>(start: Item[], next: (item: Item) => Item[]): Set<Item> {
  const found = new Set(start);
  for (const item of found) for (const other of next(item)) found.add(other);
  return found;
}

/** `resumable` says of each task whether its jobs may be suspended. */
export function findReach(graph: CallGraph, resumable: readonly boolean[]): Reach {
  const known = new Map<Fn, Fn[]>();
  const callees = (fn: Fn): Fn[] => {
    const direct = known.get(fn) ?? [
      ...new Set([
        ...graph.sitesIn(fn).flatMap((site) => [...site.targets, ...site.callbacks]),
        ...graph.implicitIn(fn),
      ]),
    ];
    known.set(fn, direct);
    return direct;
  };
  const tasksWith = (overrun: Overrun): Fn[] =>
    resumable.flatMap((resumes, task) => (resumes === (overrun === "suspend") ? graph.runsOf(task) : []));
  const stoppableWith = (overrun: Overrun): Set<Fn> => {
    const canStop = (fn: Fn): boolean =>
      !isJit(fn) && !isBrief(fn) && (overrun === "kill" || !graph.implicit.has(fn));
    return closure(tasksWith(overrun).filter(canStop), (fn) =>
      [
        ...graph
          .sitesIn(fn)
          .flatMap((site) => [...site.targets, ...(stopsCallbacks(site, overrun) ? site.callbacks : [])]),
        ...graph.implicitIn(fn),
      ].filter(canStop),
    );
  };
  const [killable, suspendable] = [stoppableWith("kill"), stoppableWith("suspend")];
  const below = new Map<Fn, Set<Fn>>();
  return {
    reachable: closure(graph.tasks, callees),
    stoppable: new Set([...killable, ...suspendable]),
    killable,
    suspendable,
    inResumableJob: closure(tasksWith("suspend"), callees),
    callees,
    below: (fn) => below.get(fn) ?? (below.set(fn, closure(callees(fn), callees)).get(fn) as Set<Fn>),
  };
}
