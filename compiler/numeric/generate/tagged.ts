/* The routines for tagged values. An image has only those that its code calls. */
import * as RECORD from "../../../firmware/runtime/compiled/descriptors";
import { GET_FLOAT, NEW_FLOAT, NEW_WITH_FLAGS } from "../../../firmware/runtime/compiled/exports";
import { WRONG_TYPE } from "../../../firmware/runtime/compiled/faults";
import * as kinds from "../../../firmware/runtime/compiled/kinds";
import { newBlock } from "../../thumb/builder";
import { type Block, type Condition, copy, float, int, type Operand, type Routine } from "../../thumb/ir";
import { type Double, double } from "../routines";
import type { Emitter, Sides } from "./emitter";
import { Tag } from "./forms";
import type { Image } from "./image";

export const TAGGED_NAN = [int(0), int(~0x7ff80000)];

export const DOUBLE_OPERATIONS = {
  "+": "add",
  "-": "subtract",
  "*": "multiply",
  "/": "divide",
  "%": "remainder",
} as const;
export type Arithmetic = keyof typeof DOUBLE_OPERATIONS;
export type Comparison = "<" | "<=" | ">" | ">=" | "===";
export const SIGNED: Record<Comparison, Condition> = {
  "<": "lt",
  "<=": "le",
  ">": "gt",
  ">=": "ge",
  "===": "eq",
};

const invert = (b: Emitter, word: Operand): Operand => b.compute("xor", [word, int(-1)]);
export const firmware = (b: Emitter, index: number, ...words: Operand[]): Operand[] =>
  b.callC(b.runtime("addressOfExport", int(index)), words);

/** Ends the routine with what `give` gives, if the word compares so with the number. */
function returnIf(
  b: Emitter,
  word: Operand,
  condition: Condition,
  number: number,
  give: () => Operand[],
): void {
  const [there, onward] = [newBlock(), newBlock()];
  b.branch("branch", condition, [word, int(number)], [there, onward]);
  b.enter(there);
  b.returns(...give());
  b.enter(onward);
}

export const doubleToTagged = (image: Image): Routine =>
  image.helper("doubleToTagged", 2, 2, (b, [low, high]) => {
    const other = newBlock();
    const whole = image.maths.exactInt32(b, [low, high], other);
    // Of the whole numbers, only -0 has this high word.
    b.leaveIf("eq", high, int(1 << 31), other);
    b.returns(whole, int(Tag.INT));
    b.enter(other);
    const sticky = b.truthOf((sides) => b.branch("branch", "ne", [low, int(0)], sides));
    returnIf(
      b,
      b.compute("or", [b.compute("shl", [high, int(1)]), sticky]),
      "hi",
      0xffe00000,
      () => TAGGED_NAN,
    );
    b.returns(low, invert(b, high));
  });

export const taggedToDouble = (image: Image, hasHandles: boolean): Routine =>
  image.helper(`taggedToDouble${hasHandles ? "OrAsk" : ""}`, 2, 2, (b, [low, tag]) => {
    returnIf(b, tag, "hi", Tag.HANDLE, () => [low, invert(b, tag)]);
    returnIf(b, tag, "lo", Tag.UNDEFINED, () => image.maths.toDouble(b, "int32", low));
    if (hasHandles)
      returnIf(b, tag, "eq", Tag.HANDLE, () => {
        const { readsNumbers } = image;
        const isPlain = b.runtime("isPlain", low);
        const isQuick = readsNumbers ? b.compute("xor", [isPlain, b.runtime("isText", low)]) : isPlain;
        returnIf(b, isQuick, "ne", 0, () => firmware(b, GET_FLOAT, low));
        b.runtime("pushCopy", low);
        const number = askHook(b, readsNumbers ? "$Number" : "function (value) { return value - 0; }", 1);
        const words = firmware(b, GET_FLOAT, number);
        b.runtime("unlock", number);
        return words;
      });
    b.returns(...double(NaN));
  });

export const taggedToSingle = (image: Image): Routine =>
  image.helper("taggedToSingle", 2, 1, (b, [low, tag]) => {
    returnIf(b, tag, "lo", Tag.UNDEFINED, () => [b.compute("toFloat", [low])]);
    returnIf(b, tag, "eq", Tag.UNDEFINED, () => [float(NaN)]);
    b.returns(image.maths.fromDouble(b, "float", [low, invert(b, tag)]));
  });

export const taggedToNumber = (image: Image, hasHandles: boolean): Routine =>
  image.helper(`taggedToNumber${hasHandles ? "OrAsk" : ""}`, 2, 2, (b, [low, tag]) => {
    returnIf(b, tag, "lo", Tag.UNDEFINED, () => [low, int(Tag.INT)]);
    returnIf(b, tag, "hi", Tag.HANDLE, () => [low, tag]);
    b.returns(
      ...(hasHandles
        ? b.call(doubleToTagged(image), b.call(taggedToDouble(image, true), [low, tag]))
        : TAGGED_NAN),
    );
  });

/** Goes on with the result if both are ints and so is it. Anything else goes to `slow`. */
export function tryOnInts(
  b: Emitter,
  operator: Arithmetic,
  [x, xTag]: Operand[],
  [y, yTag]: Operand[],
  slow: Block,
  keepsSign = true,
): Operand {
  requireInts(b, [xTag, yTag], slow);
  if (operator === "+" || operator === "-") return b.checked(operator === "+" ? "add" : "sub", x, y, slow);
  if (operator === "*") {
    const product = b.checked("mul", x, y, slow);
    if (!keepsSign) return product;
    // A product of 0 is -0 if a factor is negative.
    const [isZero, onward] = [newBlock(), newBlock()];
    b.branch("branch", "eq", [product, int(0)], [isZero, onward]);
    b.enter(isZero);
    b.branch("branch", "lt", [b.compute("or", [x, y]), int(0)], [slow, onward]);
    b.enter(onward);
    return product;
  }
  b.leaveIf("le", y, int(0), slow);
  const quotient = b.compute("sdiv", [x, y]);
  const remainder = b.compute("sub", [x, b.compute("mul", [quotient, y])]);
  if (operator === "/") b.leaveIf("ne", remainder, int(0), slow);
  else if (keepsSign) b.leaveIf("lt", x, int(0), slow);
  return operator === "/" ? quotient : remainder;
}

export function requireInts(b: Emitter, tags: Operand[], slow: Block): void {
  const [first, ...others] = tags.filter((tag) => typeof tag === "number" || tag.value !== Tag.INT);
  if (first !== undefined)
    b.leaveIf(
      "ne",
      others.reduce((all, tag) => b.compute("or", [all, tag]), first),
      int(Tag.INT),
      slow,
    );
}

const doublesOf = (b: Emitter, words: Operand[]): Double[] =>
  [words.slice(0, 2), words.slice(2)].map((each) => b.call(taggedToDouble(b.image, false), each));

/** For two values that are no handles. */
export const calculate = (image: Image, operator: Arithmetic): Routine =>
  image.helper(`${DOUBLE_OPERATIONS[operator]}Tagged`, 4, 2, (b, words) => {
    const slow = newBlock();
    b.returns(tryOnInts(b, operator, words.slice(0, 2), words.slice(2), slow), int(Tag.INT));
    b.enter(slow);
    b.returns(
      ...b.call(
        doubleToTagged(image),
        image.maths.double(b, DOUBLE_OPERATIONS[operator], ...doublesOf(b, words)),
      ),
    );
  });

export const compare = (image: Image, operator: Comparison): Routine =>
  image.helper(`compareTagged ${operator}`, 4, 1, (b, words) => {
    const decide = (sides: Sides): void => {
      const slow = newBlock();
      requireInts(b, [words[1], words[3]], slow);
      b.branch("branch", SIGNED[operator], [words[0], words[2]], sides);
      b.enter(slow);
      const [x, y] = doublesOf(b, words);
      image.maths.branch(b, operator, x, y, sides);
    };
    b.returns(b.truthOf(decide));
  });

export const isTruthy = (image: Image, hasHandles: boolean): Routine =>
  image.helper(`isTruthy${hasHandles ? "OrAsk" : ""}`, 2, 1, (b, [low, tag]) => {
    returnIf(b, tag, "lo", Tag.HANDLE, () => [low]);
    if (hasHandles) returnIf(b, tag, "eq", Tag.HANDLE, () => [b.runtime("isTruthy", low)]);
    b.returns(b.truthOf((sides) => image.maths.branchIfTruthy(b, [low, invert(b, tag)], sides)));
  });

/** Gives a locked block. */
export const box = (image: Image): Routine =>
  image.helper("box", 2, 1, (b, [low, tag]) => {
    returnIf(b, tag, "eq", Tag.INT, () => [b.runtime("newInteger", low)]);
    returnIf(b, tag, "hi", Tag.HANDLE, () => firmware(b, NEW_FLOAT, low, invert(b, tag)).slice(0, 1));
    returnIf(b, tag, "eq", Tag.HANDLE, () => [b.runtime("lock", low)]);
    returnIf(b, tag, "eq", Tag.BOOLEAN, () => [b.runtime("newBoolean", low)]);
    returnIf(b, tag, "eq", Tag.NULL, () => firmware(b, NEW_WITH_FLAGS, int(kinds.NULL)).slice(0, 1));
    b.returns(int(0));
  });

/** Takes over a block's lock. A handle that comes out has it still. */
export const unbox = (image: Image): Routine =>
  image.helper("unbox", 1, 2, (b, [handle]) => {
    const kind = b.runtime("kindOf", handle);
    returnIf(b, kind, "eq", kinds.INTEGER, () => [b.runtime("takeInteger", handle), int(Tag.INT)]);
    returnIf(b, kind, "eq", kinds.FLOAT, () => {
      const words = firmware(b, GET_FLOAT, handle);
      b.runtime("unlock", handle);
      return b.call(doubleToTagged(image), words);
    });
    returnIf(b, kind, "eq", kinds.BOOLEAN, () => [b.runtime("takeInteger", handle), int(Tag.BOOLEAN)]);
    returnIf(b, kind, "hi", kinds.NULL, () => [handle, int(Tag.HANDLE)]);
    b.runtime("unlock", handle);
    b.returns(int(0), b.compute("sub", [int(Tag.UNDEFINED), b.compute("shr", [kind, int(1)])]));
  });

/** `+value` of a block, whose lock it takes over. For what is known to be a number. */
export const takeDouble = (image: Image): Routine =>
  image.helper("takeDouble", 1, 2, (b, [handle]) => {
    const words = firmware(b, GET_FLOAT, handle);
    b.runtime("unlock", handle);
    b.returns(...words);
  });

/** Puts a tagged value's lock, if it has one, into a slot. */
export const keepTagged = (image: Image): Routine =>
  image.helper("keepTagged", 3, 2, (b, [low, tag, slot]) => {
    returnIf(b, tag, "ne", Tag.HANDLE, () => [low, tag]);
    b.returns(b.runtime("keep", low, slot), tag);
  });

export const lockTagged = (image: Image): Routine =>
  image.helper("lockTagged", 2, 0, (b, [low, tag]) => {
    returnIf(b, tag, "ne", Tag.HANDLE, () => []);
    b.runtime("lock", low);
    b.returns();
  });

/** A block for a tagged value. One that has to be made goes into the slot. */
export const borrow = (image: Image): Routine =>
  image.helper(
    "borrow",
    3,
    1,
    (b, [low, tag, slot]) => {
      returnIf(b, tag, "eq", Tag.HANDLE, () => [low]);
      b.returns(b.runtime("keep", b.call(box(image), [low, tag])[0], slot));
    },
    { isKeptApart: true },
  );

/** Calls a function of ours with the values that have been pushed. */
export function askHook(b: Emitter, source: string, count: number): Operand {
  return b.runtime("callHook", b.image.constant(b, source), int(0), int(count));
}

function pushBoth(b: Emitter, words: Operand[]): Operand[] {
  return [words.slice(0, 2), words.slice(2)].map((each) => {
    const [handle] = b.call(box(b.image), each);
    b.runtime("push", handle);
    return handle;
  });
}

function withoutHandles(b: Emitter, words: Operand[], give: () => Operand[]): void {
  const asks = newBlock();
  for (const tag of [words[1], words[3]]) b.leaveIf("eq", tag, int(Tag.HANDLE), asks);
  b.returns(...give());
  b.enter(asks);
}

/** `+` of anything. A handle that comes out is locked. */
export const addAny = (image: Image): Routine =>
  image.helper("addAny", 4, 2, (b, words) => {
    withoutHandles(b, words, () => b.call(calculate(image, "+"), words));
    const [x, y] = pushBoth(b, words).map((handle) => b.runtime("isPlain", handle));
    returnIf(b, b.compute("and", [x, y]), "ne", 0, () =>
      b.call(unbox(image), [b.runtime("operate", int("+".charCodeAt(0)))]),
    );
    b.returns(...b.call(unbox(image), [askHook(b, "function (a, b) { return a + b; }", 2)]));
  });

/** `<` and its kin, or `==`, of anything. */
export const compareAny = (image: Image, operator: string): Routine =>
  image.helper(`compareAny ${operator}`, 4, 1, (b, words) => {
    withoutHandles(b, words, () => {
      if (operator !== "==") return b.call(compare(image, operator as Comparison), words);
      const [x, y] = [words[1], words[3]].map((tag) => b.truthOf((sides) => branchIfNullish(b, tag, sides)));
      returnIf(b, b.compute("or", [x, y]), "ne", 0, () => [b.compute("and", [x, y])]);
      return b.call(compare(image, "==="), words);
    });
    const beside = (own: string, other: string): string =>
      image.readsNumbers ? `(typeof ${other} === "number" ? $numeric(${own}) : ${own})` : own;
    const [left, right] = [beside("a", "b"), beside("b", "a")];
    pushBoth(b, words);
    b.returns(
      b.runtime("takeInteger", askHook(b, `function (a, b) { return ${left} ${operator} ${right}; }`, 2)),
    );
  });

export function branchIfNullish(b: Emitter, tag: Operand, sides: Sides): void {
  b.branch("branch", "eq", [b.compute("or", [tag, int(1)]), int(Tag.UNDEFINED)], sides);
}

/** `===` of anything. */
export const isSame = (image: Image, hasHandles: boolean): Routine =>
  image.helper(`isSame${hasHandles ? "OrAsk" : ""}`, 4, 1, (b, words) => {
    const [x, xTag, y, yTag] = words;
    const [others, no] = [newBlock(), newBlock()];
    for (const tag of [xTag, yTag]) b.leaveIf("lo", b.compute("sub", [tag, int(1)]), int(Tag.HANDLE), others);
    b.returns(...b.call(compare(image, "==="), words));
    b.enter(others);
    b.leaveIf("ne", xTag, yTag, no);
    if (hasHandles) returnIf(b, xTag, "eq", Tag.HANDLE, () => [b.runtime("isSame", x, y)]);
    b.leaveIf("ne", x, y, no);
    b.returns(int(1));
    b.enter(no);
    b.returns(int(0));
  });

/** The descriptor of a pinned typed array, or 0. Locked blocks do not move, so its address tells it. */
export const findView = (image: Image): Routine =>
  image.helper("findView", 1, 1, (b, [handle]) => {
    const [view, loop] = [b.variable(), newBlock()];
    b.add(copy(view, image.loadWord(b, "views")));
    b.enter(loop);
    const held = b.load(view, RECORD.HANDLE);
    returnIf(b, held, "eq", 0, () => [int(0)]);
    const onward = newBlock();
    b.leaveIf("ne", held, handle, onward);
    b.returns(view);
    b.enter(onward);
    b.add(copy(view, b.compute("add", [view, int(RECORD.VIEW_BYTES)])));
    b.jump(loop);
  });

export const viewOf = (image: Image): Routine =>
  image.helper("viewOf", 1, 1, (b, [handle]) => {
    const [view] = b.call(findView(image), [handle]);
    returnIf(b, view, "ne", 0, () => [view]);
    b.runtime("fail", int(WRONG_TYPE));
    b.returns(int(0));
  });

/** `holder[key]` through the interpreter, locked. */
export const getElement = (image: Image): Routine =>
  image.helper("getElement", 3, 1, (b, [holder, key, tag]) => {
    const odd = oddKey(b, holder, key, tag, () => b.returns(int(0)));
    b.returns(b.runtime("getItem", holder, key));
    b.enter(odd);
    if (image.world.premises.names.accessors.size === 0) {
      const other = newBlock();
      b.leaveIf("ne", tag, int(Tag.HANDLE), other);
      returnIf(b, b.runtime("isText", key), "ne", 0, () => [b.runtime("getByText", holder, key)]);
      b.enter(other);
    }
    b.runtime("push", b.call(box(image), [key, tag])[0]);
    b.runtime("pushCopy", b.runtime("requireHolder", holder));
    b.returns(askHook(b, "function (key, holder) { return holder[key]; }", 2));
  });

/** Takes over the lock on `value`. */
export const setElement = (image: Image): Routine =>
  image.helper("setElement", 4, 0, (b, [holder, key, tag, value]) => {
    const odd = oddKey(b, holder, key, tag, () => (b.runtime("unlock", value), b.returns()));
    b.runtime("setItem", holder, key, value);
    b.returns();
    b.enter(odd);
    b.runtime("push", value);
    b.runtime("push", b.call(box(image), [key, tag])[0]);
    b.runtime("pushCopy", b.runtime("requireHolder", holder));
    b.runtime("unlock", b.runtime("callHook", b.runtime("storeHook"), int(0), int(3)));
    b.returns();
  });

/** Goes on if the key is an int or -0. A typed array has nothing under any other number. Returns the block for the rest. */
function oddKey(b: Emitter, holder: Operand, key: Operand, tag: Operand, giveNothing: () => void): Block {
  const [whole, odd] = [newBlock(), newBlock()];
  b.leaveIf("eq", tag, int(Tag.INT), whole);
  const notMinusZero = newBlock();
  b.leaveIf("ne", tag, int(~(1 << 31)), notMinusZero);
  b.leaveIf("eq", key, int(0), whole);
  b.enter(notMinusZero);
  b.leaveIf("eq", tag, int(Tag.HANDLE), odd);
  b.leaveIf("ne", b.runtime("kindOf", holder), int(kinds.TYPED), odd);
  giveNothing();
  b.enter(whole);
  return odd;
}

/** Espruino takes a pin for a number. */
export const typeIs = (image: Image, name: string): Routine =>
  image.helper(`typeof ${name}`, 2, 1, (b, [low, tag]) => {
    const answer = (found: string) => (): Operand[] => [int(Number(found === name))];
    const byTag = { INT: "number", BOOLEAN: "boolean", NULL: "object", UNDEFINED: "undefined" };
    for (const [key, found] of Object.entries(byTag))
      returnIf(b, tag, "eq", Tag[key as keyof typeof byTag], answer(found));
    returnIf(b, tag, "hi", Tag.HANDLE, answer("number"));
    const kind = b.runtime("kindOf", low);
    returnIf(b, kind, "hi", kinds.PIN, answer("string"));
    returnIf(b, kind, "eq", kinds.PIN, answer("number"));
    returnIf(b, kind, "hs", kinds.FUNCTION, answer("function"));
    b.returns(...answer("object")());
  });
