import * as t from "@babel/types";
import { isCall, ownNodes, propertyName, targetOf } from "../../syntax/tree";
import { runsOnce } from "../../syntax/marks";

const ORDERINGS = ["<", "<=", ">", ">="];
const DRAINS = ["pop", "shift", "splice"];
const SHORTENS = ["slice", "substr", "substring"];

/** Is it a loop that does not count or use up something until it reaches a limit? */
export function isOpenEnded(loop: t.Node): boolean {
  if (!t.isForStatement(loop) || runsOnce(loop)) return false;
  const stepped = ownNodes(loop).flatMap((node) => steppedBy(node) ?? []);
  const moves = (value: t.Node): boolean =>
    ownNodes(value).some((part) => stepped.some((each) => t.isNodesEquivalent(each, part)));
  const ends = (test: t.Node): boolean => {
    if (t.isLogicalExpression(test)) {
      // A `do` loop has become `for (; first || test; first = 0)`.
      const isFirstTurn =
        t.isAssignmentExpression(loop.update, { operator: "=" }) &&
        t.isNodesEquivalent(loop.update.left, test.left);
      const sides = isFirstTurn ? [test.right] : [test.left, test.right];
      return test.operator === "&&" ? sides.some(ends) : sides.every(ends);
    }
    // A counter can step past a limit that it has to meet exactly, unless it goes in ones.
    const needsEquality = t.isBinaryExpression(test) && !ORDERINGS.includes(test.operator);
    return (
      moves(test) &&
      (!needsEquality ||
        ownNodes(loop).some((node) => t.isUpdateExpression(node) && moves(node)) ||
        !t.isIdentifier(test.left))
    );
  };
  return !loop.test || !ends(loop.test);
}

/** `i` in `i++`, `i += n` or `i = i - 1`; `list` in `list.pop()` or `list = list.slice(1)`. */
function steppedBy(node: t.Node): t.Node | undefined {
  if (isCall(node) && t.isMemberExpression(node.callee) && DRAINS.includes(propertyName(node.callee) ?? ""))
    return node.callee.object;
  if (!t.isAssignmentExpression(node, { operator: "=" })) return targetOf(node);
  const { left, right } = node;
  const isPart =
    isCall(right) &&
    t.isMemberExpression(right.callee) &&
    SHORTENS.includes(propertyName(right.callee) ?? "");
  const from = isPart
    ? (right.callee as t.MemberExpression).object
    : t.isBinaryExpression(right)
      ? right.left
      : undefined;
  return from && t.isNodesEquivalent(from, left) ? left : undefined;
}
