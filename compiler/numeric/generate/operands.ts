/* How a node's code gets its operands from the interpreter's values, and gives them back. */
import { NO_HOLDER } from "../../../firmware/runtime/compiled/faults";
import { newBlock } from "../../thumb/builder";
import { int, type Operand } from "../../thumb/ir";
import { type Node } from "../graph/graph";
import { NEVER, NULLISH, STRING, type Type, without } from "../infer/type";
import { box, convert, isOptional } from "./convert";
import { formOf, Need, type Value } from "./forms";
import type { FunctionWriter } from "./function";
import { takeAs } from "./locks";
import * as helpers from "./tagged";

export const handleOf = (word: Operand, type: Type): Value => ({ form: "handle", words: [word], type });

/** The same words, of which more is known. */
export function narrowed(value: Value, type: Type): Value {
  const form = value.form === "tagged" ? formOf(type, false) : value.form;
  const isInLowWord = value.form === "tagged" && (form === "int" || form === "bool" || form === "handle");
  return isInLowWord ? { form, words: [value.words[0]], type } : { ...value, type };
}

/** Makes a node's value of a block that has been locked for it. */
export function take(b: FunctionWriter, node: Node, handle: Operand): Value | undefined {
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
export function borrow(b: FunctionWriter, node: Node, value: Value): Operand {
  if (value.form === "handle" || (value.form === "view" && !isOptional(value)))
    return convert(b, value, "handle")[0];
  if (value.form === "constant" && value.type.bits & NULLISH) return int(0);
  return b.call(helpers.borrow(b.image), [...convert(b, value, "tagged"), b.slots.until(node)])[0];
}

/** Throws if it is undefined or null. */
export function required(b: FunctionWriter, node: Node, holder: Value): Value {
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

export function viewIn(b: FunctionWriter, node: Node, holder: Node): Value {
  const value = required(b, node, b.valueFor(holder));
  return { form: "view", type: value.type, words: convert(b, value, "view") };
}

/** The runtime's function that makes a call, and what more it takes. */
export type Way = [name: string, ...more: Operand[]];

export function callOut(
  b: FunctionWriter,
  node: Node,
  callee: Operand,
  self: Operand,
  args: Node[],
  [way, ...more]: Way = ["call"],
): Operand {
  b.notePlace(node);
  b.image.noteArguments(args.length);
  for (const arg of args) b.runtime("push", box(b, b.valueFor(arg)));
  return b.runtime(way, callee, self, int(args.length), ...more);
}
