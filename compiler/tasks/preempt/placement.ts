/* Decides where the checkpoints go. */
import * as t from "@babel/types";
import type { CallGraph } from "../../analysis/call-graph";
import { checkpoint, isChecked, isCheckpoint } from "./checkpoints";
import { type Costs, type Timing } from "./costs";
import { Gaps } from "./gaps";
import { isJit, type Reach, stopsCallbacks } from "./reach";
import { cyclesAtEnd, cyclesAtStart, inTurn, work } from "./stretch";
import type { Treatment } from "./treatment";
import { walksFixedList } from "../../analysis/counted-loops";
import { flatBody, type Fn, isCall, ownNodes, statements } from "../../syntax/tree";
import { changeCode } from "../../syntax/variables";
import { runsOnce, mark } from "../../syntax/marks";

/** 1.2 ms at 84 MHz, and about one statement. */
export const LONGEST_STRETCH_CYCLES = 100_000;
const SHORTEST_STRETCH_CYCLES = 20_000;

export interface Spacing {
  /** The work to aim at between two checkpoints. */
  stretchCycles: number;
  /** What a long call counts as. It leaves room for a short statement, so that a job is not lost just before it stores a result. */
  longCallCycles: number;
  /** A task that never takes longer has no checkpoint: stopping it would take about as long. */
  wholeTaskCycles: number;
}

export function spacingFor({ frameCycles }: Timing): Spacing {
  const part = (share: number): number =>
    Math.max(SHORTEST_STRETCH_CYCLES, Math.min(LONGEST_STRETCH_CYCLES, frameCycles * share));
  return { stretchCycles: part(1 / 80), longCallCycles: 0.7 * part(1 / 80), wholeTaskCycles: part(1 / 4) };
}

/** Returns the functions that may be stopped: those with a checkpoint or segments, and those that call one of them. */
export function placeCheckpoints(
  graph: CallGraph,
  reach: Reach,
  costs: Costs,
  spacing: Spacing,
  { leftWhole, segmented }: Treatment,
): Set<Fn> {
  const { stretchCycles } = spacing;
  const sites = [...reach.killable].flatMap((fn) => graph.sitesIn(fn));
  const callbacks = new Set(sites.flatMap((site) => (stopsCallbacks(site, "kill") ? site.callbacks : [])));

  /** Adds checkpoints to `code`, which starts `cycles` after the last one. */
  const place = (code: t.Statement[], cycles: number, fn: Fn): t.Statement[] =>
    code.flatMap((node) => {
      const inner = (body: t.Statement, start: number): t.BlockStatement =>
        t.blockStatement(place(flatBody(body), start, fn));
      const isShortLoop = t.isForStatement(node) && !runsOnce(node) && costs.longest(node) <= stretchCycles;
      const first = t.isIfStatement(node)
        ? node.test
        : t.isTryStatement(node) || (t.isLoop(node) && !isShortLoop)
          ? undefined
          : node;
      const lead = first ? cyclesAtStart(gaps.of(first, fn)) : 0;
      const isDue = lead > 0 && cycles > stretchCycles / 4 && cycles + lead > stretchCycles;
      if (isDue) cycles = 0;
      if (t.isIfStatement(node)) {
        const tested = cyclesAtEnd(inTurn(work(cycles), gaps.of(node.test, fn)));
        node.consequent = inner(node.consequent, tested);
        node.alternate &&= inner(node.alternate, tested);
      } else if (t.isTryStatement(node) && node.handler) {
        node.block = inner(node.block, cycles);
        node.handler.body = inner(node.handler.body, Math.max(cycles, cyclesAtEnd(gaps.of(node.block, fn))));
      } else if (t.isForStatement(node) && !isShortLoop) {
        node.body = inner(node.body, runsOnce(node) ? cycles : 0);
        if (!runsOnce(node) && !alwaysChecks(node.body)) mark(node, { isChecked: true, turns: undefined });
      }
      cycles = Math.max(0, cyclesAtEnd(inTurn(work(cycles), gaps.of(node, fn))));
      return isDue ? [t.expressionStatement(checkpoint()), node] : [node];
    });

  const gaps: Gaps = new Gaps(graph, reach, costs, spacing.longCallCycles, (fn) =>
    changeCode(fn, (code) => {
      if (segmented.has(fn)) return code;
      const placed = leftWhole.has(fn) ? code : place(code, 0, fn);
      const repeats = (callbacks.has(fn) && !leftWhole.has(fn)) || reach.below(fn).has(fn);
      return repeats && !alwaysChecks(t.blockStatement(placed))
        ? [...statements`${checkpoint()};`, ...placed]
        : placed;
    }),
  );
  for (const fn of reach.stoppable) gaps.ofFunction(fn);

  const mayStop = new Set(
    [...reach.stoppable].filter(
      (fn) => segmented.has(fn) || ownNodes(fn.body).some((node) => isCheckpoint(node) || isChecked(node)),
    ),
  );
  for (let known = 0; known < mayStop.size;) {
    known = mayStop.size;
    for (const fn of reach.reachable)
      if (
        !isJit(fn) &&
        graph.sitesIn(fn).some(({ targets }) => targets.some((target) => mayStop.has(target)))
      )
        mayStop.add(fn);
  }
  return mayStop;
}

/** Does every pass through `body` meet a checkpoint before it can jump or call? */
function alwaysChecks(body: t.Statement): boolean {
  const first = flatBody(body).find((node) => !t.isExpressionStatement(node) || ownNodes(node).some(isCall));
  if (!first) return false;
  // A loop that turns back into `for…of` meets no checkpoint if its list is empty.
  return isCheckpoint(first) || (isChecked(first) && !walksFixedList(first));
}
