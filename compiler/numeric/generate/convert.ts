/* From one form to another. Where the target cannot hold everything, the value's type has proved that it fits. */
import * as RECORD from "../../../firmware/runtime/compiled/descriptors";
import { float, int, type Operand } from "../../thumb/ir";
import type { Primitive } from "../graph/graph";
import {
  BOOLEAN,
  hasHandles,
  isNever,
  MINUS_ZERO,
  NAN,
  NULL,
  NULLISH,
  numbersOf,
  soleValue,
  toNumber,
  without,
} from "../infer/type";
import { type Double, double } from "../routines";
import type { Emitter, Sides } from "./emitter";
import { type Form, isInt, Tag, type Value, wordCount } from "./forms";
import * as helpers from "./tagged";

/** For a numeric form it gives `+value`, and for `"int"` and `"uint"` the low 32 bits of that. */
export function convert(b: Emitter, value: Value, to: Form): Operand[] {
  const { form, words } = value;
  if (form === to || to === "constant") return to === "constant" ? [] : words;
  if (form === "constant") return constantIn(soleValue(value.type)?.value, to);
  switch (to) {
    case "int":
    case "uint":
    case "bool":
      return [toBits(b, value)];
    case "single":
      if (form === "int" || form === "bool") return [b.compute("toFloat", words)];
      if (form === "uint") return [b.compute("unsignedToFloat", words)];
      if (form === "tagged" && !hasHandles(value.type)) return b.call(helpers.taggedToSingle(b.image), words);
      return [b.image.maths.fromDouble(b, "float", toDouble(b, value))];
    case "double":
      return toDouble(b, value);
    case "tagged":
      return toTagged(b, value);
    case "handle":
      return form === "view" ? [b.load(words[0], RECORD.HANDLE)] : [words[0]];
    case "view":
      // What can be only undefined or null has 0 for its first word.
      return hasHandles(value.type) ? b.call(helpers.viewOf(b.image), [words[0]]) : [int(0)];
  }
}

export const isOptional = ({ form, type }: Value): boolean => form === "view" && (type.bits & NULLISH) !== 0;

function constantIn(value: Primitive, form: Form): Operand[] {
  const number = Number(value);
  if (form === "single") return [float(number)];
  if (form === "double") return double(number);
  if (form !== "tagged") return [int(number)];
  if (typeof value !== "number")
    return [int(number), int(value === undefined ? Tag.UNDEFINED : value === null ? Tag.NULL : Tag.BOOLEAN)];
  if (Object.is(value | 0, value)) return [int(value), int(Tag.INT)];
  const [low, high] = double(value) as { value: number }[];
  return Number.isNaN(value) ? helpers.TAGGED_NAN : [low, int(~high.value)];
}

function toBits(b: Emitter, value: Value): Operand {
  const { form, words, type } = value;
  if (form === "single") return b.image.maths.floatToInt32(b, words[0]);
  if (form === "int" || form === "uint" || form === "bool") return words[0];
  if (form !== "tagged" || hasHandles(type)) return b.image.maths.fromDouble(b, "int32", toDouble(b, value));
  // The low word of each of these is 0 or 1.
  if (isInt(type, NAN | MINUS_ZERO | NULLISH | BOOLEAN)) return words[0];
  const fromDouble = (): Operand[] => [
    b.image.maths.fromDouble(b, "int32", [words[0], b.compute("xor", [words[1], int(-1)])]),
  ];
  return b.either(
    1,
    (other) => (b.leaveIfIs(words[1], "hi", Tag.HANDLE, other), [words[0]]),
    [fromDouble],
    true,
  )[0];
}

export function toDouble(b: Emitter, value: Value): Double {
  const { form, words, type } = value;
  const { maths } = b.image;
  switch (form) {
    case "constant":
    case "double":
      return convert(b, value, "double");
    case "int":
    case "bool":
      return maths.toDouble(b, "int32", words[0]);
    case "uint":
      return maths.toDouble(b, "uint32", words[0]);
    case "single":
      return maths.toDouble(b, "float", words[0]);
    default:
      return b.call(helpers.taggedToDouble(b.image, hasHandles(type)), toTagged(b, value));
  }
}

function toTagged(b: Emitter, value: Value): Operand[] {
  const { form, words, type } = value;
  if (form === "tagged") return words;
  if (isOptional(value)) {
    const present = { ...value, type: without(type, NULLISH) };
    const absent = (): Operand[] => constantIn(type.bits & NULL ? null : undefined, "tagged");
    return b.either(2, (isAbsent) => (b.leaveIf("eq", words[0], int(0), isAbsent), toTagged(b, present)), [
      absent,
    ]);
  }
  if (form === "handle" || form === "view") return [convert(b, value, "handle")[0], int(Tag.HANDLE)];
  if (form === "bool") return [words[0], int(Tag.BOOLEAN)];
  if (form === "int" || (form === "uint" && isInt(type, MINUS_ZERO))) return [words[0], int(Tag.INT)];
  return b.call(helpers.doubleToTagged(b.image), toDouble(b, value));
}

/** `+value`, in whatever form comes cheapest. */
export function asNumber(b: Emitter, value: Value): Value {
  const type = toNumber(value.type);
  if (value.form === "constant") return { ...value, type };
  if (value.form === "bool") return { ...value, form: "int", type };
  if (wordCount(value.form) === 1 && !hasHandles(value.type)) return { ...value, type };
  if (value.form === "double" || !(value.type.bits & (NULLISH | BOOLEAN) || hasHandles(value.type)))
    return { ...value, type };
  return {
    form: "tagged",
    words: b.call(helpers.taggedToNumber(b.image, hasHandles(value.type)), toTagged(b, value)),
    type,
  };
}

/** The words for the tagged arithmetic, which takes undefined, null and booleans as they are. */
export function asOperand(b: Emitter, value: Value): Operand[] {
  return convert(b, hasHandles(value.type) ? asNumber(b, value) : value, "tagged");
}

/** A block of the interpreter's for the value, locked. */
export function box(b: Emitter, value: Value): Operand {
  const { form, words } = value;
  const sole = soleValue(value.type);
  if (sole && sole.value === undefined) return int(0);
  if (form === "int") return b.runtime("newInteger", words[0]);
  if (form === "bool") return b.runtime("newBoolean", words[0]);
  if (form === "handle" || (form === "view" && !isOptional(value)))
    return b.runtime("lock", ...convert(b, value, "handle"));
  const [low, tag] = convert(b, value, "tagged");
  if (form === "constant" && typeof tag === "object" && tag.value === Tag.INT)
    return b.runtime("newInteger", low);
  return b.call(helpers.box(b.image), [low, tag])[0];
}

export function branchOnTruth(b: Emitter, value: Value, sides: Sides): void {
  const { form, words, type } = value;
  const onWord = (word: Operand): void => b.branch("branch", "ne", [word, int(0)], sides);
  if (form === "constant") return b.jump(sides[soleValue(type)!.value ? 0 : 1]);
  if (form === "double") return b.image.maths.branchIfTruthy(b, words, sides);
  if (form === "single") return b.branch("floatBranch", "gt", [b.compute("fabs", words), float(0)], sides);
  if (form === "handle") return onWord(b.runtime("isTruthy", words[0]));
  // An object's address is never 0.
  const isInLowWord =
    isInt(numbersOf(type), NAN | MINUS_ZERO) &&
    isNever(without({ ...type, min: 1, max: 0, things: [] }, NAN | MINUS_ZERO | NULLISH | BOOLEAN));
  if (form !== "tagged" || (isInLowWord && type.things.every(({ kind }) => kind !== "builtIn")))
    return onWord(words[0]);
  onWord(b.call(helpers.isTruthy(b.image, hasHandles(type)), words)[0]);
}
