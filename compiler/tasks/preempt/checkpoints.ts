/*
 * A checkpoint is `$F && $S()`: when the flag is up, $S throws. Unwinding by exception means that a caller pays
 * nothing for its callee's checkpoints, and that no statement ever sees the result of a call that was cut short.
 */
import * as t from "@babel/types";
import type { CallGraph } from "./call-graph";
import { runsOnce } from "../lower/control-flow";
import { type CountedLoop, walksFixedList } from "../syntax/counted-loops";
import { type Reach, stopsCallbacks } from "./reach";
import { children, expression, flatBody, type Fn, isCall, isFn, ownNodes, statements } from "../syntax/tree";
import { takesUnknownTime } from "./unstoppable";
import { changeCode } from "../syntax/variables";

/** Rough costs on the emulated Pico. They decide only where checkpoints go. */
const NODE_CYCLES = 1_300;
const CALL_CYCLES = 3_000;
/** The work allowed between two checkpoints: 1.2 ms at 84 MHz. */
const STRETCH_CYCLES = 100_000;
/** A long call leaves room for a few short statements, so that a job is not lost just before it stores its result. */
const AFTER_LONG_CALL_CYCLES = 70_000;

export const checkpoint = (site: number | "" = ""): t.Expression => expression`$F && $S(${site})`;

export function isCheckpoint(node: t.Node): boolean {
  const test = t.isExpressionStatement(node) ? node.expression : undefined;
  return t.isLogicalExpression(test) && t.isIdentifier(test.left, { name: "$F" });
}

/** A loop is only marked at first. Its checkpoint goes in last, since other passes rebuild its test. */
export const isChecked = (node: t.Node): node is t.ForStatement & { extra: object } =>
  node.extra?.checked === true;

export function loopTest(loop: t.ForStatement, site: number | "" = ""): t.Expression {
  return t.sequenceExpression([checkpoint(site), loop.test ?? t.numericLiteral(1)]);
}

export type CostOf = (node: t.Node) => number;

/** Cycles for one pass through a node, its callees included. A loop of unknown length counts as one turn. */
export function costModel(graph: CallGraph, counted: Map<t.Node, CountedLoop>): CostOf {
  const functions = new Map<Fn, number>();
  const costOfCallee = (fn: Fn): number => {
    if (!functions.has(fn)) functions.set(fn, 0).set(fn, Math.min(costOf(fn.body), STRETCH_CYCLES));
    return functions.get(fn) ?? 0;
  };
  const costOf: CostOf = (node) => {
    if (isFn(node)) return CALL_CYCLES;
    const inside = children(node).reduce((sum, child) => sum + costOf(child), 0);
    const site = graph.sites.get(node);
    if (site && takesUnknownTime(site)) return inside + STRETCH_CYCLES;
    if (site) return inside + CALL_CYCLES + Math.max(0, ...site.targets.map(costOfCallee));
    if (t.isBlockStatement(node) || t.isExpressionStatement(node)) return inside;
    const range = counted.get(node);
    return (inside + NODE_CYCLES) * (range ? range.most - range.least + 1 : 1);
  };
  return costOf;
}

/** Returns the functions that may be stopped: those with a checkpoint, and those that call one directly. */
export function placeCheckpoints(
  graph: CallGraph,
  reach: Reach,
  counted: Map<t.Node, CountedLoop>,
  costOf: CostOf,
): Set<Fn> {
  /** Adds checkpoints to `code`, and returns it with the cycles run since the last one. */
  const place = (code: t.Statement[], cyclesBefore: number): { code: t.Statement[]; cycles: number } => {
    let cycles = cyclesBefore;
    const inner = (body: t.Statement, start: number): t.Statement => {
      const placed = place(flatBody(body), start);
      cycles = Math.max(cycles, placed.cycles);
      return t.blockStatement(placed.code);
    };
    const placed = code.flatMap((node) => {
      const before = cycles;
      if (t.isIfStatement(node)) {
        node.consequent = inner(node.consequent, before + costOf(node.test));
        node.alternate &&= inner(node.alternate, before + costOf(node.test));
      } else if (t.isTryStatement(node) && node.handler) {
        node.block = inner(node.block, before) as t.BlockStatement;
        node.handler.body = inner(node.handler.body, cycles) as t.BlockStatement;
      } else if (t.isForStatement(node) && runsOnce(node)) {
        node.body = inner(node.body, before);
      } else if (t.isForStatement(node) && !(counted.has(node) && costOf(node) <= STRETCH_CYCLES)) {
        cycles = 0;
        node.body = inner(node.body, 0);
        if (!alwaysChecks(node.body)) node.extra = { checked: true };
      } else {
        // A short counted loop is one stretch, though a loop inside it may still need a checkpoint.
        if (t.isForStatement(node)) node.body = inner(node.body, 0);
        const own = costOf(node);
        const isDue = before > STRETCH_CYCLES / 4 && before + own > STRETCH_CYCLES;
        cycles = own > AFTER_LONG_CALL_CYCLES ? AFTER_LONG_CALL_CYCLES : isDue ? own : before + own;
        if (isDue) return [t.expressionStatement(checkpoint()), node];
      }
      return [node];
    });
    return { code: placed, cycles };
  };

  const sites = [...reach.killable].flatMap((fn) => graph.sitesIn(fn));
  const callbacks = new Set(sites.flatMap((site) => (stopsCallbacks(site, "kill") ? site.callbacks : [])));
  for (const fn of reach.stoppable) {
    changeCode(fn, (code) => {
      const placed = place(code, 0).code;
      const repeats = callbacks.has(fn) || reach.below(fn).has(fn);
      return repeats && !alwaysChecks(t.blockStatement(placed))
        ? [...statements`${checkpoint()};`, ...placed]
        : placed;
    });
  }

  const mayStop = new Set(
    [...reach.stoppable].filter((fn) =>
      ownNodes(fn.body).some((node) => isCheckpoint(node) || isChecked(node)),
    ),
  );
  for (let known = 0; known < mayStop.size;) {
    known = mayStop.size;
    for (const fn of reach.reachable) {
      if (graph.sitesIn(fn).some(({ targets }) => targets.some((target) => mayStop.has(target))))
        mayStop.add(fn);
    }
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
