/* A literal that is only taken apart again, as in `[a, b] = [b, a]`, need never be made. */
import type * as t from "@babel/types";
import { propertyName } from "../../syntax/tree";
import type { Graph, Node } from "./graph";

/** What a node reads of the literal, if that is certain. */
function partRead(literal: Node, { op, name, args: [holder, key] }: Node): Node | undefined {
  if (holder !== literal) return undefined;
  if (literal.op === "array")
    return op === "getElement" && typeof key.value === "number" && key.op === "constant"
      ? literal.args[key.value]
      : undefined;
  const names = (literal.source as t.ObjectExpression).properties.map(propertyName);
  return op === "getField" ? literal.args[names.lastIndexOf(name)] : undefined;
}

export function seeThroughLiterals({ nodes, blocks }: Graph): void {
  // A variable's last value comes round to the head of a loop, even if nothing there reads it.
  const used = new Set([
    ...nodes.filter(({ op }) => op !== "phi"),
    ...blocks.flatMap(({ test, result }) => test ?? result ?? []),
  ]);
  for (const node of used) for (const arg of node.args) used.add(arg);
  for (const literal of nodes.filter(({ op }) => op === "array" || op === "object")) {
    const users = [...used].filter(({ args }) => args.includes(literal));
    const parts = users.map((user) => partRead(literal, user));
    if (
      parts.includes(undefined) ||
      blocks.some(({ test, result }) => test === literal || result === literal)
    )
      continue;
    users.forEach((user, at) => Object.assign(user, { op: "narrow", name: "", args: [parts[at]] }));
  }
}
