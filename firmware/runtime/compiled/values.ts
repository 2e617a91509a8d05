/**
 * What compiled code does with the interpreter's values. A value is the address of its block, or 0 for undefined.
 * Parameters are only borrowed, results are locked, and whatever throws does not return.
 */
import type { int } from "../../../hal/int";
import { addressOf, callC, load8 } from "../../../hal/machine";
import * as js from "../../../hal/native/interpreter";
import { compiled } from "./board-setup";
import * as exported from "./exports";
import { NO_HOLDER, TOO_DEEP } from "./faults";
import { held, heldCount, push, release } from "./held";
import * as kinds from "./kinds";
import * as provided from "./provided";
import { stopFlag, trouble } from "./stretches";

/** A block's flags follow its data and its links, whose size depends on how many blocks the board has. */
const FIRST_KIND_OFFSET = 8;
const LAST_KIND_OFFSET = 15;
const KIND_MASK = 63;

const NO_TEXT = new Int32Array(1);
let kindOffset: int;

/** Returns whether the firmware numbers its kinds of value as `kinds.ts` does. */
export function findKinds(truth: int, fraction: int): boolean {
  for (kindOffset = FIRST_KIND_OFFSET; kindOffset <= LAST_KIND_OFFSET; kindOffset++)
    if (kindOf(truth) === kinds.BOOLEAN && kindOf(fraction) === kinds.FLOAT) return true;
  return false;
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

/** A call of the app's: a checkpoint comes first, since it may follow one that has taken long. */
export function call(callee: int, self: int, count: int): int {
  if (load8(stopFlag) && !trouble()) provided.pause();
  return callHook(callee, self, count);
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

export function requireHolder(holder: int): int {
  if (kindOf(holder) <= kinds.NULL) fail(NO_HOLDER);
  return holder;
}

/** `name` is the address of a C string. */
export function getField(holder: int, name: int): int {
  return checked(callC(js.addressOfExport(exported.FIND_FIELD), requireHolder(holder), name, 0));
}

/** Takes over the lock on `value`, as the other stores do. */
export function setField(holder: int, name: int, value: int): void {
  push(value);
  const found = callC(js.addressOfExport(exported.FIND_FIELD), requireHolder(holder), name, 1);
  store(holder, found, found ? 0 : newText(name));
}

/** The interpreter keeps a negative index as text (`jsvAsArrayIndex`), and would not find the number. */
function keyOf(index: int): int {
  if (index >= 0) return js.newInteger(index);
  push(newText(addressOf(NO_TEXT)));
  push(js.newInteger(index));
  return operate("+".charCodeAt(0));
}

export function getItem(holder: int, index: int): int {
  // The interpreter would read before the start of a typed array.
  if (index < 0 && kindOf(holder) === kinds.TYPED) return 0;
  requireHolder(holder);
  const key = keyOf(index);
  const item = callC(js.addressOfExport(exported.FIND_ELEMENT), holder, key, 0);
  js.unlock(key);
  return checked(item);
}

export function setItem(holder: int, index: int, value: int): void {
  push(value);
  if (index < 0 && kindOf(holder) === kinds.TYPED) return release(1);
  requireHolder(holder);
  const key = keyOf(index);
  store(holder, callC(js.addressOfExport(exported.FIND_ELEMENT), holder, key, 1), key);
}

/** Of the value that has been pushed. Takes over the locks on the name, if one was found, and on the key. */
function store(holder: int, name: int, key: int): void {
  push(key);
  if (!name) {
    pushCopy(holder);
    return js.unlock(callHook(provided.storeHook(), 0, 3));
  }
  if (!trouble()) callC(js.addressOfExport(exported.REPLACE), name, held[heldCount - 2]);
  js.unlock(name);
  release(2);
  checked(0);
}

export function getVariable(name: int): int {
  return checked(js.valueOf(name));
}

export function setVariable(name: int, value: int): void {
  js.assign(name, checked(value));
}

export function findName(root: int, text: int): int {
  return callC(js.addressOfExport(exported.FIND_ELEMENT), root, text, 1);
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
  push(newText(addressOf(NO_TEXT)));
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
