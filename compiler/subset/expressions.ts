/** Expressions, for their value or as a test. */
import type * as t from "@babel/types";
import { type Block, symbolOf } from "../thumb/ir";
import { newBlock } from "../thumb/builder";
import type { Builder } from "./builder";
import { call } from "./calls";
import { choose, typeOf } from "./conversions";
import { arithmetic, compare, COMPARISONS, negate, testTruth, truncatedQuotient } from "./operators";
import { bindingOf, placeOf, read, write } from "./places";
import { refuse, refuseSyntax } from "./refusal";
import { newTable } from "./tables";
import { isWhole, literal, NOTHING, preferInt, tableOf, type Value } from "./values";

/** With `wantsInt`, whole constants in the expression count as ints. */
export function evaluate(builder: Builder, node: t.Node, wantsInt = false): Value {
  const value = builder.module.at(node, () => valueOf(builder, unwrapped(node), wantsInt));
  return wantsInt ? preferInt(value) : value;
}

export function unwrapped(node: t.Node): t.Node {
  const isWrapper =
    node.type === "TSAsExpression" ||
    node.type === "TSNonNullExpression" ||
    node.type === "TSSatisfiesExpression";
  return isWrapper ? unwrapped(node.expression) : node;
}

function valueOf(builder: Builder, node: t.Node, wantsInt: boolean): Value {
  switch (node.type) {
    case "NumericLiteral":
    case "StringLiteral":
    case "BooleanLiteral":
      return literal(node.value);
    case "Identifier":
    case "MemberExpression":
      return read(builder, bindingOf(builder, node));
    case "UnaryExpression":
      return node.operator === "!" ? truthOf(builder, node) : unary(builder, node, wantsInt);
    case "BinaryExpression":
      return node.operator in COMPARISONS ? truthOf(builder, node) : binary(builder, node, wantsInt);
    case "LogicalExpression":
      return logical(builder, node, wantsInt);
    case "ConditionalExpression":
      return choose(
        builder,
        (yes, no) => test(builder, node.test, yes, no),
        () => evaluate(builder, node.consequent, wantsInt),
        () => evaluate(builder, node.alternate, wantsInt),
      );
    case "AssignmentExpression":
      return assign(builder, node);
    case "UpdateExpression":
      return update(builder, node);
    case "SequenceExpression":
      return node.expressions.map((each) => evaluate(builder, each)).at(-1)!;
    case "CallExpression":
      return call(builder, node, wantsInt);
    case "NewExpression":
      return newTable(builder, node);
    case "ArrayExpression":
      return tableOf(
        builder.routine.name,
        node.elements.map((each) => constantNumber(builder, each ?? node)),
      );
    case "ObjectExpression":
      return constantObject(builder, node);
    default:
      refuseSyntax(node);
  }
}

export function test(builder: Builder, wrapped: t.Node, yes: Block, no: Block): void {
  const node = unwrapped(wrapped);
  if (node.type === "UnaryExpression" && node.operator === "!") return test(builder, node.argument, no, yes);
  if (node.type === "LogicalExpression" && node.operator !== "??") {
    const undecided = newBlock();
    if (node.operator === "&&") test(builder, node.left, undecided, no);
    else test(builder, node.left, yes, undecided);
    if (builder.enter(undecided)) test(builder, node.right, yes, no);
    return;
  }
  builder.module.at(node, () => {
    if (node.type === "BinaryExpression" && node.operator in COMPARISONS) {
      compare(builder, node.operator, tested(builder, node.left), tested(builder, node.right), yes, no);
    } else if (node.type === "UpdateExpression" && node.operator === "--" && !node.prefix) {
      countDown(builder, node, yes, no);
    } else testTruth(builder, tested(builder, node), yes, no);
  });
}

/** Code that tests a reference may be asking whether it has been assigned yet. */
function tested(builder: Builder, node: t.Node): Value {
  const binding = node.type === "Identifier" ? builder.lookUp(node.name) : undefined;
  const symbol = binding?.kind === "memory" ? symbolOf(binding.address[1]) : undefined;
  if (symbol?.kind === "variable") symbol.isAssignedBeforeUse = false;
  return evaluate(builder, node);
}

/** `while (count--)` tests the new value, so that the old one needs no register. */
function countDown(builder: Builder, node: t.UpdateExpression, yes: Block, no: Block): void {
  const place = placeOf(builder, node.argument);
  const before = read(builder, place);
  const after = arithmetic(builder, "-", before, literal(1));
  write(builder, place, after);
  if (place.type.kind === "int") compare(builder, "!==", after, literal(-1), yes, no);
  else testTruth(builder, before, yes, no);
}

function truthOf(builder: Builder, node: t.Node): Value {
  return choose(
    builder,
    (yes, no) => test(builder, node, yes, no),
    () => literal(true),
    () => literal(false),
  );
}

function unary(builder: Builder, { operator, argument }: t.UnaryExpression, wantsInt: boolean): Value {
  const value = evaluate(builder, argument, wantsInt);
  if (operator === "-") return negate(builder, value);
  if (operator === "~") return arithmetic(builder, "^", value, literal(-1));
  if (operator !== "typeof") refuse(`the operator ${operator} is outside the subset.`);
  if (value.kind === "literal") return literal(typeof value.value);
  const kind = typeOf(value)?.kind ?? "array";
  return literal(
    { int: "number", float: "number", boolean: "boolean", array: "object", function: "function" }[kind],
  );
}

function binary(builder: Builder, { operator, left, right }: t.BinaryExpression, wantsInt: boolean): Value {
  const inner = unwrapped(left);
  const truncates = operator === "|" && right.type === "NumericLiteral" && right.value === 0;
  if (truncates && inner.type === "BinaryExpression" && inner.operator === "/") {
    return truncatedQuotient(builder, evaluate(builder, inner.left), evaluate(builder, inner.right));
  }
  const sidesWantInt = "+-*".includes(operator) ? wantsInt : operator !== "/" && !truncates;
  return arithmetic(
    builder,
    operator,
    evaluate(builder, left, sidesWantInt),
    evaluate(builder, right, sidesWantInt),
  );
}

function logical(builder: Builder, node: t.LogicalExpression, wantsInt: boolean): Value {
  const left = tested(builder, node.left);
  const right = (): Value => evaluate(builder, node.right, wantsInt);
  if (node.operator === "??") {
    if (left.kind === "machine") refuse("the operator ?? works only on constants.");
    return left.kind === "literal" && (left.value ?? undefined) === undefined ? right() : left;
  }
  const goesOnIf = node.operator === "&&";
  if (left.kind !== "machine") return (left.kind !== "literal" || !!left.value) === goesOnIf ? right() : left;

  // Where a boolean meets a number, as in `count && isReady`, only their truth is kept.
  let isTruth = left.type.kind === "boolean";
  let isJustLeft = false;
  const rightSide = (): Value => {
    const value = right();
    isJustLeft = isTruth && value.kind === "literal" && value.value === goesOnIf;
    if (isJustLeft) return left;
    const isBoolean = typeOf(value)?.kind === "boolean";
    isTruth ||= isBoolean;
    if (!isTruth || isBoolean || value === NOTHING) return value;
    return choose(
      builder,
      (yes, no) => testTruth(builder, value, yes, no),
      () => literal(true),
      () => literal(false),
    );
  };
  const decide = (goOn: Block, stop: Block): void =>
    testTruth(builder, left, goesOnIf ? goOn : stop, goesOnIf ? stop : goOn);
  return choose(builder, decide, rightSide, () => (isTruth && !isJustLeft ? literal(!goesOnIf) : left));
}

function assign(builder: Builder, { operator, left, right }: t.AssignmentExpression): Value {
  const place = placeOf(builder, left);
  const given = (): Value => evaluate(builder, right, place.type.kind === "int");
  const old = operator === "=" ? undefined : read(builder, place);
  if (old && (operator === "||=" || operator === "&&=")) {
    const decide = (change: Block, keep: Block): void =>
      operator === "&&=" ? testTruth(builder, old, change, keep) : testTruth(builder, old, keep, change);
    return choose(
      builder,
      decide,
      () => write(builder, place, given()),
      () => old,
    );
  }
  return write(builder, place, old ? arithmetic(builder, operator.slice(0, -1), old, given()) : given());
}

function update(builder: Builder, { operator, argument, prefix }: t.UpdateExpression): Value {
  const place = placeOf(builder, argument);
  const before = read(builder, place);
  const after = write(builder, place, arithmetic(builder, operator[0], before, literal(1)));
  return prefix ? after : before;
}

function constantNumber(builder: Builder, node: t.Node): number {
  const value = evaluate(builder, node);
  return value.kind === "literal" && typeof value.value === "number"
    ? value.value
    : refuse("an array literal may hold only constant numbers.");
}

export function constantCount(value: Value): number {
  const isCount = value.kind === "literal" && isWhole(value.value) && value.value >= 0;
  return isCount ? (value.value as number) : refuse("an array's length must be a constant whole number.");
}

function constantObject(builder: Builder, node: t.ObjectExpression): Value {
  if (!builder.isStatic) refuse("an object can only be a constant at the top level of a module.");
  const members = new Map<string, Value>();
  for (const property of node.properties) {
    if (property.type !== "ObjectProperty" || property.computed || property.key.type !== "Identifier")
      refuseSyntax(property);
    members.set(property.key.name, evaluate(builder, property.value));
  }
  return { kind: "object", identity: node, member: (name) => members.get(name) ?? NOTHING };
}
