/* Chooses the top-level names that are kept: see syntax/kept.ts. */
import traverse, { type NodePath } from "@babel/traverse";
import * as t from "@babel/types";
import ts from "typescript";
import { type KeptName, markOf } from "../../syntax/kept";
import { allNodes, placeOfNode, propertyName, type Call } from "../../syntax/tree";
import { isLibrary } from "./modules";
import { codeGivenTo, isGlobalObject } from "../../analysis/builtin-calls";

/** A call of this, at the end of a file, keeps its names through the bundler. */
const KEEPER = "$keep";
/** What the interpreter can read, less the names of the compiler and the kernel. */
const FIT_TO_KEEP = /^(?!of$)[A-Za-z_][\w$]{0,62}$/;

/** A top-level declaration in one of the app's own files. */
export interface Declared extends KeptName {
  /** A function or a variable of a program, which its author may well use from the console. */
  isForConsole: boolean;
  isFunction: boolean;
  /** As "app.ts:12". */
  place: string;
}

/** A file that exports nothing is a program as the entry is. Any other is a library of the app's. */
export function declaredIn(file: string, text: string, isEntry: boolean): Declared[] {
  const isProgram = isEntry || !/\bexports?\b/.test(text.replace(/\/\*[^]*?\*\/|\/\/.*/g, ""));
  const source = ts.createSourceFile(file, text, ts.ScriptTarget.Latest);
  const declare = (name: ts.BindingName, isConstant: boolean, isFunction: boolean): Declared[] =>
    namesIn(name).map((each) => ({
      name: each,
      isConstant,
      isFunction,
      isForConsole: isProgram && (isFunction || !isConstant),
      place: `${file}:${source.getLineAndCharacterOfPosition(name.getStart(source)).line + 1}`,
    }));
  const declared = source.statements.flatMap((statement) => {
    const modifiers = ts.canHaveModifiers(statement) ? ts.getModifiers(statement) : undefined;
    if (modifiers?.some(({ kind }) => kind === ts.SyntaxKind.DeclareKeyword)) return [];
    if (ts.isFunctionDeclaration(statement) && statement.name && statement.body)
      return declare(statement.name, true, true);
    if (ts.isClassDeclaration(statement) && statement.name) return declare(statement.name, true, false);
    if (!ts.isVariableStatement(statement)) return [];
    const isConstant = (statement.declarationList.flags & ts.NodeFlags.Const) !== 0;
    return statement.declarationList.declarations.flatMap(({ name, initializer }) =>
      declare(name, isConstant, ts.isFunctionLike(initializer)),
    );
  });
  return declared.filter(({ name }) => FIT_TO_KEEP.test(name));
}

function namesIn(name: ts.BindingName): string[] {
  if (ts.isIdentifier(name)) return [name.text];
  return name.elements.flatMap((element) => (ts.isBindingElement(element) ? namesIn(element.name) : []));
}

export function keeperOf(names: Declared[]): string {
  const entries = names.map(({ name, isConstant }) => `["${name}", ${name}, ${isConstant}]`);
  return entries.length > 0 ? `\n;${KEEPER}(${entries.join()});` : "";
}

/** Takes the keepers out. Returns what they kept, by the names that the bundler gave. */
export function takeKeptNames(program: t.Program): Map<string, KeptName> {
  const isKeeper = (node: t.Node): node is t.ExpressionStatement & { expression: t.CallExpression } =>
    t.isExpressionStatement(node) &&
    t.isCallExpression(node.expression) &&
    t.isIdentifier(node.expression.callee, { name: KEEPER });
  const kept = new Map<string, [string, KeptName]>();
  // The entry comes last, and so wins a name that two files declare.
  for (const entry of program.body.filter(isKeeper).flatMap((keeper) => keeper.expression.arguments)) {
    const [name, variable, isConstant] = (entry as t.ArrayExpression).elements;
    if (t.isStringLiteral(name) && t.isIdentifier(variable) && t.isBooleanLiteral(isConstant))
      kept.set(name.value, [variable.name, { name: name.value, isConstant: isConstant.value }]);
  }
  t.traverseFast(program, (node) => {
    if (t.isProgram(node) || t.isBlockStatement(node))
      node.body = node.body.filter((each) => !isKeeper(each));
  });
  return new Map(kept.values());
}

/** The names that must be found in the global scope: by the firmware, by code in strings, or by another file. */
export function namesSoughtGlobally(tree: t.File): Set<string> {
  const names = new Set(["onInit"]);
  traverse.cache.clear();
  traverse(tree, {
    Program: ({ scope }) => Object.keys(scope.globals).forEach((name) => names.add(name)),
    MemberExpression({ node }) {
      if (isGlobalObject(node.object)) names.add(propertyName(node) ?? "");
    },
    "CallExpression|NewExpression"(call: NodePath) {
      const given = codeGivenTo(call.node as Call);
      const code = (call.get("arguments") as NodePath[]).find(({ node }) => node === given);
      for (const text of code ? stringsIn(code) : [])
        text.match(/[\w$]+/g)?.forEach((name) => names.add(name));
    },
  });
  return names;
}

/** The pieces of text that go into an expression, also by way of variables. */
function stringsIn(path: NodePath, seen = new Set<t.Node>()): string[] {
  if (seen.has(path.node) || path.isFunction()) return [];
  seen.add(path.node);
  return allNodes(path.node).flatMap((node) => {
    if (t.isStringLiteral(node)) return [node.value];
    if (t.isTemplateElement(node)) return [node.value.raw];
    const binding = t.isIdentifier(node) ? path.scope.getBinding(node.name) : undefined;
    if (!binding?.path.isVariableDeclarator() || t.isFunction(binding.path.node.init)) return [];
    return [binding.path, ...binding.constantViolations].flatMap((source) => stringsIn(source, seen));
  });
}

/**
 * On Espruino all files share the app's top level, so an undeclared name is the app's variable of that name.
 * A module that assigns one has mostly forgotten a `var`: it keeps a variable of its own, and a warning says so.
 */
export function shareKeptNames(tree: t.File, kept: Map<string, KeptName>): string[] {
  const undeclared: NodePath<t.Identifier>[] = [];
  traverse.cache.clear();
  traverse(tree, {
    Identifier(path) {
      const isVariable = path.isReferencedIdentifier() || isAssigned(path);
      if (isVariable && !path.scope.getBinding(path.node.name)) undeclared.push(path);
    },
  });
  const warnings: string[] = [];
  for (const [variable, { name }] of kept) {
    const uses = undeclared.filter(({ node }) => node.name === name);
    const stray = uses.find((use) => isAssigned(use) && isLibrary(use.node.loc?.filename ?? ""));
    if (stray) {
      kept.delete(variable);
      warnings.push(
        `${placeOfNode(stray.node)}: this assigns ${name} without declaring it. In plain Espruino that changes the app's ${name}; ` +
          "here it does not, and the console sees only the module's. Rename one of them.",
      );
      continue;
    }
    for (const { node, parent } of uses) {
      node.name = variable;
      if (t.isObjectProperty(parent)) parent.shorthand = false;
    }
  }
  traverse.cache.clear();
  return warnings;
}

function isAssigned({ key, parent }: NodePath): boolean {
  return (
    t.isUpdateExpression(parent) || (key === "left" && (t.isAssignmentExpression(parent) || t.isFor(parent)))
  );
}

export function markKeptNames(tree: t.File, kept: Map<string, KeptName>): void {
  traverse.cache.clear();
  traverse(tree, {
    Program(program) {
      for (const [variable, name] of kept) program.scope.rename(variable, markOf(name));
      program.stop();
    },
  });
  traverse.cache.clear();
}
