/* From a function to its graph. Lowering has left `if`, `for`, `try` and plain jumps as the only control flow. */
import * as t from "@babel/types";
import { ownNodes, targetOf } from "../../syntax/tree";
import { bodyOf, localsOf, type Owner } from "../../syntax/variables";
import { type Edge, GraphBuilder } from "./builder";
import { decide, evaluate, variable } from "./expressions";
import type { Graph } from "./graph";
import type { Names } from "./names";

interface Jumps {
  BreakStatement: Edge[];
  ContinueStatement: Edge[];
}

export function graphOf(owner: Owner, names: Names): Graph {
  const builder = new GraphBuilder(owner, names);
  const { body, directives } = bodyOf(owner);
  const unset = builder.constant(owner, undefined);
  for (const name of localsOf(owner)) if (!names.shared.has(name)) builder.locals.set(name, unset);
  for (const [position, parameter] of (t.isProgram(owner) ? [] : owner.params).entries())
    variable(builder, parameter as t.Identifier).write(
      parameter,
      builder.add("parameter", parameter, [], "", position),
    );
  for (const node of body)
    if (t.isFunctionDeclaration(node)) variable(builder, node.id!).write(node, builder.add("function", node));
  for (const { value } of directives)
    if (value.value === "jit" || value.value === "compiled")
      builder.hinder(owner, `is marked "${value.value}"`);
  for (const node of body) run(builder, node);
  if (builder.block) builder.block.result = builder.constant(owner, undefined);
  return builder.graph;
}

function run(builder: GraphBuilder, node: t.Statement | null | undefined, jumps?: Jumps): void {
  if (!builder.block) return;
  switch (node?.type) {
    case "BlockStatement":
      for (const each of node.body) run(builder, each, jumps);
      return;
    case "ExpressionStatement":
      return void evaluate(builder, node.expression);
    case "IfStatement":
      return runEither(builder, decide(builder, node.test), [node.consequent, node.alternate], jumps);
    case "ForStatement":
      return builder.inDoubt(() => runLoop(builder, node));
    case "BreakStatement":
    case "ContinueStatement":
      return void jumps![node.type].push(...builder.leave());
    case "ReturnStatement": {
      const result = node.argument ? evaluate(builder, node.argument) : builder.constant(node, undefined);
      builder.leave()[0].block.result = result;
      return void builder.doubts++;
    }
    case "ThrowStatement":
      builder.add("throw", node, [evaluate(builder, node.argument)]);
      return void builder.leave();
    case "TryStatement": {
      // All of this function's variables are shared, so it does not matter where in the `try` the `catch` is entered.
      builder.hinder(node, "has a try");
      const { param, body } = node.handler!;
      const caught = builder.add("other", param!, [], "catch");
      variable(builder, param as t.Identifier).write(param!, caught);
      return runEither(builder, builder.branch(caught), [node.block, body], jumps);
    }
    case undefined:
    case "EmptyStatement":
    case "VariableDeclaration":
    case "FunctionDeclaration":
      return;
    default:
      throw new Error(`Lowering has left a ${node!.type}.`);
  }
}

function runEither(
  builder: GraphBuilder,
  sides: Edge[][],
  bodies: (t.Statement | null | undefined)[],
  jumps?: Jumps,
): void {
  const ends = builder.inDoubt(() =>
    sides.flatMap((edges, side) => {
      builder.join(edges);
      run(builder, bodies[side], jumps);
      return builder.leave();
    }),
  );
  builder.join(ends);
}

function runLoop(builder: GraphBuilder, loop: t.ForStatement): void {
  const assigned = ownNodes(loop).flatMap((node) => {
    const target = targetOf(node);
    return t.isIdentifier(target) && builder.locals.has(target.name) ? [target.name] : [];
  });
  const close = builder.openLoop([...new Set(assigned)]);
  const [yes, no] = loop.test ? decide(builder, loop.test) : [builder.leave(), []];
  const jumps: Jumps = { BreakStatement: no, ContinueStatement: [] };
  builder.join(yes);
  run(builder, loop.body, jumps);
  if (builder.join([...builder.leave(), ...jumps.ContinueStatement]) && loop.update)
    evaluate(builder, loop.update);
  close(builder.leave());
  builder.join(jumps.BreakStatement);
}
