/* How long a job runs on after its flag has gone up, apart from what cannot be stopped. */
import type { CallGraph } from "./call-graph";
import { skippingCycles } from "./costs";
import type { Gaps } from "./gaps";
import type { Reach } from "./reach";
import { longestOf } from "./stretch";
import type { Fn } from "../syntax/tree";

/** The cost model is rough, and a variable takes longer to find where there are many. */
const MARGIN = 1.25;
const ENTRY_CYCLES = 15_000;
/** Measured on the emulated Pico: the throw, leaving one call, and saving one call or entering it again. */
const THROW_CYCLES = 45_000;
const LEAVE_CYCLES = 3_000;
const SAVE_CYCLES = 60_000;

export interface Latency {
  /** The longest stretch between two checkpoints. 0 if no task has one. */
  checkpointGapCycles: number;
  /** From that checkpoint until the task's call has ended. Recursion counts as one level. */
  unwindCycles: number;
  /** Entering the deepest suspended job again. 0 if none can be suspended. */
  resumeCycles: number;
}

export function latencyOf(
  graph: CallGraph,
  reach: Reach,
  gaps: Gaps,
  mayStop: Set<Fn>,
  resumable: Set<Fn>,
): Latency {
  const leadsToStop = (fn: Fn): boolean => [fn, ...reach.below(fn)].some((each) => mayStop.has(each));
  const tasks = graph.tasks.filter((task) => reach.stoppable.has(task) && leadsToStop(task));
  if (tasks.length === 0) return { checkpointGapCycles: 0, unwindCycles: 0, resumeCycles: 0 };

  const chains = new Map<Fn, number>();
  const chainCycles = (fn: Fn): number => {
    if (!chains.has(fn)) {
      chains.set(fn, 0);
      const own = (resumable.has(fn) ? SAVE_CYCLES : LEAVE_CYCLES) + skippingCycles(fn.body);
      const callees = reach
        .callees(fn)
        .filter((callee) => reach.stoppable.has(callee) && leadsToStop(callee));
      chains.set(fn, own + Math.max(0, ...callees.map(chainCycles)));
    }
    return chains.get(fn) as number;
  };
  const entered = [...tasks, ...[...graph.implicit.keys()].filter((fn) => reach.stoppable.has(fn))];
  return {
    checkpointGapCycles:
      ENTRY_CYCLES + Math.ceil(MARGIN * Math.max(...entered.map((fn) => longestOf(gaps.ofFunction(fn))))),
    unwindCycles: THROW_CYCLES + Math.max(...tasks.map(chainCycles)),
    resumeCycles: Math.max(0, ...tasks.filter((task) => resumable.has(task)).map(chainCycles)),
  };
}
