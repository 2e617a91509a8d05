/** Values as text. An object is asked through its `toString`. */
import { itemsOf } from "./iteration";
import { isInteger, numberText } from "./numbers";
import { fieldOf } from "./properties";
import type { Runtime } from "./runtime";
import {
  Callable,
  FlatString,
  List,
  MOST_ITEMS,
  OutOfMemory,
  Pin,
  Thing,
  Unknown,
  type Value,
} from "./values";
import { View } from "./views";

export function textOf(runtime: Runtime, value: Value): string {
  if (typeof value === "string") return value;
  if (typeof value === "number") return numberText(value);
  if (value instanceof FlatString) return value.text;
  if (value instanceof Pin) return value.name;
  if (value instanceof List || value instanceof View) return joined(runtime, value, ",");
  if (value instanceof Unknown) return "";
  if (value instanceof Callable)
    return `function (${value.code.parameters}) ${value.code.body ?? "{ [native code] }"}`;
  if (!(value instanceof Thing)) return String(value);
  const method = ownToString(runtime, value);
  return method ? textOf(runtime, runtime.callBack(method, value, [])) : "[object Object]";
}

/** An object's `toString`, unless it is the one that all have. */
export function ownToString(runtime: Runtime, object: Thing): Value {
  const method = fieldOf(runtime, object, "toString");
  return method === runtime.classes.methodsOf("Object").get("toString") ? undefined : method;
}

/** `textOf`, paid for. */
export function convertToText(runtime: Runtime, value: Value): string {
  if (typeof value === "string") return value;
  const text = textOf(runtime, value);
  const isFloat = typeof value === "number" && !isInteger(value);
  runtime.meter.charge("toText");
  runtime.meter.charge(isFloat ? "floatDigit" : "integerDigit", text.length);
  return text;
}

export function joined(runtime: Runtime, list: Value, separator: string): string {
  const texts = itemsOf(list).map((item) =>
    item === undefined || item === null ? "" : convertToText(runtime, item),
  );
  return withinMemory(texts.join(separator));
}

export function withinMemory(text: string): string {
  if (text.length > MOST_ITEMS) throw new OutOfMemory();
  return text;
}

/** A Pico's strings hold bytes, so an escape gives the low byte of its character. */
export function asBytes(text: string): string {
  return Buffer.from(text, "latin1").toString("latin1");
}
