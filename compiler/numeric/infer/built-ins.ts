/* What the analysis knows of the firmware's functions and of the compiler's helpers. Any other gets its arguments for good. */
import type { Node } from "../graph/graph";
import { isMaths, maths, wholeQuotient } from "./arithmetic";
import { invoke } from "./calls";
import { addHoles, addItem, ANY_LENGTH, hasElements, makeArray, readField, storeInTyped } from "./heap";
import type { Call, Instance, Operands } from "./instance";
import { ELEMENT_KINDS, elementKindOf, isTypedClass, pinnedClassOf, type Thing } from "./things";
import {
  ANY_NUMBER,
  BOOLEAN,
  FALSE,
  FOREIGN,
  hasHandles,
  hasNumbers,
  INT32,
  INT_MAX,
  isNever,
  isNumber,
  isWithin,
  NEVER,
  NULLISH,
  ofBits,
  ofNumbers,
  ofThing,
  REAL,
  STRING,
  TIME,
  TRUE,
  type Type,
  UNDEFINED,
  union,
  unionOf,
  wholes,
} from "./type";
import type { World } from "./world";

const NOTHING = ofBits(UNDEFINED);
/** Espruino keeps a typed array's length in 16 bits. */
const TYPED_LENGTH = wholes(0, 0xffff);
const RESULTS = new Map([
  ["analogRead", ofBits(REAL)],
  ["Math.random", ofBits(REAL)],
  ["E.getTemperature", ofBits(REAL)],
  ["E.getAnalogVRef", ofBits(REAL)],
  ["getTime", ofBits(TIME)],
  ["Date.now", ofBits(TIME)],
  ["digitalRead", INT32],
  ["parseInt", ANY_NUMBER],
  ["parseFloat", ANY_NUMBER],
  ["Number", ANY_NUMBER],
  ["String", ofBits(STRING)],
  ["isNaN", ofBits(BOOLEAN)],
  ["isFinite", ofBits(BOOLEAN)],
  ["$lastJobWasKilled", ofBits(BOOLEAN)],
]);
const FOLLOWED_GLOBALS = /^(Math|E|Date|Object|Array|Number|set(Timeout|Interval|Watch))$/;
const CONSTANTS =
  /^(Math\.(PI|E|LN2|LN10|LOG2E|LOG10E|SQRT2|SQRT1_2)|Number\.((MAX|MIN)_(VALUE|SAFE_INTEGER)|EPSILON|(POSITIVE|NEGATIVE)_INFINITY|NaN))$/;
/** The methods of arrays and typed arrays that are known to keep hold of nothing. */
export const METHODS =
  /^(array\.(push|unshift|pop|shift|fill|indexOf|includes|reverse|map|forEach)|typed\.(fill|set|subarray|map|slice|[gs]et(Int|Uint|Float)\d+))$/;

export function globalType(world: World, name: string): Type {
  if (name === "HIGH" || name === "LOW") return ofNumbers([Number(name === "HIGH")]);
  return FOLLOWED_GLOBALS.test(name) || RESULTS.has(name) || isTypedClass(name)
    ? world.builtIn(name)
    : ofBits(FOREIGN);
}

export function memberOfBuiltIn(world: World, owner: string, name: string): Type {
  const path = `${owner}.${name}`;
  if (world.premises.names.replaced.has(path)) return world.unknown;
  if (CONSTANTS.test(path)) return ofNumbers([(owner === "Math" ? Math : Number)[name as never]]);
  const isFollowed =
    RESULTS.has(path) || mathsNameOf(path) || path === "Object.create" || /^Array\.(from|of)$/.test(path);
  if (!isFollowed && owner === "Date") world.loseSightOfTime();
  return isFollowed ? world.builtIn(path) : world.unknown;
}

function mathsNameOf(path: string): string | undefined {
  const name = /^(?:Math\.(?!clip)|E\.(?=clip$))(\w+)$/.exec(path)?.[1];
  return name && isMaths(name) ? name : undefined;
}

export interface BuiltInCall {
  world: World;
  instance: Instance;
  node: Node;
  operands: Operands;
  self: Type;
  args: Type[];
  /** Gets the functions of the app that the built-in calls. */
  callbacks: Instance[];
}

/** Gives the result, and how machine code makes the call, unless it leaves that to the interpreter. */
export function callBuiltIn(path: string, site: BuiltInCall): [Type, Call?] {
  const { world, instance, node, operands, self, args } = site;
  const escapeAll = (types: Type[], isLater = false): void =>
    types.forEach((type) => world.escape(type, instance.phase, isLater));
  const [first = NOTHING, second = NOTHING] = args;
  const name = mathsNameOf(path);
  if (name) {
    escapeAll(args.map(({ things }) => ({ ...NEVER, things })));
    const [given] = operands.args;
    const isQuotient = (name === "floor" || name === "trunc") && given?.op === "binary" && given.name === "/";
    const quotient =
      isQuotient && wholeQuotient(instance.typeOf(given.args[0]), instance.typeOf(given.args[1]));
    if (quotient) return [quotient, { ...operands, how: "quotient", args: given.args }];
    return [maths(name, args), { ...operands, how: "maths", name }];
  }
  if (path.startsWith("array.")) return [callOnArray(path.slice("array.".length), site)];
  if (path.startsWith("typed.")) return callOnTyped(path.slice("typed.".length), site);
  switch (path) {
    case "Array":
      return [newArray(world, instance, node, args)];
    case "Array.of":
      return [makeArray(world, instance, node, args)];
    case "Array.from": {
      const [source] = first.things;
      const isCount =
        !first.bits &&
        first.things.length === 1 &&
        source.kind === "object" &&
        !source.hasEscaped &&
        source.maker!.node.op === "object";
      if (!isCount || args.length !== 2 || source.maker!.node.args.length !== 1) return [anyList(site)];
      const length = readField(world, first, "length", instance.phase);
      return [
        listOf(
          site,
          callBack(site, second, [NOTHING, ANY_LENGTH]),
          isWithin(length, 0, INT_MAX) ? length : ANY_LENGTH,
        ),
      ];
    }
    case "Object.create": {
      if (args.length !== 1) break;
      const thing = world.make(instance, node, "object");
      world.store(thing.prototype, first);
      return [ofThing(thing)];
    }
    case "$runsOf":
      world.taskTable.hasTasks = true;
      return [first];
    case "$inherits":
      inherit(site, first, second);
      return [NOTHING];
    case "$createClass":
      escapeAll(args.slice(1));
      return [first];
    case "$slicedToArray":
      if (first.bits & (FOREIGN | STRING) && world.premises.names.hasCollections) break;
      if (first.things.some(({ kind }) => kind === "object") && world.premises.names.hasCollections) break;
      return [first, { ...operands, how: "same" }];
    case "$hasItem": {
      // It is asked only about an item that is undefined.
      const mayHave = (list: Thing): boolean =>
        list.kind !== "typed" &&
        (list.kind !== "array" || list.hasEscaped || (list.present.type.bits & UNDEFINED) !== 0);
      return first.bits & ~NULLISH || first.things.some(mayHave)
        ? [ofBits(BOOLEAN)]
        : [ofBits(FALSE), { ...operands, how: "same" }];
    }
    case "$setLength":
      for (const list of first.things) addHoles(world, list, ANY_LENGTH);
      return [NOTHING];
    case "$isList":
      return first.bits & ~NULLISH || hasNumbers(first) || !first.things.every(hasElements)
        ? [ofBits(BOOLEAN)]
        : [ofBits(TRUE), { ...operands, how: "same" }];
    case "$likeList":
      if (first.bits & ~NULLISH || first.things.some(({ kind }) => kind !== "array")) break;
      return [second, { ...operands, how: "same", args: operands.args.slice(1) }];
    case "$assertThisInitialized":
    case "$setFunctionName":
      return [first, { ...operands, how: "same" }];
    case "isNaN":
    case "isFinite":
      if (!hasHandles(first)) return [ofBits(BOOLEAN), { ...operands, how: "maths", name: path }];
  }
  escapeAll(
    [self, ...args].filter((type, at) => at > 0 || type.things[0]?.kind !== "builtIn"),
    /^set(Timeout|Interval|Watch)$/.test(path),
  );
  if (path === "Date") world.loseSightOfTime();
  const result = RESULTS.get(path);
  return [result === ANY_NUMBER ? world.withLooseTimes(result) : (result ?? world.unknown)];
}

function inherit({ world, instance }: BuiltInCall, child: Type, parent: Type): void {
  const prototypeOf = (type: Type): Type => readField(world, type, "prototype", instance.phase);
  for (const thing of prototypeOf(child).things) world.store(thing.prototype, prototypeOf(parent));
  // The statics are copied, so the child has whatever the parent ever had, or nothing.
  for (const thing of child.things) {
    if (parent.bits || parent.things.some(({ kind, hasEscaped }) => kind !== "function" || hasEscaped))
      world.escape(child, instance.phase, true);
    for (const [name, slot] of parent.things.flatMap(({ fields }) => [...fields]))
      if (name !== "prototype") world.store(thing.field(name), slot.type);
  }
}

/** What a function gives that a built-in calls for each item. */
function callBack({ world, instance, node, callbacks }: BuiltInCall, callback: Type, args: Type[]): Type {
  const site = {
    phase: instance.phase,
    key: `${node.id} callback`,
    caller: { instance, node, repeats: true },
  };
  world.isCertain = false;
  const { result, instances } = invoke(world, site, callback, NOTHING, args);
  callbacks.push(...instances);
  return result;
}

function listOf({ world, instance, node }: BuiltInCall, items: Type, length: Type): Type {
  const list = world.make(instance, node, "array");
  world.store(list.length, length);
  addItem(world, list, items, instance.phase);
  return ofThing(list);
}

function anyList(site: BuiltInCall): Type {
  for (const arg of site.args) site.world.escape(arg, site.instance.phase);
  return listOf(site, site.world.unknown, ANY_LENGTH);
}

function callOnArray(method: string, site: BuiltInCall): Type {
  const { world, instance, self, args } = site;
  const lists = self.things.filter(({ kind }) => kind === "array");
  const takesCallback = method === "map" || method === "forEach";
  if (self.bits & FOREIGN || lists.length < self.things.length || (takesCallback && args.length !== 1)) {
    for (const type of [self, ...args]) world.escape(type, instance.phase);
    return world.unknown;
  }
  if (takesCallback) {
    const items = unionOf(lists.map((list) => list.items.type));
    const results = isNever(items) ? NEVER : callBack(site, args[0], [items, ANY_LENGTH, self]);
    // A hole stays one.
    const mapped = union(results, ofBits(items.bits & UNDEFINED));
    return method === "map" ? listOf(site, mapped, unionOf(lists.map(({ length }) => length.type))) : NOTHING;
  }
  for (const list of lists) {
    const added = /^(push|unshift)$/.test(method) ? args : method === "fill" ? [args[0] ?? NOTHING] : [];
    for (const item of method === "reverse" ? [list.items.type] : added)
      addItem(world, list, item, instance.phase);
    if (/^(push|unshift|pop|shift)$/.test(method)) world.store(list.length, ANY_LENGTH);
  }
  if (method === "pop" || method === "shift")
    return unionOf([NOTHING, ...lists.map(({ items }) => items.type)]);
  if (method === "includes") return ofBits(BOOLEAN);
  return method === "fill" || method === "reverse" ? { ...NEVER, things: lists } : wholes(-1, INT_MAX);
}

export function newArray(world: World, instance: Instance, node: Node, args: Type[]): Type {
  if (args.length !== 1) return makeArray(world, instance, node, args);
  const list = world.make(instance, node, "array");
  const [size] = args;
  world.store(list.length, isWithin(size, 0, INT_MAX) ? size : ANY_LENGTH);
  if (!isNumber(size)) addItem(world, list, size, instance.phase);
  if (!isFilledAtOnce(instance, node)) addHoles(world, list, NEVER);
  return ofThing(list);
}

/** As in `new Array(8).fill(0)`, which has no holes. */
function isFilledAtOnce({ graph }: Instance, made: Node): boolean {
  const users = graph.nodes.filter(({ args }) => args.includes(made));
  return (
    users.length === 2 && users[0].name === "fill" && users[1].op === "call" && users[1].args.length === 3
  );
}

function callOnTyped(method: string, site: BuiltInCall): [Type, Call?] {
  const { world, instance, node, operands, self, args } = site;
  const pinnedClass = pinnedClassOf({ ...self, bits: self.bits & ~UNDEFINED });
  const isDataView = /^[gs]et\w/.test(method);
  const isKnown =
    !(self.bits & FOREIGN) &&
    self.things.every((thing) => (isDataView ? thing.name === "DataView" : elementKindOf(thing)));
  const kind = ELEMENT_KINDS.get(method.slice(3));
  if (!isKnown || (isDataView && !kind)) {
    for (const type of [self, ...args]) world.escape(type, instance.phase);
    return [world.unknown];
  }
  for (const thing of self.things) for (const arg of args) storeInTyped(world, thing, arg, instance.phase);
  if (method === "map" || method === "slice") {
    const copyOf = ({ name, length }: Thing): Thing =>
      makeView(world, instance, node, name, undefined, method === "map" ? length.type : TYPED_LENGTH);
    return [unionOf(self.things.map((whole) => ofThing(copyOf(whole))))];
  }
  if (isDataView) {
    const value = kind!.bytes === 8 ? world.withLooseTimes(kind!.type) : kind!.type;
    if (!pinnedClass) return [method[0] === "g" ? union(value, NOTHING) : NOTHING];
    return [method[0] === "g" ? value : NOTHING, { ...operands, how: "dataView", name: method }];
  }
  if (method === "set") return [NOTHING];
  const views: Type = { ...NEVER, things: self.things };
  if (method === "fill")
    return [views, pinnedClass && args.length === 1 ? { ...operands, how: "fill", name: method } : undefined];
  return [
    unionOf(
      self.things.map((whole) => ofThing(makeView(world, instance, node, whole.name, [whole], TYPED_LENGTH))),
    ),
  ];
}

export function newTyped(world: World, instance: Instance, node: Node, name: string, args: Type[]): Type {
  const [source = ofNumbers([0])] = args;
  const isBuffer = (thing: Thing): boolean => thing.name === "ArrayBuffer";
  const isList = (thing: Thing): boolean => thing.kind === "array" || elementKindOf(thing) !== undefined;
  const buffers = source.things.filter(isBuffer);
  const lists = source.things.filter(isList);
  for (const { items } of lists) world.escape(items.type, instance.phase);
  if (source.bits & (FOREIGN | STRING) || buffers.length + lists.length < source.things.length) {
    world.escape(source, instance.phase);
    // It may look into a buffer that can move.
    return ofThing(makeView(world, instance, node, name, undefined, TYPED_LENGTH));
  }
  const lengths = [
    hasNumbers(source) || source.bits ? { ...source, things: [] } : NEVER,
    ...lists.map(({ hasEscaped, length }) => (hasEscaped ? TYPED_LENGTH : length.type)),
    buffers.length > 0 ? TYPED_LENGTH : NEVER,
  ];
  const length = unionOf(lengths);
  return ofThing(
    makeView(
      world,
      instance,
      node,
      name,
      buffers,
      isWithin(length, 0, TYPED_LENGTH.max) ? length : TYPED_LENGTH,
    ),
  );
}

/** `sharesWith` is undefined if that is not known. */
function makeView(
  world: World,
  instance: Instance,
  node: Node,
  name: string,
  sharesWith: Thing[] | undefined,
  length: Type,
): Thing {
  const isPinned =
    instance.phase === "start" &&
    !world.premises.mended.has(node.source) &&
    !!sharesWith?.every((thing) => thing.isPinned);
  // While types shrink, a thing stays what it has been.
  const wasLoose = instance.made.has(`${node.id} typed ${name} false`);
  const thing = world.make(instance, node, "typed", name, String(isPinned && !wasLoose));
  thing.isPinned = isPinned && !wasLoose;
  for (const each of sharesWith ?? []) thing.sharesWith.add(each);
  world.store(thing.length, length);
  return thing;
}
