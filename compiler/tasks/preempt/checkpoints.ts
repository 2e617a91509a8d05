/*
 * A checkpoint is `$F && $S()`: when the flag is up, $S throws. Unwinding by exception means that a caller pays
 * nothing for its callee's checkpoints, and that no statement ever sees the result of a call that was cut short.
 */
import * as t from "@babel/types";
import { expression } from "../../syntax/tree";
import { marksOf } from "../../syntax/marks";

export const checkpoint = (site: number | "" = ""): t.Expression => expression`$F && $S(${site})`;

export function isCheckpoint(node: t.Node): boolean {
  return t.isExpressionStatement(node) && readsFlag(node.expression);
}

export const readsFlag = (node: t.Node): boolean =>
  t.isLogicalExpression(node) && t.isIdentifier(node.left, { name: "$F" });

/** A loop is only marked at first. Its checkpoint goes in last, since other passes rebuild its test. */
export const isChecked = (node: t.Node): node is t.ForStatement & { extra: object } =>
  marksOf(node).isChecked === true;

export function loopTest(loop: t.ForStatement, site: number | "" = ""): t.Expression {
  return t.sequenceExpression([checkpoint(site), loop.test ?? t.numericLiteral(1)]);
}
