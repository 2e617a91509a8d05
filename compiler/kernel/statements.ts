/** Reshaping statements, for the inliner and for the interpreter's taste. */
import * as t from "@babel/types";

function statementsOf(node: t.Statement | null | undefined): t.Statement[] {
  return !node ? [] : t.isBlockStatement(node) ? node.body : [node];
}

/** Replaces each statement in `list`, and in every list nested in it, by what `rewrite` returns. */
export function rewriteStatements(
  list: t.Statement[],
  rewrite: (statement: t.Statement) => t.Statement[],
): t.Statement[] {
  const inner = (node: t.Statement): t.BlockStatement =>
    t.blockStatement(rewriteStatements(statementsOf(node), rewrite));
  return list.flatMap(rewrite).map((statement) => {
    if (t.isIfStatement(statement)) {
      statement.consequent = inner(statement.consequent);
      statement.alternate &&= inner(statement.alternate);
    } else if (t.isLoop(statement)) statement.body = inner(statement.body);
    else if (t.isTryStatement(statement)) {
      statement.block = inner(statement.block);
      if (statement.handler) statement.handler.body = inner(statement.handler.body);
    }
    return statement;
  });
}

/**
 * Undoes a minifier's `a && b()` and `a ? b() : c()`. Espruino skips a block by counting braces,
 * but parses an expression even when it does not run it.
 */
export function asStatements(statement: t.Statement): t.Statement[] {
  if (t.isBlockStatement(statement)) return statement.body.flatMap(asStatements);
  if (t.isVariableDeclaration(statement))
    return statement.declarations.map((one) => t.variableDeclaration("var", [one]));
  if (!t.isExpressionStatement(statement)) return [statement];
  const { expression } = statement;
  if (t.isSequenceExpression(expression))
    return expression.expressions.flatMap((each) => asStatements(t.expressionStatement(each)));
  if (t.isConditionalExpression(expression)) {
    const { test, consequent, alternate } = expression;
    return [t.ifStatement(test, t.expressionStatement(consequent), t.expressionStatement(alternate))];
  }
  if (!t.isLogicalExpression(expression)) return [statement];
  const action = t.expressionStatement(expression.right);
  return [
    t.ifStatement(
      expression.operator === "&&" ? expression.left : t.unaryExpression("!", expression.left),
      action,
    ),
  ];
}

export function contains(node: t.Node, test: (node: t.Node) => boolean): boolean {
  let found = false;
  t.traverseFast(node, (each) => {
    found ||= test(each);
    return t.isFunction(each) && each !== node ? t.traverseFast.skip : undefined;
  });
  return found;
}

/**
 * The same statements with `deliver(value)` in place of each `return`. Undefined if that would need a jump:
 * for a return inside a loop, or inside a branch that may also run on.
 */
export function withoutReturns(
  list: t.Statement[],
  deliver: (value: t.Expression) => t.Statement,
): t.Statement[] | undefined {
  const at = list.findIndex((statement) => contains(statement, t.isReturnStatement));
  if (at < 0) return list;
  const [statement, ...rest] = list.slice(at);
  if (t.isReturnStatement(statement))
    return [...list.slice(0, at), ...(statement.argument ? [deliver(statement.argument)] : [])];
  if (!t.isIfStatement(statement)) return undefined;
  const branches = [statementsOf(statement.consequent), statementsOf(statement.alternate)];
  if (rest.length > 0 && !branches.some(alwaysReturns)) return undefined;
  const [yes, no] = branches.map((branch) =>
    withoutReturns(alwaysReturns(branch) ? branch : [...branch, ...rest], deliver),
  );
  return (
    yes &&
    no && [...list.slice(0, at), t.ifStatement(statement.test, t.blockStatement(yes), t.blockStatement(no))]
  );
}

function alwaysReturns(list: t.Statement[]): boolean {
  const last = list.at(-1);
  if (!t.isIfStatement(last)) return t.isReturnStatement(last);
  return alwaysReturns(statementsOf(last.consequent)) && alwaysReturns(statementsOf(last.alternate));
}

/** The variables that `node` declares, outside any nested function. */
export function declaredIn(node: t.Node): string[] {
  const names: string[] = [];
  contains(node, (each) => t.isVariableDeclarator(each) && !names.push((each.id as t.Identifier).name));
  return names;
}

/** What the statements do and return, if they have no loop; 0 stands for no value. Their variables have to be declared elsewhere. */
export function asExpression([first, ...rest]: t.Statement[]): t.Expression | undefined {
  if (!first || t.isReturnStatement(first)) return first?.argument ?? t.numericLiteral(0);
  const returns = contains(first, t.isReturnStatement);
  const effects: (t.Expression | undefined)[] = [];
  if (t.isIfStatement(first)) {
    const after = returns ? rest : [];
    const [yes, no] = [first.consequent, first.alternate].map((branch) =>
      asExpression([...statementsOf(branch), ...after.map((each) => t.cloneNode(each))]),
    );
    effects.push(yes && no && t.conditionalExpression(first.test, yes, no));
  } else if (t.isVariableDeclaration(first)) effects.push(...assignmentsOf(first));
  else effects.push(t.isExpressionStatement(first) ? first.expression : undefined);
  if (!returns) effects.push(asExpression(rest));
  if (!effects.every((each) => each !== undefined)) return undefined;
  return effects.length === 1 ? effects[0] : t.sequenceExpression(effects);
}

export function assignmentsOf({ declarations }: t.VariableDeclaration): t.Expression[] {
  return declarations.flatMap(({ id, init }) =>
    init ? [t.assignmentExpression("=", id as t.Identifier, init)] : [],
  );
}

export function declaration(names: string[]): t.VariableDeclaration {
  return t.variableDeclaration(
    "var",
    names.map((name) => t.variableDeclarator(t.identifier(name))),
  );
}
