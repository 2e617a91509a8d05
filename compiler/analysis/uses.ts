/* What an app uses of the firmware, as plain data for the build's checks. */
import traverse, { type NodePath } from "@babel/traverse";
import * as t from "@babel/types";
import type { KeptName } from "../syntax/kept";
import { type Call, isCall, placeOfNode, propertyName } from "../syntax/tree";
import { certaintyIn, type When } from "./certainty";
import {
  AtMost,
  type Constant,
  INSTANCE,
  isConstant,
  isNode,
  BuiltIn,
  UNKNOWN,
  type Value,
  Values,
} from "./values";
import { isGlobalObject } from "./builtin-calls";

/** All that an argument, or a field of one, may be. */
export interface Given {
  /** With `undefined` if it may be left out. */
  constants: Constant[];
  /** Such as "B3" or "LED1". */
  globals: string[];
  /** It may also be something that only a running board knows. */
  varies: boolean;
  /** The number of elements, if it is a list that is written out. */
  length?: number;
  /** The most that it can be where it varies, if that is known. */
  most?: number;
  /** It is seen to be an object, at least at times. */
  isObject: boolean;
  field(name: string): Given;
}

export interface Use {
  /**
   * The way to it from a global: `B3`, `SPI1.setup`, `require("fs")`, `require("fs").readFile`, `new OneWire`,
   * `new SPI().setup`. A method of an object that cannot be traced is `?.setup`. A directive is `"compiled"`.
   * A long list that is written out is a call of `[]`, with the list as its argument.
   */
  name: string;
  /** As "app.ts:12". */
  place: string;
  when: When;
  /** The script looks whether it exists, or defines it. */
  isOptional: boolean;
  /** Set for a call, and then it gives the arguments. */
  argument?: (index: number) => Given;
  argumentCount: number;
  /** A top-level variable takes its result, and is never assigned again. */
  isPermanent: boolean;
}

const LISTED = new Set([
  "CallExpression",
  "NewExpression",
  "MemberExpression",
  "ReturnStatement",
  "Directive",
]);
const LONG_LIST = 100;
const BUILT_IN_OBJECT =
  /^(new \w+\(\)|process\.(env|memory\(\))|I2C\d\.readFrom\(\)|E\.toUint8Array\(\)|JSON\.parse\(\))$/;

export function findUses(tree: t.File, appName: string, kept: Map<string, KeptName>): Use[] {
  const values = new Values(tree);
  const paths: NodePath[] = [];
  const optional = new Set<string>();
  const topLevel = new Map<string | undefined, Value[]>();
  traverse(tree, {
    Program({ scope }) {
      for (const [name, { identifier }] of Object.entries(scope.bindings))
        topLevel.set(name === appName ? name : kept.get(name)?.name, values.of(identifier));
    },
    enter(path) {
      const isFree =
        path.isReferencedIdentifier() && !path.scope.getBinding((path.node as t.Identifier).name);
      const isLongList = path.isArrayExpression() && path.node.elements.length >= LONG_LIST;
      if (isFree || isLongList || LISTED.has(path.type)) paths.push(path);
      if (isTestedOrSet(path)) optional.add(lastPartOf(path.node));
    },
  });
  const taskList = values.field(topLevel.get(appName) ?? [], "tasks");
  const tasks = values.field(values.field(taskList, undefined).filter(isNode), "run");
  const whenOf = certaintyIn(paths, values, { onInit: topLevel.get("onInit") ?? [], tasks });

  return paths.flatMap((path) => {
    const { node } = path;
    const names = namesOf(path, values);
    const place = names.length > 0 && placeOfNode(node);
    if (!place) return [];
    return names.map((name) => ({
      name,
      place,
      when: names.length > 1 ? "maybe" : whenOf(path),
      isOptional: optional.has(name.replace(/^.*(?=\.)|^new /, "")),
      argument:
        isCall(node) || t.isArrayExpression(node)
          ? (index: number) => givenOf(argumentOf(node, index, values), values)
          : undefined,
      argumentCount: isCall(node) ? node.arguments.length : 0,
      isPermanent: isPermanent(path),
    }));
  });
}

function namesOf(path: NodePath, values: Values): string[] {
  const { node } = path;
  if (t.isDirective(node)) return [JSON.stringify(node.value.value)];
  if (t.isArrayExpression(node)) return ["[]"];
  // A callee is listed with its call.
  if (t.isReturnStatement(node) || (path.key === "callee" && isCall(path.parent))) return [];
  const subject = isCall(node) ? node.callee : node;
  const found = values.of(subject);
  const builtIns = found.filter((value) => value instanceof BuiltIn).map((builtIn) => builtIn.path);
  if (!isCall(node))
    return t.isIdentifier(node)
      ? [node.name]
      : builtIns.filter((name) => name.endsWith(`.${propertyName(node)}`));

  const [first] = node.arguments;
  if (t.isNewExpression(node)) return builtIns.map((name) => `new ${name}`);
  if (t.isIdentifier(subject, { name: "require" }) && builtIns.length > 0 && t.isStringLiteral(first))
    return [`require(${JSON.stringify(first.value)})`];
  const receivers = t.isMemberExpression(subject) ? values.of(subject.object) : [undefined];
  const isUntraced = receivers.length === 0 || receivers.includes(UNKNOWN);
  return [...new Set(builtIns), ...(isUntraced && !found.some(isNode) ? [`?.${propertyName(subject)}`] : [])];
}

function argumentOf(call: Call | t.ArrayExpression, index: number, values: Values): Value[] {
  if (t.isArrayExpression(call)) return [call];
  const isSpread = call.arguments.slice(0, index + 1).some((argument) => t.isSpreadElement(argument));
  return isSpread ? [UNKNOWN] : values.of(call.arguments[index]);
}

function givenOf(found: Value[], values: Values): Given {
  const isGlobal = (value: Value): value is BuiltIn => value instanceof BuiltIn && /^\w+$/.test(value.path);
  const objects = found.filter((value) => !isConstant(value));
  const varying = objects.filter((value) => !isGlobal(value) && !isNode(value));
  const limits = varying.flatMap((value) => (value instanceof AtMost ? value.limit : []));
  const [sole] = found.length === 1 ? found.filter(isNode) : [];
  return {
    constants: [...new Set(found.filter(isConstant))],
    globals: found.filter(isGlobal).map(({ path }) => path),
    varies: found.length === 0 || varying.length > 0,
    most: limits.length > 0 && limits.length === varying.length ? Math.max(...limits) : undefined,
    length: t.isArrayExpression(sole) ? sole.elements.length : undefined,
    isObject: objects.some((value) =>
      value instanceof BuiltIn ? BUILT_IN_OBJECT.test(value.path) : isNode(value) || value === INSTANCE,
    ),
    field(name) {
      const ofOthers = found.length === 0 ? [UNKNOWN] : objects.length < found.length ? [undefined] : [];
      return givenOf([...(objects.length > 0 ? values.field(objects, name) : []), ...ofOthers], values);
    },
  };
}

/** A global's name, or a property's with its dot. */
function lastPartOf(node: t.Node): string {
  if (t.isIdentifier(node)) return node.name;
  const isGlobal = t.isMemberExpression(node) && isGlobalObject(node.object);
  return `${isGlobal ? "" : "."}${propertyName(node)}`;
}

function isTestedOrSet({ node, parent, key }: NodePath): boolean {
  if (!t.isIdentifier(node) && !t.isMemberExpression(node)) return false;
  if (t.isUnaryExpression(parent))
    return parent.operator === "typeof" || (parent.operator === "!" && !t.isIdentifier(node));
  if (t.isAssignmentExpression(parent)) return key === "left";
  return t.isMemberExpression(node) && (key === "test" || (key === "left" && t.isLogicalExpression(parent)));
}

function isPermanent(path: NodePath): boolean {
  const holder = path.findParent(
    (each) => !each.isObjectProperty() && !each.isObjectExpression() && !each.isArrayExpression(),
  );
  if (!holder?.isVariableDeclarator() || !t.isIdentifier(holder.node.id)) return false;
  const binding = holder.scope.getBinding(holder.node.id.name);
  return !!binding?.constant && binding.scope.path.isProgram();
}
