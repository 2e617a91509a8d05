/** Names, members and elements: where they are, and how they are read and written. */
import type * as t from "@babel/types";
import { copy } from "../thumb/ir";
import type { Builder } from "./builder";
import { operandAs } from "./conversions";
import { evaluate, unwrapped } from "./expressions";
import { refuse } from "./refusal";
import { elementOf, lengthOf } from "./tables";
import { type Binding, describeValue, literal, machine, type Place, type Value } from "./values";

export function bindingOf(builder: Builder, node: t.Node): Binding {
  if (node.type === "Identifier") return builder.lookUp(node.name);
  if (node.type !== "MemberExpression") return evaluate(builder, node);
  return memberOf(builder, evaluate(builder, node.object), node);
}

export function memberOf(builder: Builder, owner: Value, node: t.MemberExpression): Binding {
  const key = node.computed
    ? evaluate(builder, node.property, true)
    : literal((node.property as t.Identifier).name);
  const name = key.kind === "literal" ? String(key.value) : undefined;
  if (owner.kind === "object")
    return owner.member(name ?? refuse("an object's member must be named by a constant."));
  if (node.computed) return elementOf(builder, owner, key);
  if (owner.kind === "module") {
    return builder.program.bindingOf(
      owner.module.findExport(name!) ?? refuse(`${owner.module.path} does not export ${name}.`),
    );
  }
  if (owner.kind === "builtin") {
    const constant: unknown = Reflect.get(Math, name!);
    return typeof constant === "number"
      ? literal(constant)
      : { kind: "builtin", name: `${owner.name}.${name}` };
  }
  return name === "length"
    ? lengthOf(builder, owner, node)
    : refuse(`${describeValue(owner)} has no ${name} in machine code.`);
}

export function placeOf(builder: Builder, node: t.Node): Place {
  const binding = bindingOf(builder, unwrapped(node));
  return binding.kind === "local" || (binding.kind === "memory" && !binding.isReadOnly)
    ? binding
    : refuse("a constant cannot be assigned to.");
}

export function read(builder: Builder, binding: Binding): Value {
  // The copy keeps its value if the rest of the expression assigns to the variable.
  if (binding.kind === "local") return machine(binding.type, builder.compute("copy", [binding.register]));
  if (binding.kind !== "memory") return binding;
  return machine(binding.type, builder.compute("load", [...binding.address], { width: binding.width }));
}

/** Returns the value as it was given, which is that of an assignment. */
export function write(builder: Builder, place: Place, value: Value): Value {
  const operand = operandAs(builder, value, place.type);
  if (place.kind === "local") builder.add(copy(place.register, operand));
  else builder.add({ op: "store", args: [...place.address, operand], width: place.width });
  return value;
}
