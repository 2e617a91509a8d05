/* The objects, arrays and functions that the analysis follows. One thing stands for all that one place makes. */
import type { Form } from "../generate/forms";
import type { Node } from "../graph/graph";
import type { Instance } from "./instance";
import { INT32, NEVER, NULL, ofBits, REAL, type Type, UINT32, UNDEFINED, wholes } from "./type";

/** A variable, a field, a parameter or a result: it may hold whatever is ever put into it. */
export class Slot {
  type = NEVER;
  /** What has been put into it in this round, once the types only shrink. */
  fresh = NEVER;
  growths = 0;
  /** The last round in which the walk has passed an assignment that cannot be skipped. */
  assignedIn = -1;
}

export class Thing {
  readonly fields = new Map<string, Slot>();
  readonly prototype = new Slot();
  /** Of an array: all of its items, and each as a literal gave it. */
  readonly items = new Slot();
  readonly listed: Slot[] = [];
  /** The same without its holes. */
  readonly present = new Slot();
  readonly length = new Slot();
  /** The stores of its constructor that nothing can see, since another comes first. */
  overwritten = new Set<Node>();
  /** Code that the analysis cannot see may use it, so its fields may hold anything. */
  hasEscaped = false;
  /** Of a typed array: it is made as the app starts, and so can be given a fixed place in memory. */
  isPinned = false;
  /** Of a typed array: those whose bytes it looks into. */
  readonly sharesWith = new Set<Thing>();
  /** Of an object or an array that has moved into a record. The analysis is over by then. */
  layout: Layout | undefined;

  constructor(
    readonly id: number,
    readonly kind: "object" | "array" | "function" | "typed" | "builtIn",
    /** The class of a typed array, or the path of a built-in. */
    readonly name: string,
    readonly maker?: { instance: Instance; node: Node },
  ) {}

  listedAt(index: number): Slot {
    return (this.listed[index] ??= new Slot());
  }

  field(name: string): Slot {
    if (!this.fields.has(name)) this.fields.set(name, new Slot());
    return this.fields.get(name)!;
  }
}

/** Where a record has a field, or how an array has its items. */
export interface Cell {
  type: Type;
  form: Form;
  offset: number;
  changes: boolean;
  /** Whether an item may be stored under a negative or fractional index. That goes to the interpreter's array. */
  hasOddKeys: boolean;
}

export interface Layout {
  things: Thing[];
  isList: boolean;
  cells: Map<string, Cell>;
  /** Of all fields, or of one item. */
  bytes: number;
}

/** The layout, if the value is certain to have it, or else to be the one of undefined and null that its type names. */
export function layoutOf({ bits, min, max, things }: Type): Layout | undefined {
  const isUniform = (bits === 0 || bits === UNDEFINED || bits === NULL) && min > max;
  return isUniform && things.every(({ layout }) => layout === things[0].layout)
    ? things[0]?.layout
    : undefined;
}

export interface ElementKind {
  bytes: 1 | 2 | 4 | 8;
  type: Type;
  isFloat?: boolean;
  isSigned?: boolean;
  isClamped?: boolean;
}

/** A `Float64Array` is as likely to hold counts as fractions. */
const WIDE = wholes(-Infinity, Infinity, REAL);

export const ELEMENT_KINDS = new Map<string, ElementKind>([
  ["Int8", { bytes: 1, type: wholes(-128, 127), isSigned: true }],
  ["Uint8", { bytes: 1, type: wholes(0, 255) }],
  ["Uint8Clamped", { bytes: 1, type: wholes(0, 255), isClamped: true }],
  ["Int16", { bytes: 2, type: wholes(-32768, 32767), isSigned: true }],
  ["Uint16", { bytes: 2, type: wholes(0, 65535) }],
  ["Int32", { bytes: 4, type: INT32 }],
  ["Uint32", { bytes: 4, type: UINT32 }],
  ["Float32", { bytes: 4, type: ofBits(REAL), isFloat: true }],
  ["Float64", { bytes: 8, type: WIDE, isFloat: true }],
]);

export const elementKindOf = ({ kind, name }: Thing): ElementKind | undefined =>
  kind === "typed" ? ELEMENT_KINDS.get(name.replace(/Array$/, "")) : undefined;

export const isTypedClass = (name: string): boolean =>
  name === "ArrayBuffer" ||
  name === "DataView" ||
  (name.endsWith("Array") && ELEMENT_KINDS.has(name.slice(0, -5)));

/** The class, if the value is certain to be a typed array or a `DataView` of that class whose bytes stay where they are. */
export function pinnedClassOf({ bits, min, max, things }: Type): string | undefined {
  const name = things[0]?.name;
  const isUniform = !bits && min > max && things.every((thing) => thing.isPinned && thing.name === name);
  return isUniform && name !== "ArrayBuffer" ? name : undefined;
}
