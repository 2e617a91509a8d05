/** The last pass over board code: puts it in the order and the shape that Espruino needs, and runs fastest. */
import * as t from "@babel/types";
import { forEachVariable, type Marks } from "./inline";
import {
  assignmentsOf,
  asStatements,
  contains,
  declaration,
  declaredIn,
  rewriteStatements,
} from "./statements";

/** All that the firmware's JIT compiler translates (README_JIT.md, src/jsjit.c). It has no `try` or `break`. */
const JIT_NODES =
  /^(Block|Expression|If|For|While|Empty)Statement$|^Variable|^Identifier$|^(Numeric|Boolean)Literal$|^(Assignment|Binary|Logical|Conditional|Call|Member|Update|Unary|Sequence)Expression$/;

export function arrange(program: t.Program, marks: Marks, jit: boolean): void {
  t.traverseFast(program, (node) => {
    if (!t.isFunctionDeclaration(node) && !t.isFunctionExpression(node)) return;
    const compiles = jit && marks.isJit(node.id?.name ?? "") && suitsJit(node.body);
    node.body.body = declaredFirst(rewriteStatements(node.body.body, asStatements), compiles);
    const directive = compiles ? "jit" : marks.isInRam(node.id?.name ?? "") && "ram";
    if (directive) node.body.directives = [t.directive(t.directiveLiteral(directive))];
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

/** It tracks 64 stack entries, for variables and operands together. Past those it emits code that crashes. */
const JIT_VARIABLES = 56;

function suitsJit(body: t.BlockStatement): boolean {
  const variables = new Set<string>();
  forEachVariable(body, ({ name }) => variables.add(name));
  if (variables.size > JIT_VARIABLES) return false;
  const isWordOperator = (node: t.Node): boolean => t.isUnaryExpression(node) && /^[a-z]/.test(node.operator);
  // It gives up on some methods of built-in objects, such as `Math.round`.
  const isMethodCall = (node: t.Node): boolean =>
    t.isCallExpression(node) && t.isMemberExpression(node.callee);
  return !contains(body, (node) => !JIT_NODES.test(node.type) || isWordOperator(node) || isMethodCall(node));
}

/** A `var` in place costs no more than an assignment, but is safe only if it always runs before any other use. */
function declaredFirst(body: t.Statement[], all: boolean): t.Statement[] {
  const mentioned = new Set<string>();
  const hoisted = new Set<string>();
  const statements = body.flatMap((statement) => {
    const [declared] = t.isVariableDeclaration(statement)
      ? Object.keys(t.getBindingIdentifiers(statement))
      : [];
    const staysInPlace = !all && declared && !mentioned.has(declared);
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
      .flatMap((statement) => Object.keys(t.getOuterBindingIdentifiers(statement)))
      .map((name) => [name, 0]),
  );
  for (const statement of program.body) {
    if (!t.isFunctionDeclaration(statement) || marks.isRare(statement.id!.name)) continue;
    const weight = marks.isHot(statement.id!.name) ? 100 : 1;
    forEachVariable(statement.body, ({ name }) => uses.has(name) && uses.set(name, uses.get(name)! + weight));
  }
  return [...uses.keys()].sort((a, b) => uses.get(b)! - uses.get(a)!);
}
