/*
 * An island is one operation that compiled code leaves to the interpreter, such as `new Error(text)` or `x.toFixed(2)`.
 * It becomes a small function of its operands, which gets the same mends as any other code, and keeps its source line.
 */
import * as t from "@babel/types";
import { propertyName, rewriteOwn, statements } from "../syntax/tree";
import { bodyOf, uniqueName, variablesIn } from "../syntax/variables";
import type { Graph, Node } from "./graph/graph";
import type { Instance } from "./infer/instance";
import { hasHandles } from "./infer/type";
import type { World } from "./infer/world";

/** A C string can hold these. */
export const PLAIN_TEXT = /^[\x01-\x7f]*$/; // eslint-disable-line no-control-regex

export function isIsland({ premises: { mended } }: World, instance: Instance, node: Node): boolean {
  const { source, args, name } = node;
  switch (node.op) {
    case "constant":
      return typeof node.value === "string" && !PLAIN_TEXT.test(node.value);
    case "new":
    case "object":
    case "function":
    case "other":
    case "throw":
      return true;
    case "call":
      return instance.calls.get(node)!.how === "island";
    case "builtIn":
    case "getGlobal":
      return mended.has(source);
    case "getField":
      return mended.has(source) && isReplaceable(instance.graph, node);
    case "setField":
      return name === "length" && isReplaceable(instance.graph, node);
    case "binary":
    case "unary":
      if (args[0].op === "typeIs") return false;
      return (
        mended.has(source) &&
        isReplaceable(instance.graph, node) &&
        args.some((arg) => hasHandles(instance.typeOf(arg)))
      );
    default:
      return false;
  }
}

/** The islands that `generate/shortcuts.ts` usually gets past. */
export const mayHaveShortcut = ({ op, args }: Node): boolean =>
  op === "call" && /^(toFixed|toString|\$keysIn|\$isList)$/.test(args[0].name);

/** As `Array.prototype.slice` or `[].slice`. Its mend has to see it whole. */
export function isStandardMember(node: Node): boolean {
  const { op, name, source, args } = node;
  if (op !== "getField") return false;
  const [holder] = args;
  const isStart =
    holder.op === "builtIn" ? name === "prototype" : holder.op === "array" && holder.args.length === 0;
  if (
    t.isMemberExpression(source) &&
    source.object === holder.source &&
    (isStart || isStandardMember(holder))
  )
    standardMembers.add(node);
  return standardMembers.has(node);
}

/** Once an island is cut, the source no longer shows that. */
const standardMembers = new WeakSet<Node>();

/** Whether the node is all that its source does. In `o.x += 1`, none is. */
export function isReplaceable({ nodes, valueOf }: Graph, node: Node): boolean {
  if (node.op === "setField") return t.isAssignmentExpression(node.source, { operator: "=" });
  if (t.isAssignmentExpression(node.source) || t.isUpdateExpression(node.source)) return false;
  const isCallee = node.op === "getField" && nodes.some(({ op, args }) => op === "call" && args[0] === node);
  return node.op === "throw" || (valueOf.get(node.source) === node && !isCallee);
}

function partsOf(source: t.Node): t.Node[] {
  const ofMember = (member: t.Node): t.Node[] =>
    !t.isMemberExpression(member)
      ? [member]
      : propertyName(member) === undefined
        ? [member.object, member.property]
        : [member.object];
  switch (source.type) {
    case "CallExpression":
    case "NewExpression":
      return [
        ...(t.isCallExpression(source) ? ofMember(source.callee) : [source.callee]),
        ...source.arguments,
      ];
    case "ObjectExpression":
      return source.properties.map((member) => (member as t.ObjectProperty).value);
    case "ArrayExpression":
      return source.elements.filter((item) => item !== null);
    case "BinaryExpression":
      return [source.left, source.right];
    case "AssignmentExpression":
      return [...ofMember(source.left), source.right];
    case "UnaryExpression":
    case "ThrowStatement":
      return t.isUnaryExpression(source, { operator: "delete" })
        ? ofMember(source.argument)
        : [source.argument];
    case "MemberExpression":
      return ofMember(source);
    default:
      return [];
  }
}

/** The parts of its source that compiled code works out, with their nodes. Literals and built-ins stay in the island. */
export function holesOf(graph: Graph, node: Node): [t.Node, Node][] {
  if (!knownHoles.has(node)) knownHoles.set(node, findHoles(graph, node));
  return knownHoles.get(node)!;
}

/** Once an island is cut, its source no longer shows them. */
const knownHoles = new WeakMap<Node, [t.Node, Node][]>();

function findHoles({ valueOf }: Graph, { source }: Node): [t.Node, Node][] {
  return partsOf(source).flatMap((part): [t.Node, Node][] => {
    const value = valueOf.get(part);
    const isName =
      t.isIdentifier(part) && value?.source === part && /^(builtIn|getGlobal|other)$/.test(value.op);
    return !value ||
      isName ||
      (value.source === part && isStandardMember(value)) ||
      t.isLiteral(part) ||
      t.isFunction(part)
      ? []
      : [[part, value]];
  });
}

/** For an object literal that holds only constants and what compiled code works out: the name of each of its values. */
export function plainFieldsOf(graph: Graph, node: Node): string[] | undefined {
  if (node.op !== "object") return undefined;
  const holes = holesOf(graph, node).map(([, value]) => value);
  const names = (node.source as t.ObjectExpression).properties.map(propertyName);
  const isPlain = (value: Node, at: number): boolean =>
    holes.includes(value)
      ? PLAIN_TEXT.test(names[at] ?? "\0") && !/^\d+$/.test(names[at]!)
      : value.op === "constant";
  return node.args.every(isPlain) &&
    names.every((name, at) => name === undefined || names.indexOf(name) === at)
    ? (names as string[])
    : undefined;
}

export interface Island {
  name: string;
  holes: Node[];
  /** All the variables that its code names. A closure in it may use those of a module. */
  mentions: string[];
}

function bodyFor(source: t.Node): t.Statement[] {
  if (!t.isFunctionDeclaration(source))
    return [t.isStatement(source) ? source : t.returnStatement(source as t.Expression)];
  source.id = t.identifier(uniqueName(source.id!.name));
  return [source, t.returnStatement(t.cloneNode(source.id))];
}

/** Makes functions of these nodes, and calls them in their place. The graph's function still does what it did. */
export function cutIslands(program: t.Program, graph: Graph, nodes: Node[]): Map<Node, Island> {
  const islands = new Map<Node, Island>();
  const bySource = new Map(nodes.map((node) => [node.source, node]));
  const holes = new Map(nodes.map((node) => [node, holesOf(graph, node)]));
  const calls = new Map<t.Node, t.Expression>();
  rewriteOwn(bodyOf(graph.owner), (source) => {
    const node = bySource.get(source);
    if (!node) return undefined;
    const name = uniqueName("island");
    const given = holes.get(node)!.map(([part]) => calls.get(part) ?? (part as t.Expression));
    const parameters = given.map(() => uniqueName("operand"));
    const declared = t.isFunctionDeclaration(source) ? source.id!.name : undefined;
    const holder = t.blockStatement(bodyFor(source));
    rewriteOwn(holder, (part) =>
      given.includes(part as t.Expression)
        ? t.identifier(parameters[given.indexOf(part as t.Expression)])
        : undefined,
    );
    holder.body.unshift(t.variableDeclaration("var", []));
    const fn = t.functionDeclaration(
      t.identifier(name),
      parameters.map((each) => t.identifier(each)),
      holder,
    );
    program.body.splice(1, 0, Object.assign(fn, { loc: source.loc }));
    islands.set(node, {
      name,
      holes: holes.get(node)!.map(([, value]) => value),
      mentions: variablesIn(holder).map((each) => each.name),
    });
    const call = Object.assign(t.callExpression(t.identifier(name), given), { loc: source.loc });
    calls.set(source, call);
    if (!declared) return t.isStatement(source) ? t.returnStatement(call) : call;
    const variables = bodyOf(graph.owner).body.find((each) => t.isVariableDeclaration(each))!;
    variables.declarations.push(t.variableDeclarator(t.identifier(declared)));
    return statements`${declared} = ${call};`[0];
  });
  return islands;
}
