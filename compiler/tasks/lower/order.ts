/* Mends what goes wrong because Espruino finds a property first and uses it later. */
import * as t from "@babel/types";
import type { Guessed } from "../../analysis";
import { TYPED } from "../../analysis/kinds";
import { expression, type Fn, isCall, ownNodes, propertyName, targetOf } from "../../syntax/tree";
import { newLocal } from "../../syntax/variables";
import type { Mend } from "./mend";
import { spellOut } from "./operators";

const MOVES_ITEMS = /^(push|pop|shift|unshift|splice|sort)$/;

/** In `heap[0] = heap.pop()` the value would go to the item that has left; in `o.x = f()`, beside an x that f has added. */
export const mendAssignmentOrder: Mend = (given, { guessed, owner, parent, features }) => {
  if (!t.isAssignmentExpression(given) || !t.isMemberExpression(given.left)) return undefined;
  const name = propertyName(given.left);
  const isSetterRead = !t.isExpressionStatement(parent) && features.has(`set ${name}`);
  if (given.operator !== "=" && !isSetterRead) return undefined;
  const node = given.operator === "=" ? given : spellOut(given, owner);
  const [left, right] = [given.left, node.right];
  const disturbs = (inner: t.Node): boolean => {
    const target = t.isUnaryExpression(inner, { operator: "delete" }) ? inner.argument : targetOf(inner);
    if (name !== undefined) return t.isMemberExpression(target) && propertyName(target) === name;
    const member =
      t.isCallExpression(inner) && MOVES_ITEMS.test(propertyName(inner.callee) ?? "") ? inner.callee : target;
    return (
      t.isMemberExpression(member) &&
      (member !== target || member.computed) &&
      t.isNodesEquivalent(member.object, left.object)
    );
  };
  // For the assignment's own value it reads the target again, which a setter or a typed array may have changed.
  const isReadBack = isSetterRead || (!t.isExpressionStatement(parent) && guessed.canBe(left.object, TYPED));
  if (!isReadBack && !runBy(right, guessed, name !== undefined).some(disturbs)) return undefined;

  const steps: t.Expression[] = [];
  const stored = (part: t.Node, hint: string): t.Expression => {
    if (t.isThisExpression(part) || t.isLiteral(part)) return part;
    const local = newLocal(owner, hint);
    steps.push(expression`${local} = ${part}`);
    return t.identifier(local);
  };
  left.object = stored(left.object, "object");
  if (left.computed) left.property = stored(left.property, "key");
  node.right = stored(right, "value");
  return t.sequenceExpression([...steps, node, ...(isReadBack ? [t.cloneNode(node.right)] : [])]);
};

/** The nodes of an expression, and of the functions that it is seen to call. */
function runBy(value: t.Node, guessed: Guessed, followsCalls: boolean): t.Node[] {
  const nodes = ownNodes(value);
  const seen = new Set<Fn>();
  for (const node of followsCalls ? nodes : []) {
    // A constructor's `this.x` is a new object's, and a module's top level runs apart from its importer's.
    for (const fn of isCall(node) && !t.isNewExpression(node) ? guessed.calleesOf(node) : [])
      if (!seen.has(fn) && seen.add(fn)) ownNodes(fn.body, nodes);
  }
  return nodes;
}

/** In `o.x()`, Espruino runs o's own getter x without its `this`. */
export const mendAccessorCall: Mend = (node, { features, owner }) => {
  if (
    !t.isCallExpression(node) ||
    !t.isMemberExpression(node.callee) ||
    !features.has(`get ${propertyName(node.callee)}`)
  )
    return undefined;
  const self = newLocal(owner, "self");
  node.callee.object = expression`${self} = ${node.callee.object}`;
  return t.inherits(
    t.callExpression(expression`${node.callee}.call`, [t.identifier(self), ...node.arguments]),
    node,
  );
};
