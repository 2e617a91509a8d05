/*
 * Drops what is not needed. The minifier only shortens names and spaces: its other transformations move
 * declarations, and bring back forms such as `x += f()` that earlier passes took out.
 */
import * as t from "@babel/types";
import { isKept } from "../../syntax/kept";
import { children, flatBody, isCall, isFn, propertyName, rewrite, targetOf } from "../../syntax/tree";
import { isBuiltIn, variablesIn } from "../../syntax/variables";

/** Removes the top-level functions and constants that nothing uses, such as those that only the settings did. */
export function dropUnused(program: t.Program): void {
  const declared = new Set(
    program.body.flatMap((node) =>
      t.isDeclaration(node) ? Object.keys(t.getOuterBindingIdentifiers(node)) : [],
    ),
  );
  const definedBy = (node: t.Statement): string | undefined => {
    if (t.isFunctionDeclaration(node)) return node.id?.name;
    const value = t.isExpressionStatement(node) ? node.expression : undefined;
    if (!t.isAssignmentExpression(value) || !t.isIdentifier(value.left) || !isInert(value.right))
      return undefined;
    return declared.has(value.left.name) ? value.left.name : undefined;
  };
  const definitions = new Map(program.body.map((node) => [node, definedBy(node)]));
  const kept = new Set(
    program.body.filter((node) => !definitions.get(node) && !t.isVariableDeclaration(node)),
  );
  const used = new Set([...declared].filter(isKept));
  for (const [definition, name] of definitions) if (name && used.has(name)) kept.add(definition);
  for (const node of kept) {
    for (const { name } of variablesIn(node)) used.add(name);
    for (const [definition, name] of definitions) if (name && used.has(name)) kept.add(definition);
  }
  for (const node of program.body) {
    if (t.isVariableDeclaration(node))
      node.declarations = node.declarations.filter(({ id }) => used.has((id as t.Identifier).name));
  }
  program.body = program.body.filter((node) => kept.has(node) || t.isVariableDeclaration(node));
}

function isInert(node: t.Node): boolean {
  if (isFn(node)) return true;
  if (t.isMemberExpression(node)) return isBuiltIn(node.object) && propertyName(node) !== undefined;
  return (
    !isCall(node) &&
    !targetOf(node) &&
    !t.isUnaryExpression(node, { operator: "delete" }) &&
    children(node).every(isInert)
  );
}

/** Puts the declarations first, and removes braces and dead code, since even skipping them takes time. */
export function tidy(program: t.Program): void {
  const variables = program.body.flatMap((node) => (t.isVariableDeclaration(node) ? node.declarations : []));
  program.body = reachable([
    t.variableDeclaration("var", variables),
    ...program.body.filter((node) => t.isFunctionDeclaration(node)),
    ...program.body.filter((node) => !t.isDeclaration(node)),
  ]);
  rewrite(program, (node, parent) => {
    if (t.isIfStatement(node) && t.isEmptyStatement(node.alternate)) node.alternate = null;
    if (!t.isBlockStatement(node)) return undefined;
    node.body = reachable(node.body);
    // A time-out's callback never runs in a loop whose body is `{}`, but it does in one whose body is `;`.
    const needsNoBraces = (t.isIfStatement(parent) || t.isLoop(parent)) && node.body.length < 2;
    return needsNoBraces ? (node.body[0] ?? t.emptyStatement()) : undefined;
  });
}

function reachable(body: t.Statement[]): t.Statement[] {
  const code = body
    .flatMap(flatBody)
    .filter((node) => !t.isVariableDeclaration(node) || node.declarations.length);
  const end = code.findIndex((node) => t.isCompletionStatement(node));
  return end < 0 ? code : code.slice(0, end + 1);
}
