/** Calls of functions, of function values and of methods. */
import type * as t from "@babel/types";
import type { Instruction, Operand } from "../thumb/ir";
import type { Builder } from "./builder";
import { callBuiltin } from "./builtins";
import { operandAs } from "./conversions";
import { evaluate, unwrapped } from "./expressions";
import { parametersOf } from "./functions";
import type { Declaration } from "./modules";
import { memberOf, read } from "./places";
import { refuse } from "./refusal";
import { charactersOf, elementOf, fill } from "./tables";
import { signatureOf, type Type } from "./types";
import { asDeclared, describeValue, machine, NOTHING, type Value } from "./values";

export function call(builder: Builder, node: t.CallExpression, wantsInt: boolean): Value {
  const calleeNode = unwrapped(node.callee);
  let callee: Value;
  if (calleeNode.type === "MemberExpression") {
    const owner = evaluate(builder, calleeNode.object);
    if (["literal", "table", "machine"].includes(owner.kind))
      return callMethod(builder, owner, calleeNode, node);
    callee = read(builder, memberOf(builder, owner, calleeNode));
  } else callee = evaluate(builder, calleeNode);

  if (callee.kind === "builtin") return callBuiltin(builder, callee.name, node, wantsInt);
  if (callee.kind === "function") {
    const types = parametersOf(callee.declaration).map(({ type }) => type);
    return callFunction(builder, callee.declaration, argumentsOf(builder, node, types));
  }
  if (callee.kind !== "machine" || callee.type.kind !== "function")
    refuse(`${describeValue(callee)} is called.`);
  const { parameters, result } = callee.type;
  const values = argumentsOf(builder, node, parameters);
  const args = parameters.map((type, index) => operandAs(builder, values[index] ?? NOTHING, type));
  return emitCall(
    builder,
    { op: "callIndirect", args: [callee.operand, ...args], signature: signatureOf(callee.type) },
    result,
  );
}

function argumentsOf(builder: Builder, node: t.CallExpression, types: (Type | undefined)[]): Value[] {
  return node.arguments.map((each, index) => evaluate(builder, each, types[index]?.kind === "int"));
}

function callMethod(
  builder: Builder,
  owner: Value,
  { property }: t.MemberExpression,
  node: t.CallExpression,
): Value {
  const name = property.type === "Identifier" ? property.name : "";
  if (node.arguments.length === 1 && name === "fill")
    return fill(builder, owner, evaluate(builder, node.arguments[0]), node);
  if (
    node.arguments.length === 1 &&
    name === "charCodeAt" &&
    owner.kind === "literal" &&
    typeof owner.value === "string"
  ) {
    return read(
      builder,
      elementOf(builder, charactersOf(builder, owner.value), evaluate(builder, node.arguments[0], true)),
    );
  }
  refuse(
    `the only methods are an array's fill(value) and a constant string's charCodeAt(index), not this ${name}.`,
  );
}

export function callFunction(builder: Builder, declaration: Declaration, values: Value[]): Value {
  const { body } = (declaration.node as t.FunctionDeclaration).body;
  const returned = body.length === 1 && body[0].type === "ReturnStatement" ? body[0].argument : undefined;
  if (returned && (builder.isStatic || unwrapped(returned).type === "NewExpression")) {
    return builder.inModule(declaration.module, () => {
      for (const [index, { name, declared }] of parametersOf(declaration).entries()) {
        builder.declare(name, asDeclared(values[index] ?? NOTHING, declared));
      }
      return evaluate(builder, returned);
    });
  }
  const { routine, parameters, result, constantResult } = builder.program.functions.instance(
    declaration,
    values,
  );
  const args = parameters.flatMap((type, index): Operand[] =>
    type ? [operandAs(builder, values[index] ?? NOTHING, type)] : [],
  );
  const value = emitCall(builder, { op: "call", callee: routine, args }, result);
  return constantResult ?? value;
}

function emitCall(builder: Builder, instruction: Instruction, result: Type | undefined): Value {
  if (result) return machine(result, builder.compute(instruction.op, instruction.args, instruction));
  builder.add(instruction);
  return NOTHING;
}
