/*
 * Chooses the objects and plain arrays that move into memory of the machine code's own, as the scheduler starts.
 * One can if the top level makes it and the analysis sees every use of it. A field then moves if it never changes,
 * or if only compiled code uses it from then on. The others stay in the interpreter's object.
 */
import * as RECORD from "../../../firmware/runtime/compiled/descriptors";
import type { Node } from "../graph/graph";
import type { Instance } from "../infer/instance";
import { type Cell, type Layout, layoutOf, type Thing } from "../infer/things";
import {
  hasHandles,
  hasWholes,
  isWithin,
  MINUS_ZERO,
  NEVER,
  NULLISH,
  type Type,
  unionOf,
  without,
} from "../infer/type";
import type { World } from "../infer/world";
import { isIsland } from "../islands";
import { formOf, wordCount } from "./forms";
import type { Needs } from "./needs";
import { planVariables } from "./variables";

/** In place of a field's name, for an array's items and its length. */
export const ITEMS = "";

const FAR_INDEX = 1024;

interface Use {
  instance: Instance;
  node: Node;
  holder: Type;
  name: string;
  /** What it stores, if it does. */
  stored?: Type;
  /** Whether machine code could do it in a record. */
  isDirect: boolean;
}

const isCandidate = ({ kind }: Thing): boolean => kind === "object" || kind === "array";

export function planLayouts(world: World, needs: Needs): Layout[] {
  const uses = world.live
    .filter(({ phase }) => phase !== "start")
    .flatMap((instance) => [...instance.liveNodes()].flatMap((node) => usesAt(world, needs, instance, node)));
  const held = needs.instances.flatMap((instance) => [
    instance.result.type,
    ...[instance.self, ...instance.parameters]
      .filter((_, at) => needs.ofParameters(instance)[at])
      .map(({ type }) => type),
    ...[...instance.liveNodes()]
      .filter((node) => needs.of(instance, node))
      .map((node) => instance.typeOf(node)),
  ]);
  const stored = uses
    .filter(({ isDirect }) => isDirect)
    .flatMap((use) => use.holder.things.map((thing) => contentsOf(thing, use.name)));
  const variables = [...planVariables(world, needs).values()].map(({ type }) => type);
  // A record has no place for what is stored under a negative or fractional index.
  const keyed = listsStoredIn(world, (_, key) => !isWithin(key, 0, Infinity, MINUS_ZERO));
  const sparse = listsStoredIn(world, mayBeSparse);
  let layouts = groupsOf([...held, ...stored, ...variables])
    .filter((things) =>
      things.every(
        ({ kind, maker, hasEscaped }) =>
          kind === things[0].kind && maker!.instance.phase === "start" && !hasEscaped,
      ),
    )
    .filter((things) => !things.some((thing) => sparse.has(thing)))
    // An object that came back from the interpreter's array would not lead to its record.
    .filter((things) => !things.some((thing) => keyed.has(thing) && hasHandles(thing.items.type)))
    .map((things): Layout => ({ things, isList: things[0].kind === "array", cells: new Map(), bytes: 0 }));

  for (;;) {
    for (const layout of layouts) for (const thing of layout.things) thing.layout = layout;
    for (const layout of layouts) fill(layout, uses, keyed);
    const cellTypes = layouts.flatMap(({ cells }) => [...cells.values()].map(({ type }) => type));
    const unfit = new Set(
      [
        ...[...held, ...cellTypes, ...variables].filter((type) => !layoutOf(type)),
        ...[...planVariables(world, needs).values()]
          .filter(({ hasAccessors }) => hasAccessors)
          .map(({ type }) => type),
        ...comingFromInterpreter(world, needs),
      ].flatMap(({ things }) => things.map(({ layout }) => layout)),
    );
    const dropped = layouts.filter((layout) => unfit.has(layout) || layout.cells.size === 0);
    if (dropped.length === 0) break;
    for (const { things } of dropped) for (const thing of things) thing.layout = undefined;
    layouts = layouts.filter((layout) => !dropped.includes(layout));
  }
  for (const { instance, node, holder, isDirect } of uses) {
    const call = node.op === "call" && isDirect && layoutOf(holder) ? instance.calls.get(node)! : undefined;
    if (call) instance.calls.set(node, { ...call, how: "list", name: call.callee.name });
  }
  return layouts;
}

function listsStoredIn(world: World, matches: (list: Thing, key: Type, index: Node) => boolean): Set<Thing> {
  return new Set(
    world.live.flatMap((instance) =>
      [...instance.liveNodes()]
        .filter(({ op }) => op === "setElement")
        .flatMap(({ args: [holder, index] }) =>
          instance.typeOf(holder).things.filter((list) => matches(list, instance.typeOf(index), index)),
        ),
    ),
  );
}

/** As a table by some id is. A record would need room for every index below the highest. */
function mayBeSparse({ maker }: Thing, key: Type, index: Node): boolean {
  const startsEmpty = maker?.node.op === "array" && maker.node.args.length === 0;
  const isAppended = index.op === "getField" && index.name === "length";
  return hasWholes(key) && !isAppended && (startsEmpty ? key.max : key.min) > FAR_INDEX;
}

/** Things that meet in one value must have one layout. */
function groupsOf(types: Type[]): Thing[][] {
  const groups = new Map<Thing, Thing[]>();
  for (const type of types) {
    const joined = [
      ...new Set(type.things.filter(isCandidate).flatMap((thing) => groups.get(thing) ?? [thing])),
    ];
    for (const thing of joined) groups.set(thing, joined);
  }
  return [...new Set(groups.values())];
}

function usesAt(world: World, needs: Needs, instance: Instance, node: Node): Use[] {
  const [holder, ...others] = node.args.map((arg) => instance.typeOf(arg));
  const isDirect = instance.isCompiled && !isIsland(world, instance, node);
  const isList = holder?.things.some(({ kind }) => kind === "array");
  const use = { instance, node, holder, isDirect };
  switch (node.op) {
    case "getField":
      if (isList) return node.name === "length" ? [{ ...use, name: ITEMS }] : [];
      return !instance.isCompiled || needs.of(instance, node) ? [{ ...use, name: node.name }] : [];
    case "setField":
      return [{ ...use, name: node.name, stored: others[0] }];
    case "getElement":
      return [{ ...use, name: ITEMS }];
    case "setElement":
      return [{ ...use, name: ITEMS, stored: others[1] }];
    case "call":
    case "new": {
      // A built-in that the analysis follows uses an array without its escaping.
      const [{ name: path = "" } = {}] = holder.things.filter(({ kind }) => kind === "builtIn");
      if (!path || instance.calls.get(node)?.how === "same") return [];
      const changes = /^array\.(push|pop|shift|unshift|fill|reverse)$/.test(path);
      const isSimple =
        isDirect &&
        holder.things.length === 1 &&
        !holder.bits &&
        (path === "array.push" ? others.length === 2 : path === "array.pop");
      return others.map((list, at) => ({
        ...use,
        holder: list,
        name: ITEMS,
        isDirect: isSimple && at === 0,
        ...(changes && at === 0 && { stored: others[1] ?? NEVER }),
      }));
    }
    default:
      return [];
  }
}

const withPrototypes = (thing: Thing, seen = new Set([thing])): Thing[] => [
  thing,
  ...thing.prototype.type.things
    .filter((each) => !seen.has(each) && seen.add(each))
    .flatMap((each) => withPrototypes(each, seen)),
];

const contentsOf = (thing: Thing, name: string): Type =>
  name === ITEMS ? thing.items.type : unionOf(withPrototypes(thing).map((each) => each.field(name).type));

function fill(layout: Layout, allUses: Use[], keyed: Set<Thing>): void {
  const own = new Set(layout.things);
  const family = new Set(layout.things.flatMap((thing) => withPrototypes(thing)));
  const near = allUses.filter(({ holder }) =>
    holder.things.some((thing) => family.has(thing) || withPrototypes(thing).some((each) => own.has(each))),
  );
  layout.cells.clear();
  layout.bytes = 0;
  for (const name of new Set(near.map((use) => use.name))) {
    const uses = near.filter((use) => use.name === name);
    const isInRecord = ({ isDirect, holder }: Use): boolean =>
      isDirect && holder.things.every((thing) => own.has(thing));
    const direct = uses.filter(isInRecord);
    const changes = uses.some(({ stored }) => stored);
    if (direct.length === 0 || (changes && direct.length < uses.length) || (name === ITEMS) !== layout.isList)
      continue;
    const read = direct
      .filter(({ node }) => node.op === "getField" && name !== ITEMS)
      .map(({ instance, node }) => instance.typeOf(node));
    const type = unionOf([...layout.things.map((thing) => contentsOf(thing, name)), ...read]);
    const form = formOf(
      type,
      direct.every(({ instance }) => instance.phase === "float"),
    );
    if (changes && hasHandles(type) && form !== "view") continue;
    const hasOddKeys = layout.things.some((thing) => keyed.has(thing));
    const cell: Cell = {
      type,
      form,
      changes,
      hasOddKeys,
      offset: layout.isList ? 0 : RECORD.FIELDS + layout.bytes,
    };
    layout.cells.set(name, cell);
    layout.bytes += 4 * wordCount(form);
  }
}

/** The record's field or items that a node reads or writes, if they have moved. */
export function cellAt(instance: Instance, { op, args, name }: Node): Cell | undefined {
  const layout = layoutOf(without(instance.typeOf(args[0]), NULLISH));
  if (!layout?.isList) return op.endsWith("Field") && name !== ITEMS ? layout?.cells.get(name) : undefined;
  return op.endsWith("Element") || name === "length" ? layout.cells.get(ITEMS) : undefined;
}

/** The interpreter gives an object's block, from which there is no quick way to its record. */
function comingFromInterpreter(world: World, needs: Needs): Type[] {
  const entered = needs.instances.filter(({ callers }) =>
    callers.some(({ instance }) => instance && !instance.isCompiled),
  );
  const isOwn = (instance: Instance, node: Node): boolean => {
    if (node.op === "getField" || node.op === "getElement") return cellAt(instance, node) !== undefined;
    if (node.op === "read") return world.premises.names.captured.has(node.name);
    if (node.op !== "call") return /^(phi|narrow|parameter|this)$/.test(node.op);
    const call = instance.calls.get(node)!;
    if (call.how === "dynamic" && call.self && call.callee.name === "pop")
      return !isIsland(world, instance, node) && !!layoutOf(instance.typeOf(call.self))?.isList;
    return call.how === "compiled" || call.how === "same";
  };
  return [
    ...entered.flatMap((instance) => [instance.self, ...instance.parameters].map(({ type }) => type)),
    ...needs.instances.flatMap((instance) =>
      [...instance.liveNodes()]
        .filter((node) => needs.of(instance, node) && !isOwn(instance, node))
        .map((node) => instance.typeOf(node)),
    ),
  ];
}
