/* Only a typed array that `new` makes can be given a fixed place. So the tables that the top level makes in other ways are copied by one. */
import * as t from "@babel/types";
import { ONLY_ON_ARRAYS, TYPED_ARRAY } from "../analysis/builtins";
import { expression, propertyName, rewrite } from "../syntax/tree";
import { isBuiltIn } from "../syntax/variables";
import type { Survey } from "./plan";

export function makeTablesWithNew({ first, phasesOf }: Survey): void {
  const classes = new Map<t.Node, Set<string>>();
  for (const instance of first.live.filter(({ graph }) =>
    [...phasesOf(graph.owner)].every((phase) => /^(start|console)$/.test(phase)),
  ))
    for (const node of instance.liveNodes()) {
      if (node.op !== "call" || instance.phase !== "start") continue;
      const [{ name: path = "" } = {}] = instance.typeOf(node.args[0]).things;
      const { bits, things } = instance.typeOf(node);
      const names = /^typed\.(map|slice)$/.test(path) && !bits ? things.map(({ name }) => name) : [""];
      classes.set(node.source, new Set([...(classes.get(node.source) ?? []), ...names]));
    }
  rewrite(first.premises.program, (node, parent) => {
    if (ONLY_ON_ARRAYS.test(propertyName(parent) ?? "")) return undefined;
    if (!classes.has(node) || !t.isCallExpression(node) || !t.isMemberExpression(node.callee))
      return undefined;
    const [{ object }, method] = [node.callee, propertyName(node.callee)];
    if (isBuiltIn(object) && TYPED_ARRAY.test(object.name) && (method === "from" || method === "of")) {
      node.callee.object = Object.assign(t.identifier("Array"), { loc: object.loc });
      return expression`new ${object}(${node})`;
    }
    const [name, ...others] = classes.get(node)!;
    return name && others.length === 0 ? expression`new ${name}(${node})` : undefined;
  });
}
