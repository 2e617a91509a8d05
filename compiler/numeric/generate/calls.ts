/* The code for calls. */
import { I2C_METHODS } from "../../analysis/builtins";
import { newBlock } from "../../thumb/builder";
import { int, type Operand } from "../../thumb/ir";
import { type Node } from "../graph/graph";
import type { Call, Instance } from "../infer/instance";
import { elementKindOf, layoutOf } from "../infer/things";
import { hasHandles, NULLISH } from "../infer/type";
import { LONGEST_FILL } from "./checkpoints";
import { convert } from "./convert";
import { constant, formOf, type Value, wordCount } from "./forms";
import type { FunctionWriter } from "./function";
import { ITEMS } from "./layouts";
import { keep, mayHoldLock, takeAs } from "./locks";
import { methodOfMaths } from "./methods";
import { applyMaths, wordOf } from "./operators";
import * as records from "./records";
import * as views from "./views";
import { handleOf, take, borrow, viewIn, callOut, type Way } from "./operands";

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

function wayOf(b: FunctionWriter, { source }: Node, { callee: { op, name, args } }: Call): Way {
  const { image } = b;
  const { timed, names } = image.world.premises;
  if (timed?.has(source)) return ["callAtTopSpeed"];
  const path =
    op === "getField" && args[0].op === "builtIn" ? `${args[0].name}.${name}` : op === "builtIn" && name;
  if ((path === "print" || path === "console.log") && !names.replaced.has(path)) return ["callPrint"];
  if (!timed || op !== "getField" || !I2C_METHODS.includes(name) || names.defined.has(name)) return ["call"];
  return ["callOnBus", image.constant(b, `new I2C().${name}`)];
}

export function makeCall(b: FunctionWriter, node: Node, call: Call): Value | undefined {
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
        callOut(
          b,
          node,
          callee,
          call.self ? borrow(b, node, b.valueFor(call.self)) : int(0),
          call.args,
          wayOf(b, node, call),
        );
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
