/** The methods that plain and typed arrays share. */
import { isTruthy, lengthOf, toFloat, toInt, typeName } from "../interpreter/convert";
import { indexesOf, isIterable, itemAt, itemsOf } from "../interpreter/iteration";
import { areIdentical } from "../interpreter/operators";
import { writeItem } from "../interpreter/properties";
import type { Runtime } from "../interpreter/runtime";
import { convertToText, joined, textOf } from "../interpreter/text";
import {
  Callable,
  Fault,
  isNumeric,
  isObject,
  List,
  MOST_ITEMS,
  OutOfMemory,
  Thing,
  type Value,
} from "../interpreter/values";
import { View } from "../interpreter/views";
import type { Members } from "./install";
import { sortAsBoard } from "./sort";

export function setItem(list: Value, index: number, item: Value): void {
  if (list instanceof List) list.items[index] = item;
  else if (list instanceof View) writeItem(list, index, item);
  else (list as Thing).put(String(index), item);
}

/** Calls `action` on each item, and yields what came of it. */
export function* visit(
  runtime: Runtime,
  list: Value,
  action: Value,
  self?: Value,
): Iterable<{ item: Value; index: number; result: Value }> {
  if (!isIterable(list)) throw new Fault("Must be called on something iterable");
  if (!(action instanceof Callable)) throw new Fault("First argument must be a function");
  if (self !== undefined && !isObject(self)) throw new Fault("Second argument must be Object or undefined");
  for (const index of indexesOf(list, true)) {
    const item = itemAt(list, index);
    yield { item, index, result: runtime.callBack(action, self, [item, index, list]) };
  }
}

export function listMethods(runtime: Runtime): Members {
  const { meter } = runtime;
  const firstWhere = (
    wanted: boolean,
    list: Value,
    test: Value,
    self?: Value,
  ): { item: Value; index: number } | undefined => {
    for (const each of visit(runtime, list, test, self)) if (isTruthy(each.result) === wanted) return each;
    return undefined;
  };
  const search = (list: Value, start: number, matches: (item: Value) => boolean): number => {
    for (const index of indexesOf(list)) {
      if (index < start) continue;
      meter.charge(list instanceof View ? "ArrayBufferView searched" : "Array searched");
      if (matches(itemAt(list, index))) return index;
    }
    return -1;
  };
  const byText = (a: Value, b: Value): number => {
    const [left, right] = [convertToText(runtime, a), convertToText(runtime, b)];
    return Number(left > right) - Number(left < right);
  };
  return {
    forEach(action, self) {
      Array.from(visit(runtime, this, action, self));
    },
    filter(test, self) {
      const passed = [...visit(runtime, this, test, self)].filter(({ result }) => isTruthy(result));
      return new List(passed.map(({ item }) => item));
    },
    find(test) {
      return firstWhere(true, this, test)?.item;
    },
    findIndex(test) {
      return firstWhere(true, this, test)?.index ?? -1;
    },
    some(test, self) {
      return firstWhere(true, this, test, self) !== undefined;
    },
    every(test, self) {
      return firstWhere(false, this, test, self) === undefined;
    },
    reduce(combine, initial) {
      if (!(combine instanceof Callable)) throw new Fault("First argument must be a function");
      let [total, hasStarted] = [initial, initial !== undefined];
      for (const index of indexesOf(this)) {
        const item = itemAt(this, index);
        total = hasStarted ? runtime.callBack(combine, undefined, [total, item, index, this]) : item;
        if (!hasStarted && item === undefined) break;
        hasStarted = true;
      }
      if (!hasStarted) throw new Fault("Used on empty array with no initial value");
      return total;
    },
    indexOf(sought, start) {
      const target = this instanceof View && !this.kind.isFloat ? toInt(sought) : sought;
      return search(this, toInt(start), (item) => areIdentical(runtime, item, target));
    },
    includes(sought, from) {
      const start = Math.max(0, toInt(from) + (toInt(from) < 0 ? lengthOf(this) : 0));
      if (sought === undefined) return itemsOf(this).includes(undefined, start);
      return (
        search(this, start, (item) => Object.is(item, sought) || areIdentical(runtime, item, sought)) >= 0
      );
    },
    join(separator) {
      return joined(runtime, this, separator === undefined ? "," : textOf(runtime, separator));
    },
    slice(start, end) {
      const items = itemsOf(this);
      const first = toInt(start);
      meter.charge(
        "passedItem",
        Math.max(0, Math.min(first < 0 ? items.length + first : first, items.length)),
      );
      return new List(items.slice(first, end === undefined ? undefined : toInt(end)));
    },
    fill(item, from, to) {
      const length = lengthOf(this);
      const [start, end] = [toInt(from), isNumeric(to) ? toInt(to) : length].map((at) =>
        at < 0 ? at + length : at,
      );
      if (start < 0 || end < 0) return undefined;
      if (length > MOST_ITEMS) throw new OutOfMemory();
      if (this instanceof List) meter.charge("refilledPair", this.countBefore() ** 2);
      for (let index = start; index < Math.min(end, length); index++) setItem(this, index, item);
      return this;
    },
    reverse() {
      if (lengthOf(this) > MOST_ITEMS) throw new RangeError("too many holes");
      if (this instanceof List) this.items.reverse();
      else
        itemsOf(this)
          .reverse()
          .forEach((item, index) => setItem(this, index, item));
      return this;
    },
    sort(compare) {
      if (compare !== undefined && !(compare instanceof Callable))
        throw new Fault(`Expecting compare function, got ${typeName(compare)}`);
      const usual = this instanceof View ? (a: Value, b: Value) => toFloat(a) - toFloat(b) : byText;
      const items = [...indexesOf(this)].map((index) => itemAt(this, index));
      sortAsBoard(meter, items, (a, b) => {
        if (a === undefined || b === undefined) return a === undefined ? 1 : -1;
        return compare ? toFloat(runtime.callBack(compare, undefined, [a, b])) : usual(a, b);
      });
      // The holes end up behind the items.
      if (this instanceof List) for (const index of [...indexesOf(this)]) delete this.items[index];
      items.forEach((item, index) => setItem(this, index, item));
      return this;
    },
  };
}
