/* Code that the interpreter or a native calls may share helpers with the tasks. Their checkpoints must then let the flag pass. */
import * as t from "@babel/types";
import { takeArguments } from "./arguments";
import type { CallGraph } from "./call-graph";
import { isUninterruptible } from "./flow";
import { type Reach, stopsCallbacks } from "./reach";
import { expression, type Fn, statements } from "../syntax/tree";
import { changeCode } from "../syntax/variables";

/** In a function that both kinds of task run, only the jobs that may be suspended are held. */
const holderIn = (fn: Fn, reach: Reach): string => (reach.killable.has(fn) ? "$heldIfResumable" : "$held");

export function holdCallbacks(fn: Fn, graph: CallGraph, reach: Reach, mayStop: Set<Fn>): void {
  for (const site of graph.sitesIn(fn)) {
    if (isUninterruptible(site.call) || !site.callbacks.some((each) => mayStop.has(each))) continue;
    const canKill = stopsCallbacks(site, "kill");
    if (canKill && !reach.inResumableJob.has(fn)) continue;
    const holder = canKill ? holderIn(fn, reach) : "$held";
    site.call.arguments = site.call.arguments.map((argument) =>
      t.isLiteral(argument) ? argument : expression`${holder}(${argument})`,
    );
  }
}

export function holdBody(fn: Fn, reach: Reach): void {
  const entry = takeArguments(fn);
  changeCode(fn, (code) => [
    ...entry,
    ...statements`return ${holderIn(fn, reach)}(function () { ${code} }).call(this);`,
  ]);
}
