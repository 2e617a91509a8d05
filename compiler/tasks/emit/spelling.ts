/* Rewrites the valid ES5 that Espruino's parser misreads. The minifier drops plain brackets, but keeps those of `(0, x)`. */
import * as t from "@babel/types";
import { expression, isCall, isFn, rewrite } from "../../syntax/tree";
import { spellNumber } from "./numbers";

const bracketed = (node: t.Node): t.Expression =>
  t.sequenceExpression([t.numericLiteral(0), node as t.Expression]);

export function respell(program: t.Program): void {
  rewrite(program, (node, parent) => {
    switch (node.type) {
      case "NumericLiteral":
        if (t.isObjectMember(parent) && parent.key === node)
          return Number.isSafeInteger(node.value)
            ? spellNumber(node.value)
            : t.stringLiteral(String(node.value));
        return spellNumber(node.value);
      case "ArrayExpression":
        return withoutHoles(node);
      case "MemberExpression":
        // It takes no comma between square brackets, and there the minifier drops the round ones.
        if (t.isSequenceExpression(node.property)) node.property = expression`1 && ${node.property}`;
        return undefined;
      case "NewExpression":
        if (t.isNewExpression(firstOf(node.callee))) node.callee = bracketed(node.callee);
        return undefined;
      case "BinaryExpression":
        if (node.operator === "/" && endsLikeOperator(node.left)) node.left = bracketed(node.left);
        if ("|^".includes(node.operator) && startsWithRegex(node.right)) node.right = bracketed(node.right);
        return undefined;
      case "AssignmentExpression":
        if (node.operator === "/=" && t.isMemberExpression(node.left) && endsLikeOperator(node.left))
          node.left = t.memberExpression(
            node.left.object,
            t.stringLiteral((node.left.property as t.Identifier).name),
            true,
          );
        return undefined;
      case "UnaryExpression":
        if (node.operator === "~" && startsWithRegex(node.argument)) node.argument = bracketed(node.argument);
        return node.operator === "delete" ? deletion(node) : undefined;
      case "ExpressionStatement":
        if (startsWithRegex(node.expression)) node.expression = bracketed(node.expression);
        return undefined;
      default:
        if (isFn(node)) endWithValue(node.body.body.at(-1));
        return undefined;
    }
  });
}

/** A function's text ends before its brace, and Espruino cannot read a `return` with nothing at all after it. */
function endWithValue(last: t.Statement | undefined): void {
  if (t.isReturnStatement(last)) last.argument ??= t.identifier("undefined");
  else if (t.isIfStatement(last)) endWithValue(last.alternate ?? last.consequent);
  else if (t.isLoop(last)) endWithValue(last.body);
}

/** It cannot skip over a hole. Inside braces it skips without reading. */
function withoutHoles(list: t.ArrayExpression): t.Expression | undefined {
  if (!list.elements.includes(null)) return undefined;
  const holder = t.objectExpression([t.objectProperty(t.identifier("a"), list)]);
  return t.memberExpression(holder, t.identifier("a"));
}

/** Its `delete` cannot read past a call. */
function deletion(node: t.UnaryExpression): t.Expression | undefined {
  const { argument } = node;
  if (!t.isMemberExpression(argument))
    return t.isIdentifier(argument) ? undefined : expression`${argument}, true`;
  let first: t.Node = argument.object;
  while (t.isMemberExpression(first)) first = first.object;
  if (isCall(first)) argument.object = bracketed(argument.object);
  return undefined;
}

/** The expression whose text this one's starts with. */
function firstOf(node: t.Node): t.Node {
  if (t.isMemberExpression(node)) return firstOf(node.object);
  if (t.isCallExpression(node)) return firstOf(node.callee);
  if (t.isBinary(node) || t.isAssignmentExpression(node)) return firstOf(node.left);
  if (t.isConditionalExpression(node)) return firstOf(node.test);
  if (t.isUpdateExpression(node) && !node.prefix) return firstOf(node.argument);
  return t.isSequenceExpression(node) ? firstOf(node.expressions[0]) : node;
}

/** After `)`, `|`, `^` and `~`, it takes a slash for division. */
const startsWithRegex = (node: t.Node): boolean => t.isRegExpLiteral(firstOf(node));

/** After `++`, `}` or a keyword, it takes a slash for the start of a regular expression. */
function endsLikeOperator(node: t.Node): boolean {
  if (t.isBinary(node)) return endsLikeOperator(node.right);
  if (t.isUnaryExpression(node)) return endsLikeOperator(node.argument);
  if (t.isUpdateExpression(node)) return !node.prefix || endsLikeOperator(node.argument);
  if (t.isMemberExpression(node))
    return (
      !node.computed &&
      t.isIdentifier(node.property) &&
      (node.property.name === "of" || !t.isValidIdentifier(node.property.name))
    );
  return t.isThisExpression(node) || t.isObjectExpression(node) || isFn(node);
}
