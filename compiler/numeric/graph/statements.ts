/* From a function to its graph. Lowering has left `if`, `for`, `try` and plain jumps as the only control flow. */
import * as t from "@babel/types";
import { ownNodes, targetOf } from "../../syntax/tree";
import { bodyOf, localsOf, type Owner } from "../../syntax/variables";
import { type Edge, GraphBuilder } from "./builder";
import { decide, evaluate, variable } from "./expressions";
import type { Graph } from "./graph";
import { seeThroughLiterals } from "./literals";
import type { Names } from "./names";

interface Jumps {
  BreakStatement: Edge[];
  ContinueStatement: Edge[];
  /** How many were open outside the loop. */
  tries: number;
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
  seeThroughLiterals(builder.graph);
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
      endTries(builder, node, jumps!.tries);
      return void jumps![node.type].push(...builder.leave());
    case "ReturnStatement": {
      const result = node.argument ? evaluate(builder, node.argument) : builder.constant(node, undefined);
      endTries(builder, node, 0);
      builder.leave()[0].block.result = result;
      return void builder.doubts++;
    }
    case "ThrowStatement":
      builder.add("throw", node, [evaluate(builder, node.argument)]);
      return void builder.leave();
    case "TryStatement":
      return builder.inDoubt(() => runTry(builder, node, jumps));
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

/** The `catch` starts from where the `try` did, since all that the `try` assigns and leaves behind is shared. */
function runTry(builder: GraphBuilder, node: t.TryStatement, jumps?: Jumps): void {
  const { param, body } = node.handler!;
  const [tried, thrown] = builder.branch(builder.add("try", node));
  builder.join(tried);
  builder.tries++;
  run(builder, node.block, jumps);
  if (builder.block) endTries(builder, node, builder.tries - 1);
  builder.tries--;
  const ends = builder.leave();
  builder.join(thrown);
  variable(builder, param as t.Identifier).write(param!, builder.add("caught", param!));
  run(builder, body, jumps);
  builder.join([...ends, ...builder.leave()]);
}

function endTries(builder: GraphBuilder, source: t.Node, staying: number): void {
  for (let open = builder.tries; open > staying; open--) builder.add("endTry", source);
}

function runLoop(builder: GraphBuilder, loop: t.ForStatement): void {
  const assigned = ownNodes(loop).flatMap((node) => {
    const target = targetOf(node);
    return t.isIdentifier(target) && builder.locals.has(target.name) ? [target.name] : [];
  });
  const close = builder.openLoop([...new Set(assigned)]);
  const [yes, no] = loop.test ? decide(builder, loop.test) : [builder.leave(), []];
  const jumps: Jumps = { BreakStatement: no, ContinueStatement: [], tries: builder.tries };
  builder.join(yes);
  run(builder, loop.body, jumps);
  if (builder.join([...builder.leave(), ...jumps.ContinueStatement]) && loop.update)
    evaluate(builder, loop.update);
  close(builder.leave());
  builder.join(jumps.BreakStatement);
}
