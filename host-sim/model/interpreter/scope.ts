import { Fields, type Slot, type Value } from "./values";

/** A call's or a block's variables. Nothing is hoisted. */
export class Scope extends Fields {
  /** Where `var` declares. Undefined outside any function, where it makes a global. */
  readonly base: Scope | undefined;
  /** In the scope of a call: what it is to give back. */
  returned: Value;

  constructor(
    readonly parent: Scope | undefined,
    readonly self: Value,
    names?: string[],
    slots?: Slot[],
    /** In the scope of a call: how many of the first names are its arguments. */
    readonly argumentCount?: number,
  ) {
    super(names, slots);
    this.base = argumentCount === undefined ? parent?.base : this;
  }
}

/** A variable, a field or an element, as a search found it. */
export interface Place {
  holder: Value;
  /** A number only in an array, a typed array or a string. */
  key: string | number;
  /** Where the name is, if it is the holder's own or a variable. */
  fields: Fields | undefined;
  index: number;
  /** What the name held then, wherever it was. */
  found: Slot;
}

export type Evaluate = (scope: Scope) => Value;

/** How a statement ended. */
export type Exit = undefined | "break" | "continue" | "return";

export type Execute = (scope: Scope) => Exit;
