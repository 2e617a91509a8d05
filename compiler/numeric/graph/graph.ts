/* A function as a graph of values, each of which is assigned once. Every function of an app has one, compiled or not. */
import type * as t from "@babel/types";
import type { Owner } from "../../syntax/variables";

export type Primitive = number | boolean | string | null | undefined;

/** What each takes as `args`, and what its `name` is. */
export type Operation =
  | "constant"
  /** `value` is its position. */
  | "parameter"
  | "this"
  /** One for each block that leads here. */
  | "phi"
  /** [value, other?]: the value, where the test `name` is known to have come out as `value`. With no name, the value itself. */
  | "narrow"
  /** [left, right] and [operand], with the operator as the name. */
  | "binary"
  | "unary"
  /** [value]: whether its `typeof` is the name. */
  | "typeIs"
  /** [] and [value], of a variable that other functions see too. */
  | "read"
  | "write"
  /** One of the firmware's globals. */
  | "builtIn"
  /** [] and [value], of a global that the app does not declare, and that may change. */
  | "getGlobal"
  | "setGlobal"
  /** [holder] and [holder, value]. */
  | "getField"
  | "setField"
  /** [holder, key] and [holder, key, value]. */
  | "getElement"
  | "setElement"
  /** [callee, this, ...arguments] */
  | "call"
  /** [callee, ...arguments] */
  | "new"
  /** The values of a literal. */
  | "object"
  | "array"
  | "function"
  /** It is true as the `try` begins, and false once more if that throws. Then comes what was "caught". */
  | "try"
  | "endTry"
  | "caught"
  /** Anything else. The name says what is known of it. */
  | "other"
  | "throw";

export interface Node {
  id: number;
  op: Operation;
  args: Node[];
  name: string;
  value?: Primitive;
  source: t.Node;
  block: Block;
  /** It runs exactly once in each call of its function, unless something has thrown before. */
  isCertain: boolean;
}

export interface Block {
  phis: Node[];
  nodes: Node[];
  from: Block[];
  /** With two, `test` chooses the first if it is truthy. With none, the block returns `result`, or has thrown. */
  next: Block[];
  test?: Node;
  result?: Node;
  /** The innermost that it is in. */
  loop?: Loop;
}

export interface Loop {
  head: Block;
  outer?: Loop;
}

export interface Hindrance {
  at: t.Node;
  /** Completes "It stays interpreted because it …". */
  reason: string;
}

export interface Graph {
  owner: Owner;
  /** Each comes after all that lead to it, other than by a loop. */
  blocks: Block[];
  /** By their ids. */
  nodes: Node[];
  valueOf: Map<t.Node, Node>;
  /** It has `arguments`, so nothing is known of what becomes of them. */
  seesArguments: boolean;
  hindrance?: Hindrance;
}

/** The value that a node only says more about. */
export const originOf = (node: Node): Node => (node.op === "narrow" ? originOf(node.args[0]) : node);

export const depthOf = (loop: Loop | undefined): number => (loop ? 1 + depthOf(loop.outer) : 0);

export const isWithin = (inner: Loop | undefined, loop: Loop): boolean =>
  inner !== undefined && (inner === loop || isWithin(inner.outer, loop));

export const isComparison = (operator: string): boolean => /^([<>]=?|[=!]==?)$/.test(operator);
export const isBitwise = (operator: string): boolean => /^([&|^~]|<<|>>>?)$/.test(operator);
