/* The code for the elements of pinned typed arrays, and for `DataView`. */
import * as RECORD from "../../../firmware/runtime/compiled/descriptors";
import { OUT_OF_VIEW } from "../../../firmware/runtime/compiled/faults";
import { newBlock } from "../../thumb/builder";
import { type Block, copy, float, int, type Operand } from "../../thumb/ir";
import { ELEMENT_KINDS, type ElementKind } from "../infer/things";
import { BOOLEAN, isWithin, MINUS_ZERO, NAN, NULLISH, soleValue, type Type, unionOf } from "../infer/type";
import { double } from "../routines";
import { branchOnTruth, convert, toDouble } from "./convert";
import type { Emitter } from "./emitter";
import { constant, type Form, formOf, isInt, Need, Tag, type Value, wordCount } from "./forms";
import { wordOf } from "./operators";

/** Typed arrays may overlap each other, but nothing else. */
const ELEMENTS = { region: "elements" };

function fieldOf(b: Emitter, view: Value, offset: number): Operand {
  return b.load(view.words[0], offset, { isInvariant: true, region: "descriptors" });
}

export function lengthOf(b: Emitter, view: Value): Operand {
  const sole = soleValue(unionOf(view.type.things.map(({ length }) => length.type)));
  return sole ? int(sole.value as number) : fieldOf(b, view, RECORD.LENGTH);
}

/** Goes on with the element's address, or to `outside`. With no `outside`, the index is proved to be in range. */
function addressOf(
  b: Emitter,
  view: Value,
  kind: ElementKind,
  key: Value,
  outside: Block | undefined,
): Operand {
  const index = outside ? indexOf(b, key, outside) : convert(b, key, "int")[0];
  if (outside) b.leaveIf("hs", index, lengthOf(b, view), outside);
  return b.compute("add", [
    fieldOf(b, view, RECORD.DATA),
    b.compute("shl", [index, int(Math.log2(kind.bytes))]),
  ]);
}

export function indexOf(b: Emitter, key: Value, outside: Block): Operand {
  const { form, words, type } = key;
  if (form === "int" || form === "uint") return words[0];
  if (form === "double" || form === "single") return b.image.maths.exactInt32(b, toDouble(b, key), outside);
  const sole = soleValue(type)?.value;
  if (form !== "tagged") return int(typeof sole === "number" && sole === (sole | 0) ? sole : -1);
  if (!(type.bits & MINUS_ZERO) && isWithin(type, -Infinity, Infinity, NAN | NULLISH | BOOLEAN))
    b.leaveIfIs(words[1], "ne", Tag.INT, outside);
  else {
    // Of the doubles, only -0 is an index.
    const isMinusZero = (): void =>
      b.leaveIf(
        "ne",
        b.compute("or", [words[0], b.compute("xor", [words[1], int(~(1 << 31))])]),
        int(0),
        outside,
      );
    b.either(0, (other) => b.leaveIfIs(words[1], "ne", Tag.INT, other), [isMinusZero], true);
  }
  return words[0];
}

function loadAt(b: Emitter, address: Operand, { bytes, isSigned }: ElementKind, details = {}): Operand[] {
  const offsets = bytes === 8 ? [0, 4] : [0];
  return offsets.map((offset) =>
    b.load(address, offset, { width: Math.min(bytes, 4), isSigned, ...ELEMENTS, ...details }),
  );
}

function storeAt(b: Emitter, address: Operand, { bytes }: ElementKind, words: Operand[], details = {}): void {
  const width = Math.min(bytes, 4) as 1 | 2 | 4;
  words.forEach((word, at) =>
    b.add({ op: "store", args: [address, int(4 * at), word], width, ...ELEMENTS, ...details }),
  );
}

function valueOf(words: Operand[], { bytes, isFloat, type }: ElementKind): Value {
  return isFloat ? { form: bytes === 8 ? "double" : "single", words, type } : wordOf(words[0], type);
}

export function wordsOf(b: Emitter, value: Value, { bytes, isFloat, isClamped }: ElementKind): Operand[] {
  if (!isClamped || isWithin(value.type, 0, 255, MINUS_ZERO))
    return convert(b, value, !isFloat ? "int" : bytes === 8 ? "double" : "single");
  if (value.form !== "int") return [b.image.maths.fromDouble(b, "clamped", toDouble(b, value))];
  const [word] = value.words;
  const saturated = (): Operand[] => [b.compute("xor", [b.compute("sar", [word, int(31)]), int(-1)])];
  return b.either(1, (beyond) => (b.leaveIf("hi", word, int(255), beyond), [word]), [saturated]);
}

export function readElement(
  b: Emitter,
  view: Value,
  kind: ElementKind,
  key: Value,
  isInRange: boolean,
  type: Type,
  need: Need,
): Value {
  const load = (outside?: Block): Value =>
    valueOf(loadAt(b, addressOf(b, view, kind, key, outside), kind, { isAligned: true }), kind);
  if (isInRange) return load();
  const form: Form =
    kind.isFloat && need <= Need.NUMBER
      ? kind.bytes === 8
        ? "double"
        : "single"
      : formOf(type, false, need);
  const nothing = (): Operand[] =>
    form === "single"
      ? [float(NaN)]
      : form === "double"
        ? double(NaN)
        : convert(b, constant(undefined), form);
  return {
    form,
    type,
    words: b.either(wordCount(form), (outside) => convert(b, load(outside), form), [nothing], true),
  };
}

export function writeElement(
  b: Emitter,
  view: Value,
  kind: ElementKind,
  key: Value,
  isInRange: boolean,
  value: Value,
): void {
  const words = wordsOf(b, value, kind);
  const store = (outside: Block): void =>
    storeAt(b, addressOf(b, view, kind, key, isInRange ? undefined : outside), kind, words, {
      isAligned: true,
    });
  b.either(0, store, [() => []], true);
}

export function fill(b: Emitter, view: Value, kind: ElementKind, value: Value, inEachTurn: () => void): void {
  const words = wordsOf(b, value, kind);
  const [address, loop, end] = [b.variable(), newBlock(), newBlock()];
  b.add(copy(address, fieldOf(b, view, RECORD.DATA)));
  const last = b.compute("add", [address, b.compute("mul", [lengthOf(b, view), int(kind.bytes)])]);
  b.enter(loop);
  b.leaveIf("hs", address, last, end);
  inEachTurn();
  storeAt(b, address, kind, words, { isAligned: true });
  b.add(copy(address, b.compute("add", [address, int(kind.bytes)])));
  b.jump(loop);
  b.enter(end);
}

/** `method` is such as "getInt16". The length of a `DataView` is in bytes. */
export function useDataView(b: Emitter, view: Value, method: string, args: Value[]): Value {
  const kind = ELEMENT_KINDS.get(method.slice(3))!;
  const isGet = method[0] === "g";
  const [offset, value, isLittle] = (isGet ? [0, 2, 1] : [0, 1, 2]).map(
    (at) => args[at] ?? constant(undefined),
  );
  const given = isGet ? [] : wordsOf(b, value, kind);
  const [start] = convert(b, offset, "int");
  const inRange = (outside: Block): void => {
    // The low bits of an offset that is far out of range may be those of one that is not.
    if (!isInt(offset.type, NAN | MINUS_ZERO | NULLISH | BOOLEAN))
      b.leaveIf(
        "gt",
        b.compute("fabs", convert(b, offset, "single")),
        float(0x10000),
        outside,
        "floatBranch",
      );
    b.leaveIf("hi", start, int(0xffff), outside);
    b.leaveIf("hi", b.compute("add", [start, int(kind.bytes)]), fieldOf(b, view, RECORD.LENGTH), outside);
  };
  b.either(0, inRange, [() => void b.runtime("fail", int(OUT_OF_VIEW))], true);
  const address = b.compute("add", [fieldOf(b, view, RECORD.DATA), start]);
  const inOrder = (words: Operand[]): Operand[] =>
    b.either(words.length, (yes, no) => branchOnTruth(b, isLittle, [yes, no]), [
      () => words,
      () => reversed(b, words, kind),
    ]);
  if (isGet) return valueOf(inOrder(loadAt(b, address, kind, { isUnaligned: true })), kind);
  storeAt(b, address, kind, inOrder(given), { isUnaligned: true });
  return constant(undefined);
}

function reversed(b: Emitter, words: Operand[], { bytes, isSigned }: ElementKind): Operand[] {
  if (bytes === 1) return words;
  const reverse = b.image.helper("reverseBytes", 1, 1, (inner, [word]) => {
    const byteAt = (at: number): Operand =>
      inner.compute("shl", [
        inner.compute("and", [inner.compute("shr", [word, int(8 * at)]), int(255)]),
        int(24 - 8 * at),
      ]);
    inner.returns([0, 1, 2, 3].map(byteAt).reduce((all, byte) => inner.compute("or", [all, byte])));
  });
  const [low, high] = words.map((word) => b.call(reverse, [word])[0]);
  return bytes === 8
    ? [high, low]
    : bytes === 4
      ? [low]
      : [b.compute(isSigned ? "sar" : "shr", [low, int(16)])];
}
