/* A loop that paces itself on the time keeps its pace only if each turn is as quick as in a plain program. */
import * as t from "@babel/types";
import type { CallGraph } from "../../analysis/call-graph";
import { runsOnce } from "../../syntax/marks";
import { type Fn, isCall, ownNodes, placeOfNode } from "../../syntax/tree";
import type { Reach } from "./reach";
import { isGlobalObject } from "../../analysis/builtin-calls";

/** The place of a loop of the task's in which the time decides when it ends, or what a turn does. */
export function findTimedLoop(graph: CallGraph, reach: Reach, task: number): string | undefined {
  const isTimed = (loop: t.ForStatement): boolean => {
    const own = ownNodes(loop);
    const callees = own
      .flatMap((node) => graph.siteOf(node)?.targets ?? [])
      .flatMap((fn) => [fn, ...reach.below(fn)]);
    // A time that was read before the loop stays the same in it.
    const inTurn = new Set([...own, ...[...new Set(callees)].flatMap(({ body }) => ownNodes(body))]);
    const tests = own.flatMap((node) => (node === loop || t.isIfStatement(node) ? (node.test ?? []) : []));
    const feeding = new Set(tests.flatMap((test) => ownNodes(test)));
    for (const node of feeding) {
      if (readsTime(node, graph)) return true;
      const sources =
        graph.siteOf(node)?.targets.flatMap((fn) => graph.proved.resultsOf(fn)) ??
        graph.proved.assignedTo(node);
      for (const source of sources)
        if (inTurn.has(source)) for (const part of ownNodes(source)) feeding.add(part);
    }
    return false;
  };
  if (!graph.sites.some(({ call }) => readsTime(call, graph))) return undefined;
  const functions = new Set<Fn>(graph.runsOf(task).flatMap((run) => [run, ...reach.below(run)]));
  const loop = [...functions]
    .flatMap(({ body }) => ownNodes(body))
    .find((node) => t.isForStatement(node) && !runsOnce(node) && isTimed(node));
  return loop && placeOfNode(loop);
}

function readsTime(node: t.Node, { guessed }: CallGraph): boolean {
  if (!isCall(node)) return false;
  const { owner, name } = guessed.builtInOf(node);
  if (name === "getTime") return !t.isMemberExpression(node.callee) || isGlobalObject(node.callee.object);
  return (owner === "Date" && name === "now") || (name === "Date" && node.arguments.length === 0);
}
