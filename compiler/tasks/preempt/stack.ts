/*
 * When Espruino's stack is full it abandons all running code, the kernel too, and nothing can catch that.
 * So recursive functions count the stack that they use, in `$D` or in a parameter, and end the job while there is still room.
 * The count errs on the high side. Beyond its limit the firmware is asked, which is slow but exact.
 */
import * as t from "@babel/types";
import type { CallGraph } from "../../analysis/call-graph";
import type { Reach } from "./reach";
import { stackUse } from "./stack-use";
import {
  allNodes,
  type Call,
  ownNodes,
  expression,
  type Fn,
  placeOfNode,
  rewriteOwn,
  statements,
  block,
} from "../../syntax/tree";
import { changeCode, isBuiltIn, newLocal, uniqueName, variablesIn } from "../../syntax/variables";

/** `$D` counts in these, to keep its literals short. */
const UNIT_BYTES = 25;
const MOST_LEVELS = 64;

/** Returns the functions that use `$D`, or call one that does. */
export function guardStack(program: t.Program, graph: CallGraph, reach: Reach, segmented: Set<Fn>): Set<Fn> {
  const recursive = new Set(
    [...reach.reachable].filter((fn) => reach.below(fn).has(fn) && !segmented.has(fn)),
  );
  const { levelBytes, spareBytes, neededBytes } = stackUse(graph, reach, recursive);
  const counting = new Set<Fn>();
  for (const fn of recursive) {
    const isAlone = [...recursive].every(
      (other) => other === fn || !(reach.below(fn).has(other) || reach.below(other).has(fn)),
    );
    const fail = overflow(fn, reach, neededBytes);
    const calls = isAlone ? directCalls(fn, program, graph) : undefined;
    if (calls) passRoomDown(fn, calls, Math.floor(spareBytes / levelBytes(fn)), fail);
    else
      counting.add(
        countInGlobal(fn, Math.ceil(levelBytes(fn) / UNIT_BYTES), Math.floor(spareBytes / UNIT_BYTES), fail),
      );
  }
  const affected = new Set(
    [...reach.reachable].filter((fn) => [...reach.below(fn)].some((callee) => counting.has(callee))),
  );
  // An exception passes over the subtractions, so whoever catches it sets the count right.
  for (const fn of affected) {
    rewriteOwn(fn.body, (node) => {
      if (!t.isTryStatement(node) || !node.handler) return undefined;
      const depth = newLocal(fn, "depth");
      node.handler.body.body.unshift(...statements`$D = ${depth};`);
      return block`${depth} = $D; ${node}`;
    });
  }
  return affected;
}

/** Segments recurse in memory and not on the stack. They get more levels than the stack would have held. */
export function guardDepth(fn: Fn, reach: Reach, self: string): t.Statement[] {
  if (!reach.below(fn).has(fn)) return [];
  return statements`${self}.d > ${MOST_LEVELS} && ${overflow(fn, reach, 1e9)};`;
}

/** A function of the compiler's has no place, so it names the first one of the app's in its cycle. */
function overflow(fn: Fn, reach: Reach, neededBytes: number): t.Expression {
  const cycle = [fn, ...reach.below(fn)].filter((each) => reach.below(each).has(fn));
  return expression`$O(${JSON.stringify(cycle.map(placeOfNode).find(Boolean) ?? "a constructor").replace(/[^ -~]/g, "?")}, ${neededBytes})`;
}

function countInGlobal(fn: Fn, units: number, limit: number, fail: t.Expression): Fn {
  let result: string | undefined;
  rewriteOwn(fn.body, (node) => {
    if (!t.isReturnStatement(node)) return undefined;
    if (!node.argument || t.isIdentifier(node.argument) || t.isLiteral(node.argument))
      return t.returnStatement(expression`$D -= ${units}, ${node.argument ?? "undefined"}`);
    result ??= newLocal(fn, "result");
    return t.returnStatement(expression`${result} = ${node.argument}, $D -= ${units}, ${result}`);
  });
  changeCode(fn, (code) => statements`($D += ${units}) > ${limit} && ${fail}; ${code} $D -= ${units};`);
  return fn;
}

/** The cheaper way, for a function whose every caller is known: one more parameter, and nothing to undo. */
function passRoomDown(fn: Fn, calls: Call[], levels: number, fail: t.Expression): void {
  const room = uniqueName("room");
  const own = new Set(ownNodes(fn.body));
  for (const call of calls) {
    while (call.arguments.length < fn.params.length) call.arguments.push(t.identifier("undefined"));
    call.arguments.push(own.has(call) ? expression`${room} - 1` : t.numericLiteral(levels));
  }
  fn.params.push(t.identifier(room));
  // A call from the console gives no room, and goes unguarded.
  changeCode(fn, (code) => statements`${room} < 1 && ${fail}; ${code}`);
}

/** All the calls of `fn`, if its name is used for nothing else. */
function directCalls(fn: Fn, program: t.Program, graph: CallGraph): Call[] | undefined {
  const definition = allNodes(program).find((node) => t.isAssignmentExpression(node) && node.right === fn);
  const id = t.isFunctionDeclaration(fn) ? fn.id : (definition as t.AssignmentExpression | undefined)?.left;
  if (!t.isIdentifier(id) || ownNodes(fn.body).some((node) => isBuiltIn(node, "arguments"))) return undefined;
  const calls = graph.sites
    .filter((site) => [...site.targets, ...site.callbacks].includes(fn))
    .map(({ call }) => call);
  const isDirect = (call: Call): boolean =>
    t.isIdentifier(call.callee, { name: id.name }) && call.arguments.length <= fn.params.length;
  const mentions = variablesIn(program).filter(({ name }) => name === id.name).length;
  const inDefinition = t.isFunctionDeclaration(fn) ? 1 : 2;
  return calls.every(isDirect) && mentions === calls.length + inDefinition ? calls : undefined;
}
