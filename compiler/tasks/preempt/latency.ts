/* How long a job runs on after its flag has gone up, apart from what cannot be stopped. */
import type * as t from "@babel/types";
import type { CallGraph } from "../../analysis/call-graph";
import { skippingCycles } from "./costs";
import type { Gaps } from "./gaps";
import type { Reach } from "./reach";
import { anyOf, cyclesAtEnd, longestOf } from "./stretch";
import { type Fn, placeOfNode } from "../../syntax/tree";
import { findCause, type StopCause } from "./causes";
import { MARGIN } from "./treatment";

/** Measured on the emulated Pico: the throw, leaving one call, saving one, and entering one again. */
const THROW_CYCLES = 25_000;
const LEAVE_CYCLES = 4_000;
const SAVE_CYCLES = 30_000;
const REENTER_CYCLES = 60_000;
/** What `$R` does before the first saved call, and after a new stop. */
const RESUME_CYCLES = 35_000;
const STOP_AGAIN_CYCLES = 15_000;
/** Going on to the next segment and leaving `$drive`; and entering it. */
const DRIVE_OUT_CYCLES = 35_000;
const DRIVE_IN_CYCLES = 20_000;
/** The HAL's stand-in for `print` is JavaScript with no checkpoint: the call and the job's end, and each value. */
const PRINT_CYCLES = 120_000;
const PRINTED_VALUE_CYCLES = 35_000;
/** The share of a function's text that lies after the place where it is stopped, and is read on the way out. */
const UNREAD_SHARE = 0.6;

/** For each task, in cycles. Recursion counts as one level. */
export interface Latency {
  /** The longest stretch between two checkpoints, and then until the task's call has ended. 0 without a checkpoint. */
  stopCycles: number[];
  /** Entering its deepest suspended job again. 0 if it cannot be suspended. */
  resumeCycles: number[];
  /** What takes the most of `stopCycles`. */
  stopCauses: (StopCause | undefined)[];
}

export interface Stops {
  /** The functions that a stop may pass through, and those of them that save their state. */
  mayStop: Set<Fn>;
  resumable: Set<Fn>;
  segments: Map<Fn, t.FunctionDeclaration[]>;
  names: Map<Fn, string>;
  /** For each task, whether it may be suspended. */
  resumes: readonly boolean[];
}

export function latencyOf(
  graph: CallGraph,
  reach: Reach,
  gaps: Gaps,
  { mayStop, resumable, segments, resumes, names }: Stops,
): Latency {
  for (const { id, body } of [...segments.values()].flat()) gaps.segments.set(id!.name, body);
  const leading = new Set(
    [...reach.stoppable].filter((fn) => [fn, ...reach.below(fn)].some((each) => mayStop.has(each))),
  );
  const deepest = (own: (fn: Fn) => number): ((fn: Fn) => number) => {
    const chains = new Map<Fn, number>();
    const chain = (fn: Fn): number => {
      if (!chains.has(fn)) {
        chains.set(fn, 0);
        chains.set(
          fn,
          own(fn) +
            Math.max(
              0,
              ...reach
                .callees(fn)
                .filter((each) => leading.has(each))
                .map(chain),
            ),
        );
      }
      return chains.get(fn) as number;
    };
    return chain;
  };
  const leaving = (fn: Fn): number =>
    (resumable.has(fn) ? SAVE_CYCLES : LEAVE_CYCLES) + UNREAD_SHARE * skippingCycles(fn.body);
  const unwinding = deepest(leaving);
  const reentering = deepest((fn) => (resumable.has(fn) ? REENTER_CYCLES + skippingCycles(fn.body) : 0));

  /** In a resumed job, a return to a saved caller enters that caller again, with no checkpoint on the way. */
  const returning = (run: Fn): number => {
    const callers = [run, ...reach.below(run)].filter(
      (fn) => resumable.has(fn) && reach.callees(fn).some((each) => resumable.has(each)),
    );
    return Math.max(0, ...callers.map((fn) => RESUME_CYCLES + REENTER_CYCLES + skippingCycles(fn.body)));
  };

  const longestSegment = (fn: Fn): number =>
    Math.max(
      0,
      ...(segments.get(fn) ?? []).map(({ body }) => {
        const stretch = gaps.of(body, fn);
        const thrown = stretch.head < 0 ? 0 : THROW_CYCLES;
        return DRIVE_OUT_CYCLES + MARGIN * longestOf(stretch) + thrown + UNREAD_SHARE * skippingCycles(body);
      }),
    );

  const stopCycles = (run: Fn, isResumable: boolean): number => {
    const inSegments = Math.max(...[run, ...reach.below(run)].map(longestSegment));
    if (segments.has(run) && isResumable) return inSegments;
    const entered = [run, ...graph.implicitIn(run).filter((fn) => leading.has(fn))];
    const stretch = anyOf(...entered.map((fn) => gaps.ofFunction(fn)));
    const unwind =
      inSegments + THROW_CYCLES + unwinding(run) + (isResumable ? STOP_AGAIN_CYCLES + returning(run) : 0);
    // A job that meets no further checkpoint has nothing to unwind.
    return Math.max(
      MARGIN * Math.max(0, stretch.head, stretch.between) + unwind,
      MARGIN * cyclesAtEnd(stretch),
    );
  };
  const ofTasks = (cycles: (run: Fn, isResumable: boolean) => number): number[] =>
    resumes.map((isResumable, task) =>
      Math.ceil(
        Math.max(
          0,
          ...graph
            .runsOf(task)
            .filter((run) => leading.has(run))
            .map((run) => cycles(run, isResumable)),
        ),
      ),
    );
  const longestPrint = (task: number): { cycles: number; cause: StopCause } | undefined =>
    graph
      .runsOf(task)
      .flatMap((run) => [run, ...reach.below(run)])
      .flatMap((fn) =>
        graph.sitesIn(fn).flatMap(({ call }) => {
          const { owner, name } = graph.guessed.builtInOf(call);
          const place = placeOfNode(call);
          if (!place || !["print", "console.log"].includes(owner ? `${owner}.${name}` : name)) return [];
          const cause = { kind: "print", name: names.get(fn), place, savesCalls: false } as const;
          return { cycles: PRINT_CYCLES + PRINTED_VALUE_CYCLES * call.arguments.length, cause };
        }),
      )
      .sort((a, b) => b.cycles - a.cycles)[0];
  const withoutPrints = ofTasks(stopCycles);
  const prints = withoutPrints.map((cycles, task) => {
    const print = cycles > 0 ? longestPrint(task) : undefined;
    return print && print.cycles > cycles ? print : undefined;
  });
  const stops = withoutPrints.map((cycles, task) => prints[task]?.cycles ?? cycles);
  const causeOf = (cycles: number, task: number): StopCause | undefined => {
    const functions = graph
      .runsOf(task)
      .flatMap((run) => [run, ...reach.below(run)])
      .filter((fn) => leading.has(fn));
    const codeOf = (fn: Fn): t.Node[] => segments.get(fn)?.map(({ body }) => body) ?? [fn.body];
    return findCause(functions, cycles, {
      graph,
      gaps,
      names,
      savesCalls: functions.some((fn) => resumable.has(fn)),
      codeOf,
      leaving: (fn) => (segments.has(fn) ? 0 : leaving(fn)),
    });
  };
  return {
    stopCycles: stops,
    resumeCycles: ofTasks((run, isResumable) =>
      !isResumable ? 0 : segments.has(run) ? DRIVE_IN_CYCLES : RESUME_CYCLES + reentering(run),
    ),
    stopCauses: stops.map((cycles, task) => prints[task]?.cause ?? causeOf(cycles, task)),
  };
}
