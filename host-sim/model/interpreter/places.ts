/** Variables and fields: finding them, and assigning to them. */
import type { AnyNode, AssignmentExpression, Identifier, MemberExpression, UpdateExpression } from "acorn";
import { toNumber, typeName } from "./convert";
import { operationFor, valueOf } from "./operators";
import {
  BuiltInProperty,
  exists,
  findElement,
  findField,
  findVariable,
  read,
  valueIn,
  write,
} from "./properties";
import type { Runtime } from "./runtime";
import type { Evaluate, Place, Scope } from "./scope";
import { textOf } from "./text";
import type { Translator } from "./translator";
import { Accessor, List, Thing, type Value } from "./values";
import { View } from "./views";

type Locate = (scope: Scope) => Place;

/** With `creates`, a variable that does not exist is taken for a new global, and is no error. */
export function translatePlace(translator: Translator, node: AnyNode, creates = false): Locate {
  if (node.type === "Identifier") return variable(translator, node, creates);
  if (node.type === "MemberExpression") return member(translator, node);
  if (node.type === "ParenthesizedExpression") return translatePlace(translator, node.expression, creates);
  return translator.unsupported(node);
}

function variable(translator: Translator, node: Identifier, creates: boolean): Locate {
  const { runtime, jit } = translator;
  const { name } = node;
  const bill = translator.bill(node, [], { variable: 1 });
  return (scope) => {
    runtime.meter.pay(bill);
    const place = jit ? boundVariable(translator, scope, name) : findVariable(runtime, scope, name);
    if (place) return place;
    const { base } = scope;
    if (name === "arguments" && base) {
      const values = base.slots.slice(0, base.argumentCount).map((slot) => valueIn(runtime, slot, undefined));
      runtime.meter.charge("arrayItem", values.length + 1);
      base.put(name, new List(values));
      return findVariable(runtime, scope, name)!;
    }
    if (creates)
      return { holder: runtime.globals.object, key: name, fields: undefined, index: -1, found: undefined };
    throw runtime.fault("ReferenceError", `"${name}" is not defined`, translator.site(node.start));
  };
}

/** Machine code looks its variables up once, on entry. */
function boundVariable({ runtime }: Translator, from: Scope, key: string): Place | undefined {
  const { object, builtIns } = runtime.globals;
  let scope = from;
  while (scope.parent && !scope.names.includes(key)) scope = scope.parent;
  const [holder, fields] = scope.parent ? [undefined, scope] : [object, object];
  const index = fields.names.indexOf(key);
  if (index >= 0) return { holder, key, fields, index, found: fields.slots[index] };
  return builtIns.has(key) ? { holder, key, fields: undefined, index, found: builtIns.get(key) } : undefined;
}

function member(translator: Translator, node: MemberExpression): Locate {
  const { runtime } = translator;
  const object = translator.expression(node.object);
  const index = node.computed ? translator.expression(node.property) : undefined;
  const name = node.computed ? "" : (node.property as Identifier).name;
  const bill = index
    ? translator.bill(node, [node.object, node.property], { element: 1 })
    : translator.bill(node, [node.object], { field: 1 });
  return (scope) => {
    const holder = object(scope);
    const key = index ? index(scope) : name;
    runtime.meter.pay(bill);
    if (!index && (holder === undefined || holder === null)) {
      const site = translator.site(node.property.start - 1);
      throw runtime.fault("Error", `Can't read property '${name}' of ${holder}`, site);
    }
    if (!index) return findField(runtime, holder, name);
    const place = holder === undefined ? undefined : findElement(runtime, holder, key);
    if (place && (holder instanceof Thing || typeof place.key === "number" || exists(place))) return place;
    const message = `Field or method "${textOf(runtime, key)}" does not already exist, and can't create it on ${typeName(holder)}`;
    throw runtime.fault("Error", message, translator.site(node.end - 1));
  };
}

export function translateAssignment(translator: Translator, node: AssignmentExpression): Evaluate {
  const { runtime } = translator;
  const plain = node.operator === "=";
  const operate = operationFor(runtime, node.operator.slice(0, -1), true);
  if (!plain && !operate) return translator.unsupported(node);
  const locate = translatePlace(translator, node.left, plain);
  const right = translator.expression(node.right);
  const bill = translator.bill(node, [node.left, node.right], plain ? { assign: 1 } : { modify: 1 });
  return (scope) => {
    const place = locate(scope);
    const operand = right(scope);
    runtime.meter.pay(bill);
    // Unlike Node, the board reads the old value after it has run the right side.
    const value = operate ? operate(read(runtime, place), operand) : operand;
    write(runtime, place, value);
    return readBack(runtime, place, value);
  };
}

/** An assignment gives what its place then holds, which a typed array or a getter can make another value. */
function readBack(runtime: Runtime, place: Place, written: Value): Value {
  const { holder, key, found } = place;
  if (holder instanceof View && typeof key === "number") return holder.get(key);
  return found instanceof Accessor && !(found instanceof BuiltInProperty) ? read(runtime, place) : written;
}

export function translateUpdate(translator: Translator, node: UpdateExpression): Evaluate {
  const { runtime } = translator;
  const locate = translatePlace(translator, node.argument);
  const step = node.operator === "++" ? 1 : -1;
  const bill = translator.bill(node, [node.argument], node.prefix ? { preStep: 1 } : { postStep: 1 });
  return (scope) => {
    const place = locate(scope);
    const old = toNumber(node.prefix ? valueOf(runtime, read(runtime, place)) : read(runtime, place));
    runtime.meter.pay(bill);
    write(runtime, place, old + step);
    return node.prefix ? readBack(runtime, place, old + step) : old;
  };
}
