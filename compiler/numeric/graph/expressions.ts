/* From expressions to nodes. */
import * as t from "@babel/types";
import { children, isFn, propertyName } from "../../syntax/tree";
import type { Edge, GraphBuilder } from "./builder";
import { isComparison, type Node, originOf, type Primitive } from "./graph";

const CONSTANTS = new Map<string, Primitive>([
  ["undefined", undefined],
  ["NaN", NaN],
  ["Infinity", Infinity],
]);
const MIRRORED: Record<string, string> = { "<": ">", ">": "<", "<=": ">=", ">=": "<=" };
/** Machine code has all the items of a list at hand before it makes it, and only so much room for them. */
const MOST_LISTED = 64;
/** Holds the value of a `?:`, `&&` or `||` while its sides are joined. */
const CHOICE = "";

export function evaluate(builder: GraphBuilder, node: t.Node): Node {
  const value = nodeFor(builder, node);
  builder.graph.valueOf.set(node, value);
  return value;
}

function nodeFor(builder: GraphBuilder, node: t.Node): Node {
  const all = (nodes: t.Node[]): Node[] => nodes.map((each) => evaluate(builder, each));
  if (isFn(node)) return builder.add("function", node);
  switch (node.type) {
    case "NumericLiteral":
    case "BooleanLiteral":
    case "StringLiteral":
      return builder.constant(node, node.value);
    case "NullLiteral":
      return builder.constant(node, null);
    case "ThisExpression":
      return builder.add("this", node);
    case "Identifier":
    case "MemberExpression":
      return placeOf(builder, node).read();
    case "SequenceExpression":
      return all(node.expressions).at(-1) ?? builder.constant(node, undefined);
    case "UnaryExpression":
      return unary(builder, node);
    case "BinaryExpression": {
      const test = typeTest(builder, node);
      if (test) return test;
      const isArithmetic = node.operator !== "in" && node.operator !== "instanceof";
      return builder.add(
        isArithmetic ? "binary" : "other",
        node,
        all([node.left, node.right]),
        node.operator,
      );
    }
    case "AssignmentExpression": {
      const place = placeOf(builder, node.left);
      if (node.operator !== "=" && propertyName(node.left) === "length")
        builder.hinder(node, "changes a length in place");
      const operands = [...(node.operator === "=" ? [] : [place.read()]), evaluate(builder, node.right)];
      const value = operands[1]
        ? builder.add("binary", node, operands, node.operator.slice(0, -1))
        : operands[0];
      place.write(node, value);
      return value;
    }
    case "UpdateExpression": {
      const place = placeOf(builder, node.argument);
      if (propertyName(node.argument) === "length") builder.hinder(node, "changes a length in place");
      const before = builder.add("unary", node, [place.read()], "+");
      const after = builder.add("binary", node, [before, builder.constant(node, 1)], node.operator[0]);
      place.write(node, after);
      return node.prefix ? after : before;
    }
    case "ConditionalExpression": {
      const [yes, no] = decide(builder, node.test);
      return choose(
        builder,
        [yes, () => evaluate(builder, node.consequent)],
        [no, () => evaluate(builder, node.alternate)],
      );
    }
    case "LogicalExpression":
      return logical(builder, node);
    case "CallExpression": {
      const callee = evaluate(builder, node.callee);
      const self = t.isMemberExpression(node.callee)
        ? builder.graph.valueOf.get(node.callee.object)!
        : builder.constant(node, undefined);
      return builder.add("call", node, [callee, self, ...all(node.arguments)]);
    }
    case "NewExpression":
      return builder.add("new", node, all([node.callee, ...node.arguments]));
    case "ArrayExpression":
      if (node.elements.length > MOST_LISTED)
        builder.hinder(node, `writes out a list of more than ${MOST_LISTED} items`);
      return builder.add(node.elements.includes(null) ? "other" : "array", node, all(children(node)));
    case "ObjectExpression": {
      const isPlain = node.properties.every(
        (member) => t.isObjectProperty(member) && propertyName(member) !== "__proto__",
      );
      const values = node.properties.map((member) => (t.isObjectProperty(member) ? member.value : member));
      if (values.some((value) => t.isObjectMethod(value)))
        builder.hinder(node, "makes an object with a getter or a setter");
      return builder.add(isPlain ? "object" : "other", node, all(values));
    }
    default:
      return builder.add("other", node, all(children(node).filter((child) => t.isExpression(child))));
  }
}

/** `typeof x === "number"` and its kin need no string. */
function typeTest(builder: GraphBuilder, node: t.BinaryExpression): Node | undefined {
  const [asking, name] = t.isStringLiteral(node.left) ? [node.right, node.left] : [node.left, node.right];
  if (
    !/^[=!]=/.test(node.operator) ||
    !t.isUnaryExpression(asking, { operator: "typeof" }) ||
    !t.isStringLiteral(name)
  )
    return undefined;
  if (mayNotExist(builder, asking.argument)) return undefined;
  const test = builder.add("typeIs", node, [evaluate(builder, asking.argument)], name.value);
  return node.operator[0] === "!" ? builder.add("unary", node, [test], "!") : test;
}

const mayNotExist = ({ names }: GraphBuilder, node: t.Node): boolean =>
  t.isIdentifier(node) && !names.owners.has(node.name);

function unary(builder: GraphBuilder, node: t.UnaryExpression): Node {
  const { operator, argument } = node;
  if (operator === "delete") {
    if (!t.isMemberExpression(argument)) builder.hinder(node, "deletes a variable");
    const parts = t.isMemberExpression(argument) ? partsOf(argument) : [];
    return builder.add(
      "other",
      node,
      parts.map((part) => evaluate(builder, part)),
      operator,
    );
  }
  if (operator === "typeof" && mayNotExist(builder, argument))
    return builder.add("other", node, [], operator);
  const operand = evaluate(builder, argument);
  if (operator === "void") return builder.constant(node, undefined);
  return builder.add(operator === "typeof" ? "other" : "unary", node, [operand], operator);
}

const partsOf = (member: t.MemberExpression): t.Node[] =>
  propertyName(member) === undefined ? [member.object, member.property] : [member.object];

interface Place {
  read(): Node;
  write(assignment: t.Node, value: Node): void;
}

/** Evaluates what it takes to find a variable, a field or an element. */
function placeOf(builder: GraphBuilder, node: t.Node): Place {
  if (t.isIdentifier(node)) return variable(builder, node);
  // It stands for something that the build refuses, or that throws.
  if (!t.isMemberExpression(node)) return { read: () => evaluate(builder, node), write: () => {} };
  const name = propertyName(node);
  const parts = partsOf(node).map((part) => evaluate(builder, part));
  const kind = name === undefined ? "Element" : "Field";
  return {
    read: () => builder.add(`get${kind}`, node, parts, name),
    write: (assignment, value) => void builder.add(`set${kind}`, assignment, [...parts, value], name),
  };
}

export function variable(builder: GraphBuilder, node: t.Identifier): Place {
  const { name } = node;
  const { names, graph } = builder;
  if (names.shared.has(name))
    return {
      read: () => builder.add("read", node, [], name),
      write: (assignment, value) => void builder.add("write", assignment, [value], name),
    };
  if (names.owners.has(name))
    return {
      read: () => builder.locals.get(name)!,
      write: (_, value) => void builder.locals.set(name, value),
    };
  return {
    read() {
      if (CONSTANTS.has(name)) return builder.constant(node, CONSTANTS.get(name));
      if (name === "arguments") graph.seesArguments = true;
      if (name === "arguments" || name === "eval") builder.hinder(node, `uses ${name}`);
      return builder.add(
        name[0] === "$" ? "other" : names.isFirmwareGlobal(name) ? "builtIn" : "getGlobal",
        node,
        [],
        name,
      );
    },
    write: (assignment, value) => void builder.add("setGlobal", assignment, [value], name),
  };
}

function logical(builder: GraphBuilder, node: t.LogicalExpression): Node {
  const left = evaluate(builder, node.left);
  const sides = branchOn(builder, left, node.left);
  const goesOnIf = node.operator === "&&";
  return choose(
    builder,
    [sides[goesOnIf ? 0 : 1], () => evaluate(builder, node.right)],
    [sides[goesOnIf ? 1 : 0], () => builder.add("narrow", node.left, [left], "truthy", !goesOnIf)],
  );
}

function choose(builder: GraphBuilder, ...sides: [Edge[], () => Node][]): Node {
  const ends = builder.inDoubt(() =>
    sides.flatMap(([edges, work]) => {
      builder.join(edges);
      const value = work();
      builder.locals.set(CHOICE, value);
      return builder.leave();
    }),
  );
  builder.join(ends);
  const chosen = builder.locals.get(CHOICE)!;
  builder.locals.delete(CHOICE);
  return chosen;
}

/** The ways on if a test holds, and if it fails. */
export function decide(builder: GraphBuilder, test: t.Node): [Edge[], Edge[]] {
  if (t.isUnaryExpression(test, { operator: "!" })) {
    const [yes, no] = decide(builder, test.argument);
    return [no, yes];
  }
  if (!t.isLogicalExpression(test)) return branchOn(builder, evaluate(builder, test), test);
  const [yes, no] = decide(builder, test.left);
  builder.join(test.operator === "&&" ? yes : no);
  const [bothYes, bothNo] = builder.inDoubt(() => decide(builder, test.right));
  return test.operator === "&&" ? [bothYes, [...no, ...bothNo]] : [[...yes, ...bothYes], bothNo];
}

function branchOn(builder: GraphBuilder, test: Node, source: t.Node): [Edge[], Edge[]] {
  return builder.branch(test, (holds) => {
    const narrow = (value: Node, name: string, others: Node[], outcome = holds): void => {
      for (const [local, held] of builder.locals)
        if (originOf(held) === originOf(value) && held.op !== "constant")
          builder.locals.set(local, builder.add("narrow", source, [held, ...others], name, outcome));
    };
    const isNegated = test.op === "unary" && test.name === "!";
    const { op, name, args } = isNegated ? test.args[0] : test;
    if (op === "typeIs") return narrow(args[0], `typeof ${name}`, [], holds !== isNegated);
    if (test.op !== "binary" || !isComparison(test.name)) return narrow(test, "truthy", []);
    const [left, right] = test.args;
    narrow(left, test.name, [right]);
    narrow(right, MIRRORED[test.name] ?? test.name, [left]);
  });
}
