/** Arithmetic and comparisons. Between constants they are JavaScript's own. */
import { type Block, type Condition, int, type Operand, type Operation } from "../thumb/ir";
import type { Builder } from "./builder";
import { commonType, operandAs } from "./conversions";
import { refuse } from "./refusal";
import { FLOAT, INT, isReference } from "./types";
import {
  describeValue,
  isFloat,
  isWhole,
  literal,
  machine,
  preferInt,
  type Primitive,
  type Value,
} from "./values";

interface Arithmetic {
  fold(a: number, b: number): number;
  onInts?: Operation;
  onFloats?: Operation;
}

const ARITHMETIC: Record<string, Arithmetic> = {
  "+": { fold: (a, b) => a + b, onInts: "add", onFloats: "fadd" },
  "-": { fold: (a, b) => a - b, onInts: "sub", onFloats: "fsub" },
  "*": { fold: (a, b) => a * b, onInts: "mul", onFloats: "fmul" },
  "/": { fold: (a, b) => a / b, onFloats: "fdiv" },
  "%": { fold: (a, b) => a % b },
  "**": { fold: (a, b) => a ** b },
  "&": { fold: (a, b) => a & b, onInts: "and" },
  "|": { fold: (a, b) => a | b, onInts: "or" },
  "^": { fold: (a, b) => a ^ b, onInts: "xor" },
  "<<": { fold: (a, b) => a << b, onInts: "shl" },
  ">>": { fold: (a, b) => a >> b, onInts: "sar" },
  ">>>": { fold: (a, b) => a >>> b, onInts: "shr" },
};

interface Comparison {
  fold(a: number, b: number): boolean;
  signed: Condition;
  unsigned: Condition;
  /** False for a NaN, as in JavaScript. */
  float: Condition;
}

export const COMPARISONS: Record<string, Comparison> = {
  "===": { fold: (a, b) => a === b, signed: "eq", unsigned: "eq", float: "eq" },
  "!==": { fold: (a, b) => a !== b, signed: "ne", unsigned: "ne", float: "ne" },
  "<": { fold: (a, b) => a < b, signed: "lt", unsigned: "lo", float: "mi" },
  "<=": { fold: (a, b) => a <= b, signed: "le", unsigned: "ls", float: "ls" },
  ">": { fold: (a, b) => a > b, signed: "gt", unsigned: "hi", float: "gt" },
  ">=": { fold: (a, b) => a >= b, signed: "ge", unsigned: "hs", float: "ge" },
};

const isConstant = (value: Value, constant: Primitive): boolean =>
  value.kind === "literal" && value.value === constant;

/** One side comes straight from `>>>`, and so does the other unless it is a constant that is not negative. */
function areUnsigned(...sides: Value[]): boolean {
  return sides.every((side) =>
    side.kind === "machine" ? side.isUnsigned : side.kind === "literal" && (side.value as number) >= 0,
  );
}

export function arithmetic(builder: Builder, operator: string, left: Value, right: Value): Value {
  const { fold, onInts, onFloats } =
    ARITHMETIC[operator] ?? refuse(`the operator ${operator} is outside the subset.`);
  const hasFloat = isFloat(left) || isFloat(right);
  if (left.kind === "literal" && right.kind === "literal") {
    const value = fold(left.value as number, right.value as number);
    return onFloats && hasFloat ? literal(value, true) : literal(value === 0 ? 0 : value);
  }
  if (onFloats && (hasFloat || !onInts)) {
    return machine(
      FLOAT,
      builder.compute(onFloats, [operandAs(builder, left, FLOAT), operandAs(builder, right, FLOAT)]),
    );
  }
  if (operator === "|" && isFloat(left) && isConstant(right, 0)) {
    return machine(INT, builder.compute("toInt", [operandAs(builder, left, FLOAT)]));
  }
  const [a, b] = [operandAs(builder, left, INT), operandAs(builder, right, INT)];
  if (operator === "%") {
    const quotient = builder.compute(areUnsigned(left, right) ? "udiv" : "sdiv", [a, b]);
    return machine(INT, builder.compute("sub", [a, builder.compute("mul", [quotient, b])]));
  }
  if (!onInts) refuse(`the operator ${operator} works only on constants.`);
  // JavaScript takes five bits of a shift's count, and the core eight.
  const second: Operand = /<<|>>/.test(operator) ? builder.compute("and", [b, int(31)]) : b;
  return { ...machine(INT, builder.compute(onInts, [a, second])), isUnsigned: operator === ">>>" };
}

/** `(left / right) | 0` */
export function truncatedQuotient(builder: Builder, left: Value, right: Value): Value {
  if (
    isFloat(preferInt(left)) ||
    isFloat(preferInt(right)) ||
    (left.kind === "literal" && right.kind === "literal")
  ) {
    return arithmetic(builder, "|", arithmetic(builder, "/", left, right), literal(0));
  }
  const args = [operandAs(builder, left, INT), operandAs(builder, right, INT)];
  return machine(INT, builder.compute(areUnsigned(left, right) ? "udiv" : "sdiv", args));
}

export function negate(builder: Builder, value: Value): Value {
  if (value.kind === "literal" && value.isFloat) return literal(-(value.value as number), true);
  if (!isFloat(value)) return arithmetic(builder, "-", literal(0), value);
  return machine(FLOAT, builder.compute("fneg", [operandAs(builder, value, FLOAT)]));
}

export function compare(
  builder: Builder,
  operator: string,
  left: Value,
  right: Value,
  yes: Block,
  no: Block,
): void {
  const comparison = COMPARISONS[operator];
  const settled = settledSides(left, right);
  if (settled) return builder.jump(comparison.fold(...(settled as [number, number])) ? yes : no);

  // An int needs no floats to be compared with a whole constant.
  const sides = [left, right].map((side) =>
    side.kind === "literal" && isWhole(side.value) && side.value < 2 ** 31 ? preferInt(side) : side,
  );
  const type = commonType(sides) ?? refuse(`${describeValue(left)} cannot be compared.`);
  const args = sides.map((side) => operandAs(builder, side, type));
  if (type.kind === "float") builder.branch("floatBranch", comparison.float, args, [yes, no]);
  else
    builder.branch("branch", areUnsigned(left, right) ? comparison.unsigned : comparison.signed, args, [
      yes,
      no,
    ]);
}

/** Stand-ins that compare as the values do, if the result does not depend on the run. */
function settledSides(left: Value, right: Value): unknown[] | undefined {
  const sides = [left, right];
  const hasText = sides.some((side) => side.kind === "literal" && typeof side.value === "string");
  const hasUndefined = sides.some((side) => isConstant(side, undefined));
  const varies = (side: Value): boolean =>
    side.kind === "machine" && !hasText && (!hasUndefined || isReference(side.type));
  return sides.some(varies) ? undefined : sides.map(identityOf);
}

export function identityOf(value: Value): unknown {
  if (value.kind === "literal") return value.value;
  if (value.kind === "table") return value.numbers;
  return value.kind === "object" ? value.identity : value;
}

export function testTruth(builder: Builder, value: Value, yes: Block, no: Block): void {
  if (value.kind !== "machine") return builder.jump(value.kind !== "literal" || value.value ? yes : no);
  if (value.type.kind !== "float") return builder.branch("branch", "ne", [value.operand, int(0)], [yes, no]);
  // Unlike a test for 0, this finds a NaN false.
  builder.branch("floatBranch", "gt", [builder.compute("fabs", [value.operand]), int(0)], [yes, no]);
}
