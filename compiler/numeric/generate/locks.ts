/* Who has the lock on one of the interpreter's values: a slot, or for a moment a result on its way to one. */
import type { Operand } from "../../thumb/ir";
import { hasHandles, isNumber, type Type } from "../infer/type";
import { box, convert } from "./convert";
import type { Emitter } from "./emitter";
import { type Form, formOf, isReal, Tag, type Value, wordCount } from "./forms";
import * as helpers from "./tagged";

export const mayHoldLock = ({ form, type }: { form: Form; type: Type }): boolean =>
  form === "handle" || (form === "tagged" && hasHandles(type));

export function lock(b: Emitter, value: Value): void {
  if (value.form === "handle") b.runtime("lock", value.words[0]);
  else if (mayHoldLock(value)) b.call(helpers.lockTagged(b.image), value.words);
}

/** Puts the lock that came with a value into a slot. */
export function keep(b: Emitter, value: Value, slot: Operand): Value {
  const routine = value.form === "handle" ? b.image.runtime("keep") : helpers.keepTagged(b.image);
  return { ...value, words: b.call(routine, [...value.words, slot]) };
}

/** The value of a block that has been locked for it. */
export function takeAs(b: Emitter, type: Type, handle: Operand, slot: () => Operand): Value {
  const form = formOf(type, false);
  if (form === "int" || form === "bool" || form === "constant")
    return { form, words: [b.runtime("takeInteger", handle)].slice(0, wordCount(form)), type };
  if (isNumber(type) && isReal(type))
    return { form: "double", words: b.call(helpers.takeDouble(b.image), [handle]), type };
  if (form === "view") {
    // It has another lock for good.
    b.runtime("unlock", handle);
    return { form, words: b.call(helpers.viewOf(b.image), [handle]), type };
  }
  const value: Value =
    form === "handle"
      ? { form, words: [handle], type }
      : { form: "tagged", words: b.call(helpers.unbox(b.image), [handle]), type };
  return mayHoldLock(value) ? keep(b, value, slot()) : value;
}

/** A block for a result, with the one lock that came with it. */
export function ownedBox(b: Emitter, result: Value): Operand {
  if (!mayHoldLock(result)) return box(b, result);
  const [low, tag] = convert(b, result, "tagged");
  return b.either(1, (other) => (b.leaveIfIs(tag, "ne", Tag.HANDLE, other), [low]), [
    () => [box(b, result)],
  ])[0];
}
