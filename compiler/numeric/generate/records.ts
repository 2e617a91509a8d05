/* The code for the fields and items of the objects and arrays that `layouts.ts` has moved. */
import * as RECORD from "../../../firmware/runtime/compiled/descriptors";
import { NO_ROOM } from "../../../firmware/runtime/compiled/faults";
import { type Block, int, type Operand } from "../../thumb/ir";
import { type Cell, type Layout, layoutOf } from "../infer/things";
import { isWithin, MINUS_ZERO, type Type } from "../infer/type";
import { box, convert } from "./convert";
import type { Emitter } from "./emitter";
import { constant, type Form, Tag, type Value, wordCount } from "./forms";
import { takeAs } from "./locks";
import * as helpers from "./tagged";
import { indexOf } from "./views";

function load(b: Emitter, address: Operand, cell: Cell): Value {
  const words = Array.from({ length: wordCount(cell.form) }, (_, at) =>
    b.load(address, cell.offset + 4 * at, { region: cell, isAligned: true }),
  );
  return { form: cell.form, type: cell.type, words };
}

function store(b: Emitter, address: Operand, cell: Cell, words: Operand[]): void {
  words.forEach((word, at) =>
    b.add({
      op: "store",
      args: [address, int(cell.offset + 4 * at), word],
      width: 4,
      region: cell,
      isAligned: true,
    }),
  );
}

export const readField = (b: Emitter, record: Value, cell: Cell): Value => load(b, record.words[0], cell);

export function writeField(b: Emitter, record: Value, cell: Cell, value: Value): void {
  store(b, record.words[0], cell, convert(b, value, cell.form));
}

const layoutIn = ({ type }: Value): Layout => layoutOf(type)!;
export const lengthOf = (b: Emitter, list: Value): Operand =>
  b.load(list.words[0], RECORD.LENGTH, { region: layoutIn(list) });

function addressOf(b: Emitter, list: Value, index: Operand): Operand {
  const layout = layoutIn(list);
  return b.compute("add", [
    b.load(list.words[0], RECORD.DATA, { region: layout }),
    b.compute("mul", [index, int(layout.bytes)]),
  ]);
}

/** Gives the item at the index that `find` gives, or undefined if that leaves for its block. */
function itemOrNothing(
  b: Emitter,
  list: Value,
  cell: Cell,
  form: Form,
  find: (outside: Block) => Operand,
): Operand[] {
  const item = (outside: Block): Operand[] =>
    convert(b, load(b, addressOf(b, list, find(outside)), cell), form);
  return b.either(wordCount(form), item, [() => convert(b, constant(undefined), form)], true);
}

/** `form` and `type` are those of the result, which allow for undefined unless the index is proved to be in range. */
export function readItem(
  b: Emitter,
  list: Value,
  cell: Cell,
  key: Value,
  isInRange: boolean,
  form: Form,
  type: Type,
): Value {
  if (isInRange) return load(b, addressOf(b, list, convert(b, key, "int")[0]), cell);
  const inRecord = (odd?: Block): Operand[] =>
    itemOrNothing(b, list, cell, form, (outside) => {
      const index = odd ? plainIndexOf(b, key, odd) : indexOf(b, key, outside);
      b.leaveIf("hs", index, lengthOf(b, list), outside);
      return index;
    });
  const inInterpreter = (): Operand[] => {
    const [item] = b.call(helpers.getElement(b.image), oddPlaceOf(b, list, key));
    return convert(
      b,
      takeAs(b, type, item, () => int(0)),
      form,
    );
  };
  return {
    form,
    type,
    words: cell.hasOddKeys ? b.either(wordCount(form), inRecord, [inInterpreter], true) : inRecord(),
  };
}

export function writeItem(
  b: Emitter,
  list: Value,
  cell: Cell,
  key: Value,
  isInRange: boolean,
  value: Value,
): void {
  const words = convert(b, value, cell.form);
  if (isInRange) return store(b, addressOf(b, list, convert(b, key, "int")[0]), cell, words);
  const inRecord = (odd: Block): void => {
    const index = cell.hasOddKeys ? plainIndexOf(b, key, odd) : indexOf(b, key, odd);
    b.either(
      0,
      (beyond) => b.leaveIf("hs", index, lengthOf(b, list), beyond),
      [() => reach(b, list, index)],
      true,
    );
    store(b, addressOf(b, list, index), cell, words);
  };
  // With no odd keys, only an index beyond 32 bits comes here.
  const elsewhere = (): void =>
    void (cell.hasOddKeys
      ? b.call(helpers.setElement(b.image), [...oddPlaceOf(b, list, key), box(b, { ...cell, words })])
      : b.runtime("fail", int(NO_ROOM)));
  b.either(0, inRecord, [elsewhere], true);
}

/** Goes to `odd` with a key that names a field rather than an item. */
function plainIndexOf(b: Emitter, key: Value, odd: Block): Operand {
  const index = indexOf(b, key, odd);
  if (!isWithin(key.type, 0, Infinity, MINUS_ZERO)) b.leaveIf("lt", index, int(0), odd);
  return index;
}

const oddPlaceOf = (b: Emitter, list: Value, key: Value): Operand[] => [
  ...convert(b, list, "handle"),
  ...convert(b, key, "tagged"),
];

function reach(b: Emitter, list: Value, index: Operand): void {
  b.runtime("lengthen", list.words[0], index, int(layoutIn(list).bytes), int(Tag.UNDEFINED));
}

/** Returns the new length. */
export function push(b: Emitter, list: Value, cell: Cell, value: Value): Operand {
  const words = convert(b, value, cell.form);
  const index = lengthOf(b, list);
  reach(b, list, index);
  store(b, addressOf(b, list, index), cell, words);
  return b.compute("add", [index, int(1)]);
}

export function pop(b: Emitter, list: Value, cell: Cell, form: Form): Operand[] {
  return itemOrNothing(b, list, cell, form, (empty) => {
    const last = b.compute("sub", [lengthOf(b, list), int(1)]);
    b.leaveIf("lt", last, int(0), empty);
    b.add({ op: "store", args: [list.words[0], int(RECORD.LENGTH), last], width: 4, region: layoutIn(list) });
    return last;
  });
}
