/* Mends the operators that Espruino evaluates differently from the standard. */
import * as t from "@babel/types";
import { countedLoops } from "../../analysis/counted-loops";
import {
  allNodes,
  expression,
  functionsIn,
  isCall,
  isFn,
  ownNodes,
  propertyName,
  rewriteOwn,
  targetOf,
} from "../../syntax/tree";
import { bodyOf, isBuiltIn, localsOf, newLocal, type Owner } from "../../syntax/variables";
import { Origins } from "../../analysis/origins";

const SHIFTS = ["<<", ">>", ">>>", "<<=", ">>=", ">>>="];

export function mendOperators(program: t.Program): void {
  const origins = new Origins(program);
  const counters = new Map<t.Node, string>();
  for (const [loop, { counter, least, most }] of countedLoops(program, origins)) {
    if (least >= 0 && most < 32)
      for (const node of allNodes(loop.body))
        if (t.isIdentifier(node, { name: counter })) counters.set(node, counter);
  }
  const isBelow32 = (count: t.Node): boolean => {
    const value = origins.numberOf(count);
    if (value !== undefined) return value >= 0 && value < 32;
    return counters.has(count) || (t.isBinaryExpression(count, { operator: "&" }) && isBelow32(count.right));
  };

  for (const owner of [...functionsIn(program), program]) {
    const safe = privateVariables(owner);
    rewriteOwn(bodyOf(owner), (node) => {
      // The standard takes a shift's count modulo 32.
      if (
        (t.isBinaryExpression(node) || t.isAssignmentExpression(node)) &&
        SHIFTS.includes(node.operator) &&
        !isBelow32(node.right)
      )
        node.right = expression`${node.right} & 31`;
      const target = targetOf(node);
      if (
        t.isMemberExpression(target) &&
        propertyName(target) === "length" &&
        !t.isThisExpression(target.object)
      )
        return setLength(node as t.AssignmentExpression | t.UpdateExpression, target, owner);
      return t.isAssignmentExpression(node) && node.operator !== "=" && mayChangeTarget(node, safe)
        ? spellOut(node, owner)
        : undefined;
    });
  }
}

/** The locals that no other function assigns, so that no call can change them. */
export function privateVariables(owner: Owner): Set<string> {
  const inner = ownNodes(bodyOf(owner)).filter(isFn).flatMap(allNodes);
  const assigned = new Set(
    inner.map(targetOf).flatMap((target) => (t.isIdentifier(target) ? [target.name] : [])),
  );
  return new Set(localsOf(owner).filter((name) => !assigned.has(name)));
}

/** In `x += f()`, Espruino reads x after the call, and the standard before. */
function mayChangeTarget({ left, right }: t.AssignmentExpression, safe: Set<string>): boolean {
  const isSafe = t.isIdentifier(left) && safe.has(left.name);
  return ownNodes(right).some((node) => {
    if (isCall(node))
      return !isSafe && !isBuiltIn(t.isMemberExpression(node.callee) ? node.callee.object : node.callee);
    const target = targetOf(node);
    return t.isIdentifier(left) ? t.isIdentifier(target, { name: left.name }) : t.isMemberExpression(target);
  });
}

/** `a[i()] += b` as `a[k = i()] = a[k] + b`. */
export function spellOut(node: t.AssignmentExpression, owner: Owner): t.AssignmentExpression {
  const again = t.cloneNode(node.left);
  if (t.isMemberExpression(node.left) && t.isMemberExpression(again)) {
    const isPlain = (part: t.Node): boolean =>
      t.isIdentifier(part) || t.isThisExpression(part) || t.isLiteral(part);
    for (const key of ["object", "property"] as const) {
      if (isPlain(node.left[key]) && !ownNodes(node.left).some(targetOf)) continue;
      if (key === "property" && !node.left.computed) continue;
      const name = newLocal(owner, key);
      node.left[key] = expression`${name} = ${node.left[key]}`;
      again[key] = t.identifier(name);
    }
  }
  const value = expression`${again} ${node.operator.slice(0, -1)} ${node.right}`;
  return t.inherits(t.assignmentExpression("=", node.left, value), node);
}

/** An array's length is read-only on Espruino. */
function setLength(
  node: t.AssignmentExpression | t.UpdateExpression,
  target: t.MemberExpression,
  owner: Owner,
): t.Expression {
  if (node.operator === "=") return expression`$setLength(${target.object}, ${node.right})`;
  const list = newLocal(owner, "list");
  const [operator, operand] = t.isUpdateExpression(node)
    ? [node.operator[0], 1]
    : [node.operator.slice(0, -1), node.right];
  const change = expression`$setLength(${list} = ${target.object}, ${list}.length ${operator} ${operand})`;
  return t.isUpdateExpression(node) && !node.prefix
    ? expression`${change} ${operator === "+" ? "-" : "+"} 1`
    : change;
}
