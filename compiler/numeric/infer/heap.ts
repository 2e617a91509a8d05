/* What making, reading and writing objects and arrays does to their types. */
import type * as t from "@babel/types";
import { propertyName } from "../../syntax/tree";
import { type Node, originOf } from "../graph/graph";
import { memberOfBuiltIn, METHODS } from "./built-ins";
import type { Instance, Phase } from "./instance";
import { elementKindOf, type Thing } from "./things";
import {
  hasHandles,
  INT_MAX,
  isNever,
  isWithin,
  MINUS_ZERO,
  NEVER,
  NULLISH,
  ofBits,
  ofNumbers,
  ofThing,
  STRING,
  TIME,
  type Type,
  UNDEFINED,
  union,
  unionOf,
  wholes,
  without,
} from "./type";
import type { World } from "./world";

const NOTHING = ofBits(UNDEFINED);
export const ANY_LENGTH = wholes(0, INT_MAX);
/** What every object or function has without being given it. */
export const INHERITED =
  /^(constructor|__proto__|toString|valueOf|hasOwnProperty|length|clone|on|emit|(add|prepend|remove)Listener|removeAllListeners|name|apply|bind|call|replaceWith)$/;

export function makeObject(world: World, instance: Instance, node: Node, values: Type[]): Type {
  const thing = world.make(instance, node, "object");
  (node.source as t.ObjectExpression).properties.forEach((member, index) => {
    const name = propertyName(member) ?? String(((member as t.ObjectProperty).key as t.NumericLiteral).value);
    initialise(world, thing, name, values[index]);
  });
  return escapeAgain(world, thing, instance.phase, values);
}

export function makeArray(world: World, instance: Instance, node: Node, items: Type[]): Type {
  const thing = world.make(instance, node, "array");
  world.store(thing.length, ofNumbers([items.length]));
  items.forEach((item, index) => {
    for (const slot of [thing.items, thing.present, thing.listedAt(index)]) world.store(slot, item);
  });
  return escapeAgain(world, thing, instance.phase, items);
}

export function makeFunction(world: World, instance: Instance, node: Node): Type {
  const thing = world.make(instance, node, "function");
  const prototype = world.make(instance, node, "object");
  initialise(world, thing, "prototype", ofThing(prototype));
  initialise(world, prototype, "constructor", ofThing(thing));
  return ofThing(thing);
}

function initialise(world: World, thing: Thing, name: string, value: Type): void {
  world.store(thing.field(name), value);
  thing.field(name).assignedIn = world.round;
}

/** What is put into an escaped thing escapes too. */
function escapeAgain(world: World, thing: Thing, phase: Phase, values: Type[]): Type {
  if (thing.hasEscaped) for (const value of values) world.escape(value, phase, true);
  return ofThing(thing);
}

/** Whether it may be something that has fields, and is none of its `things`. */
const mayBeOther = (holder: Type): boolean => !isNever({ ...without(holder, NULLISH), things: [] });

/** An array's own `length` comes before any getter of that name. */
export const mayBeAccessor = ({ premises: { names } }: World, holder: Type, name: string): boolean =>
  names.mayBeAccessor(name) &&
  (name !== "length" ||
    mayBeOther(holder) ||
    holder.things.some(({ kind }) => kind !== "typed" && kind !== "array"));

export function readField(world: World, holder: Type, name: string, phase: Phase): Type {
  if (mayBeAccessor(world, holder, name) || name === "__proto__") world.escape(holder, phase);
  if (mayBeOther(holder) && /^(time|lastTime)$/.test(name)) world.loseSightOfTime();
  const isTextLength = name === "length" && isNever({ ...without(holder, NULLISH | STRING), things: [] });
  const other = !mayBeOther(holder) ? NEVER : isTextLength ? ANY_LENGTH : world.unknown;
  return unionOf([other, ...holder.things.map((thing) => fieldOf(world, thing, name, phase, new Set()))]);
}

function fieldOf(world: World, thing: Thing, name: string, phase: Phase, seen: Set<Thing>): Type {
  const isAdded = world.premises.names.replaced.has(`prototype.${name}`);
  if (thing.kind === "builtIn") return memberOfBuiltIn(world, thing.name, name);
  if (thing.kind === "typed" || thing.kind === "array") {
    if (name === "length") return thing.hasEscaped ? ANY_LENGTH : thing.length.type;
    if (name === "buffer" && thing.kind === "typed" && thing.name !== "ArrayBuffer")
      return bufferOf(world, thing);
    const path = `${thing.kind}.${name}`;
    if (METHODS.test(path) && !isAdded && !thing.hasEscaped) return world.builtIn(path);
    world.escape(ofThing(thing), phase);
    return world.unknown;
  }
  if (seen.has(thing)) return NEVER;
  seen.add(thing);
  const slot = thing.field(name);
  const own = thing.hasEscaped ? union(slot.type, world.unknown) : slot.type;
  if (slot.assignedIn === world.round) return own;
  const prototype = thing.prototype.type;
  const inherited = prototype.things.map((each) => fieldOf(world, each, name, phase, seen));
  if (prototype.things.length > 0 && !prototype.bits) return unionOf([own, ...inherited]);
  if (thing.kind === "function" && name === "call" && isNever(own)) return world.builtIn("function.call");
  return unionOf([
    own,
    ...inherited,
    isAdded || prototype.bits || INHERITED.test(name) ? world.unknown : NOTHING,
  ]);
}

function bufferOf(world: World, view: Thing): Type {
  const { instance, node } = view.maker!;
  const buffer = world.make(instance, node, "typed", "ArrayBuffer", String(view.id));
  buffer.isPinned = view.isPinned;
  buffer.sharesWith.add(view);
  world.store(buffer.length, ANY_LENGTH);
  return ofThing(buffer);
}

export function writeField(world: World, instance: Instance, node: Node, holder: Type, value: Type): Type {
  const { name } = node;
  const { phase } = instance;
  const isOdd = world.premises.names.mayBeAccessor(name) || name === "__proto__";
  if (mayBeOther(holder) || isOdd) world.escape(value, phase);
  for (const thing of holder.things) {
    if (isOdd || (thing.kind !== "object" && thing.kind !== "function")) {
      world.escape(union(ofThing(thing), value), phase);
      if (!isOdd) continue;
    }
    if (!thing.overwritten.has(node)) world.store(thing.field(name), value);
    escapeAgain(world, thing, phase, [value]);
    // As a module or a class sets up what it has just made.
    const isSetUp =
      node.isCertain && thing.maker?.instance === instance && world.premises.once.has(instance.graph.owner);
    if (isSetUp && holder.things.length === 1 && !mayBeOther(holder) && thing.maker!.node.isCertain)
      thing.field(name).assignedIn = world.round;
  }
  return isNever(without(holder, NULLISH)) ? NEVER : NOTHING;
}

export const hasElements = (thing: Thing): boolean =>
  thing.kind === "array" || elementKindOf(thing) !== undefined;

/** Notes whether the index is proved to be in range, and returns the things whose elements the analysis follows. */
function elementHolders(world: World, instance: Instance, node: Node, holder: Type, key: Type): Thing[] {
  const followed = holder.things.filter((thing) => hasElements(thing) && !hasHandles(key));
  world.escape(
    { ...NEVER, things: [...holder.things.filter((thing) => !followed.includes(thing)), ...key.things] },
    instance.phase,
  );
  const isInRange =
    followed.every((thing) => !thing.hasEscaped && isWithin(key, 0, thing.length.type.min - 1, MINUS_ZERO)) ||
    (followed.every(({ kind }) => kind === "typed") &&
      isWithin(key, 0, Infinity, MINUS_ZERO) &&
      isBelowLength(world, node.args[1], node.args[0]));
  instance.inRange[isInRange ? "add" : "delete"](node);
  return followed;
}

/** Whether a test on the way here has shown that `index < holder.length`. */
function isBelowLength(world: World, index: Node, holder: Node): boolean {
  if (index.op !== "narrow") return false;
  const { op, name, args } = originOf(index.args[1] ?? index);
  if (index.name === (index.value ? "<" : ">=") && op === "getField" && name === "length") {
    const [measured, indexed] = [originOf(args[0]), originOf(holder)];
    const isSameVariable =
      measured.op === "read" &&
      indexed.op === "read" &&
      measured.name === indexed.name &&
      isSetOnce(world, measured.name);
    if (measured === indexed || isSameVariable) return true;
  }
  return isBelowLength(world, index.args[0], holder);
}

function isSetOnce({ premises: { names, once } }: World, name: string): boolean {
  return names.isAssignedOnce(name) && once.has(names.owners.get(name)!);
}

export function readElement(world: World, instance: Instance, node: Node, holder: Type, key: Type): Type {
  const followed = elementHolders(world, instance, node, holder, key);
  const items = followed.map((thing) => {
    const kind = elementKindOf(thing);
    if (kind) return kind.bytes === 8 ? world.withLooseTimes(kind.type) : kind.type;
    return thing.hasEscaped ? union(thing.items.type, world.unknown) : thing.items.type;
  });
  const isOpen = mayBeOther(holder) || followed.length < holder.things.length;
  return unionOf([
    ...items,
    isOpen ? world.unknown : followed.length > 0 && !instance.inRange.has(node) ? NOTHING : NEVER,
  ]);
}

export function writeElement(
  world: World,
  instance: Instance,
  node: Node,
  holder: Type,
  key: Type,
  value: Type,
): Type {
  const followed = elementHolders(world, instance, node, holder, key);
  if (mayBeOther(holder) || followed.length < holder.things.length) world.escape(value, instance.phase);
  world.hasLooseMethods ||=
    mayBeOther(holder) && hasHandles(key) && value.things.some(({ kind }) => kind === "function");
  for (const thing of followed) {
    if (thing.kind === "typed") storeInTyped(world, thing, value, instance.phase);
    else addItem(world, thing, value, instance.phase);
    if (thing.kind === "array" && !instance.inRange.has(node)) addHoles(world, thing, ANY_LENGTH);
  }
  return isNever(without(holder, NULLISH)) ? NEVER : NOTHING;
}

export function storeInTyped(world: World, thing: Thing, value: Type, phase: Phase): void {
  world.escape(
    elementKindOf(thing)?.bytes === 8 || thing.name === "DataView" ? value : without(value, TIME),
    phase,
  );
}

export function addHoles(world: World, list: Thing, length: Type): void {
  for (const slot of [list.items, ...list.listed]) world.store(slot, NOTHING);
  world.store(list.length, length);
}

export function addItem(world: World, list: Thing, item: Type, phase: Phase): void {
  for (const slot of [list.items, list.present, ...list.listed]) world.store(slot, item);
  escapeAgain(world, list, phase, [item]);
}
