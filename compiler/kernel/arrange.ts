/** The last pass over board code: puts it in the order and the shape that Espruino needs, and runs fastest. */
import * as t from "@babel/types";
import { forEachVariable, type Marks } from "./inline";
import { assignmentsOf, asStatements, declaration, declaredIn, rewriteStatements } from "./statements";

export function arrange(program: t.Program, marks: Marks): void {
  t.traverseFast(program, (node) => {
    if (!t.isFunctionDeclaration(node) && !t.isFunctionExpression(node)) return;
    node.body.body = declaredFirst(rewriteStatements(node.body.body, asStatements));
    if (marks.isInRam(node.id?.name ?? "")) node.body.directives = [t.directive(t.directiveLiteral("ram"))];
  });

  // Espruino hoists nothing, and searches a scope in order, so the busiest names are declared first.
  const names = byUse(program, marks);
  const functions = program.body.filter((statement) => t.isFunctionDeclaration(statement));
  const rest = program.body.filter((statement) => !t.isFunctionDeclaration(statement));
  program.body = [
    ...(names.length > 0 ? [declaration(names)] : []),
    ...functions,
    ...rewriteStatements(rest.flatMap(asStatements), asAssignment),
  ];
}

/** A `var` in place costs no more than an assignment, but is safe only if it always runs before any other use. */
function declaredFirst(body: t.Statement[]): t.Statement[] {
  const mentioned = new Set<string>();
  const hoisted = new Set<string>();
  const statements = body.flatMap((statement) => {
    const [declared] = t.isVariableDeclaration(statement)
      ? Object.keys(t.getBindingIdentifiers(statement))
      : [];
    const staysInPlace = declared && !mentioned.has(declared);
    forEachVariable(statement, ({ name }) => mentioned.add(name));
    if (staysInPlace) return [statement];
    for (const name of declaredIn(statement)) hoisted.add(name);
    return rewriteStatements([statement], asAssignment);
  });
  return hoisted.size > 0 ? [declaration([...hoisted]), ...statements] : statements;
}

function asAssignment(statement: t.Statement): t.Statement[] {
  if (t.isForStatement(statement) && t.isVariableDeclaration(statement.init)) {
    const start = assignmentsOf(statement.init);
    statement.init = start.length > 0 ? t.sequenceExpression(start) : null;
  }
  return t.isVariableDeclaration(statement)
    ? assignmentsOf(statement).map((each) => t.expressionStatement(each))
    : [statement];
}

function byUse(program: t.Program, marks: Marks): string[] {
  const uses = new Map(
    program.body
      .flatMap((statement) =>
        t.isFunctionDeclaration(statement) ? [statement.id!.name] : declaredIn(statement),
      )
      .map((name) => [name, 0]),
  );
  for (const statement of program.body) {
    if (!t.isFunctionDeclaration(statement) || marks.isRare(statement.id!.name)) continue;
    const weight = marks.isHot(statement.id!.name) ? 100 : 1;
    forEachVariable(statement.body, ({ name }) => uses.has(name) && uses.set(name, uses.get(name)! + weight));
  }
  return [...uses.keys()].sort((a, b) => uses.get(b)! - uses.get(a)!);
}
