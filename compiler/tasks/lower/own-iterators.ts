/* Libraries give their classes members such as `[Symbol.iterator]`, which most apps never use. */
import type { NodePath } from "@babel/traverse";
import * as t from "@babel/types";
import { refusal } from "../../syntax/refusal";
import { expression, propertyName, statements } from "../../syntax/tree";

/** Nothing on a board would ask for these. */
const UNUSED_SYMBOLS = ["toStringTag", "species", "asyncIterator", "dispose", "for"];
const ITERATOR_KEY = "$iterator";

/** The `iterator` of `Symbol.iterator`, and the `for` of `Symbol.for("…")`. */
function symbolName(key: NodePath): string | undefined {
  const member = key.isCallExpression() ? key.node.callee : key.node;
  const isSymbol = t.isMemberExpression(member) && t.isIdentifier(member.object, { name: "Symbol" });
  return isSymbol && !key.scope.hasBinding("Symbol", true) ? propertyName(member) : undefined;
}

/** Drops those members. An iterator leaves a method that is refused, and whatever iterates calls it if it is there. */
export function setAsideSymbolMembers(program: NodePath<t.Program>): void {
  let hasIterator = false;
  const refused = (node: t.Node): t.BlockStatement => {
    hasIterator = true;
    const stub = refusal(node, "Symbol", "Espruino cannot use an iterator of your own", "Loop over an array");
    return t.blockStatement([t.expressionStatement(stub)]);
  };
  program.traverse({
    "ClassMethod|ClassProperty|ObjectMethod|ObjectProperty"(path: NodePath) {
      const name = symbolName(path.get("key") as NodePath) ?? "";
      const key = t.identifier(ITERATOR_KEY);
      if (path.parentPath?.isObjectPattern()) return;
      if (UNUSED_SYMBOLS.includes(name)) path.remove();
      else if (name === "iterator" && path.parentPath?.isClassBody())
        path.replaceWith(t.classMethod("method", key, [], refused(path.node)));
      else if (name === "iterator") path.replaceWith(t.objectMethod("method", key, [], refused(path.node)));
    },
    AssignmentExpression(path) {
      const left = path.get("left");
      if (!left.isMemberExpression()) return;
      const name = symbolName(left.get("property")) ?? "";
      if (UNUSED_SYMBOLS.includes(name)) path.replaceWith(path.node.right);
      else if (name === "iterator")
        path.replaceWith(
          expression`${left.node.object}.${ITERATOR_KEY} = function () { ${refused(path.node)} }`,
        );
    },
  });
  if (hasIterator) checkIterated(program.node);
}

function checkIterated(program: t.Program): void {
  const checked = (list: t.Node): t.Expression => t.inherits(expression`$iterated(${list})`, list);
  const isOwn = (list: t.Node): boolean => !t.isArrayExpression(list) && !t.isLiteral(list);
  t.traverseFast(program, (node) => {
    if (t.isForOfStatement(node) && isOwn(node.right)) node.right = checked(node.right);
    if (t.isVariableDeclarator(node) && t.isArrayPattern(node.id) && node.init && isOwn(node.init))
      node.init = checked(node.init);
    const items = t.isArrayExpression(node)
      ? node.elements
      : t.isCallExpression(node) || t.isNewExpression(node)
        ? node.arguments
        : [];
    for (const item of items)
      if (t.isSpreadElement(item) && isOwn(item.argument)) item.argument = checked(item.argument);
    const takesItems = t.isCallExpression(node)
      ? t.matchesPattern(node.callee, "Array.from")
      : t.isNewExpression(node) && t.isIdentifier(node.callee) && /^(Map|Set)$/.test(node.callee.name);
    if (takesItems && items[0] && t.isExpression(items[0]) && isOwn(items[0])) items[0] = checked(items[0]);
  });
  program.body.unshift(
    ...statements`function $iterated(list) { if (list && list.${ITERATOR_KEY}) list.${ITERATOR_KEY}(); return list; }`,
  );
}
