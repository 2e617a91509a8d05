/* The code for fields and elements, wherever they lie. */
import { BUS_METHODS } from "../../analysis/builtins";
import { type Block, int, type Operand } from "../../thumb/ir";
import { type Node, originOf } from "../graph/graph";
import { ANY_LENGTH, INHERITED, mayBeAccessor } from "../infer/heap";
import { elementKindOf, layoutOf, pinnedClassOf } from "../infer/things";
import { FOREIGN, hasWholes, MINUS_ZERO, NULLISH, type Type, without } from "../infer/type";
import type { World } from "../infer/world";
import { PLAIN_TEXT } from "../islands";
import { box, convert } from "./convert";
import { formOf, isInt, type Value, wordCount } from "./forms";
import type { FunctionWriter } from "./function";
import { cellAt } from "./layouts";
import { keep } from "./locks";
import { pinnedKindOf } from "./methods";
import { wordOf } from "./operators";
import * as records from "./records";
import * as helpers from "./tagged";
import * as views from "./views";
import { handleOf, narrowed, take, borrow, required, viewIn, callOut } from "./operands";

const WRAPPED_METHODS = new Set([...BUS_METHODS.values()].flat());

/** The firmware's look-up would run a getter without its `this`. */
export const needsInterpreter = ({ image, instance }: FunctionWriter, { name, args }: Node): boolean =>
  mayBeAccessor(image.world, instance.typeOf(args[0]), name) || !PLAIN_TEXT.test(name);

export function getField(b: FunctionWriter, node: Node): Value | undefined {
  const { image, instance } = b;
  const [holder] = node.args;
  const type = instance.typeOf(node);
  const defined = without(instance.typeOf(holder), NULLISH);
  if (!b.needOf(node) && !mayBeAccessor(image.world, instance.typeOf(holder), node.name))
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
  const block = borrow(b, node, b.valueFor(holder));
  const find = (): Operand => b.runtime("getField", block, image.text(b, node.name));
  if (node.name === "length" && hasWholes(type)) return getLength(b, node, block, find);
  if (!isCallee) return take(b, node, find());
  const found = isFixedMethod(image.world, instance.typeOf(holder), node.name)
    ? b.runtime("getMethod", block, image.text(b, node.name), image.pair(b, `method ${name}.${node.name}`))
    : find();
  // Whatever it is, the interpreter says if it cannot be called.
  return keep(b, handleOf(found, type), b.slots.of(node));
}

function getLength(b: FunctionWriter, node: Node, holder: Operand, find: () => Operand): Value {
  const type = b.instance.typeOf(node);
  const form = formOf(type, false, b.needOf(node));
  const ofList = (other: Block): Operand[] => {
    const length = b.runtime("lengthOf", holder);
    b.leaveIf("lt", length, int(0), other);
    return convert(b, wordOf(length, ANY_LENGTH), form);
  };
  return {
    form,
    type,
    words: b.either(wordCount(form), ofList, [() => convert(b, take(b, node, find())!, form)], true),
  };
}

/** Whether a built-in method of this name is the same for all the values of a class. The build wraps those of a bus. */
function isFixedMethod(
  { premises: { names, timed }, hasLooseMethods }: World,
  holder: Type,
  name: string,
): boolean {
  const mayBeOwn =
    names.defined.has(name) ||
    INHERITED.test(name) ||
    hasLooseMethods ||
    (timed && WRAPPED_METHODS.has(name));
  const isList =
    !(holder.bits & FOREIGN) &&
    holder.things.every(({ kind, hasEscaped }) => kind === "typed" || (kind === "array" && !hasEscaped));
  return !mayBeOwn || (isList && !names.replaced.has(`prototype.${name}`));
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
