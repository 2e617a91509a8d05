/** From one type to another, as the board does it. Nothing here calls a function of the program. */
import { isInteger, isWholeNumberText, readFloat, readInteger, truncated } from "./numbers";
import { Callable, FlatString, isNumeric, List, Pin, plain, Thing, Unknown, type Value } from "./values";
import { View } from "./views";

export function isTruthy(value: Value): boolean {
  return value instanceof FlatString ? value.bytes.data.length > 0 : Boolean(value);
}

export function toInt(value: Value): number {
  if (typeof value === "number") return truncated(value);
  value = plain(value);
  if (typeof value === "string")
    return isWholeNumberText(value, true) ? truncated(readInteger(value).value) : 0;
  if (value instanceof List || value instanceof View) return toInt(onlyItem(value));
  return value instanceof Pin ? value.number : Number(value === true);
}

export function toFloat(value: Value): number {
  if (typeof value === "number") return value;
  value = plain(value);
  if (typeof value === "string") {
    if (value === "" || /^-?Infinity$/.test(value)) return Number(value);
    const reading = readFloat(value);
    return reading.rest ? NaN : reading.value;
  }
  if (value instanceof List || value instanceof View) return toFloat(onlyItem(value));
  return isNumeric(value) || value === null || value instanceof Unknown ? toInt(value) : NaN;
}

/** Unary plus. */
export function toNumber(value: Value): number {
  return typeof value === "string" && isWholeNumberText(value) ? readInteger(value).value : toFloat(value);
}

/** An empty list counts as 0, and one of a single item as that item. */
function onlyItem(list: List | View): Value {
  const length = lengthOf(list);
  return length === 0 ? 0 : length > 1 ? undefined : list instanceof List ? list.items[0] : list.get(0);
}

/** Of what has items; 0 for anything else. */
export function lengthOf(value: Value): number {
  if (typeof value === "string" || value instanceof View) return value.length;
  if (value instanceof List) return value.items.length;
  return value instanceof FlatString ? value.bytes.data.length : 0;
}

/** The board does integer arithmetic on these. A whole float is taken for an integer here. */
export function isIntegerLike(value: Value): boolean {
  return typeof value === "number" ? isInteger(value) : value === null || isNumeric(value);
}

/** The index that a name stands for, or the name. */
export function asIndex(name: string): number | string {
  const first = name.charCodeAt(0);
  return first >= 48 && first <= 57 && String(Number(name) | 0) === name ? Number(name) : name;
}

export function typeOf(value: Value): string {
  if (value instanceof Callable) return "function";
  return value instanceof Pin ? "number" : value instanceof FlatString ? "string" : typeof value;
}

/** The built-in class that a value belongs to by its nature. */
export function basicClassOf(value: Value): string | undefined {
  if (typeof value === "string" || value instanceof FlatString) return "String";
  if (value instanceof Thing)
    return value instanceof List ? "Array" : value instanceof Callable ? "Function" : "Object";
  if (value instanceof View) return value.kind.name;
  if (value instanceof Pin) return "Pin";
  return isNumeric(value) ? "Number" : undefined;
}

/** As the firmware's messages name a type. */
export function typeName(value: Value): string {
  return basicClassOf(value) ?? String(value);
}
