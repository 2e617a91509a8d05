/* The code for each kind of node. */
import { NO_HOLDER } from "../../../firmware/runtime/compiled/faults";
import { newBlock } from "../../thumb/builder";
import { int, type Operand } from "../../thumb/ir";
import { isComparison, type Node, originOf } from "../graph/graph";
import type { Call, Instance } from "../infer/instance";
import { elementKindOf, layoutOf, pinnedClassOf } from "../infer/things";
import {
  BOOLEAN,
  hasHandles,
  MINUS_ZERO,
  NEVER,
  NULLISH,
  ofBits,
  STRING,
  type Type,
  without,
} from "../infer/type";
import { PLAIN_TEXT } from "../islands";
import { LONGEST_FILL } from "./checkpoints";
import { asNumber, box, branchOnTruth, convert, isOptional } from "./convert";
import { constant, formOf, isInt, Need, Tag, type Value, wordCount } from "./forms";
import type { FunctionWriter } from "./function";
import { cellAt, ITEMS } from "./layouts";
import { keep, mayHoldLock, takeAs } from "./locks";
import { methodOfMaths, operationOf, pinnedKindOf } from "./methods";
import { applyMaths, calculate, wordOf } from "./operators";
import * as records from "./records";
import * as helpers from "./tagged";
import * as views from "./views";

/** What ends a job for good may not be caught. */
const CATCH_HOOK = `function () {
  try { $throwAgain(); } catch (error) { if (typeof $E === "string" && error === $E) throw error; return error; }
}`;

export function emitNode(b: FunctionWriter, node: Node): Value | undefined {
  const { image, instance } = b;
  const type = instance.typeOf(node);
  const operand = (at: number): Value => b.valueFor(node.args[at]);
  const island = image.islands.get(node);
  if (island && image.isIsland(instance, node)) {
    if (isFixedOption(b, node, island.holes)) return handleOf(image.constant(b, `${island.name}()`), type);
    return take(b, node, callOut(b, node, image.constant(b, island.name), int(0), island.holes));
  }
  switch (node.op) {
    case "constant":
      return take(b, node, b.runtime("newText", image.text(b, node.value as string)));
    case "narrow":
      return narrowed(operand(0), type);
    case "unary":
    case "binary":
      return operate(b, node);
    case "typeIs":
      return {
        form: "bool",
        type,
        words: b.call(helpers.typeIs(image, node.name), convert(b, operand(0), "tagged")),
      };
    case "try":
      return { form: "bool", type, words: [b.runtime("tries")] };
    case "endTry":
      return void b.runtime("endAttempt");
    case "caught":
      return take(b, node, helpers.askHook(b, CATCH_HOOK, 0));
    case "read": {
      if (!image.world.premises.names.captured.has(node.name))
        return take(b, node, b.runtime("copyOf", b.slots.ofVariable(node.name)));
      const variable = image.variables.get(node.name)!;
      if (variable.form !== "named") return narrowed(image.cells.read(b, variable, variable.type), type);
      b.notePlace(node);
      return take(b, node, b.runtime("getVariable", image.nameConstant(b, node.name)));
    }
    case "write": {
      if (!image.world.premises.names.captured.has(node.name))
        return void b.runtime("keep", box(b, operand(0)), b.slots.ofVariable(node.name));
      const variable = image.variables.get(node.name);
      if (variable?.form === "named")
        b.runtime("setVariable", image.nameConstant(b, node.name), box(b, operand(0)));
      else if (variable) image.cells.write(b, variable, operand(0));
      return undefined;
    }
    case "builtIn":
      return handleOf(image.constant(b, node.name), type);
    case "getGlobal": {
      b.notePlace(node);
      const found = b.runtime("getField", image.constant(b, "global"), image.text(b, node.name));
      // The interpreter knows whether it is undefined or missing.
      const ask = (): Operand[] => [helpers.askHook(b, `function () { return ${node.name}; }`, 0)];
      return take(
        b,
        node,
        b.either(1, (missing) => (b.leaveIf("eq", found, int(0), missing), [found]), [ask], true)[0],
      );
    }
    case "setGlobal":
      return void b.runtime(
        "setField",
        image.constant(b, "global"),
        image.text(b, node.name),
        box(b, operand(0)),
      );
    case "getField":
      return getField(b, node);
    case "setField":
      if (cellAt(instance, node))
        return void records.writeField(b, viewIn(b, node, node.args[0]), cellAt(instance, node)!, operand(1));
      if (needsInterpreter(b, node))
        return take(
          b,
          node,
          callOut(
            b,
            node,
            image.constant(b, `function (o, value) { o[${JSON.stringify(node.name)}] = value; }`),
            int(0),
            node.args,
          ),
        );
      b.notePlace(node);
      b.runtime("setField", borrow(b, node, operand(0)), image.text(b, node.name), box(b, operand(1)));
      return undefined;
    case "getElement":
    case "setElement":
      return useElement(b, node);
    case "array":
      return take(b, node, callOut(b, node, image.constant(b, "Array"), int(0), node.args));
    case "call":
      return makeCall(b, node, instance.calls.get(node)!);
    default:
      return undefined;
  }
}

const handleOf = (word: Operand, type: Type): Value => ({ form: "handle", words: [word], type });

/** The same words, of which more is known. */
function narrowed(value: Value, type: Type): Value {
  const form = value.form === "tagged" ? formOf(type, false) : value.form;
  const isInLowWord = value.form === "tagged" && (form === "int" || form === "bool" || form === "handle");
  return isInLowWord ? { form, words: [value.words[0]], type } : { ...value, type };
}

function operate(b: FunctionWriter, node: Node): Value {
  const { instance } = b;
  const type = instance.typeOf(node);
  const [left, right = constant(-1)] = node.args.map((arg) => b.valueFor(arg));
  if (node.name === "!" || isComparison(node.name)) {
    const truth = b.truthOf(([yes, no]) =>
      node.name === "!" ? branchOnTruth(b, left, [no, yes]) : b.decide(node, [yes, no]),
    );
    return { form: "bool", words: [truth], type: ofBits(BOOLEAN) };
  }
  if (hasHandles(left.type) || hasHandles(right.type)) b.notePlace(node);
  if (node.op === "unary" && node.name === "+") return asNumber(b, left);
  const need = b.needOf(node);
  const operation = operationOf(instance, node, need);
  if (operation.method !== "any")
    return calculate(b, operation, [left, right], { type, need, isInLoop: node.block.loop !== undefined });
  const [x, y] = [left, right].map((side) => convert(b, side, "tagged"));
  const slowly = (): Operand[] =>
    keep(b, { form: "tagged", type, words: b.call(helpers.addAny(b.image), [...x, ...y]) }, b.slots.of(node))
      .words;
  const mayBeInts =
    node.block.loop &&
    [left, right].every(({ form }) => form === "tagged" || form === "int" || form === "constant");
  const words = mayBeInts
    ? b.either(2, (slow) => [helpers.tryOnInts(b, "+", x, y, slow), int(Tag.INT)], [slowly], true)
    : slowly();
  return narrowed({ form: "tagged", words, type }, type);
}

/** Makes a node's value of a block that has been locked for it. */
function take(b: FunctionWriter, node: Node, handle: Operand): Value | undefined {
  const type = b.instance.typeOf(node);
  if (type === NEVER) return undefined;
  if (b.needOf(node) === Need.NOTHING) return void b.runtime("unlock", handle);
  return takeAs(b, type, mayChangeInPlace(b, node) ? b.runtime("ownCopy", handle) : handle, () =>
    b.slots.of(node),
  );
}

/** Whether it may be a string that interpreted code adds to while compiled code holds it. */
function mayChangeInPlace(b: FunctionWriter, node: Node): boolean {
  if (
    !(b.instance.typeOf(node).bits & STRING) ||
    b.needOf(node) < Need.ALL ||
    !/^(read|getField|getElement|call)$/.test(node.op)
  )
    return false;
  const last = b.slots.lastUserOf(node);
  return (
    !last ||
    node.block.nodes.some(({ id, op }) => id > node.id && id < last.id && (op === "call" || op === "new"))
  );
}

/** A block for the value, which lasts until the node has its code. */
function borrow(b: FunctionWriter, node: Node, value: Value): Operand {
  if (value.form === "handle" || (value.form === "view" && !isOptional(value)))
    return convert(b, value, "handle")[0];
  if (value.form === "constant" && value.type.bits & NULLISH) return int(0);
  return b.call(helpers.borrow(b.image), [...convert(b, value, "tagged"), b.slots.until(node)])[0];
}

/** Throws if it is undefined or null. */
function required(b: FunctionWriter, node: Node, holder: Value): Value {
  if (!(holder.type.bits & NULLISH)) return holder;
  const test = (missing: ReturnType<typeof newBlock>): void => {
    if (holder.form === "view") return b.leaveIf("eq", holder.words[0], int(0), missing);
    const onward = newBlock();
    helpers.branchIfNullish(b, convert(b, holder, "tagged")[1], [missing, onward]);
    b.enter(onward);
  };
  const noted = b.notedPlace;
  b.either(0, test, [() => (b.notePlace(node), void b.runtime("fail", int(NO_HOLDER)))], true);
  b.notedPlace = noted;
  return narrowed(holder, without(holder.type, NULLISH));
}

function viewIn(b: FunctionWriter, node: Node, holder: Node): Value {
  const value = required(b, node, b.valueFor(holder));
  return { form: "view", type: value.type, words: convert(b, value, "view") };
}

/** The firmware's look-up would run a getter without its `this`. */
const needsInterpreter = ({ image }: FunctionWriter, { name }: Node): boolean =>
  image.world.premises.names.mayBeAccessor(name) || !PLAIN_TEXT.test(name);

function getField(b: FunctionWriter, node: Node): Value | undefined {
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

function useElement(b: FunctionWriter, node: Node): Value | undefined {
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

/** Such as `{ freq: 20000 }` for `analogWrite`, which neither keeps nor changes it. So one serves every call. */
function isFixedOption(b: FunctionWriter, node: Node, holes: Node[]): boolean {
  const isReadOnly = ({ op, args: [callee] }: Node): boolean =>
    op === "call" && callee.op === "builtIn" && /^(analog|digital)/.test(callee.name);
  return (
    node.op === "object" &&
    holes.length === 0 &&
    b.slots.lastUserOf(node) !== undefined &&
    b.slots.usersOf(node).every(isReadOnly)
  );
}

function callOut(b: FunctionWriter, node: Node, callee: Operand, self: Operand, args: Node[]): Operand {
  b.notePlace(node);
  b.image.noteArguments(args.length);
  for (const arg of args) b.runtime("push", box(b, b.valueFor(arg)));
  const result = b.runtime("call", callee, self, int(args.length));
  b.notedPlace = undefined;
  return result;
}

/** A lock may come with the result. */
function callCompiled(b: FunctionWriter, target: Instance, { self, args }: Call): Value {
  const { routine, parameters, result } = b.image.conventionOf(target);
  const words = parameters.flatMap(({ form }, at) => {
    const given = at === 0 ? self : args[at - 1];
    if (form === "constant") return [];
    const value = given ? b.valueFor(given) : constant(undefined);
    // Outside strict code, a plain call gets the global object.
    if (at === 0 && value.form === "constant" && value.type.bits & NULLISH)
      return convert(b, handleOf(b.image.constant(b, "global"), value.type), form);
    return convert(b, value, form);
  });
  b.notedPlace = undefined;
  return { ...result, words: b.call(routine, words) };
}

function makeCall(b: FunctionWriter, node: Node, call: Call): Value | undefined {
  const { image, instance } = b;
  const type = instance.typeOf(node);
  const args = (): Value[] => call.args.map((arg) => b.valueFor(arg));
  switch (call.how) {
    case "compiled": {
      const value = callCompiled(b, call.target, call);
      return mayHoldLock(value) ? keep(b, value, b.slots.of(node)) : value;
    }
    case "same":
      return b.valueFor(call.args[0]);
    case "quotient":
      return wordOf(
        b.compute(
          "udiv",
          args().flatMap((arg) => convert(b, arg, "int")),
        ),
        type,
      );
    case "maths": {
      const types = call.args.map((arg) => instance.typeOf(arg));
      if (types.some(hasHandles)) b.notePlace(node);
      return applyMaths(
        b,
        call.name,
        methodOfMaths(call.name, types, type, instance.phase === "float"),
        args(),
        type,
      );
    }
    case "dataView":
      b.notePlace(node);
      return views.useDataView(b, viewIn(b, node, call.self!), call.name, args());
    case "fill": {
      const view = viewIn(b, node, call.self!);
      const isLong = view.type.things.some(({ length }) => length.type.max > LONGEST_FILL);
      views.fill(b, view, elementKindOf(view.type.things[0])!, args()[0], () => isLong && b.checkpoint());
      return view;
    }
    case "list": {
      b.notePlace(node);
      const list = viewIn(b, node, call.self!);
      const cell = layoutOf(list.type)!.cells.get(ITEMS)!;
      if (call.name === "push") return wordOf(records.push(b, list, cell, args()[0]), type);
      const form = b.needOf(node) ? formOf(type, instance.phase === "float", b.needOf(node)) : "constant";
      return { form, type, words: records.pop(b, list, cell, form) };
    }
    case "dynamic": {
      const callee = borrow(b, node, b.valueFor(call.callee));
      const interpret = (): Operand =>
        callOut(b, node, callee, call.self ? borrow(b, node, b.valueFor(call.self)) : int(0), call.args);
      if (call.guesses.length === 0) return take(b, node, interpret());
      const form = b.needOf(node) ? formOf(type, instance.phase === "float") : "constant";
      const slot = hasHandles(type) ? b.slots.of(node) : int(0);
      const guessed = call.guesses.map((guess) => (): Operand[] => {
        const value = callCompiled(b, guess, call);
        return convert(b, mayHoldLock(value) ? keep(b, value, slot) : value, form);
      });
      const choose = (...starts: ReturnType<typeof newBlock>[]): Operand[] => {
        call.guesses.forEach((guess, at) =>
          b.leaveIf("eq", callee, image.functionConstant(b, guess.graph.owner), starts[at]),
        );
        return convert(
          b,
          takeAs(b, type, interpret(), () => slot),
          form,
        );
      };
      return { form, type, words: b.either(wordCount(form), choose, guessed) };
    }
    default:
      return undefined;
  }
}
