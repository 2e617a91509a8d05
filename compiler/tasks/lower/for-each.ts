/* `for…of` and `for…in` become counting loops, whose position can be saved. */
import type { NodePath } from "@babel/traverse";
import * as t from "@babel/types";
import { FIXED_LENGTH } from "../../analysis/counted-loops";
import { allNodes, expression, isCall, propertyName, statements, targetOf } from "../../syntax/tree";
import type { Features } from "./features";

export function lowerForEach(path: NodePath<t.ForXStatement>, features: Features): void {
  const { left, right, body } = path.node;
  const [list, index, fixed, owner, live] = ["list", "index", FIXED_LENGTH, "owner", "live"].map((hint) =>
    path.scope.generateUid(hint),
  );
  const take = (item: t.Expression): t.Statement =>
    t.isVariableDeclaration(left)
      ? t.variableDeclaration(left.kind, [t.variableDeclarator(left.declarations[0].id, item)])
      : t.expressionStatement(t.assignmentExpression("=", left as t.LVal, item));
  const takeNext = take(expression`${list}[${index}++]`);
  const fixedRange = `${index} = 0, ${fixed} = ${list}.length; ${index} < ${fixed}`;

  const overKeys = (): t.Statement[] =>
    features.has("deletes") && allNodes(body).some(mayDelete)
      ? statements`for (let ${owner} = ${right}, ${list} = $keysIn(${owner}), ${fixedRange}; ) {
          if ($isGone(${owner}, ${list}[${index}])) { ${index}++; continue; } ${takeNext} ${body} }`
      : statements`for (let ${list} = $keysIn(${right}), ${fixedRange}; ) { ${takeNext} ${body} }`;

  const overItems = (): t.Statement[] => {
    const range = allNodes(body).some(mayResizeList) ? `${index} = 0; ${index} < ${list}.length` : fixedRange;
    return statements`for (let ${list} = ${right}, ${range}; ) { ${takeNext} ${body} }`;
  };

  /** A Map or a Set is walked as it changes, also through its `keys()` and `values()`. */
  const overCollection = (): t.Statement[] => {
    const view = t.isCallExpression(right) && right.arguments.length === 0 ? right.callee : undefined;
    const name = (view && propertyName(view)) ?? "";
    const isView = t.isMemberExpression(view) && !t.isSuper(view.object) && name in VIEWS;
    const source = isView ? view.object : right;
    if (isView) view.object = t.identifier(owner);
    const start = isView ? expression`${owner}.$live || ${right}` : expression`${owner}.$live || ${owner}`;
    const item = expression`${live} ? ${owner}.${isView ? VIEWS[name] : "$item"}(${index}++) : ${list}[${index}++]`;
    return statements`for (let ${owner} = ${source}, ${list} = ${start}, ${live} = ${owner}.$live, ${index} = 0;
      ${live} ? (${index} = ${list}.indexOf(1, ${index})) >= 0 : ${index} < ${list}.length; ) { ${take(item)} ${body} }`;
  };

  const mayBeCollection = features.has("collections") && !isPlainList(path.get("right"));
  path.replaceWith((path.isForInStatement() ? overKeys : mayBeCollection ? overCollection : overItems)()[0]);
}

const VIEWS: Record<string, string> = Object.setPrototypeOf(
  { keys: "$key", values: "$value", entries: "$entry" },
  null,
);

function isPlainList(list: NodePath): boolean {
  const binding = list.isIdentifier() ? list.scope.getBinding(list.node.name) : undefined;
  const value =
    binding?.constant && t.isVariableDeclarator(binding.path.node) && t.isIdentifier(binding.path.node.id)
      ? binding.path.node.init
      : list.node;
  return (
    t.isArrayExpression(value) ||
    (t.isNewExpression(value) && t.isIdentifier(value.callee) && /^\w*Array$/.test(value.callee.name))
  );
}

const mayDelete = (node: t.Node): boolean =>
  isCall(node) || t.isUnaryExpression(node, { operator: "delete" });

function mayResizeList(node: t.Node): boolean {
  if (isCall(node))
    return !(t.isMemberExpression(node.callee) && t.isIdentifier(node.callee.object, { name: "Math" }));
  const target = targetOf(node);
  return (
    t.isOptionalCallExpression(node) ||
    (t.isMemberExpression(target) && (propertyName(target) ?? "length") === "length")
  );
}
