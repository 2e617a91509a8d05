/*
 * `for…of` has become a counting loop, whose position can be saved. Espruino's own `for…of` is two to four
 * times as fast, so it comes back where the list cannot change and nothing has to be resumed.
 */
import * as t from "@babel/types";
import { checkpoint, isChecked } from "./checkpoints";
import { walksFixedList } from "../../analysis/counted-loops";
import { flatBody, rewriteOwn } from "../../syntax/tree";
import { bodyOf, type Owner } from "../../syntax/variables";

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
