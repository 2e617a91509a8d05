/** What an expression stands for while it is compiled. All but a `MachineValue` are known then, and cost no code. */
import type { Operand, Register, Width } from "../thumb/ir";
import type { Declaration, Module } from "./modules";
import { refuse } from "./refusal";
import { type Declared, describe, type Element, type Type, TYPED_ARRAYS } from "./types";

export interface MachineValue {
  kind: "machine";
  type: Type;
  operand: Operand;
  /** It comes straight from `>>>`. */
  isUnsigned?: boolean;
}

export type Primitive = number | string | boolean | undefined | null;

/** A number keeps JavaScript's precision until code needs it. */
export interface Literal {
  kind: "literal";
  value: Primitive;
  isFloat?: boolean;
}

/** It gets storage when code needs it, in the form that the code needs. */
export interface Table {
  kind: "table";
  name: string;
  numbers: ArrayLike<number>;
  element: Element;
}

export type Value =
  | MachineValue
  | Literal
  | Table
  | { kind: "object"; identity: object; member(name: string): Value }
  | { kind: "function"; declaration: Declaration }
  | { kind: "module"; module: Module }
  | { kind: "builtin"; name: string };

/** What can be assigned to. */
export type Place =
  | { kind: "local"; type: Type; register: Register }
  | { kind: "memory"; type: Type; width: Width; address: [Operand, Operand]; isReadOnly?: boolean };

export type Binding = Value | Place;

export const NOTHING: Literal = { kind: "literal", value: undefined };

/** Addresses and masks are written without a sign, so they count too. */
export function isWhole(value: Primitive): value is number {
  return Number.isInteger(value) && (value as number) >= -(2 ** 31) && (value as number) < 2 ** 32;
}

export function literal(value: Primitive, isFloat = false): Literal {
  return { kind: "literal", value, isFloat: typeof value === "number" && (isFloat || !isWhole(value)) };
}

export const machine = (type: Type, operand: Operand): MachineValue => ({ kind: "machine", type, operand });

export function isFloat(value: Value): boolean {
  return value.kind === "literal" ? !!value.isFloat : value.kind === "machine" && value.type.kind === "float";
}

/** A whole constant is an int where one is wanted, whatever it was declared as. */
export function preferInt(value: Value): Value {
  return value.kind === "literal" ? literal(value.value) : value;
}

export function describeValue(value: Value): string {
  if (value.kind === "machine") return `a value of type ${describe(value.type)}`;
  return value.kind === "literal" ? `the constant ${JSON.stringify(value.value)}` : `this ${value.kind}`;
}

export function tableOf(name: string, numbers: ArrayLike<number>): Table {
  const element =
    TYPED_ARRAYS.get(numbers.constructor.name) ?? (Array.from(numbers).every(isWhole) ? "int" : "float");
  return { kind: "table", name, numbers, element };
}

/** A constant that the build links in. */
export function linkedValue(name: string, data: unknown): Value {
  if (typeof data === "function") refuse(`${name} is linked to a function of the host.`);
  if (typeof data !== "object" || !data) return literal(data as Primitive);
  const isTable =
    ArrayBuffer.isView(data) || (Array.isArray(data) && data.every((each) => typeof each === "number"));
  if (isTable) return tableOf(name, data as ArrayLike<number>);
  return {
    kind: "object",
    identity: data,
    member: (key) => linkedValue(`${name}.${key}`, Reflect.get(data, key)),
  };
}

/** Gives a constant its declared type, so that a `number` is a float even where it happens to be whole. */
export function asDeclared(value: Value, union: Declared[]): Value {
  const has = (kind: Declared["kind"]): boolean => union.some((each) => each.kind === kind);
  if (value.kind === "literal" && typeof value.value === "number") {
    if (has("float")) return literal(value.value, true);
    if (!has("int")) return value;
    return isWhole(value.value)
      ? literal(value.value)
      : refuse(`${value.value} is declared as an int, and is not one.`);
  }
  if (value.kind === "table") {
    const declared = union.find((each) => each.kind === "array")?.element;
    return declared && (declared === "float") !== (value.element === "float")
      ? { ...value, element: declared }
      : value;
  }
  if (value.kind !== "object" || !has("object")) return value;
  const membersNamed = (name: string): Declared[] =>
    union.flatMap((each) => (each.kind === "object" ? each.member(name) : []));
  return { ...value, member: (name) => asDeclared(value.member(name), membersNamed(name)) };
}
