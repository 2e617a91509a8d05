/*
 * What is known of a lowered program's values. A pass may leave out a mend or a check only on what is proved. A guess may
 * add a mend, or go into an estimate or a warning. Two more questions build on these: `call-graph.ts` gives all that a call
 * may reach, and `sizes.ts` guesses how much data it is given.
 */
import type * as t from "@babel/types";
import type { Call, Fn } from "../syntax/tree";
import { type BuiltInCall, builtInCalled } from "./builtin-calls";
import { FROM_CONSOLE, Kinds, NUMERIC } from "./kinds";
import { Origins } from "./origins";

/** True in every run, of a variable once it is assigned, as long as the built-ins are Espruino's own. */
export interface Proved extends Pick<
  Origins,
  "soleValue" | "numberOf" | "assignedTo" | "parameter" | "resultsOf"
> {
  /** Can it be nothing but one of these kinds? */
  isOnly(node: t.Node | null | undefined, kinds: number): boolean;
}

/** What the source shows. The console may assign a kept name, and a value may come by a way that is not followed. */
export interface Guessed extends Pick<Origins, "calleesOf"> {
  soleValue(node: t.Node): t.Node;
  isNumber(node: t.Node): boolean;
  /** Is it seen to be one of these kinds, at least at times? */
  canBe(node: t.Node | null | undefined, kinds: number): boolean;
  canReturn(fn: Fn, kinds: number): boolean;
  builtInOf(call: Call): BuiltInCall;
}

export interface Analysis {
  proved: Proved;
  guessed: Guessed;
}

export function analyse(program: t.Program): Analysis {
  const origins = new Origins(program);
  const found = new Kinds(program, origins);
  const isOnly: Proved["isOnly"] = (node, kinds) => (found.of(node) & ~kinds) === 0;
  return {
    proved: Object.assign(origins, { isOnly }),
    guessed: {
      calleesOf: (call) => origins.calleesOf(call),
      soleValue: (node) => origins.seenValue(node),
      isNumber: (node) => isOnly(node, NUMERIC | FROM_CONSOLE),
      canBe: (node, kinds) => (found.of(node) & kinds) !== 0,
      canReturn: (fn, kinds) => (found.resultOf(fn) & kinds) !== 0,
      builtInOf: (call) => builtInCalled(call, origins),
    },
  };
}
