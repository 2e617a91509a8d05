/**
 * What compiled code does with the interpreter's values. A value is the address of its block, or 0 for undefined.
 * Parameters are only borrowed, results are locked, and whatever throws does not return.
 */
import type { int } from "../../../hal/int";
import { addressOf, callC, load32, load8 } from "../../../hal/machine";
import * as js from "../../../hal/native/interpreter";
import { compiled } from "./board-setup";
import * as exported from "./exports";
import { TOO_DEEP } from "./faults";
import { held, heldCount, push, release } from "./held";
import * as kinds from "./kinds";
import * as provided from "./provided";
import { place, setPlace, stopFlag, trouble } from "./stretches";

/** A block's flags follow its data and its links, whose size depends on how many blocks the board has. */
const FIRST_KIND_OFFSET = 8;
const LAST_KIND_OFFSET = 15;
const KIND_MASK = 63;

const NO_TEXT = new Int32Array(1);
let kindOffset: int;
/** A typed array's length follows its offset, and has 16 or 24 bits. */
const TYPED_LENGTH_OFFSET = 2;
let typedLengthMask: int;

/** Returns whether the firmware numbers its kinds of value as `kinds.ts` does. */
export function findKinds(truth: int, fraction: int): boolean {
  for (kindOffset = FIRST_KIND_OFFSET; kindOffset <= LAST_KIND_OFFSET; kindOffset++)
    if (kindOf(truth) === kinds.BOOLEAN && kindOf(fraction) === kinds.FLOAT) return true;
  return false;
}

/** Returns whether these two, of the given length, have it where `storedLength` looks. */
export function findLengths(list: int, bytes: int, length: int): boolean {
  typedLengthMask = 0xffffff;
  if (storedLength(bytes) !== length) typedLengthMask = 0xffff;
  return storedLength(list) === length && storedLength(bytes) === length;
}

/** Of an array or a typed array. It is negative for any other value. */
export function storedLength(value: int): int {
  const kind = kindOf(value);
  if (kind === kinds.ARRAY) return load32(value);
  return kind === kinds.TYPED ? load32(value + TYPED_LENGTH_OFFSET) & typedLengthMask : -1;
}

export function kindOf(value: int): int {
  const kind = value ? load8(value + kindOffset) & KIND_MASK : kinds.UNDEFINED;
  return kind === kinds.ROOT ? kinds.OBJECT : kind;
}

export function raise(fault: int): void {
  js.call(provided.faultHook(), js.newInteger(fault), 0);
}

export function fail(fault: int): void {
  raise(fault);
  provided.pause();
}

/** Unlocks the result and leaves, if the interpreter has thrown. */
export function checked(result: int): int {
  if (trouble()) {
    js.unlock(result);
    provided.pause();
  }
  return result;
}

/** Gives a function its slots. */
export function open(count: int): void {
  if (heldCount + count + compiled.argumentCount > compiled.heldCount) fail(TOO_DEEP);
  for (; count > 0; count--) push(0);
}

export function pushCopy(value: int): void {
  push(js.lock(value));
}

/** For code in which a call's few cycles do not count. Other jobs may note their own places meanwhile. */
export function checkpoint(): void {
  const noted = place;
  if (load8(stopFlag) && !trouble()) provided.pause();
  setPlace(noted);
}

/** A call of the app's: a checkpoint comes first, since it may follow one that has taken long. */
export function call(callee: int, self: int, count: int): int {
  const noted = place;
  checkpoint();
  const result = callHook(callee, self, count);
  setPlace(noted);
  return result;
}

/** For a built-in that is right only at top speed. If it throws, that speed holds until the job ends. */
export function callAtTopSpeed(callee: int, self: int, count: int): int {
  checkpoint();
  js.unlock(js.call(provided.holdHook(), js.newBoolean(true), 0));
  const result = callHook(callee, self, count);
  js.unlock(js.call(provided.holdHook(), js.newBoolean(false), 0));
  return result;
}

/** The arguments have been pushed. */
export function callHook(callee: int, self: int, count: int): int {
  const list = addressOf(held) + 4 * (heldCount - count);
  let result = callC(js.addressOfExport(exported.CALL), callee, 0, self, 0, count, list);
  release(count);
  while (trouble()) {
    checked(result);
    // The job was suspended inside the call, and is back.
    result = compiled.passesStops ? js.call(provided.outcomeHook(), 0, 0) : 0;
  }
  return result;
}

export function getVariable(name: int): int {
  return checked(js.valueOf(name));
}

export function setVariable(name: int, value: int): void {
  js.assign(name, checked(value));
}

export function emptyText(): int {
  return newText(addressOf(NO_TEXT));
}

export function newText(address: int): int {
  return callC(js.addressOfExport(exported.NEW_TEXT), address);
}

/** `operator` is a character. For the two values that have been pushed, neither of which is an object. */
export function operate(operator: int): int {
  const result = callC(
    js.addressOfExport(exported.OPERATE),
    held[heldCount - 2],
    held[heldCount - 1],
    operator,
  );
  release(2);
  return checked(result);
}

/** Whether it takes part in arithmetic as it is, with no `valueOf` to ask. */
export function isPlain(value: int): boolean {
  return kindOf(value) <= kinds.NULL || kindOf(value) >= kinds.INTEGER;
}

export function isText(value: int): boolean {
  return kindOf(value) > kinds.PIN;
}

/** The interpreter adds to a string in place if only one name has it, and a lock does not count. Takes over the lock. */
export function ownCopy(value: int): int {
  if (!isText(value)) return value;
  push(value);
  push(emptyText());
  return operate("+".charCodeAt(0));
}

/** `===` of two values that are no numbers. */
export function isSame(a: int, b: int): boolean {
  if (a === b) return true;
  if (isText(a) && isText(b)) return !isLess(a, b) && !isLess(b, a);
  // Each mention of a pin or a built-in makes a new block.
  const kind = kindOf(a);
  return (
    kind === kindOf(b) && (kind === kinds.PIN || kind === kinds.BUILT_IN) && isTrue(provided.sameHook(), a, b)
  );
}

function isTrue(hook: int, a: int, b: int): boolean {
  pushCopy(a);
  pushCopy(b);
  return js.takeInteger(callHook(hook, 0, 2)) !== 0;
}

function isLess(a: int, b: int): boolean {
  pushCopy(a);
  pushCopy(b);
  return js.takeInteger(operate("<".charCodeAt(0))) !== 0;
}
