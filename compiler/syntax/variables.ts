/*
 * After `hoist`, every variable has a name that is unique in the program, and is declared at the top of its
 * function. So the later passes need no scope analysis, and Espruino, which does not hoist, runs it right.
 */
import * as t from "@babel/types";
import { children, expression, flatBody, type Fn, isFn, ownNodes, rewriteOwn, statements } from "./tree";

export type Owner = Fn | t.Program;

let serial = 0;

export const uniqueName = (hint: string): string => `${hint.replace(/\$\d+$/, "")}$${serial++}`;

/** One of Espruino's globals: every name of the app's or the compiler's has a `$` in it. */
export function isBuiltIn(node: t.Node | null | undefined, name?: string): node is t.Identifier {
  return t.isIdentifier(node) && !node.name.includes("$") && (name === undefined || node.name === name);
}

export const bodyOf = (owner: Owner): t.BlockStatement | t.Program =>
  t.isProgram(owner) ? owner : owner.body;

export const newLocal = (owner: Owner, hint: string): string => declareLocal(owner, uniqueName(hint));

export function declareLocal(owner: Owner, name: string): string {
  const declaration = bodyOf(owner).body.find((node) =>
    t.isVariableDeclaration(node),
  ) as t.VariableDeclaration;
  declaration.declarations.push(t.variableDeclarator(t.identifier(name)));
  return name;
}

/** Replaces the statements that follow the declarations. `change` may add locals. */
export function changeCode(owner: Owner, change: (code: t.Statement[]) => t.Statement[]): void {
  const holder = bodyOf(owner);
  const code = change(holder.body.filter((statement) => !t.isDeclaration(statement)).flatMap(flatBody));
  holder.body = [...holder.body.filter((statement) => t.isDeclaration(statement)), ...code.flatMap(flatBody)];
}

/** Parameters, variables and inner functions. */
export function localsOf(owner: Owner): string[] {
  const declarations = [
    ...(t.isProgram(owner) ? [] : owner.params),
    ...bodyOf(owner).body.filter((each) => t.isDeclaration(each)),
  ];
  return declarations.flatMap((node) => Object.keys(t.getOuterBindingIdentifiers(node)));
}

/** The children of `node` that are evaluated: not labels, and not the names of properties. */
function valueChildren(node: t.Node): t.Node[] {
  if (t.isMemberExpression(node) && !node.computed) return [node.object];
  if (t.isBreakStatement(node) || t.isContinueStatement(node)) return [];
  const name = t.isObjectMember(node) ? node.key : t.isLabeledStatement(node) ? node.label : undefined;
  return children(node).filter((child) => child !== name);
}

/** Every mention of a variable at or under `root`. */
export function variablesIn(root: t.Node, found: t.Identifier[] = []): t.Identifier[] {
  if (t.isIdentifier(root)) found.push(root);
  for (const child of valueChildren(root)) variablesIn(child, found);
  return found;
}

/** Top-level names that start with `$` are the compiler's own, and stay as they are. */
export function hoist(owner: Owner, outer = new Map<string, string>()): void {
  if (!t.isProgram(owner)) aliasArguments(owner);
  liftDeclarations(owner);
  const names = new Map(outer);
  for (const name of localsOf(owner))
    names.set(name, t.isProgram(owner) && name[0] === "$" ? name : uniqueName(name));
  for (const node of [...(t.isProgram(owner) ? [] : owner.params), bodyOf(owner)]) rename(node, names);
}

function rename(node: t.Node, names: Map<string, string>): void {
  if (t.isIdentifier(node)) {
    node.name = names.get(node.name) ?? node.name;
  } else if (isFn(node)) {
    if (t.isFunctionDeclaration(node) && node.id) rename(node.id, names);
    hoist(node, names);
  } else {
    const caught = t.isCatchClause(node) && t.isIdentifier(node.param) ? node.param.name : undefined;
    const inner = caught ? new Map(names).set(caught, uniqueName(caught)) : names;
    for (const child of valueChildren(node)) rename(child, inner);
  }
}

/** Espruino builds `arguments` anew at each mention, and pads it to the number of parameters. */
function aliasArguments(fn: Fn): void {
  const uses = ownNodes(fn.body).filter((node) =>
    t.isIdentifier(node, { name: "arguments" }),
  ) as t.Identifier[];
  if (uses.length === 0) return;
  const alias = uniqueName("given");
  // Babel's uses, which have no place, only look beyond the parameters.
  const moved = uses.some((use) => use.loc) && !t.isObjectMethod(fn) ? fn.params.splice(0) : [];
  for (const use of uses) use.name = alias;
  const params = moved.map((param, index) => `, ${(param as t.Identifier).name} = ${alias}[${index}]`);
  fn.body.body.unshift(...statements`var ${alias} = arguments ${params.join("")};`);
}

function liftDeclarations(owner: Owner): void {
  const holder = bodyOf(owner);
  const variables = new Set<string>();
  const functions: t.Statement[] = [];
  holder.directives = holder.directives.filter((directive) => directive.value.value !== "use strict");
  rewriteOwn(holder, (node, parent) => {
    if (t.isFunctionExpression(node) && node.id) return withoutOwnName(node, node.id.name);
    if (t.isFunctionDeclaration(node)) {
      functions.push(node);
      return t.emptyStatement();
    }
    if (!t.isVariableDeclaration(node)) return undefined;
    const assignments = node.declarations.flatMap(({ id, init }) => {
      variables.add((id as t.Identifier).name);
      return init ? [t.inherits(t.assignmentExpression("=", id as t.Identifier, init), id)] : [];
    });
    if (t.isForStatement(parent) && parent.init === node) return t.sequenceExpression(assignments);
    return t.blockStatement(assignments.map((assignment) => t.expressionStatement(assignment)));
  });
  if (!t.isProgram(owner)) for (const param of owner.params) variables.delete((param as t.Identifier).name);
  // It is there even if empty, so that `newLocal` can add to it while the body is being rewritten.
  const declaration = t.variableDeclaration(
    "var",
    [...variables].map((name) => t.variableDeclarator(t.identifier(name))),
  );
  holder.body = [declaration, ...functions, ...holder.body.flatMap(flatBody)];
}

/** Espruino binds a function expression's own name like a parameter, which `arguments` and closures then get wrong. */
function withoutOwnName(fn: t.FunctionExpression, name: string): t.Expression {
  fn.id = null;
  if (!variablesIn(fn.body).some((use) => use.name === name)) return fn;
  return expression`(function () { var ${name} = ${fn}; return ${name}; })()`;
}
