/* Which code is sure to run. Only a fault there is worth a refusal: with any other, the app may well work. */
import type { NodePath } from "@babel/traverse";
import * as t from "@babel/types";
import { isCall, propertyName } from "../syntax/tree";
import { isNode, type Value, type Values } from "./values";

/** "boot" is before the first frame, and "frame" in every job of a task. */
export type When = "boot" | "frame" | "maybe";

/** `paths` are all the script's calls and `return`s, in the order of the source. */
export function certaintyIn(
  paths: NodePath[],
  values: Values,
  roots: { onInit: Value[]; tasks: Value[] },
): (path: NodePath) => When {
  const ownerOf = (path: NodePath): t.Node | undefined => path.getFunctionParent()?.node;
  const firstReturns = new Map<t.Node | undefined, number>();
  for (const path of paths.filter((each) => each.isReturnStatement()).reverse())
    firstReturns.set(ownerOf(path), path.node.end ?? Infinity);

  const sure = new Map<t.Node | undefined, When>([[undefined, "boot"]]);
  const whenOf = (path: NodePath): When => {
    const owner = ownerOf(path);
    const isPassedOver = (path.node.start ?? 0) >= (firstReturns.get(owner) ?? Infinity) || isInBranch(path);
    return isPassedOver ? "maybe" : (sure.get(owner) ?? "maybe");
  };
  const mark = (candidates: Value[], when: When): void => {
    for (const fn of candidates.filter(isNode)) if (!sure.has(fn)) sure.set(fn, when);
  };
  const spread = (): void => {
    for (let known = 0; known < sure.size;) {
      known = sure.size;
      for (const path of paths) {
        if (!isCall(path.node) || whenOf(path) === "maybe") continue;
        const targets = isInitHandler(path.node)
          ? values.of(path.node.arguments[1])
          : values.targetsOf(path.node);
        if (targets.length === 1) mark(targets, whenOf(path));
      }
    }
  };
  mark(roots.onInit, "boot");
  spread();
  mark(roots.tasks, "frame");
  spread();
  return whenOf;
}

function isInitHandler({ callee, arguments: [event] }: t.CallExpression | t.NewExpression): boolean {
  const isOn =
    t.isMemberExpression(callee) &&
    t.isIdentifier(callee.object, { name: "E" }) &&
    propertyName(callee) === "on";
  return isOn && t.isStringLiteral(event, { value: "init" });
}

/** Within its own function. The test of whether a module is loaded has no place in the source, and is no branch. */
function isInBranch(path: NodePath): boolean {
  for (let inner = path; inner.parentPath && !inner.parentPath.isFunction(); inner = inner.parentPath) {
    const { parent, key } = inner;
    if (t.isLogicalExpression(parent) && key === "right" && parent.loc) return true;
    if ((t.isConditional(parent) || t.isLoop(parent)) && !["test", "init", "right"].includes(String(key)))
      return true;
    if (
      t.isTryStatement(parent) ||
      t.isSwitchCase(parent) ||
      t.isAssignmentPattern(parent) ||
      t.isClassBody(parent)
    )
      return true;
    if (t.isOptionalCallExpression(parent) || t.isOptionalMemberExpression(parent)) return true;
  }
  return false;
}
