/* The code for the arrays and objects that a job makes, without a turn of the interpreter. */
import { NEW_WITH_FLAGS } from "../../../firmware/runtime/compiled/exports";
import * as kinds from "../../../firmware/runtime/compiled/kinds";
import { int, type Operand } from "../../thumb/ir";
import type { Node } from "../graph/graph";
import type { Island } from "../islands";
import { box } from "./convert";
import type { Value } from "./forms";
import type { FunctionWriter } from "./function";
import { keep } from "./locks";
import { callOut, handleOf, take } from "./operands";
import { firmware } from "./tagged";

function held(b: FunctionWriter, node: Node, made: Operand): Value {
  return keep(b, handleOf(b.runtime("checked", made), b.instance.typeOf(node)), b.slots.of(node));
}

export function makeArray(b: FunctionWriter, node: Node): Value | undefined {
  // Of one argument, `Array` would make a length.
  if (node.args.length > 1)
    return take(b, node, callOut(b, node, b.image.constant(b, "Array"), int(0), node.args));
  b.notePlace(node);
  const list = held(b, node, firmware(b, NEW_WITH_FLAGS, int(kinds.ARRAY))[0]);
  for (const item of node.args) b.runtime("setItem", list.words[0], int(0), box(b, b.valueFor(item)));
  return list;
}

/** The loader has the island make one object, with its constants. Each further one starts as a copy of that. */
export function makeObject(b: FunctionWriter, node: Node, { name, holes }: Island, fields: string[]): Value {
  const { image } = b;
  const pattern = image.constant(b, `${name}()`);
  if (holes.length === 0 && isOnlyRead(b, node)) return handleOf(pattern, b.instance.typeOf(node));
  const object = held(b, node, callOut(b, node, image.constant(b, "({}).clone"), pattern, []));
  node.args.forEach((value, at) => {
    if (holes.includes(value))
      b.runtime("setField", object.words[0], image.text(b, fields[at]), box(b, b.valueFor(value)));
  });
  return object;
}

/** Such as `{ freq: 20000 }` for `analogWrite`, which neither keeps nor changes it. So one serves every call. */
function isOnlyRead(b: FunctionWriter, node: Node): boolean {
  const isReader = ({ op, args: [callee] }: Node): boolean =>
    op === "call" && callee.op === "builtIn" && /^(analog|digital)/.test(callee.name);
  return b.slots.lastUserOf(node) !== undefined && b.slots.usersOf(node).every(isReader);
}
