/* Making text of an array that holds itself never ends on Espruino. Node leaves the repeat empty. */
import * as t from "@babel/types";
import { analyse } from "../../analysis";
import { ARRAY, UNKNOWN } from "../../analysis/kinds";
import { allNodes, expression, isCall, propertyName } from "../../syntax/tree";
import { isBuiltIn } from "../../syntax/variables";

const INSERTS = ["push", "unshift", "splice", "fill"];

/** Only an app that puts an existing array into an array can close such a circle. */
export function mendCyclicLists(program: t.Program): void {
  const nodes = allNodes(program);
  const stored = nodes.flatMap((node): t.Node[] => {
    if (t.isAssignmentExpression(node) && t.isMemberExpression(node.left) && node.left.computed)
      return [node.right];
    return isCall(node) && INSERTS.includes(propertyName(node.callee) ?? "") ? node.arguments : [];
  });
  const values = stored.flatMap(existingIn);
  const guessed = values.length ? analyse(program).guessed : undefined;
  if (!guessed || !values.some((value) => guessed.canBe(value, ARRAY))) return;

  const opened = <Value extends t.Node>(value: Value, suspects = ARRAY): Value | t.Expression =>
    guessed.canBe(value, suspects) ? expression`$acyclic(${value})` : value;
  for (const node of nodes) {
    if (t.isBinaryExpression(node, { operator: "+" })) node.left = opened(node.left);
    if ((t.isBinaryExpression(node) || t.isAssignmentExpression(node)) && node.operator.startsWith("+"))
      node.right = opened(node.right);
    if (!t.isCallExpression(node)) continue;
    const { callee } = node;
    const name = propertyName(callee);
    if (t.isMemberExpression(callee) && (name === "join" || name === "toString"))
      callee.object = opened(callee.object, name === "join" ? ARRAY | UNKNOWN : ARRAY);
    if (isBuiltIn(callee, "String") || t.isIdentifier(callee, { name: "$text" }))
      node.arguments = node.arguments.map((each) => opened(each));
  }
}

function existingIn(value: t.Node | null): t.Node[] {
  if (t.isArrayExpression(value)) return value.elements.flatMap(existingIn);
  return t.isIdentifier(value) || t.isMemberExpression(value) ? [value] : [];
}
