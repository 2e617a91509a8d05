/* The settings are read once, by the build. A program that changes them as it runs changes nothing. */
import traverse, { type Binding, type NodePath } from "@babel/traverse";
import * as t from "@babel/types";
import { placeOfNode, propertyName } from "../../syntax/tree";

const TASK_SETTINGS = ["every", "offset", "wcec"];
const LIST_CHANGERS = ["push", "pop", "shift", "unshift", "splice", "sort", "reverse"];

/** The app, its list of tasks, or one task. */
type Part = "app" | "tasks" | "task";

/** A sentence for each write to the settings that comes after the build has read them. */
export function listLateSettings(tree: t.File, appName: string): string[] {
  const parts = new Map<Binding, Part>();
  const warnings: string[] = [];
  let readAt = 0;
  const warn = (write: NodePath, what: string): void => {
    const statement = write.find((path) => path.parentPath?.isProgram() === true);
    if (!write.getFunctionParent() && Number(statement?.key) <= readAt) return;
    warnings.push(
      `${placeOfNode(write.node)}: changing ${what} has no effect on a running app, since the build fixes the settings. ` +
        "To change how often a task runs, use setEvery, pauseTask and resumeTask.",
    );
  };
  const check = (write: NodePath, target: NodePath): void => {
    if (!target.isMemberExpression()) return;
    const [part, name] = [partOf(target.get("object"), parts), propertyName(target.node)];
    if (part === "tasks") warn(write, "the list of tasks");
    else if (part === "app" || (part && TASK_SETTINGS.includes(name ?? ""))) warn(write, name ?? "a setting");
  };
  traverse.cache.clear();
  traverse(tree, {
    Program({ scope }) {
      const app = scope.getBinding(appName);
      readAt = Number(app?.path.parentPath?.key);
      if (app) noteVariable(app, "app", parts);
    },
    AssignmentExpression: (path) => check(path, path.get("left")),
    UpdateExpression: (path) => check(path, path.get("argument")),
    CallExpression(path) {
      const [callee, first] = [path.get("callee"), path.get("arguments").at(0)];
      if (LIST_CHANGERS.includes(propertyName(callee.node) ?? "")) check(path, callee);
      if (callee.matchesPattern("Object.assign") && first && partOf(first, parts) === "app")
        warn(path, "a setting");
    },
  });
  return warnings;
}

function noteVariable(binding: Binding, part: Part, parts: Map<Binding, Part>): void {
  if (parts.has(binding)) return;
  parts.set(binding, part);
  if (binding.path.isVariableDeclarator()) noteValue(binding.path.get("init") as NodePath, part, parts);
}

/** Finds the variables from which a part of the app was put together. */
function noteValue(value: NodePath, part: Part, parts: Map<Binding, Part>): void {
  const binding = value.isIdentifier() && value.scope.getBinding(value.node.name);
  if (binding) noteVariable(binding, part, parts);
  if (value.isCallExpression() && t.isIdentifier(value.node.callee, { name: "$defineApp" }))
    for (const settings of value.get("arguments")) noteValue(settings, part, parts);
  if (part === "tasks" && value.isArrayExpression())
    for (const task of value.get("elements")) noteValue(task as NodePath, "task", parts);
  if (part === "app" && value.isObjectExpression())
    for (const member of value.get("properties"))
      if (member.isObjectProperty() && propertyName(member.node) === "tasks")
        noteValue(member.get("value"), "tasks", parts);
}

function partOf(value: NodePath, parts: Map<Binding, Part>, seen = new Set<Binding>()): Part | undefined {
  if (value.isMemberExpression()) {
    const owner = partOf(value.get("object"), parts, seen);
    if (owner === "app") return propertyName(value.node) === "tasks" ? "tasks" : undefined;
    return owner === "tasks" && value.node.computed ? "task" : undefined;
  }
  const binding = value.isIdentifier() && value.scope.getBinding(value.node.name);
  if (!binding || seen.has(binding)) return undefined;
  const isAlias = binding.path.isVariableDeclarator() && t.isIdentifier(binding.path.node.id);
  return (
    parts.get(binding) ??
    (isAlias ? partOf(binding.path.get("init") as NodePath, parts, seen.add(binding)) : undefined)
  );
}
