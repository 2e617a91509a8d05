/** From a value to an operand of the type that its use needs. */
import type * as t from "@babel/types";
import { type Block, copy, float, int, newRegister, type Operand } from "../thumb/ir";
import { newBlock } from "../thumb/builder";
import type { Builder } from "./builder";
import { refuse } from "./refusal";
import { BOOLEAN, describe, fits, FLOAT, functionType, INT, isReference, type Type } from "./types";
import { describeValue, isWhole, machine, type Value } from "./values";

export function typeOf(value: Value): Type | undefined {
  if (value.kind === "machine") return value.type;
  if (value.kind === "table") return { kind: "array", element: value.element };
  if (value.kind === "function") {
    const { params, returnType } = value.declaration.node as t.FunctionDeclaration;
    return functionType(params, returnType, value.declaration.module);
  }
  if (value.kind !== "literal") return undefined;
  if (typeof value.value === "boolean") return BOOLEAN;
  return typeof value.value === "number" ? (value.isFloat ? FLOAT : INT) : undefined;
}

export function operandAs(builder: Builder, value: Value, wanted: Type): Operand {
  if (value.kind === "literal") {
    if (wanted.kind === "float" && typeof value.value === "number") return float(value.value);
    if (wanted.kind === "int" && isWhole(value.value)) return int(value.value);
    if (wanted.kind === "boolean" && typeof value.value === "boolean") return int(Number(value.value));
    if (isReference(wanted) && value.value === undefined) return int(0);
  }
  if (value.kind === "table" && wanted.kind === "array") {
    return { value: 0, symbol: builder.program.storageOf(value, wanted.element) };
  }
  const given = typeOf(value);
  if (value.kind === "function" && fits(given!, wanted)) {
    return { value: 0, symbol: builder.program.functions.asValue(value.declaration) };
  }
  if (value.kind === "machine") {
    if (fits(value.type, wanted)) return value.operand;
    if (value.type.kind === "int" && wanted.kind === "float") {
      return builder.compute(value.isUnsigned ? "unsignedToFloat" : "toFloat", [value.operand]);
    }
  }
  if (given?.kind === "float" && wanted.kind === "int") {
    refuse("a float is used as an int. Declare it as `int`, or truncate it with `| 0`.");
  }
  refuse(
    `${describeValue(value.kind === "function" ? machine(given!, 0) : value)} is used as ${describe(wanted)}.`,
  );
}

/** One way of getting a value, and the open block in which it ends. */
export interface Arm {
  block: Block;
  value: Value;
}

export function commonType(values: Value[]): Type | undefined {
  const types = values.map(typeOf);
  if (types.some((type) => type?.kind === "float")) return FLOAT;
  return values.find((value) => value.kind === "machine")?.type ?? types.find(Boolean);
}

/** Brings the arms together again. */
export function merge(builder: Builder, arms: Arm[]): Value {
  const [first] = arms;
  const isSettled = arms.every(
    ({ value }) =>
      value === first.value ||
      (value.kind === "literal" && first.value.kind === "literal" && value.value === first.value.value),
  );
  const type = isSettled
    ? undefined
    : (commonType(arms.map(({ value }) => value)) ??
      refuse("a choice at run time needs values that fit a register."));
  const result = newRegister(builder.routine);
  const after = newBlock();
  for (const { block, value } of arms) {
    builder.current = block;
    if (type) builder.add(copy(result, operandAs(builder, value, type)));
    builder.jump(after);
  }
  builder.enter(after);
  return type ? machine(type, result) : first.value;
}

/** Works out a value on each side of a test, as far as that side can be reached. */
export function choose(
  builder: Builder,
  test: (yes: Block, no: Block) => void,
  ...sides: [() => Value, () => Value]
): Value {
  const starts = [newBlock(), newBlock()];
  test(starts[0], starts[1]);
  const arms = starts.flatMap((start, side) =>
    builder.enter(start) ? [{ value: sides[side](), block: builder.suspend() }] : [],
  );
  return merge(builder, arms);
}
