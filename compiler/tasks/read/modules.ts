/* Espruino's rules for modules: where `require` looks, and what a module exports. */
import { existsSync } from "node:fs";
import { basename, join } from "node:path";
import traverse, { type NodePath } from "@babel/traverse";
import * as t from "@babel/types";
import { mark } from "../../syntax/marks";
import { allNodes, expression, propertyName, statements } from "../../syntax/tree";

const ADDED_MODULE = /Modules\.addCached\(\s*["']([^"']+)["']/g;

/** The file in a modules/ folder for `require(name)`. For an address, it is the file of that name. */
export function localModule(name: string, folders: string[]): string | undefined {
  return folders
    .flatMap((base) =>
      ["", ".js", ".min.js"].map((ending) => join(base, "modules", fileNameOf(name) + ending)),
    )
    .find((candidate) => candidate.endsWith(".js") && existsSync(candidate));
}

export const fileNameOf = (name: string): string =>
  (/^https?:/.test(name) ? basename(name) : name).replace(/\.js$/, "");

/** The modules that the source itself hands to the firmware. */
export const modulesAddedBy = (source: string): string[] =>
  [...source.matchAll(ADDED_MODULE)].map(([, name]) => name);

/** Is it someone else's code, as opposed to the app's own? */
export const isLibrary = (fileFromApp: string): boolean => /(^|[\\/])(node_)?modules[\\/]/.test(fileFromApp);

interface Module {
  /** The function that `require` of it has become. */
  requireName: string;
  declaration: NodePath<t.VariableDeclaration>;
  body: NodePath<t.ObjectMethod>;
}

/** Replaces esbuild's wrappers, which follow Node: there, `exports = Thing` exports nothing. */
export function loadModulesAsEspruino(tree: t.File): void {
  traverse.cache.clear();
  traverse(tree, {
    Program(program) {
      const modules = program.get("body").flatMap(moduleIn);
      const circular = modules.filter((module) => requiresItself(module, modules));
      for (const module of modules) rewriteModule(module, circular.includes(module));
      program.stop();
    },
  });
  dropHelper(tree.program, "__commonJS");
  dropHelper(tree.program, "__getOwnPropNames");
  traverse.cache.clear();
}

function moduleIn(declaration: NodePath): Module[] {
  if (!declaration.isVariableDeclaration()) return [];
  const [declarator] = declaration.get("declarations");
  const init = declarator.get("init");
  if (!init.isCallExpression() || !t.isIdentifier(init.node.callee, { name: "__commonJS" })) return [];
  const body = init.get("arguments.0.properties.0") as NodePath<t.ObjectMethod>;
  return [{ requireName: (declarator.node.id as t.Identifier).name, declaration, body }];
}

function requiresItself(module: Module, modules: Module[]): boolean {
  const requiredBy = ({ body }: Module): Module[] => {
    const names = new Set(allNodes(body.node).map((node) => t.isIdentifier(node) && node.name));
    return modules.filter(({ requireName }) => names.has(requireName));
  };
  const reached = new Set(requiredBy(module));
  for (const each of reached) for (const next of requiredBy(each)) reached.add(next);
  return reached.has(module);
}

function rewriteModule({ requireName, declaration, body }: Module, isCircular: boolean): void {
  const [exportsName = "exports", moduleName] = body.node.params.map((param) => (param as t.Identifier).name);
  const code = body.node.body;
  if (moduleName && !mergeModuleExports(body, moduleName, exportsName)) {
    code.body.unshift(
      ...statements`var ${moduleName} = {
        get exports() { return ${exportsName}; }, set exports(value) { ${exportsName} = value; } };`,
    );
  }
  code.body.push(t.returnStatement());
  body.traverse({
    Function: (inner) => inner.skip(),
    ReturnStatement({ node }) {
      const exported = t.identifier(exportsName);
      node.argument = node.argument ? t.sequenceExpression([node.argument, exported]) : exported;
    },
  });

  const [load, cache] = [`${requireName}_load`, `${requireName}_exports`];
  // Only a circle needs the unfinished exports. Otherwise a job that is killed in a load leaves nothing behind.
  const empty = expression`${isCircular ? `${cache} = {}` : "{}"}`;
  declaration.replaceWithMultiple([
    mark(t.functionDeclaration(t.identifier(load), [t.identifier(exportsName)], code), { isModule: true }),
    ...statements`var ${cache}; function ${requireName}() { return ${cache} || (${cache} = ${load}(${empty})); }`,
  ]);
}

/** On Espruino, `module.exports` is the variable `exports`. Returns false if `module` has other uses too. */
function mergeModuleExports(body: NodePath, moduleName: string, exportsName: string): boolean {
  const binding = body.scope.getBinding(moduleName);
  const members = (binding?.referencePaths ?? []).map((use) => use.parentPath as NodePath);
  const isExports = (member: NodePath): boolean =>
    member.isMemberExpression() &&
    propertyName(member.node) === "exports" &&
    member.scope.getBinding(exportsName)?.scope === body.scope;
  if (!binding?.constant || !members.every(isExports)) return false;
  for (const member of members) member.replaceWith(t.identifier(exportsName));
  return true;
}

function dropHelper(program: t.Program, name: string): void {
  const isIt = (node: t.Node): boolean => t.isIdentifier(node, { name });
  if (allNodes(program).filter(isIt).length > 1) return;
  program.body = program.body.filter(
    (node) => !(t.isVariableDeclaration(node) && isIt(node.declarations[0].id)),
  );
}
