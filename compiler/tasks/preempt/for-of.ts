/*
 * `for…of` and `for…in` become counting loops, whose position can be saved. Espruino's own `for…of` is two to four
 * times as fast, so it comes back where the list cannot change and nothing has to be resumed.
 */
import type { NodePath } from "@babel/traverse";
import * as t from "@babel/types";
import { checkpoint, isChecked } from "./checkpoints";
import { FIXED_LENGTH, walksFixedList } from "../syntax/counted-loops";
import {
  allNodes,
  expression,
  flatBody,
  isCall,
  propertyName,
  rewriteOwn,
  statements,
  targetOf,
} from "../syntax/tree";
import { bodyOf, type Owner } from "../syntax/variables";

export function lowerForEach(path: NodePath<t.ForXStatement>, hasCollections: boolean): void {
  const { left, right, body } = path.node;
  const [list, index, fixed] = ["list", "index", FIXED_LENGTH].map((hint) => path.scope.generateUid(hint));
  const mayBeCollection = hasCollections && path.isForOfStatement();
  const source = expression`${path.isForInStatement() ? "$keysIn" : mayBeCollection ? "$itemsOf" : ""}(${right})`;
  const item = expression`${list}[${index}++]`;
  const take = t.isVariableDeclaration(left)
    ? t.variableDeclaration(left.kind, [t.variableDeclarator(left.declarations[0].id, item)])
    : t.expressionStatement(t.assignmentExpression("=", left as t.LVal, item));
  const skipDeleted = mayBeCollection ? `if (${list}[${index}] === $deleted) { ${index}++; continue; }` : "";
  const range =
    path.isForOfStatement() && allNodes(body).some(mayResizeList)
      ? `; ${index} < ${list}.length`
      : `, ${fixed} = ${list}.length; ${index} < ${fixed}`;
  const [loop] =
    statements`for (let ${list} = ${source}, ${index} = 0 ${range}; ) { ${skipDeleted} ${take} ${body} }`;
  path.replaceWith(loop);
}

function mayResizeList(node: t.Node): boolean {
  if (isCall(node))
    return !(t.isMemberExpression(node.callee) && t.isIdentifier(node.callee.object, { name: "Math" }));
  const target = targetOf(node);
  return (
    t.isOptionalCallExpression(node) ||
    (t.isMemberExpression(target) && (propertyName(target) ?? "length") === "length")
  );
}

export function restoreForOf(owner: Owner): void {
  rewriteOwn(bodyOf(owner), (loop) => {
    if (!t.isForStatement(loop) || !walksFixedList(loop)) return undefined;
    const [first, ...rest] = flatBody(loop.body);
    const take = t.isExpressionStatement(first) ? first.expression : undefined;
    if (!t.isAssignmentExpression(take) || !t.isIdentifier(take.left) || !t.isMemberExpression(take.right))
      return undefined;
    const list = take.right.object;
    if (!t.isIdentifier(list)) return undefined;
    const body = isChecked(loop) ? [t.expressionStatement(checkpoint()), ...rest] : rest;
    const joined =
      body.length > 1 && body.every((node) => t.isExpressionStatement(node))
        ? [t.expressionStatement(t.sequenceExpression(body.map((node) => node.expression)))]
        : body;
    return t.forOfStatement(take.left, list, t.blockStatement(joined));
  });
}
