/* Prepares the parts of classes and object literals that Babel would lower wrongly, or Espruino could not read. */
import type { NodePath } from "@babel/traverse";
import * as t from "@babel/types";
import { expression, propertyName } from "../../syntax/tree";
import type { Features } from "./features";

/** Babel turns `super.$home` into the parent's prototype, or the parent, with `.$home` after it. */
export const HOME = "$home";

/** `super.x` may be an accessor, which has to run with the caller's `this`. Calls need no help. */
export function lowerSuperProperty(path: NodePath<t.MemberExpression>): void {
  const { node, parent } = path;
  const name = propertyName(node);
  if (!t.isSuper(node.object) || name === HOME) return;
  if (path.key === "callee" && !t.isNewExpression(parent)) return;
  const key = name === undefined ? node.property : t.stringLiteral(name);
  const home = t.memberExpression(node.object, t.identifier(HOME));
  const isWritten =
    t.isUpdateExpression(parent) ||
    (path.key === "left" && !t.isBinary(parent)) ||
    t.isArrayPattern(parent) ||
    t.isRestElement(parent) ||
    (path.key === "value" && path.parentPath.parentPath?.isObjectPattern());
  const lowered = isWritten
    ? expression`$superPlace(${home}, ${key}, this).value`
    : expression`$superGet(${home}, ${key}, this)`;
  path.replaceWith(t.inherits(lowered, node));
}

/** Espruino reads `get x()` only if x is a name that is no keyword. A computed key makes Babel define it by a call. */
export function computeOddAccessorKey({ node }: NodePath<t.ObjectMethod>): void {
  if (node.kind === "method" || node.computed) return;
  const name = t.isIdentifier(node.key) ? node.key.name : undefined;
  if (name && t.isValidIdentifier(name) && /^[\w$]+$/.test(name) && !["of", "undefined"].includes(name))
    return;
  if (name) node.key = t.stringLiteral(name);
  node.computed = true;
}

/** `#x` becomes a plain property with a name of its own: the standard way needs WeakMap. */
export function hidePrivateNames(path: NodePath<t.Class>, features: Features): void {
  const names = new Map<string, string>();
  for (const member of path.node.body.body) {
    if (t.isPrivate(member) && "key" in member)
      names.set(member.key.id.name, path.scope.generateUid(`_${member.key.id.name}`) + "$");
  }
  if (names.size === 0) return;
  path.traverse({
    PrivateName(use) {
      const name = names.get(use.node.id.name);
      const parent: t.Node = use.parent;
      const declaring = use.findParent(
        (outer) =>
          outer.isClassBody() &&
          outer.node.body.some(
            (member) =>
              "key" in member && t.isPrivateName(member.key) && member.key.id.name === use.node.id.name,
          ),
      );
      if (!name || (declaring && declaring.parent !== path.node)) return;
      if (t.isClassPrivateMethod(parent, { kind: "set" })) features.add(`set ${name}`);
      if (t.isClassPrivateProperty(parent)) Object.assign(parent, { type: "ClassProperty" });
      if (t.isClassPrivateMethod(parent)) Object.assign(parent, { type: "ClassMethod" });
      Object.assign(use.node, t.isBinaryExpression(parent) ? t.stringLiteral(name) : t.identifier(name));
    },
  });
}
