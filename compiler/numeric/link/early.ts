/*
 * What changes in the app's JavaScript before the mends. The compiled functions stay in it for now, and do what they
 * did, so that the later passes see all that a task can reach.
 */
import * as t from "@babel/types";
import { mark } from "../../syntax/marks";
import { propertyName, rewriteOwn } from "../../syntax/tree";
import { bodyOf, uniqueName } from "../../syntax/variables";
import type { Needs } from "../generate/needs";
import type { Variable } from "../generate/variables";
import type { Graph, Node } from "../graph/graph";
import type { Thing } from "../infer/things";
import type { World } from "../infer/world";
import { cutIslands, type Island, isIsland } from "../islands";
import { pinnedThings, type Redirect } from "../plan";

export function cutAllIslands(world: World, needs: Needs): Map<Node, Island> {
  const wanted = new Map<Graph, Set<Node>>();
  for (const instance of needs.instances)
    for (const node of instance.liveNodes())
      if (needs.runs(instance, node) && isIsland(world, instance, node))
        wanted.set(instance.graph, new Set(wanted.get(instance.graph)).add(node));
  return new Map(
    [...wanted].flatMap(([graph, nodes]) => [...cutIslands(world.premises.program, graph, [...nodes])]),
  );
}

/** Sends the call through a function of its own, whose body can later go to the machine code. */
export function addGateway(program: t.Program, { owner, node }: Redirect): t.FunctionDeclaration {
  const call = node.source as t.CallExpression;
  const method = t.isMemberExpression(call.callee) ? call.callee : undefined;
  const operands = [...(method ? [method.object] : []), ...call.arguments];
  const names = operands.map(() => uniqueName("operand"));
  const given = names.map((name) => t.identifier(name));
  const callee = method
    ? t.memberExpression(given.shift()!, t.identifier(propertyName(method)!))
    : call.callee;
  const body = [
    t.variableDeclaration("var", []),
    t.returnStatement(t.inherits(t.callExpression(callee, given), call)),
  ];
  const gateway = t.functionDeclaration(
    t.identifier(uniqueName("gateway")),
    names.map((name) => t.identifier(name)),
    t.blockStatement(body),
  );
  // Names are unique, so the later passes find the callee from here too.
  program.body.splice(1, 0, gateway);
  rewriteOwn(bodyOf(owner), (each) =>
    each === call ? t.callExpression(t.cloneNode(gateway.id!), operands) : undefined,
  );
  return gateway;
}

/** Marks the typed arrays that compiled code reaches straight in memory, and those whose bytes they look into. */
export function markPinned(world: World, needs: Needs, variables: Map<string, Variable>): boolean {
  const types = needs.instances.flatMap((instance) =>
    [...instance.liveNodes()].map((node) => instance.typeOf(node)),
  );
  const used = new Set<Thing>(
    [...types, ...[...variables.values()].map(({ type }) => type)].flatMap(({ things }) => things),
  );
  for (const thing of used) for (const other of thing.sharesWith) used.add(other);
  const pinned = pinnedThings(world).filter((thing) => used.has(thing));
  for (const { maker, name, sharesWith } of pinned)
    mark(maker!.node.source, { pinnedAs: sharesWith.size > 0 ? "view" : name });
  return pinned.length > 0;
}
