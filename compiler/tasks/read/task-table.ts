import traverse, { type NodePath } from "@babel/traverse";
import * as t from "@babel/types";
import { InputError } from "../../../formats/input-error";
import { PACKAGE_NAME } from "./bundle";
import { allNodes, expression, propertyName, refuse, statements } from "../../syntax/tree";

/** The free names that stand for the package's exports until a later pass compiles them. */
const INTRINSICS = new Map([
  ["defineApp", "$defineApp"],
  ["uninterruptible", "$uninterruptible"],
  ["lastJobWasKilled", "$lastJobWasKilled"],
  ["pauseTask", "$pauseTask"],
  ["resumeTask", "$resumeTask"],
  ["setEvery", "$setEvery"],
]);

/** Turns the bundled module into a script. Returns the name of the variable that holds the app. */
export function unwrapModule(tree: t.File, file: string): string {
  let appName: string | undefined;
  traverse(tree, {
    Scopable({ scope }) {
      // Names that start with $ are the compiler's.
      for (const name of Object.keys(scope.bindings)) if (name.startsWith("$")) scope.rename(name);
    },
  });
  traverse(tree, {
    ImportDeclaration(path) {
      path.get("specifiers").forEach((specifier) => replaceImport(specifier, path.node.source.value));
      path.remove();
    },
    ExportDeclaration(path) {
      for (const specifier of t.isExportNamedDeclaration(path.node) ? path.node.specifiers : []) {
        if (t.isExportSpecifier(specifier) && t.isIdentifier(specifier.exported, { name: "default" }))
          appName = specifier.local.name;
      }
      path.remove();
    },
  });
  if (!appName) throw new InputError(`${file} exports no app. End it with: export default defineApp({ … });`);
  tree.program.sourceType = "script";
  return appName;
}

function replaceImport(specifier: NodePath<t.ImportDeclaration["specifiers"][number]>, module: string): void {
  const { node } = specifier;
  const imported =
    t.isImportSpecifier(node) && t.isIdentifier(node.imported) ? node.imported.name : undefined;
  for (const use of specifier.scope.getBinding(node.local.name)?.referencePaths ?? []) {
    if (use.parentPath?.isExportSpecifier()) continue;
    if (module !== PACKAGE_NAME) {
      use.replaceWith(expression`require(${JSON.stringify(module)})${imported ? `.${imported}` : ""}`);
      continue;
    }
    const intrinsic = INTRINSICS.get(imported ?? propertyName(use.parent) ?? "");
    if (!intrinsic)
      refuse(
        use.node,
        `this part of "${PACKAGE_NAME}" does not run on a board`,
        `Import only ${[...INTRINSICS.keys()].join(", ")}`,
      );
    (imported ? use : use.parentPath)?.replaceWith(t.identifier(intrinsic));
  }
}

/** Ends the script by setting `$T`. Where the source spells the tasks out, the settings never reach the board. */
export function addTaskTable(tree: t.File, appName: string): void {
  const last = statements`$T = ${appName};`[0] as t.ExpressionStatement;
  const table = last.expression as t.AssignmentExpression;
  tree.program.body.push(last);
  traverse(tree, {
    CallExpression(path) {
      if (t.isIdentifier(path.node.callee, { name: "$defineApp" })) path.replaceWith(path.node.arguments[0]);
    },
  });
  traverse.cache.clear();
  traverse(tree, {
    AssignmentExpression(path) {
      if (path.node !== table) return;
      const app = soleValue(path.get("right"));
      const tasks = field(app, "tasks");
      const list = tasks && soleValue(tasks);
      const runs = list?.isArrayExpression()
        ? list.get("elements").map((task) => runOf(task as NodePath))
        : [undefined];
      const spelledOut = runs.every((run) => run !== undefined);
      if (spelledOut) {
        for (const { task, run } of runs) task.replaceWith(run);
      } else {
        table.right = expression`$runsOf(${table.right}${tasks ? "" : ".tasks"})`;
      }
      if (tasks) app.replaceWith(tasks.node);
      path.stop();
    },
  });
  joinLastTwo(tree.program, table, appName);
}

/** Follows a constant that is used here alone to its value, which is then free to be changed. */
function soleValue(path: NodePath): NodePath {
  const binding = path.isIdentifier() ? path.scope.getBinding(path.node.name) : undefined;
  if (!binding?.constant || binding.references !== 1 || !binding.path.isVariableDeclarator()) return path;
  const { id, init } = binding.path.node;
  return t.isIdentifier(id) && init ? soleValue(binding.path.get("init") as NodePath) : path;
}

/** A field of an object literal, if nothing can override it and the other fields can be dropped unnoticed. */
function field(object: NodePath, name: string): NodePath | undefined {
  if (!object.isObjectExpression()) return undefined;
  const members = object.get("properties");
  const member = members.findLast((each) => [name, undefined].includes(propertyName(each.node)));
  if (!member || propertyName(member.node) !== name) return undefined;
  const isInert = (each: NodePath): boolean =>
    each === member ||
    !allNodes(each.node).some((node) => t.isUpdateExpression(node) || t.isAssignmentExpression(node));
  if (!members.every(isInert)) return undefined;
  if (member.isObjectMethod()) return member.node.kind === "method" ? member : undefined;
  return member.get("value") as NodePath;
}

function runOf(element: NodePath): { task: NodePath; run: t.Node } | undefined {
  const task = soleValue(element);
  const run = field(task, "run");
  if (!run) return undefined;
  const definition = (run.isIdentifier() && run.scope.getBinding(run.node.name)?.path.node) || run.node;
  if (allNodes(definition).some((node) => t.isThisExpression(node))) return undefined;
  const { node } = run;
  if (!t.isObjectMethod(node)) return { task, run: node };
  return {
    task,
    run: t.inherits(t.functionExpression(null, node.params, node.body, node.generator, node.async), node),
  };
}

/** `var app = […]; $T = app` needs no variable. */
function joinLastTwo(program: t.Program, table: t.AssignmentExpression, appName: string): void {
  const previous = program.body.at(-2);
  const uses = allNodes(program).filter((node) => t.isIdentifier(node, { name: appName }));
  if (!t.isVariableDeclaration(previous) || uses.length !== 2 || table.right !== uses[1]) return;
  const [{ id, init }] = previous.declarations;
  if (previous.declarations.length !== 1 || id !== uses[0] || !init) return;
  table.right = init;
  program.body.splice(-2, 1);
}
