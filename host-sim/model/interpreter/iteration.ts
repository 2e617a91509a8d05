/** Walking through what has items, while the program may be changing it. */
import { asIndex, lengthOf } from "./convert";
import { FlatString, List, MOST_ITEMS, OutOfMemory, plain, Thing, type Value } from "./values";
import { View } from "./views";

export function isIterable(value: Value): boolean {
  return (
    typeof value === "string" ||
    value instanceof Thing ||
    value instanceof View ||
    value instanceof FlatString
  );
}

export function itemAt(subject: Value, index: number): Value {
  if (subject instanceof List) return subject.items[index];
  if (subject instanceof View) return subject.get(index);
  if (subject instanceof Thing) return subject.field(String(index));
  const text = plain(subject);
  return typeof text === "string" ? text[index] : undefined;
}

/** All the items as they are now, with `undefined` for a hole. An object's are its fields with an index for a name. */
export function itemsOf(subject: Value): Value[] {
  const length = lengthOf(subject);
  if (length > MOST_ITEMS) throw new OutOfMemory();
  if (subject instanceof Thing && !(subject instanceof List))
    return [...indexesOf(subject)].map((index) => itemAt(subject, index));
  const source = plain(subject);
  return Array.from({ length }, (_, index) => itemAt(source, index));
}

/**
 * The indexes that have an item. With `looksAhead`, as in `forEach`, the next item is chosen before this one
 * is used, so one that is added behind the last is missed.
 */
export function* indexesOf(subject: Value, looksAhead = false): Iterable<number> {
  if (subject instanceof List) return yield* indexesOfList(subject, looksAhead);
  if (subject instanceof Thing) {
    for (const key of subject.names.map(asIndex)) if (typeof key === "number") yield key;
  }
  for (let index = 0; index < lengthOf(subject); index++) yield index;
}

function* indexesOfList({ items, cursors }: List, looksAhead: boolean): Iterable<number> {
  const from = (start: number): number => {
    if (items.length > MOST_ITEMS)
      return Number(Object.keys(items).find((key) => Number(key) >= start) ?? Infinity);
    for (let index = start; index < items.length; index++) if (index in items) return index;
    return Infinity;
  };
  const cursor = { index: from(0) };
  cursors.push(cursor);
  try {
    while (cursor.index in items) {
      const { index } = cursor;
      if (looksAhead) cursor.index = from(index + 1);
      yield index;
      if (!looksAhead) cursor.index = from(cursor.index + 1);
    }
  } finally {
    cursors.splice(cursors.indexOf(cursor), 1);
  }
}

/** An object's own names, hidden ones too. Deleting the name that it stands on ends the walk. */
export function* namesOf({ names }: Thing): Iterable<string> {
  for (let index = 0; index < names.length; index++) {
    const name = names[index];
    yield name;
    if (names[index] !== name && (index = names.indexOf(name)) < 0) return;
  }
}
