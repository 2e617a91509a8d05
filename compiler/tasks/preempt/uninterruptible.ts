/* Code that the interpreter or a built-ins may share helpers with the tasks. Their checkpoints must then let the flag pass. */
import * as t from "@babel/types";
import { takeArguments } from "./arguments";
import type { CallGraph } from "../../analysis/call-graph";
import { isUninterruptible, VIRTUAL_PIN_METHODS } from "../../analysis/builtin-calls";
import { type Reach, stopsCallbacks } from "./reach";
import { expression, type Fn, functionsIn, rewriteOwn, statements } from "../../syntax/tree";
import { bodyOf, changeCode } from "../../syntax/variables";

/** In a function that both kinds of task run, only the jobs that may be suspended are kept unbroken. */
const wrapperIn = (fn: Fn, reach: Reach): string =>
  reach.killable.has(fn) ? "$unbrokenIfResumable" : "$unbroken";

export function keepCallbacksUnbroken(fn: Fn, graph: CallGraph, reach: Reach, mayStop: Set<Fn>): void {
  for (const site of graph.sitesIn(fn)) {
    if (isUninterruptible(site.call) || !site.callbacks.some((each) => mayStop.has(each))) continue;
    const canKill = stopsCallbacks(site, "kill");
    if (canKill && !reach.inResumableJob.has(fn)) continue;
    const wrapper = canKill ? wrapperIn(fn, reach) : "$unbroken";
    const { call } = site;
    const unbroken = (value: t.Node): t.Expression => expression`${wrapper}(${value})`;
    if (t.isIdentifier(call.callee) && VIRTUAL_PIN_METHODS.has(call.callee.name))
      call.callee = unbroken(call.callee);
    else
      for (const list of [
        call.arguments,
        ...call.arguments.flatMap((each) => (t.isArrayExpression(each) ? [each.elements] : [])),
      ])
        list.forEach((each, index) => {
          if (each && !t.isLiteral(each) && !t.isArrayExpression(each)) list[index] = unbroken(each);
        });
  }
}

export function keepBodyUnbroken(fn: Fn, reach: Reach): void {
  const entry = takeArguments(fn);
  changeCode(fn, (code) => [
    ...entry,
    ...statements`return ${wrapperIn(fn, reach)}(function () { ${code} }).call(this);`,
  ]);
}

/** Machine code would run on after a stop had been thrown in a function that it called. */
export function keepJitUnbroken(program: t.Program, functions: Set<Fn>): void {
  for (const owner of functions.size ? [...functionsIn(program), program] : []) {
    rewriteOwn(bodyOf(owner), (node) =>
      t.isFunctionExpression(node) && functions.has(node) ? expression`$unbroken(${node})` : undefined,
    );
    const names = bodyOf(owner).body.flatMap((node) =>
      t.isFunctionDeclaration(node) && node.id && functions.has(node) ? [node.id.name] : [],
    );
    if (names.length)
      changeCode(owner, (code) => [
        ...names.flatMap((name) => statements`${name} = $unbroken(${name});`),
        ...code,
      ]);
  }
}
