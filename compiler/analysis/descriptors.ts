/* The properties that are defined by other means than an assignment or a plain member of a literal. */
import * as t from "@babel/types";
import type { Guessed } from ".";
import { allNodes, propertyName } from "../syntax/tree";

export interface Described {
  /** Undefined if it is computed. */
  name: string | undefined;
  kind: string;
  value: t.Node;
}

const KINDS = ["get", "set", "value"];
const FIELDS = [...KINDS, "key", "enumerable", "configurable", "writable"];

const textOf = (node: t.Node | undefined): string | undefined =>
  t.isStringLiteral(node) ? node.value : undefined;
const membersOf = (node: t.Node | undefined): t.ObjectProperty[] =>
  t.isObjectExpression(node) ? node.properties.filter((member) => t.isObjectProperty(member)) : [];

function fromDescriptor(descriptor: t.Node | undefined, name: string | undefined): Described[] {
  return membersOf(descriptor)
    .map((member) => ({ name, kind: propertyName(member) ?? "", value: member.value }))
    .filter(({ kind }) => KINDS.includes(kind));
}

export function describedProperties(program: t.Program, guessed: Guessed): Described[] {
  const nodes = allNodes(program);
  let hasUnseenDescriptor = false;
  const seen = (node: t.Node | undefined, call: t.Node): t.Node | undefined => {
    const value = node && guessed.soleValue(node);
    hasUnseenDescriptor ||= Boolean(value && call.loc) && !t.isObjectExpression(value);
    return value;
  };
  const found = nodes.flatMap((node): Described[] => {
    if (t.isObjectMethod(node)) return [{ name: propertyName(node), kind: node.kind, value: node }];
    if (!t.isCallExpression(node)) return [];
    const [first, second, third, fourth] = node.arguments;
    const { owner, name } = guessed.builtInOf(node);
    switch (owner === "Object" ? name : t.isIdentifier(node.callee) && node.callee.name) {
      case "defineProperty":
      case "$Object_defineProperty":
        return fromDescriptor(seen(third, node), textOf(second)).filter(
          ({ value }) => !passesOn(value, second),
        );
      case "create":
      case "defineProperties":
      case "$Object_create":
      case "$Object_defineProperties":
        return membersOf(seen(second, node)).flatMap((member) =>
          fromDescriptor(seen(member.value, node), propertyName(member)),
        );
      case "$defineAccessor":
        return [{ name: textOf(third), kind: textOf(first) ?? "get", value: fourth }];
      default:
        return classMembers(node);
    }
  });
  return hasUnseenDescriptor ? [...found, ...nodes.flatMap(likeDescriptor)] : found;
}

/** A getter such as `() => source[key]`, defined under that same key, gives nothing a new name. */
function passesOn(getter: t.Node, key: t.Node): boolean {
  const last = t.isFunctionExpression(getter) ? getter.body.body.at(-1) : undefined;
  return (
    t.isReturnStatement(last) &&
    t.isMemberExpression(last.argument) &&
    t.isNodesEquivalent(last.argument.property, key)
  );
}

function likeDescriptor(node: t.Node): Described[] {
  if (t.isAssignmentExpression(node) && t.isMemberExpression(node.left) && t.isIdentifier(node.left.object)) {
    const kind = propertyName(node.left) ?? "";
    return KINDS.includes(kind) ? [{ name: undefined, kind, value: node.right }] : [];
  }
  return isDescriptor(node) && keyIn(node) === undefined ? fromDescriptor(node, undefined) : [];
}

const isDescriptor = (node: t.Node): boolean =>
  membersOf(node).every((member) => FIELDS.includes(propertyName(member) ?? ""));

const keyIn = (node: t.Node): t.Node | undefined =>
  membersOf(node).find((member) => propertyName(member) === "key")?.value;

/** Babel lists a class's members as `{ key: "name", value: … }`, for us and in the libraries that it has compiled. */
function classMembers(call: t.CallExpression): Described[] {
  return call.arguments
    .slice(1)
    .flatMap((list) => (t.isArrayExpression(list) ? list.elements : []))
    .flatMap((member) =>
      member && isDescriptor(member) && keyIn(member) ? fromDescriptor(member, textOf(keyIn(member))) : [],
    );
}
