/* Measures the work between the checkpoints that a piece of code has, through all that it calls. */
import * as t from "@babel/types";
import type { CallGraph } from "../../analysis/call-graph";
import { isChecked, readsFlag } from "./checkpoints";
import { type Costs, ownCycles, skippingCycles, turnsOf } from "./costs";
import type { CallSite } from "../../analysis/flow";
import { type Reach, stopsCallbacks } from "./reach";
import { anyOf, CHECKPOINT, inTurn, NO_PATH, type Stretch, work } from "./stretch";
import { children, type Fn, isFn } from "../../syntax/tree";
import { marksOf } from "../../syntax/marks";

/** What a built-in spends on each call of its callback. */
const CALLBACK_CYCLES = 8_000;
/** Beyond this, one statement is treated as a long built-in is. */
export const LONGEST_STATEMENT_CYCLES = 200_000;
const FIELD_CYCLES = 2_500;
/** A loop with more turns has a checkpoint, and then two turns show all its paths. */
const MOST_TURNS = 100;

/** The paths through a statement, by the way in which they leave it. */
type Paths = Record<"onward" | "broken" | "continued" | "returned", Stretch>;
const NO_PATHS: Paths = { onward: NO_PATH, broken: NO_PATH, continued: NO_PATH, returned: NO_PATH };

function combine(change: (way: keyof Paths) => Stretch): Paths {
  return {
    onward: change("onward"),
    broken: change("broken"),
    continued: change("continued"),
    returned: change("returned"),
  };
}
const after = (first: Stretch, paths: Paths): Paths => combine((way) => inTurn(first, paths[way]));
const either = (one: Paths, other: Paths): Paths => combine((way) => anyOf(one[way], other[way]));
const onward = (stretch: Stretch): Paths => ({ ...NO_PATHS, onward: stretch });
const skip = (node: t.Node | null | undefined): Stretch => work(skippingCycles(node));

export class Gaps {
  /** The segments, by name. They call each other, and the call graph does not know them. */
  readonly segments = new Map<string, t.Node>();
  private readonly functions = new Map<Fn, Stretch>();

  /**
   * What cannot be stopped counts as `longCallCycles` at most: no checkpoint could shorten it.
   * `prepare` is called before a stoppable function is first measured.
   */
  constructor(
    private readonly graph: CallGraph,
    private readonly reach: Reach,
    private readonly costs: Costs,
    private readonly longCallCycles: number,
    private readonly prepare: (fn: Fn) => void = () => {},
  ) {}

  ofFunction(fn: Fn): Stretch {
    if (!this.functions.has(fn)) {
      // A function that is met again on the way is recursive, and so starts with a checkpoint.
      this.functions.set(fn, CHECKPOINT);
      this.prepare(fn);
      this.functions.set(fn, this.of(fn.body, fn));
    }
    return this.functions.get(fn) as Stretch;
  }

  /** By any way out. */
  of(node: t.Node, owner: Fn): Stretch {
    return anyOf(...Object.values(this.paths(node, owner)));
  }

  private paths(node: t.Node | null | undefined, owner: Fn): Paths {
    if (!node) return onward(work(0));
    if (marksOf(node).isField) return onward(work(FIELD_CYCLES));
    if (readsFlag(node)) return onward(inTurn(CHECKPOINT, skip(node)));
    if (t.isBlockStatement(node))
      return node.body.reduce(
        (before, next) =>
          either({ ...before, onward: NO_PATH }, after(before.onward, this.paths(next, owner))),
        onward(work(0)),
      );
    if (t.isIfStatement(node) || t.isConditionalExpression(node)) {
      const [yes, no] = [node.consequent, node.alternate];
      const branches = either(
        after(skip(no), this.paths(yes, owner)),
        after(skip(yes), this.paths(no, owner)),
      );
      return after(inTurn(work(ownCycles(node)), this.of(node.test, owner)), branches);
    }
    if (t.isLogicalExpression(node))
      return onward(
        inTurn(
          work(ownCycles(node)),
          this.of(node.left, owner),
          anyOf(this.of(node.right, owner), skip(node.right)),
        ),
      );
    if (t.isTryStatement(node)) {
      const tried = this.paths(node.block, owner);
      const thrown = anyOf(work(0), tried.onward, tried.returned);
      return either(after(skip(node.handler), tried), after(thrown, this.paths(node.handler?.body, owner)));
    }
    if (t.isFor(node)) return this.loop(node, owner);
    if (t.isBreakStatement(node)) return { ...NO_PATHS, broken: work(0) };
    if (t.isContinueStatement(node)) return { ...NO_PATHS, continued: work(0) };

    const site = this.graph.siteOf(node);
    const parts = isFn(node) ? [] : children(node).map((child) => this.of(child, owner));
    const segment =
      t.isCallExpression(node) && t.isIdentifier(node.callee) && this.segments.get(node.callee.name);
    if (segment) parts.push(this.of(segment, owner));
    const whole = inTurn(work(ownCycles(node)), ...parts, site ? this.call(site, owner) : work(0));
    const counted =
      whole.through > LONGEST_STATEMENT_CYCLES ? { ...whole, through: LONGEST_STATEMENT_CYCLES } : whole;
    return t.isCompletionStatement(node) ? { ...NO_PATHS, returned: counted } : onward(counted);
  }

  private loop(loop: t.For, owner: Fn): Paths {
    const [test, update] = (t.isForStatement(loop) ? [loop.test, loop.update] : [loop.right, null]).map(
      (part) => this.paths(part, owner).onward,
    );
    const start = inTurn(isChecked(loop) ? CHECKPOINT : work(0), work(ownCycles(loop)), test);
    const body = after(start, this.paths(loop.body, owner));
    const turn = inTurn(anyOf(body.onward, body.continued), update);
    const turns = anyOf(
      work(0),
      ...Array.from({ length: Math.min(MOST_TURNS, turnsOf(loop) ?? 2) }, (_, done) =>
        inTurn(...Array<Stretch>(done + 1).fill(turn)),
      ),
    );
    const isEndless = t.isForStatement(loop) && !loop.test;
    const left = anyOf(isEndless ? NO_PATH : inTurn(start, skip(loop.body)), body.broken);
    // The paths that never leave still have their gaps.
    const endless = { ...turns, through: -Infinity, tail: -Infinity };
    return {
      ...NO_PATHS,
      onward: anyOf(inTurn(turns, left), endless),
      returned: inTurn(turns, body.returned),
    };
  }

  private call(site: CallSite, owner: Fn): Stretch {
    const whole = (cycles: number): Stretch => work(Math.min(cycles, this.longCallCycles));
    const entered = (fn: Fn): Stretch =>
      this.reach.stoppable.has(fn) ? this.ofFunction(fn) : whole(this.costs.longest(fn.body));
    const targets = site.targets.map(entered);
    if (
      !site.callbacks.length ||
      !stopsCallbacks(site, this.reach.suspendable.has(owner) ? "suspend" : "kill")
    )
      return anyOf(
        ...targets,
        site.mayBeBuiltIn || !targets.length ? whole(this.costs.longestBuiltIn(site)) : NO_PATH,
      );
    const callback = inTurn(work(CALLBACK_CYCLES), anyOf(...site.callbacks.map(entered)));
    return anyOf(...targets, work(CALLBACK_CYCLES), callback, inTurn(callback, callback));
  }
}
