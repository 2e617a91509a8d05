/** Statements. */
import type * as t from "@babel/types";
import { newRegister } from "../thumb/ir";
import { newBlock } from "../thumb/builder";
import type { Builder } from "./builder";
import { operandAs, typeOf } from "./conversions";
import { evaluate, test, unwrapped } from "./expressions";
import { write } from "./places";
import { refuse, refuseSyntax } from "./refusal";
import { declaredBy, machineType } from "./types";
import { asDeclared, machine, NOTHING, type Place } from "./values";

export function execute(builder: Builder, node: t.Node | null | undefined): void {
  if (node && builder.current) builder.module.at(node, () => statement(builder, node));
}

function statement(builder: Builder, node: t.Node): void {
  switch (node.type) {
    case "EmptyStatement":
      return;
    case "BlockStatement":
      return builder.inScope(() => node.body.forEach((each) => execute(builder, each)));
    case "ExpressionStatement":
      return forEffect(builder, node.expression);
    case "VariableDeclaration":
      if (node.kind !== "let" && node.kind !== "const") refuse(`use let or const, not ${node.kind}.`);
      return node.declarations.forEach((each) => declare(builder, each, node.kind === "const"));
    case "IfStatement":
      return either(
        builder,
        node.test,
        () => execute(builder, node.consequent),
        () => execute(builder, node.alternate),
      );
    case "ForStatement":
      return builder.inScope(() => {
        if (node.init?.type === "VariableDeclaration") execute(builder, node.init);
        else if (node.init) forEffect(builder, node.init);
        loop(builder, node);
      });
    case "WhileStatement":
    case "DoWhileStatement":
      return loop(builder, node);
    case "BreakStatement":
      return builder.jump(builder.loops.at(-1)!.breakTo);
    case "ContinueStatement":
      return builder.jump(builder.loops.at(-1)!.continueAt);
    case "ReturnStatement": {
      const value = node.argument ? evaluate(builder, node.argument, builder.wantsIntResult) : NOTHING;
      builder.returns.push({ value, block: builder.suspend(), place: () => builder.module.placeOf(node) });
      return;
    }
    default:
      refuseSyntax(node);
  }
}

function forEffect(builder: Builder, wrapped: t.Node): void {
  const node = unwrapped(wrapped);
  if (node.type !== "LogicalExpression" || node.operator === "??") return void evaluate(builder, node);
  const [goOn, stop] = [(): void => forEffect(builder, node.right), (): void => {}];
  either(builder, node.left, node.operator === "&&" ? goOn : stop, node.operator === "&&" ? stop : goOn);
}

function declare(builder: Builder, { id, init }: t.VariableDeclarator, isConst: boolean): void {
  if (id.type !== "Identifier") refuseSyntax(id);
  const declared = declaredBy(id, builder.module);
  const value = init
    ? asDeclared(evaluate(builder, init, machineType(declared)?.kind === "int"), declared)
    : NOTHING;
  if (isConst && value.kind !== "machine") return builder.declare(id.name, value);
  const type = declared.length ? machineType(declared) : typeOf(value);
  if (!type)
    refuse(`${id.name} needs a type that fits a register: int, number, boolean, an array or a function.`);
  if (isConst) return builder.declare(id.name, machine(type, operandAs(builder, value, type)));
  const place: Place = { kind: "local", type, register: newRegister(builder.routine) };
  write(builder, place, init ? value : machine(type, { value: 0 }));
  builder.declare(id.name, place);
}

function either(builder: Builder, condition: t.Node, ifSo: () => void, ifNot: () => void): void {
  const [yes, no, after] = [newBlock(), newBlock(), newBlock()];
  test(builder, condition, yes, no);
  if (builder.enter(yes)) ifSo();
  builder.jump(after);
  if (builder.enter(no)) ifNot();
  builder.enter(after);
}

function loop(builder: Builder, node: t.ForStatement | t.WhileStatement | t.DoWhileStatement): void {
  const [head, body, continueAt, breakTo] = [newBlock(), newBlock(), newBlock(), newBlock()];
  const { blocks } = builder.routine;
  const decide = (): void => (node.test ? test(builder, node.test, body, breakTo) : builder.jump(body));
  const testsFirst = node.type !== "DoWhileStatement";
  const testStart = blocks.length;
  if (testsFirst && builder.enter(head)) decide();
  const testBlocks = blocks.splice(testStart);

  builder.loops.push({ breakTo, continueAt });
  if (builder.enter(body)) execute(builder, node.body);
  builder.loops.pop();
  if (builder.enter(continueAt)) {
    if (node.type === "ForStatement" && node.update) forEffect(builder, node.update);
    if (testsFirst) builder.jump(head);
    else decide();
  }
  // With the test at the bottom, a turn takes one branch.
  blocks.push(...testBlocks);
  builder.enter(breakTo);
}
