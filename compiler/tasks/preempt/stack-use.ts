/* How much of the interpreter's stack a function holds. The figures were measured on the emulated Pico. */
import * as t from "@babel/types";
import type { CallGraph } from "../../analysis/call-graph";
import type { Reach } from "./reach";
import { children, type Fn, isFn, propertyName } from "../../syntax/tree";

/** A Pico has 25,500 bytes. The rest is for the kernel below a task, and a built-in or the timer's callback on top. */
const TASK_BYTES = 21_500;
const TOP_BYTES = 2_500;

const FRAME_BYTES = 320;
const BUILT_IN_CALLBACK_BYTES = 600;
const FORWARDED_CALL_BYTES = 300;
/** The `try` that saves a suspended call, and the assignment that takes its result. */
const SUSPENDABLE_BYTES = 110;
/** The wrappers that put off a suspension. */
const UNBROKEN_BYTES = 1_800;
const NESTING_BYTES: Partial<Record<t.Node["type"], number>> = {
  IfStatement: 80,
  ForStatement: 224,
  TryStatement: 72,
  CallExpression: 352,
  NewExpression: 400,
  MemberExpression: 200,
  ObjectExpression: 184,
  ArrayExpression: 120,
  BinaryExpression: 128,
  LogicalExpression: 128,
  UnaryExpression: 144,
  ConditionalExpression: 64,
  SequenceExpression: 112,
  AssignmentExpression: 32,
};

interface StackUse {
  /** What one more level of recursion through `fn` takes. */
  levelBytes(fn: Fn): number;
  /** What is left for recursion beside the deepest chain of other calls. */
  spareBytes: number;
  /** What must be free for one more level, with all that it may call. */
  neededBytes: number;
}

export function stackUse(graph: CallGraph, reach: Reach, recursive: Set<Fn>): StackUse {
  /** The most that `fn` holds while one of `callees` runs. */
  const frameBytes = (fn: Fn, callees: Set<Fn>): number => {
    const maySuspend = reach.inResumableJob.has(fn);
    const unbrokenBytes = maySuspend ? UNBROKEN_BYTES : 0;
    const any = (functions: Fn[] = []): boolean => functions.some((each) => callees.has(each));
    const accessors = graph.implicitIn(fn).filter((each) => callees.has(each));
    const sites = graph.sitesIn(fn);
    // Calls that can be suspended are taken out of their expressions.
    const isFlat =
      reach.suspendable.has(fn) &&
      recursive.has(fn) &&
      !accessors.length &&
      !sites.some((site) => any(site.callbacks));
    const above = (node: t.Node): number => {
      if (isFn(node)) return -Infinity;
      const site = graph.siteOf(node);
      const own =
        isFlat && t.isExpression(node)
          ? t.isConditional(node) || t.isLogicalExpression(node)
            ? 80
            : 0
          : (NESTING_BYTES[node.type] ?? 0);
      const isForwarded = site && ["call", "apply"].includes(propertyName(site.call.callee) ?? "");
      return Math.max(
        any(site?.callbacks) ? BUILT_IN_CALLBACK_BYTES + unbrokenBytes : -Infinity,
        any(site?.targets) ? (isForwarded ? FORWARDED_CALL_BYTES : 0) : -Infinity,
        t.isMemberExpression(node) && accessors.length ? FORWARDED_CALL_BYTES + unbrokenBytes : -Infinity,
        ...children(node).map((child) => own + above(child)),
      );
    };
    return FRAME_BYTES + (maySuspend ? SUSPENDABLE_BYTES : 0) + Math.max(0, above(fn.body));
  };

  const chains = new Map<Fn, number>();
  const chainBytes = (fn: Fn): number => {
    if (!chains.has(fn)) {
      chains.set(fn, 0);
      const deepest = Math.max(0, ...reach.callees(fn).map(chainBytes));
      chains.set(fn, deepest + (recursive.has(fn) ? 0 : frameBytes(fn, reach.reachable)));
    }
    return chains.get(fn) ?? 0;
  };
  // The call graph can only overstate a chain, so half the stack is kept for recursion in any case.
  const chain = Math.min(
    TASK_BYTES / 2,
    Math.max(
      0,
      ...graph.tasks.filter((task) => [...reach.below(task)].some((fn) => recursive.has(fn))).map(chainBytes),
    ),
  );
  const levelBytes = (fn: Fn): number => frameBytes(fn, recursive);
  return {
    levelBytes,
    spareBytes: TASK_BYTES - chain,
    neededBytes: TOP_BYTES + chain + Math.max(0, ...[...recursive].map(levelBytes)),
  };
}
