/** The kernel's stand-in for `print` is JavaScript, and takes a hundred thousand cycles to join a line and queue it. */
import type { int } from "../../../hal/int";
import { addressOf } from "../../../hal/machine";
import * as js from "../../../hal/native/interpreter";
import { held, heldCount, push, release } from "./held";
import { lengthOf } from "./members";
import { printHook, queueHook } from "./provided";
import { call, callHook, checkpoint, emptyText, isPlain, newText, operate } from "./values";

const text = new Int32Array(1);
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
