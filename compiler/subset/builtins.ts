/** `Math`, and the intrinsics of hal/machine.ts. */
import type * as t from "@babel/types";
import { BASE, int, type Operand, type Operation, type Width } from "../thumb/ir";
import type { Builder } from "./builder";
import { callFunction } from "./calls";
import { choose, commonType, operandAs } from "./conversions";
import { evaluate } from "./expressions";
import { compare, negate } from "./operators";
import { refuse } from "./refusal";
import { referenceTo } from "./tables";
import { FLOAT, INT } from "./types";
import { isFloat, literal, machine, NOTHING, type Value } from "./values";

interface Builtin {
  /** The least and the most arguments. */
  arity: [number, number];
  /** Whether its arguments are ints. If that is left out, they are what its result is. */
  takesInts?: boolean;
  compile(builder: Builder, values: Value[], node: t.Node): Value;
}

const asInts = (builder: Builder, values: Value[]): Operand[] =>
  values.map((each) => operandAs(builder, each, INT));

function yielding(op: Operation, least: number, most = least): Builtin {
  return {
    arity: [least, most],
    takesInts: true,
    compile: (builder, values, node) =>
      machine(INT, builder.compute(op, asInts(builder, values), { place: builder.module.placeOf(node) })),
  };
}

function acting(op: Operation, count: number): Builtin {
  const compile: Builtin["compile"] = (builder, values) => {
    builder.add({ op, args: asInts(builder, values) });
    return NOTHING;
  };
  return { arity: [count, count], takesInts: true, compile };
}

function load(width: Width): Builtin {
  const compile: Builtin["compile"] = (builder, values) =>
    machine(INT, builder.compute("load", [...asInts(builder, values), int(0)], { width, isVolatile: true }));
  return { arity: [1, 1], takesInts: true, compile };
}

function store(width: Width): Builtin {
  const compile: Builtin["compile"] = (builder, values) => {
    const [address, value] = asInts(builder, values);
    builder.add({ op: "store", args: [address, int(0), value], width, isVolatile: true });
    return NOTHING;
  };
  return { arity: [2, 2], takesInts: true, compile };
}

function rounding(name: string): Builtin {
  const compile: Builtin["compile"] = (builder, values) =>
    callFunction(builder, builder.program.runtime.findExport(name)!, values);
  return { arity: [1, 1], takesInts: false, compile };
}

function masking(name: string, count: number): Builtin {
  const compile: Builtin["compile"] = (builder, values) => {
    const declaration = builder.program.runtime.findExport(name)!;
    builder.program.functions.asValue(declaration).passesMask = true;
    return callFunction(builder, declaration, values);
  };
  return { arity: [count, count], takesInts: true, compile };
}

function extreme(operator: "<" | ">"): Builtin {
  const compile: Builtin["compile"] = (builder, values) => {
    const type = commonType(values) ?? INT;
    return values
      .map((each): Value => machine(type, operandAs(builder, each, type)))
      .reduce((a, b) =>
        choose(
          builder,
          (yes, no) => compare(builder, operator, b, a, yes, no),
          () => b,
          () => a,
        ),
      );
  };
  return { arity: [1, Infinity], compile };
}

function absolute(builder: Builder, [value]: Value[]): Value {
  if (isFloat(value)) return machine(FLOAT, builder.compute("fabs", [operandAs(builder, value, FLOAT)]));
  return choose(
    builder,
    (yes, no) => compare(builder, "<", value, literal(0), yes, no),
    () => negate(builder, value),
    () => value,
  );
}

function squareRoot(builder: Builder, [value]: Value[]): Value {
  return machine(FLOAT, builder.compute("fsqrt", [operandAs(builder, value, FLOAT)]));
}

function addressOf(builder: Builder, [value]: Value[]): Value {
  if (value.kind === "function") {
    const symbol = builder.program.functions.asEntry(value.declaration);
    return machine(INT, builder.compute("sub", [BASE, { value: 0, symbol }]));
  }
  if (value.kind === "machine" && value.type.kind === "function")
    refuse("addressOf needs a function's own name, not a variable.");
  return machine(INT, builder.compute("add", [BASE, referenceTo(builder, value).reference]));
}

const BUILTINS = new Map<string, Builtin>(
  Object.entries<Builtin>({
    "Math.min": extreme("<"),
    "Math.max": extreme(">"),
    "Math.abs": { arity: [1, 1], compile: absolute },
    "Math.sqrt": { arity: [1, 1], takesInts: false, compile: squareRoot },
    "Math.floor": rounding("floor"),
    "Math.ceil": rounding("ceil"),
    "Math.round": rounding("round"),
    "Math.imul": yielding("mul", 2),
    "Math.clz32": yielding("clz", 1),
    load8: load(1),
    load16: load(2),
    load32: load(4),
    store8: store(1),
    store16: store(2),
    store32: store(4),
    addressOf: { arity: [1, 1], compile: addressOf },
    callC: yielding("callC", 1, 7),
    maskInterrupts: masking("maskInterrupts", 0),
    restoreInterrupts: masking("restoreInterrupts", 1),
    readSpecial: yielding("readSpecial", 1),
    writeSpecial: acting("writeSpecial", 2),
    disableInterrupts: acting("disableInterrupts", 0),
    barrier: acting("barrier", 0),
    interruptedAt: yielding("interruptedAt", 0),
  }),
);

export function callBuiltin(
  builder: Builder,
  name: string,
  node: t.CallExpression,
  wantsInt: boolean,
): Value {
  const builtin = BUILTINS.get(name);
  const values = node.arguments.map((each) => evaluate(builder, each, builtin?.takesInts ?? wantsInt));
  const onHost: unknown =
    name.startsWith("Math.") && name !== "Math.random" && Reflect.get(Math, name.slice("Math.".length));
  if (typeof onHost === "function" && values.every((each) => each.kind === "literal")) {
    const givesFloat = builtin?.takesInts === undefined ? values.some(isFloat) : !builtin.takesInts;
    return literal(onHost(...values.map((each) => each.value)), givesFloat);
  }
  if (!builtin) refuse(`${name} does not exist in machine code.`);
  if (values.length < builtin.arity[0] || values.length > builtin.arity[1])
    refuse(`${name} cannot take ${values.length} arguments.`);
  return builtin.compile(builder, values, node);
}
