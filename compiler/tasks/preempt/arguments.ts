import * as t from "@babel/types";
import { type Fn, ownNodes, statements } from "../../syntax/tree";
import { changeCode, isBuiltIn, newLocal, variablesIn } from "../../syntax/variables";

/**
 * Code that moves into another function, such as a resumer, would see that function's `arguments`.
 * This rids the body of the word, and returns what has to run before the body instead.
 */
export function takeArguments(fn: Fn): t.Statement[] {
  const uses = ownNodes(fn.body).filter((node) => isBuiltIn(node, "arguments"));
  if (uses.length === 0) return [];
  const alias = fn.body.body.find(
    (node) =>
      t.isExpressionStatement(node) &&
      t.isAssignmentExpression(node.expression) &&
      t.isIdentifier(node.expression.left) &&
      node.expression.right === uses[0],
  );
  if (alias && uses.length === 1) {
    changeCode(fn, (code) => code.filter((node) => node !== alias));
    return [alias];
  }
  const given = newLocal(fn, "given");
  for (const use of variablesIn(fn.body)) if (uses.includes(use)) use.name = given;
  return statements`${given} = arguments;`;
}
