/* Decides which functions are compiled, and where interpreted code calls them. */
import * as t from "@babel/types";
import { keptNameOf } from "../syntax/kept";
import { type Bulk, lackOfRoom } from "./bulk";
import { marksOf } from "../syntax/marks";
import type { Fn } from "../syntax/tree";
import type { Owner } from "../syntax/variables";
import { type Block, depthOf, type Graph, type Hindrance, type Node } from "./graph/graph";
import type { Names } from "./graph/names";
import { graphOf } from "./graph/statements";
import { type Instance, isPrecision, type Phase } from "./infer/instance";
import type { Thing } from "./infer/things";
import { type Mending, type Premises, World } from "./infer/world";
import { holesOf, isIsland, mayHaveShortcut, plainFieldsOf } from "./islands";

/** Roughly, in cycles: what compiling saves on one node and on a call, and what an island and each of its operands add. */
const SAVED_CYCLES = { node: 1200, call: 4000 };
const ISLAND_CYCLES = { call: 6000, operand: 1500 };
/** For a loop, whose turns are not known here. */
const TURNS = 8;
/** Below so many nodes, the way from the interpreter to machine code takes longer than the function. */
const LEAST_CALLED_NODES = 40;

/** A call in interpreted code that goes to machine code. */
export interface Redirect {
  owner: Owner;
  node: Node;
  target: Instance;
}

export interface Plan {
  world: World;
  redirects: Redirect[];
  /** Why a function stays interpreted, if that is its own doing. */
  hindranceOf(fn: Fn): Hindrance | undefined;
}

export interface Survey extends Pick<Premises, "once" | "phasesOf"> {
  first: World;
}

/** A first look at the app, with nothing compiled: what runs only once, and who runs each function. */
export function survey(
  program: t.Program,
  names: Names,
  precisions: Premises["precisions"],
  mending: Mending,
): Survey {
  const graphs = new Map<Owner, Graph>();
  const graphFor = (owner: Owner): Graph =>
    graphs.get(owner) ?? graphs.set(owner, graphOf(owner, names)).get(owner)!;
  const first = new World({
    program,
    names,
    graphOf: graphFor,
    precisions,
    ...mending,
    once: new Set([program]),
    phasesOf: () => new Set(),
    isCompilable: () => false,
    redirects: () => false,
  });
  const phases = new Map<Owner, Set<Phase>>();
  for (const { graph, phase } of first.live)
    phases.set(graph.owner, new Set(phases.get(graph.owner)).add(phase));
  return { first, once: findOnce(first), phasesOf: (owner) => phases.get(owner) ?? new Set() };
}

export function planCompiling({ first, once, phasesOf }: Survey, leftOut: Bulk[]): Plan {
  const { names, mended, graphOf: graphFor } = first.premises;
  const hindrances = new Map<Fn, Hindrance | undefined>();
  const hindranceOf = (fn: Fn): Hindrance | undefined => {
    if (!hindrances.has(fn))
      hindrances.set(
        fn,
        graphFor(fn).hindrance ?? lackOfRoom(fn, leftOut) ?? findClosure(graphFor(fn), names, once),
      );
    return hindrances.get(fn);
  };
  const candidates = new Set(
    first.live
      .filter(
        ({ graph, phase }) =>
          isPrecision(phase) && !phasesOf(graph.owner).has("start") && !phasesOf(graph.owner).has("off"),
      )
      .flatMap((instance) =>
        [...instance.liveNodes()]
          .filter((node) => node.op === "call" && isWorthCalling(instance, node))
          .map(({ source }) => source),
      ),
  );
  for (;;) {
    const world = new World({
      ...first.premises,
      once,
      phasesOf,
      isCompilable: (fn) => !hindranceOf(fn),
      redirects: (call, callee) => candidates.has(call) && !hindranceOf(callee),
    });
    const { redirects, unsettled } = findRedirects(world);
    const losers = world.live
      .filter((instance) => instance.isCompiled)
      .flatMap((instance) => findLoss(world, instance));
    const mixed = findMixedViews(world);
    if (unsettled.length + losers.length + mixed.length === 0) return { world, redirects, hindranceOf };
    for (const call of unsettled) candidates.delete(call);
    for (const [fn, hindrance] of losers) hindrances.set(fn, hindrance);
    for (const source of mixed) mended.add(source);
  }
}

/** The functions that run at most once, as the app starts. Their variables are as good as a module's. */
function findOnce(world: World): Set<Owner> {
  const once = new Set<Owner>([world.premises.program]);
  for (const graph of new Set(world.live.map((instance) => instance.graph))) {
    const instances = world.live.filter((each) => each.graph === graph);
    const callers = instances.flatMap((instance) => instance.callers);
    // As a library's wrapper calls it in one way or another, depending on where it finds itself.
    const isCalledOnce = callers.every(
      ({ instance, node, repeats }) =>
        instance &&
        once.has(instance.graph.owner) &&
        !node!.block.loop &&
        !repeats &&
        callers.every(
          (other) =>
            other.instance?.graph === instance.graph &&
            (other.node === node || !leadsTo(node!.block, other.node!.block)),
        ),
    );
    const isLoadedOnce = marksOf(graph.owner).isModule && instances.length === 1;
    if (instances.every(({ phase }) => phase === "start") && (isCalledOnce || isLoadedOnce))
      once.add(graph.owner);
  }
  return once;
}

function leadsTo(from: Block, to: Block): boolean {
  const reached = new Set([from]);
  for (const block of reached) for (const next of block.next) reached.add(next);
  return reached.has(to);
}

export const nameOfVariable = (name: string): string => keptNameOf(name) ?? name.replace(/\$\d+$/, "");

function findClosure({ nodes, owner }: Graph, names: Names, once: Set<Owner>): Hindrance | undefined {
  const node = nodes.find(
    ({ op, name }) =>
      (op === "read" || op === "write") && names.captured.has(name) && !once.has(names.owners.get(name)!),
  );
  if (!node) return undefined;
  const name = nameOfVariable(node.name);
  const isOwn = names.owners.get(node.name) === owner;
  return {
    at: node.source,
    reason: isOwn
      ? `shares ${name} with a function inside it`
      : `uses ${name}, a variable of the function around it`,
  };
}

const targetsOf = (instance: Instance, node: Node): Instance[] => {
  const call = instance.calls.get(node);
  return call?.how === "dynamic" ? call.interpreted : [];
};

function isWorthCalling(instance: Instance, call: Node): boolean {
  const { callee } = call.source as t.CallExpression;
  if (!t.isIdentifier(callee) && !(t.isMemberExpression(callee) && !callee.computed)) return false;
  const reached = new Set(targetsOf(instance, call));
  let size = 0;
  for (const each of reached)
    for (const node of each.liveNodes()) {
      size += TURNS ** depthOf(node.block.loop);
      for (const target of targetsOf(each, node))
        size += reached.has(target) ? LEAST_CALLED_NODES : (reached.add(target), 0);
    }
  return size >= LEAST_CALLED_NODES;
}

/** A call has one text, so it must go to the same machine code whoever runs it. */
function findRedirects(world: World): { redirects: Redirect[]; unsettled: t.Node[] } {
  const sites = new Map<Node, { owner: Owner; targets: Set<Instance | undefined> }>();
  for (const instance of world.live.filter(({ isCompiled }) => !isCompiled))
    for (const node of instance.liveNodes()) {
      const call = instance.calls.get(node);
      if (node.op !== "call" || !call) continue;
      if (!sites.has(node)) sites.set(node, { owner: instance.graph.owner, targets: new Set() });
      sites.get(node)!.targets.add(call.how === "compiled" ? call.target : undefined);
    }
  const compiledOwners = new Set(
    world.live.filter(({ isCompiled }) => isCompiled).map(({ graph }) => graph.owner),
  );
  const redirected = [...sites].filter(([, { targets }]) => [...targets].some(Boolean));
  const isSettled = ([, { owner, targets }]: (typeof redirected)[number]): boolean =>
    targets.size === 1 && !compiledOwners.has(owner);
  return {
    redirects: redirected
      .filter(isSettled)
      .map(([node, { owner, targets }]) => ({ owner, node, target: [...targets][0]! })),
    unsettled: redirected.filter((site) => !isSettled(site)).map(([{ source }]) => source),
  };
}

/** A function that is mostly islands would be slower as machine code. */
function findLoss(world: World, instance: Instance): [Fn, Hindrance][] {
  const nodes = [...instance.liveNodes()].filter(
    ({ block, op }) => (block.next.length > 0 || block.result) && op !== "phi" && op !== "narrow",
  );
  const islands = nodes.filter(
    (node) =>
      isIsland(world, instance, node) &&
      !plainFieldsOf(instance.graph, node) &&
      !(node.op === "other" && t.isIdentifier(node.source) && node.name[0] === "$"),
  );
  const sum = (some: Node[], cycles: (node: Node) => number): number =>
    some.reduce((total, node) => total + cycles(node) * TURNS ** depthOf(node.block.loop), 0);
  const added = sum(
    islands,
    (node) => ISLAND_CYCLES.call + ISLAND_CYCLES.operand * holesOf(instance.graph, node).length,
  );
  const saved =
    SAVED_CYCLES.call +
    sum(nodes, (node) =>
      instance.calls.get(node)?.how === "compiled" || (islands.includes(node) && mayHaveShortcut(node))
        ? Infinity
        : node.op === "constant"
          ? 0
          : SAVED_CYCLES.node,
    );
  if (added <= saved) return [];
  return [
    [
      instance.graph.owner as Fn,
      {
        at: islands[0].source,
        reason: "mostly does what only the interpreter can, such as making strings and objects",
      },
    ],
  ];
}

/** A place that makes both typed arrays with bytes of their own and views of others cannot be pinned in one way. */
function findMixedViews(world: World): t.Node[] {
  const pinned = pinnedThings(world);
  const owns = (thing: Thing): boolean => thing.sharesWith.size === 0;
  const isMixed = (thing: Thing): boolean =>
    pinned.some(
      (other) =>
        other.maker!.node === thing.maker!.node && (owns(other) !== owns(thing) || other.name !== thing.name),
    );
  return pinned.filter(isMixed).map(({ maker }) => maker!.node.source);
}

/** Those that a `new` or a `subarray` makes, as against their buffers. */
export const pinnedThings = (world: World): Thing[] =>
  world.live.flatMap((instance) =>
    [...instance.liveNodes()].flatMap((node) =>
      instance.typeOf(node).things.filter(({ isPinned, maker }) => isPinned && maker!.node === node),
    ),
  );
