/* The code for each kind of node. */
import { int, type Operand } from "../../thumb/ir";
import { isComparison, type Node } from "../graph/graph";
import { BOOLEAN, hasHandles, ofBits } from "../infer/type";
import { plainFieldsOf } from "../islands";
import { asNumber, box, branchOnTruth, convert } from "./convert";
import { constant, Tag, type Value } from "./forms";
import type { FunctionWriter } from "./function";
import { cellAt } from "./layouts";
import { makeArray, makeObject } from "./literals";
import { keep } from "./locks";
import { operationOf } from "./methods";
import { calculate } from "./operators";
import * as records from "./records";
import { shortcutFor } from "./shortcuts";
import * as helpers from "./tagged";
import { handleOf, narrowed, take, borrow, viewIn, callOut } from "./operands";
import { needsInterpreter, getField, useElement } from "./members";
import { makeCall } from "./calls";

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
    const fields = plainFieldsOf(instance.graph, node);
    if (fields) return makeObject(b, node, island, fields);
    const interpret = (): Operand => callOut(b, node, image.constant(b, island.name), int(0), island.holes);
    const shortcut = shortcutFor(b, node);
    if (!shortcut) return take(b, node, interpret());
    b.notePlace(node);
    return take(b, node, b.either(1, (other) => [shortcut(other)], [() => [interpret()]])[0]);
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
      return makeArray(b, node);
    case "call":
      return makeCall(b, node, instance.calls.get(node)!);
    default:
      return undefined;
  }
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
