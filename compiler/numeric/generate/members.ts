/* The code for fields and elements, wherever they lie. */
import { int } from "../../thumb/ir";
import { type Node, originOf } from "../graph/graph";
import { elementKindOf, layoutOf, pinnedClassOf } from "../infer/things";
import { MINUS_ZERO, NULLISH, type Type, without } from "../infer/type";
import { PLAIN_TEXT } from "../islands";
import { box, convert } from "./convert";
import { formOf, isInt, type Value } from "./forms";
import type { FunctionWriter } from "./function";
import { cellAt } from "./layouts";
import { keep } from "./locks";
import { pinnedKindOf } from "./methods";
import { wordOf } from "./operators";
import * as records from "./records";
import * as helpers from "./tagged";
import * as views from "./views";
import { handleOf, narrowed, take, borrow, required, viewIn, callOut } from "./operands";

/** The firmware's look-up would run a getter without its `this`. */
export const needsInterpreter = ({ image }: FunctionWriter, { name }: Node): boolean =>
  image.world.premises.names.mayBeAccessor(name) || !PLAIN_TEXT.test(name);

export function getField(b: FunctionWriter, node: Node): Value | undefined {
  const { image, instance } = b;
  const [holder] = node.args;
  const type = instance.typeOf(node);
  const defined = without(instance.typeOf(holder), NULLISH);
  if (!b.needOf(node) && !image.world.premises.names.mayBeAccessor(node.name))
    return void required(b, node, b.valueFor(holder));
  if (node.name === "length" && pinnedClassOf(defined) && elementKindOf(defined.things[0]))
    return wordOf(views.lengthOf(b, viewIn(b, node, holder)), type);
  const cell = cellAt(instance, node);
  if (cell) {
    const record = viewIn(b, node, holder);
    return layoutOf(defined)!.isList
      ? wordOf(records.lengthOf(b, record), type)
      : narrowed(records.readField(b, record, cell), type);
  }
  const isCallee = b.slots.isOnlyCalled(node);
  const { op, name } = originOf(holder);
  if (
    isCallee &&
    op === "builtIn" &&
    /^\w+$/.test(node.name) &&
    !/^global(This)?$/.test(name) &&
    !image.world.premises.names.isReplaced(name, node.name)
  )
    return handleOf(image.constant(b, `${name}.${node.name}`), type);
  if (needsInterpreter(b, node))
    return take(
      b,
      node,
      callOut(
        b,
        node,
        image.constant(b, `function (o) { return o[${JSON.stringify(node.name)}]; }`),
        int(0),
        node.args,
      ),
    );
  b.notePlace(node);
  const found = b.runtime("getField", borrow(b, node, b.valueFor(holder)), image.text(b, node.name));
  // Whatever it is, the interpreter says if it cannot be called.
  return isCallee ? keep(b, handleOf(found, type), b.slots.of(node)) : take(b, node, found);
}

export function useElement(b: FunctionWriter, node: Node): Value | undefined {
  const { image, instance } = b;
  const [holder, key, stored] = node.args.map((arg) => b.valueFor(arg));
  if (!stored && !b.needOf(node)) return void required(b, node, holder);
  const cell = cellAt(instance, node);
  if (cell) {
    const [list, isInRange, type] = [
      viewIn(b, node, node.args[0]),
      instance.inRange.has(node),
      instance.typeOf(node),
    ];
    if (!stored)
      return records.readItem(
        b,
        list,
        cell,
        key,
        isInRange,
        formOf(type, instance.phase === "float", b.needOf(node)),
        type,
      );
    if (!isInRange) b.notePlace(node);
    return void records.writeItem(b, list, cell, key, isInRange, stored);
  }
  const kind = pinnedKindOf(instance, node);
  if (kind) {
    const [view, isInRange] = [viewIn(b, node, node.args[0]), instance.inRange.has(node)];
    if (!stored)
      return views.readElement(b, view, kind, key, isInRange, instance.typeOf(node), b.needOf(node));
    return void views.writeElement(b, view, kind, key, isInRange, stored);
  }
  b.notePlace(node);
  const list = borrow(b, node, holder);
  const isIndex = isInt(key.type, MINUS_ZERO);
  const keyWords = convert(b, key, isIndex ? "int" : "tagged");
  if (!stored)
    return take(
      b,
      node,
      isIndex
        ? b.runtime("getItem", list, ...keyWords)
        : b.call(helpers.getElement(image), [list, ...keyWords])[0],
    );
  const value = box(b, asStored(b, holder.type, stored));
  return void b.call(isIndex ? image.runtime("setItem") : helpers.setElement(image), [
    list,
    ...keyWords,
    value,
  ]);
}

/** The interpreter cuts a fraction off where it should round it, and loses the low bits of a very large number. */
function asStored(b: FunctionWriter, holder: Type, value: Value): Value {
  const [kind, ...others] = holder.things.map(elementKindOf);
  if (!kind || kind.isFloat || holder.bits & ~NULLISH || others.some((other) => other !== kind)) return value;
  return { form: "int", words: views.wordsOf(b, value, kind), type: kind.type };
}
