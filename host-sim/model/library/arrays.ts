import { toFloat, toInt } from "../interpreter/convert";
import type { Runtime } from "../interpreter/runtime";
import { Fault, isNumeric, List, MOST_ITEMS, type Value } from "../interpreter/values";
import { installClass } from "./install";
import { listMethods, visit } from "./lists";

export function installArrays(runtime: Runtime): void {
  installClass(runtime, "Array", {
    construct(...items) {
      const [length] = items;
      if (items.length !== 1 || !isNumeric(length)) return new List(items);
      if (toFloat(length) !== toInt(length) || toInt(length) < 0) throw new Fault("Invalid array length");
      return new List(new Array(toInt(length)));
    },
    statics: { isArray: (value) => value instanceof List },
    methods: {
      ...listMethods(runtime),
      map(action, self) {
        const results = new List();
        for (const { index, result } of visit(runtime, this, action, self)) results.items[index] = result;
        return results;
      },
      concat(...others) {
        // The board takes an undefined argument for the end of them, and closes up holes.
        const parts = [
          this,
          ...(others.includes(undefined) ? others.slice(0, others.indexOf(undefined)) : others),
        ];
        return new List(parts.flatMap((part) => (part instanceof List ? Object.values(part.items) : [part])));
      },
      push(...items) {
        return this instanceof List ? this.items.push(...items) : -1;
      },
      pop() {
        return (this as List).items.pop();
      },
      shift() {
        return splice(this, 0, 1, [])?.items[0];
      },
      unshift(...items) {
        splice(this, 0, 0, items);
        return (this as List).items.length;
      },
      splice(start, count, ...items) {
        return splice(this, toInt(start), isNumeric(count) ? toInt(count) : Infinity, items);
      },
    },
  });
}

function splice(list: Value, from: number, count: number, added: Value[]): List | undefined {
  if (!(list instanceof List)) return undefined;
  const { items, cursors } = list;
  if (items.length > MOST_ITEMS) throw new RangeError("too many holes");
  const start = Math.max(0, Math.min(from < 0 ? from + items.length : from, items.length));
  const removed = items.splice(start, count, ...added);
  for (const cursor of cursors) {
    if (cursor.index >= start + removed.length) cursor.index += added.length - removed.length;
    else if (cursor.index >= start) cursor.index = Infinity;
  }
  return new List(removed.filter(() => true));
}
