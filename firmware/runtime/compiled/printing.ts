/** Text for output. The kernel's `print` and the mended `toFixed` are JavaScript, and each takes a hundred thousand cycles. */
import type { int } from "../../../hal/int";
import { addressOf } from "../../../hal/machine";
import * as js from "../../../hal/native/interpreter";
import { held, heldCount, push, release } from "./held";
import { lengthOf } from "./members";
import { printHook, queueHook } from "./provided";
import { call, callHook, checkpoint, emptyText, isPlain, newText, operate } from "./values";

const text = new Int32Array(1);
/** A sign, ten digits, a point, and the 0 that ends them. */
const characters = new Uint8Array(13);
const SPACE = 0x20;
const LINE_END = 0x0a0d;

/** To the string that was pushed last. Takes over the lock on `value`. */
function append(value: int): void {
  push(value);
  push(operate("+".charCodeAt(0)));
}

function appendCharacters(codes: int): void {
  text[0] = codes;
  append(newText(addressOf(text)));
}

/** As `call`. It leaves objects to the stand-in. */
export function callPrint(callee: int, self: int, count: int): int {
  let arePlain = queueHook() !== 0;
  for (let at = 1; at <= count; at++) arePlain &&= isPlain(held[heldCount - at]);
  if (!arePlain) return call(callee, self, count);
  checkpoint();
  const first = heldCount - count;
  push(emptyText());
  for (let at = 0; at < count; at++) {
    if (at > 0) appendCharacters(SPACE);
    append(js.lock(held[first + at]));
  }
  appendCharacters(LINE_END);
  push(js.newInteger(lengthOf(held[heldCount - 1])));
  if (!js.takeInteger(callHook(queueHook(), 0, 2))) return callHook(printHook(), 0, count);
  release(count);
  return 0;
}

/** `units` counts the last of the `digits` after the point. */
export function fixedText(units: int, digits: int, isNegative: boolean): int {
  let at = characters.length - 1;
  for (let written = 0; units > 0 || written <= digits; written++) {
    if (written > 0 && written === digits) characters[--at] = ".".charCodeAt(0);
    characters[--at] = "0".charCodeAt(0) + (units % 10);
    units = (units / 10) | 0;
  }
  if (isNegative) characters[--at] = "-".charCodeAt(0);
  return newText(addressOf(characters) + at);
}
