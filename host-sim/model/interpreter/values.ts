/** What a program holds. None of it is an object of the host's, so a program sees only what a board has. */
import type { BuiltInCost } from "./built-in-cost";
import type { Scope } from "./scope";
import type { View } from "./views";

export type Value = undefined | null | boolean | number | string | Pin | FlatString | View | Thing;

/** What a name holds. */
export type Slot = Value | Accessor | Cell;

export class Accessor {
  constructor(
    public getter: Value,
    public setter?: Value,
  ) {}
}

/** A float in the chip's memory, where machine code may overwrite it. An assignment lets go of it. */
export class Cell {
  constructor(readonly read: () => number) {}
}

/** Names in the order in which they came to be. The board searches them from the front. */
export class Fields {
  constants?: Set<string>;

  constructor(
    readonly names: string[] = [],
    readonly slots: Slot[] = [],
  ) {}

  own(name: string): Slot {
    const index = this.names.indexOf(name);
    return index < 0 ? undefined : this.slots[index];
  }

  /** The name's index. It is added if it is new. */
  declare(name: string): number {
    const index = this.names.indexOf(name);
    if (index >= 0) return index;
    this.slots.push(undefined);
    return this.names.push(name) - 1;
  }

  put(name: string, slot: Slot): void {
    this.slots[this.declare(name)] = slot;
  }

  remove(name: string): boolean {
    const index = this.names.indexOf(name);
    if (index < 0) return false;
    this.names.splice(index, 1);
    this.slots.splice(index, 1);
    this.constants?.delete(name);
    return true;
  }
}

/** An object. Arrays and functions are objects too. */
export class Thing extends Fields {
  proto?: Value;
  /** Members that the firmware finds after all others, and never lists. */
  builtIns?: Map<string, Slot>;

  inheritFrom(proto: Value): void {
    for (let link = proto; link instanceof Thing; link = link.proto)
      if (link === this) throw new Error("a chain of prototypes that closes on itself");
    this.proto = proto;
  }

  /** A field as built-in functions read their options: no prototype is asked, and no getter. */
  field(name: string): Value {
    const slot = this.own(name);
    return slot instanceof Cell ? slot.read() : slot instanceof Accessor ? undefined : slot;
  }
}

export class List extends Thing {
  /** Where the loops over it stand. They hold an item and not an index, so a splice moves them. */
  readonly cursors: { index: number }[] = [];

  constructor(readonly items: Value[] = []) {
    super();
  }

  /** How many items lie before that index. A hole takes no memory, and no time to pass. */
  countBefore(end = Infinity): number {
    const { items } = this;
    if (items.length > MOST_ITEMS) return Object.keys(items).filter((index) => Number(index) < end).length;
    let count = 0;
    for (let index = Math.min(end, items.length) - 1; index >= 0; index--) if (index in items) count++;
    return count;
  }
}

/** What the closures of one function share. */
export interface Code {
  run(callee: Callable, self: Value, args: Value[]): Value;
  parameters: readonly string[];
  /** Of a function of the program, with its braces. */
  body?: string;
  /** Of a built-in function. */
  cost?: BuiltInCost;
}

export class Callable extends Thing {
  /** Of a built-in class: the members of its instances. */
  methods?: Map<string, Slot>;

  constructor(
    public code: Code,
    readonly scope?: Scope,
  ) {
    super();
  }
}

/** What something that is not modelled gives. It has every field, takes every call, and counts as 0 or "". */
export class Unknown extends Callable {
  constructor() {
    super({ run: () => new Unknown(), parameters: [] });
  }
}

export class Pin {
  constructor(
    readonly name: string,
    readonly number: number,
  ) {}
}

/** Bytes in a row. They move into the chip's memory when somebody asks for their address. */
export class Bytes {
  address?: number;

  constructor(public data: Buffer) {}
}

/** A string whose bytes can change under it, through a view or from machine code. */
export class FlatString {
  constructor(readonly bytes: Bytes) {}

  get text(): string {
    return this.bytes.data.toString("latin1");
  }
}

/** An exception that the firmware raises. */
export class Fault extends Error {
  constructor(
    message: string,
    readonly type = "Error",
  ) {
    super(message);
  }
}

/** A board's memory could not hold more, and a program that doubles a string must not fill the host's. */
export const MOST_ITEMS = 65_535;

/** It interrupts the program, and no `catch` sees it. */
export class OutOfMemory extends Fault {
  constructor() {
    super("Out of memory");
  }
}

/** Neither an array nor a function. */
export function isObject(value: Slot): value is Thing {
  return value instanceof Thing && !(value instanceof List || value instanceof Callable);
}

export function isNumeric(value: Value): value is number | boolean | Pin {
  return typeof value === "number" || typeof value === "boolean" || value instanceof Pin;
}

/** A flat string as the text that it holds now, and anything else as it is. */
export function plain(value: Value): Exclude<Value, FlatString> {
  return value instanceof FlatString ? value.text : value;
}

export function objectOf(fields: Record<string, Value> = {}): Thing {
  return new Thing(Object.keys(fields), Object.values(fields));
}

/** `options.name`, where `options` may be anything. */
export function option(options: Value, name: string): Value {
  return options instanceof Thing ? plain(options.field(name)) : undefined;
}

/** Not listed by a loop, nor printed. */
export function isHidden(name: string): boolean {
  return name === "constructor" || name[0] === "\xff";
}
