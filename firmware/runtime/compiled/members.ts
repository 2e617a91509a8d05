/**
 * The fields, items and methods of the interpreter's values. The firmware takes thousands of cycles to find a member
 * that is no object's own, such as `length` or a built-in method, or to find that there is none.
 */
import type { int } from "../../../hal/int";
import { callC, load32, store32 } from "../../../hal/machine";
import * as js from "../../../hal/native/interpreter";
import * as exported from "./exports";
import { NO_HOLDER } from "./faults";
import { held, heldCount, push, release } from "./held";
import * as kinds from "./kinds";
import * as provided from "./provided";
import { trouble } from "./stretches";
import {
  call,
  callAtTopSpeed,
  callHook,
  checked,
  emptyText,
  fail,
  isSame,
  isText,
  kindOf,
  newText,
  operate,
  pushCopy,
  storedLength,
} from "./values";

/** The two words in which a call remembers a built-in method: for which values it holds, and the method. */
const FAMILY = 0;
const METHOD = 4;
const NO_FAMILY = -1;
const TEXT = kinds.PIN + 1;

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

/** What decides a value's built-in methods: an object's prototype, a built-in module itself, or else its kind. A block comes locked. */
function familyOf(holder: int): int {
  const kind = kindOf(holder);
  if (kind === kinds.OBJECT) return getField(holder, provided.protoName()) || NO_FAMILY;
  if (kind === kinds.BUILT_IN) return js.lock(holder);
  return kind > kinds.OBJECT && kind < kinds.INTEGER ? NO_FAMILY : Math.min(kind, TEXT);
}

function belongs(holder: int, family: int): boolean {
  if (family <= 0 || (kindOf(holder) === kinds.OBJECT && (family <= TEXT || kindOf(family) !== kinds.OBJECT)))
    return false;
  const own = familyOf(holder);
  if (own > TEXT) js.unlock(own);
  return own === family;
}

/** As `getField`, for a name that the app gives no object. The first value that it is asked of decides what it remembers. */
export function getMethod(holder: int, name: int, memory: int): int {
  const family = load32(memory + FAMILY);
  if (belongs(holder, family)) return js.lock(load32(memory + METHOD));
  const method = getField(holder, name);
  if (family === 0) remember(holder, name, method, memory);
  return method;
}

function remember(holder: int, name: int, method: int, memory: int): void {
  store32(memory + FAMILY, NO_FAMILY);
  if (kindOf(method) !== kinds.BUILT_IN) return;
  // Only a method of the firmware's own tables is a new block each time.
  const again = getField(holder, name);
  const family = again === method ? NO_FAMILY : familyOf(holder);
  if (family === NO_FAMILY) return js.unlock(again);
  store32(memory + FAMILY, family);
  store32(memory + METHOD, again);
}

/** As `call`. On an I²C bus it goes past `callee`, the slow wrapper that holds top speed for interpreted code. */
export function callOnBus(callee: int, self: int, count: int, builtIn: int): int {
  return belongs(self, provided.busPrototype())
    ? callAtTopSpeed(builtIn, self, count)
    : call(callee, self, count);
}

/** Of an array, a typed array or a string. It is negative for any other value. */
export function lengthOf(holder: int): int {
  if (!isText(holder)) return storedLength(holder);
  push(emptyText());
  return js.takeInteger(callHook(provided.lastIndexOfHook(), holder, 1));
}

/** The interpreter keeps a negative index as text (`jsvAsArrayIndex`), and would not find the number. */
function keyOf(index: int): int {
  return index >= 0 ? js.newInteger(index) : textOf(index);
}

export function textOf(number: int): int {
  push(emptyText());
  push(js.newInteger(number));
  return operate("+".charCodeAt(0));
}

/** The index that a string spells, or a negative number. */
function indexIn(text: int): int {
  const index = js.takeInteger(js.lock(text));
  push(textOf(index));
  const isIndex = isSame(held[heldCount - 1], text);
  release(1);
  return isIndex ? index : -1;
}

/** The interpreter would read before the start of a typed array. */
function isOutside(holder: int, index: int): boolean {
  return index < 0 ? kindOf(holder) === kinds.TYPED : index >>> 0 >= storedLength(holder) >>> 0;
}

function find(holder: int, key: int, wantsName: int): int {
  return callC(js.addressOfExport(exported.FIND_ELEMENT), holder, key, wantsName);
}

export function getItem(holder: int, index: int): int {
  if (isOutside(requireHolder(holder), index)) return 0;
  const key = keyOf(index);
  const item = find(holder, key, 0);
  js.unlock(key);
  return checked(item);
}

/** `holder[text]`, in an app with no getters. */
export function getByText(holder: int, text: int): int {
  const index = indexIn(text);
  return index >= 0 ? getItem(holder, index) : checked(find(requireHolder(holder), text, 0));
}

export function setItem(holder: int, index: int, value: int): void {
  push(value);
  if (isOutside(requireHolder(holder), index) && kindOf(holder) === kinds.TYPED) return release(1);
  if (index >= 0 && index === storedLength(holder))
    return js.unlock(callHook(provided.pushHook(), holder, 1));
  const key = keyOf(index);
  store(holder, find(holder, key, 1), key);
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

export function findName(root: int, text: int): int {
  return find(root, text, 1);
}
