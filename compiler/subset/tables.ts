/** Arrays. Each `new` has storage of its own, fixed at build time. */
import type * as t from "@babel/types";
import { BASE, int, numberOf, type Operand, sizedArrayOf } from "../thumb/ir";
import type { Builder } from "./builder";
import { operandAs } from "./conversions";
import { constantCount, evaluate } from "./expressions";
import { refuse } from "./refusal";
import { type ArrayType, type Element, FLOAT, INT, type Type, TYPED_ARRAYS, WIDTHS } from "./types";
import {
  type Binding,
  describeValue,
  literal,
  machine,
  NOTHING,
  type Table,
  tableOf,
  type Value,
} from "./values";

const typeOfElement = (element: Element): Type => (element === "float" ? FLOAT : INT);

/** Unlike a typed array, a plain one is a constant. */
const isPlain = (value: Value): boolean => value.kind === "table" && Array.isArray(value.numbers);

/** An array that is only read takes as few bytes as its numbers allow. */
function narrowest({ numbers, element }: Table): Element {
  if (element !== "int" || !Array.isArray(numbers) || numbers.some((each) => each < 0 || each > 0xffff))
    return element;
  return numbers.some((each) => each > 0xff) ? "uint16" : "uint8";
}

export function referenceTo(builder: Builder, value: Value): { element: Element; reference: Operand } {
  if (value.kind === "table") {
    return {
      element: value.element,
      reference: operandAs(builder, value, { kind: "array", element: value.element }),
    };
  }
  if (value.kind !== "machine" || value.type.kind !== "array")
    refuse(`${describeValue(value)} is used as an array.`);
  return { element: value.type.element, reference: value.operand };
}

export function elementOf(builder: Builder, array: Value, index: Value): Binding {
  if (array.kind === "table" && isPlain(array) && index.kind === "literal") {
    const found: number | undefined = array.numbers[index.value as number];
    return found === undefined ? NOTHING : literal(found, array.element === "float");
  }
  const { element, reference } = referenceTo(
    builder,
    array.kind === "table" ? { ...array, element: narrowest(array) } : array,
  );
  const width = WIDTHS[element];
  const [varying, fixed] = splitIndex(builder, operandAs(builder, index, INT));
  // Summed in this order, all the tables of one task share the first term, and the rest is an offset.
  const row = builder.compute("add", [BASE, builder.compute("mul", [varying, int(width)])]);
  const start = builder.compute("add", [row, reference]);
  return {
    kind: "memory",
    type: typeOfElement(element),
    width,
    address: [start, int(fixed * width)],
    isReadOnly: isPlain(array),
  };
}

/** Takes `index + 1` apart again. */
function splitIndex(builder: Builder, index: Operand): [Operand, number] {
  const last = builder.current!.code.at(-1);
  const fixed = last?.target === index ? numberOf(last.args[1]) : undefined;
  if (fixed === undefined || (last!.op !== "add" && last!.op !== "sub")) return [index, 0];
  return [last!.args[0], last!.op === "add" ? fixed : -fixed];
}

export function lengthOf(builder: Builder, owner: Value, node: t.Node): Value {
  if (owner.kind === "literal" && typeof owner.value === "string") return literal(owner.value.length);
  if (owner.kind === "table") return literal(owner.numbers.length);
  const { reference } = referenceTo(builder, owner);
  const known = sizedArrayOf(reference);
  return known
    ? literal(known.length)
    : machine(INT, builder.compute("length", [reference], { place: builder.module.placeOf(node) }));
}

export function charactersOf(builder: Builder, text: string): Table {
  const { texts } = builder.program;
  if (!texts.has(text))
    texts.set(
      text,
      tableOf(
        "text",
        text.split("").map((each) => each.charCodeAt(0)),
      ),
    );
  return texts.get(text)!;
}

export function fill(builder: Builder, array: Value, value: Value, node: t.Node): Value {
  if (isPlain(array)) refuse("a constant cannot be assigned to.");
  const { element, reference } = referenceTo(builder, array);
  const count = operandAs(builder, lengthOf(builder, array, node), INT);
  callFiller(builder, `fill${WIDTHS[element]}`, [
    reference,
    count,
    operandAs(builder, value, typeOfElement(element)),
  ]);
  return array;
}

function callFiller(builder: Builder, name: string, args: Operand[]): void {
  const { functions, runtime } = builder.program;
  const callee = functions.asValue(runtime.findExport(name)!);
  callee.fillsWith = name === "clear" ? "zeros" : "values";
  builder.add({ op: "call", callee, args });
}

export function newTable(builder: Builder, node: t.NewExpression): Value {
  const element = node.callee.type === "Identifier" ? TYPED_ARRAYS.get(node.callee.name) : undefined;
  if (!element) refuse(`\`new\` makes only these: ${[...TYPED_ARRAYS.keys()].join(", ")}.`);
  if (node.arguments.length !== 1) refuse("a new array takes one argument: its length, or a table to copy.");
  const type: ArrayType = { kind: "array", element };
  const argument = evaluate(builder, node.arguments[0]);
  const isCopy = argument.kind === "table" || (argument.kind === "machine" && argument.type.kind === "array");
  const source = isCopy ? operandAs(builder, argument, type) : undefined;
  const original = sizedArrayOf(source);
  const length = isCopy ? (original?.length ?? NaN) : constantCount(argument);
  const symbol = builder.program.newArray(
    builder.routine.name,
    element,
    length,
    builder.isStatic ? original?.initial : [],
  );
  const reference = { value: 0, symbol };
  if (builder.isStatic) return machine(type, reference);

  const words = int(Math.ceil((length * symbol.width) / 4));
  if (source === undefined) callFiller(builder, "clear", [reference, words]);
  else if (original) callFiller(builder, "fillFrom", [reference, words, source]);
  else {
    const place = builder.module.placeOf(node);
    callFiller(builder, "fillFrom", [
      reference,
      builder.compute("sizeLike", [source, reference], { place }),
      source,
    ]);
  }
  return machine(type, reference);
}
