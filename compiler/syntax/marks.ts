/* What one pass notes on a node for a later one. Babel copies `extra` with the node, so a copy has the marks too. */
import type * as t from "@babel/types";

export interface Marks {
  /** The program: what of the language it uses. */
  features?: Set<string>;
  /** The program: for each task, the `positionOf` each function that its `run` may be, if the build has seen that. */
  runs?: (string[] | undefined)[];
  /** An identifier: it names one of Babel's helpers. */
  isHelper?: boolean;
  /** A regular expression: Espruino's own matcher runs it. */
  regex?: { groups: number; canBeEmpty: boolean };
  /** A value: it stands for this method of a standard prototype. */
  borrowed?: { owner: string; name: string };
  /** A boolean in the compiler's library: the build has decided it. */
  answer?: boolean;
  /** A function of that library: it stands for a quick built-in. */
  isBrief?: boolean;
  /** A member: it is a variable that has moved into an activation. */
  isField?: boolean;
  /** A call: it means a method of the app's, although a built-in has the name too. */
  isNeverBuiltIn?: boolean;
  /** A call: its index in the call graph. */
  site?: number;
  /** A loop: it only stands in for a labelled block, and never goes round. */
  runsOnce?: boolean;
  /** A loop: the most turns that it takes, if that is proved. */
  turns?: number;
  /** A loop: its test is to get a checkpoint. */
  isChecked?: boolean;
  /** A function: it runs the code of a CommonJS module, at most once. */
  isModule?: boolean;
  /** A function: all that it does is make a closure over its parameters, for compiled code. */
  makesClosure?: boolean;
  /** A function: its number, by which the compiler of machine code finds it again. */
  owner?: number;
  /** What makes a typed array: machine code uses its bytes. It is the array's class, or "view" if the bytes are another's. */
  pinnedAs?: string;
}

export const marksOf = (node: t.Node): Marks => node.extra ?? {};

export const mark = <Node extends t.Node>(node: Node, marks: Marks): Node =>
  Object.assign(node, { extra: { ...node.extra, ...marks } });

export const runsOnce = (loop: t.Node): boolean => marksOf(loop).runsOnce === true;
export const isBrief = (fn: t.Node): boolean => marksOf(fn).isBrief === true;
