import type * as Tree from "acorn";
import { isTruthy, toInt, toNumber, typeName, typeOf } from "./convert";
import { translateCall, translateFunction } from "./functions";
import { isIterable } from "./iteration";
import type { Work } from "./meter";
import { isFloatLiteral, numberText, readLiteral } from "./numbers";
import { operationFor, valueOf } from "./operators";
import { translateAssignment, translatePlace, translateUpdate } from "./places";
import { exists, findElement, read, remove } from "./properties";
import type { Evaluate } from "./scope";
import { asBytes, convertToText } from "./text";
import type { Translator } from "./translator";
import { Accessor, Fault, List, Thing, type Value } from "./values";

export function translateExpression(translator: Translator, node: Tree.AnyNode): Evaluate {
  const { runtime } = translator;
  switch (node.type) {
    case "Identifier":
    case "MemberExpression": {
      if (node.type === "Identifier" && node.name === "undefined") {
        return combine(translator, node, [], { constant: 1 }, () => undefined);
      }
      const locate = translatePlace(translator, node);
      return (scope) => read(runtime, locate(scope));
    }
    case "Literal":
      return literal(translator, node);
    case "ThisExpression": {
      const bill = translator.bill(node, [], { this: 1 });
      return (scope) => (runtime.meter.pay(bill), scope.self);
    }
    case "ParenthesizedExpression":
      return combine(translator, node, [node.expression], { parentheses: 1 }, ([value]) => value);
    case "SequenceExpression":
      return combine(translator, node, node.expressions, { comma: node.expressions.length - 1 }, (values) =>
        values.at(-1),
      );
    case "ArrayExpression":
      return combine(
        translator,
        node,
        node.elements,
        { array: 1, arrayItem: node.elements.length },
        (items) => {
          node.elements.forEach((element, index) => element ?? delete items[index]);
          return new List(items);
        },
      );
    case "TemplateLiteral":
      return combine(translator, node, node.expressions, { templatePart: node.quasis.length }, (values) =>
        String.raw(
          { raw: node.quasis.map(({ value }) => asBytes(value.cooked ?? "")) },
          ...values.map((value) => convertToText(runtime, value)),
        ),
      );
    case "ObjectExpression":
      return objectLiteral(translator, node);
    case "UnaryExpression":
      return unary(translator, node);
    case "BinaryExpression":
      return binary(translator, node);
    case "LogicalExpression":
      return logical(translator, node);
    case "ConditionalExpression":
      return conditional(translator, node);
    case "AssignmentExpression":
      return translateAssignment(translator, node);
    case "UpdateExpression":
      return translateUpdate(translator, node);
    case "CallExpression":
    case "NewExpression":
      return translateCall(translator, node);
    case "FunctionExpression":
    case "ArrowFunctionExpression":
      return translateFunction(translator, node);
    default:
      return translator.unsupported(node);
  }
}

/** An expression that runs all its parts, in order, and then makes its value from theirs. */
function combine(
  translator: Translator,
  node: Tree.AnyNode,
  parts: readonly (Tree.AnyNode | null)[],
  work: Work,
  make: (values: Value[]) => Value,
): Evaluate {
  const { meter } = translator.runtime;
  const bill = translator.bill(node, parts, work);
  const operands = parts.map((part) => part && translator.expression(part));
  return (scope) => {
    const values = operands.map((operand) => operand?.(scope));
    meter.pay(bill);
    return make(values);
  };
}

function literal(translator: Translator, node: Tree.Literal): Evaluate {
  const { meter, classes } = translator.runtime;
  const { regex, raw = "" } = node;
  if (node.bigint) return translator.unsupported(node);
  let value = node.value as Value;
  let work: Work = { constant: 1 };
  if (regex) work = { regExp: 1 };
  else if (typeof value === "string")
    [value, work] = [asBytes(value), { string: 1, stringChar: value.length }];
  else if (typeof value === "number") {
    value = readLiteral(raw);
    work = isFloatLiteral(raw)
      ? { float: 1, floatChar: raw.length }
      : { integer: 1, integerChar: raw.length };
  }
  const bill = translator.bill(node, [], work);
  if (!regex) return () => (meter.pay(bill), value);
  const { maker } = classes.named("RegExp");
  return () => (meter.pay(bill), maker.code.run(maker, undefined, [regex.pattern, regex.flags || undefined]));
}

function objectLiteral(translator: Translator, node: Tree.ObjectExpression): Evaluate {
  const properties = node.properties.filter((each): each is Tree.Property => "key" in each && !each.computed);
  if (properties.length < node.properties.length) return translator.unsupported(node);
  const count = properties.length;
  const work = { object: 1, objectField: count, textKeyStep: (count * (count - 1)) / 2 };
  const parts = properties.map(({ value }) => value);
  const names = properties.map(({ key }) => {
    const name = key.type === "Identifier" ? key.name : (key as Tree.Literal).value;
    return typeof name === "number" ? numberText(name) : asBytes(String(name));
  });
  return combine(translator, node, parts, work, (values) => {
    const object = new Thing();
    properties.forEach(({ kind }, index) => {
      const [name, value] = [names[index], values[index]];
      if (name === "__proto__") return void (object.proto = value);
      if (kind === "init") return object.put(name, value);
      const known = object.own(name);
      const accessor = known instanceof Accessor ? known : new Accessor(undefined);
      accessor[kind === "get" ? "getter" : "setter"] = value;
      object.put(name, accessor);
    });
    return object;
  });
}

function unary(translator: Translator, node: Tree.UnaryExpression): Evaluate {
  const { runtime } = translator;
  const { operator, argument } = node;
  const isPlace =
    argument.type === "Identifier" || (argument.type === "MemberExpression" && operator === "delete");
  if (isPlace && (operator === "delete" || operator === "typeof")) {
    const locate = translatePlace(translator, argument, true);
    const bill = translator.bill(node, [argument], { [operator]: 1 });
    return (scope) => {
      const place = locate(scope);
      runtime.meter.pay(bill);
      return operator === "typeof" ? typeOf(read(runtime, place)) : remove(place);
    };
  }
  const operators: Record<string, [kind: string, operate: (value: Value) => Value]> = {
    "!": ["not", (value) => !isTruthy(value)],
    // The board subtracts from 0, so it never makes a negative zero.
    "-": ["negate", (value) => 0 - toNumber(valueOf(runtime, value))],
    "+": ["unary", (value) => toNumber(valueOf(runtime, value))],
    "~": ["unary", (value) => ~toInt(valueOf(runtime, value))],
    void: ["void", () => undefined],
    typeof: ["typeof", typeOf],
    delete: ["delete", () => false],
  };
  const [kind, operate] = operators[operator];
  return combine(translator, node, [argument], { [kind]: 1 }, ([value]) => operate(value));
}

function binary(translator: Translator, node: Tree.BinaryExpression): Evaluate {
  const { runtime } = translator;
  const parts = [node.left, node.right];
  if (node.operator === "in") {
    return combine(translator, node, parts, { in: 1 }, ([key, holder]) => {
      if (holder === undefined) throw new Fault(`Can't use 'in' operator to search a ${typeName(holder)}`);
      const place = findElement(runtime, holder, key);
      return isIterable(holder) && exists(place);
    });
  }
  const operate = operationFor(runtime, node.operator, false);
  if (!operate) return translator.unsupported(node);
  const [left, right] = parts.map((part) => translator.expression(part));
  const kind = { "===": "identical", "!==": "identical", instanceof: "instanceof" }[node.operator as string];
  const bill = translator.bill(node, parts, { [kind ?? "operator"]: 1 });
  return (scope) => (runtime.meter.pay(bill), operate(left(scope), right(scope)));
}

function logical(translator: Translator, node: Tree.LogicalExpression): Evaluate {
  const { meter } = translator.runtime;
  const [left, right] = [translator.expression(node.left), translator.expression(node.right)];
  const bill = translator.bill(node, [node.left, node.right], { logical: 1 });
  const skipRight = translator.skipping(node.right);
  const { operator } = node;
  return (scope) => {
    const value = left(scope);
    meter.pay(bill);
    const goesOn =
      operator === "??" ? value === undefined || value === null : isTruthy(value) === (operator === "&&");
    return goesOn ? right(scope) : (meter.pay(skipRight), value);
  };
}

function conditional(translator: Translator, node: Tree.ConditionalExpression): Evaluate {
  const { runtime } = translator;
  const { meter } = runtime;
  const parts = [node.test, node.consequent, node.alternate];
  const [test, consequent, alternate] = parts.map((part) => translator.expression(part));
  const bill = translator.bill(node, parts, { conditional: 1 });
  const [skipConsequent, skipAlternate] = [
    translator.skipping(node.consequent),
    translator.skipping(node.alternate),
  ];
  return (scope) => {
    meter.pay(bill);
    if (!isTruthy(valueOf(runtime, test(scope)))) return (meter.pay(skipConsequent), alternate(scope));
    const value = consequent(scope);
    meter.pay(skipAlternate);
    return value;
  };
}
