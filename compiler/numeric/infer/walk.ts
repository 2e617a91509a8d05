/* One walk through an instance, which gives each of its nodes a type. */
import * as t from "@babel/types";
import { isKept, isKeptVariable } from "../../syntax/kept";
import type { Fn } from "../../syntax/tree";
import { type Block, type Graph, type Node, originOf } from "../graph/graph";
import { binary, narrow, type Setting, typeIs, unary } from "./arithmetic";
import { globalType } from "./built-ins";
import { call, construct } from "./calls";
import {
  makeArray,
  makeFunction,
  makeObject,
  readElement,
  readField,
  writeElement,
  writeField,
} from "./heap";
import type { Instance } from "./instance";
import { boundedSum } from "./loops";
import {
  ANY_NUMBER,
  BOOLEAN,
  FALSE,
  FOREIGN,
  hasHandles,
  hasNumbers,
  isBoolean,
  isNever,
  isSame,
  NEVER,
  NULLISH,
  ofBits,
  ofValue,
  REAL,
  STRING,
  TIME,
  TRUE,
  truthOf,
  type Type,
  UNDEFINED,
  union,
  unionOf,
  widen,
  without,
} from "./type";
import type { World } from "./world";

const NOTHING = ofBits(UNDEFINED);

export function walk(world: World, instance: Instance): void {
  const wasCertain = world.isCertain;
  for (let hasGrown = true; hasGrown;) {
    const earlier = instance.reached;
    const reached = (instance.reached = new Map<Block, Block[]>());
    const leadsTo = (from: Block, block: Block): boolean =>
      (reached.get(from) ?? (block.loop?.head === block ? earlier.get(from) : undefined))?.includes(block) ??
      false;
    for (const [index, block] of instance.graph.blocks.entries()) {
      if (index > 0 && !block.from.some((from) => reached.get(from)?.includes(block))) continue;
      const isHead = block.loop?.head === block;
      const joined = block.phis.map((phi) =>
        unionOf(
          phi.args
            .filter((_, at) =>
              isHead && at > 0
                ? leadsTo(block.from[at], block)
                : reached.get(block.from[at])?.includes(block),
            )
            .map((arg) => instance.typeOf(arg)),
        ),
      );
      block.phis.forEach((phi, at) =>
        instance.setType(
          phi,
          isHead && !world.isShrinking ? widen(instance.typeOf(phi), joined[at]) : joined[at],
        ),
      );
      if (isHead && world.isShrinking)
        for (const phi of block.phis) instance.setType(phi, boundedSum(instance, phi));
      const completes = block.nodes.every((node) => {
        world.isCertain = wasCertain && node.isCertain;
        const type = typeOfNode(world, instance, node);
        instance.setType(node, isNever(type) ? NEVER : type);
        return !isNever(type);
      });
      const next = completes ? successorsOf(instance, block) : [];
      // What could not be reached before cannot be now, and nothing beyond it has been analysed.
      reached.set(
        block,
        world.isShrinking ? next.filter((each) => earlier.get(block)?.includes(each)) : next,
      );
      if (completes && block.result) world.store(instance.result, instance.typeOf(block.result));
    }
    hasGrown = !world.isShrinking && bringsMoreRound(instance);
    if (hasGrown) world.noteChange();
  }
  world.isCertain = wasCertain;
}

function successorsOf(instance: Instance, { test, next }: Block): Block[] {
  const truth = test ? truthOf(instance.typeOf(test)) : TRUE;
  return next.filter((_, side) => truth & (side ? FALSE : TRUE));
}

/** Whether the end of a loop gives its head something that the head has not had. */
function bringsMoreRound(instance: Instance): boolean {
  return [...instance.reached].some(([from, next]) =>
    next.some(
      (head) =>
        head.loop?.head === head &&
        head.phis.some((phi) => {
          const held = instance.typeOf(phi);
          return !isSame(union(held, instance.typeOf(phi.args[head.from.indexOf(from)])), held);
        }),
    ),
  );
}

function typeOfNode(world: World, instance: Instance, node: Node): Type {
  const { phase } = instance;
  const args = node.args.map((arg) => instance.typeOf(arg));
  switch (node.op) {
    case "constant":
      return ofValue(node.value);
    case "parameter":
      return instance.parameters[node.value as number].type;
    case "this":
      return instance.self.type;
    case "narrow":
      return narrow(args[0], node.name, node.value as boolean, args[1]);
    case "binary":
    case "unary": {
      // All others may call an object's `valueOf`.
      const keepsAsItIs =
        /^(!|[=!]==)$/.test(node.name) ||
        (/^[=!]=$/.test(node.name) && args.some((arg) => isNever(without(arg, NULLISH))));
      if (!keepsAsItIs) for (const { things } of args) world.escape({ ...NEVER, things }, phase);
      const setting: Setting = {
        isIndex: indicesOf(instance.graph).has(node),
        mayBeRounded: world.premises.precisions.includes("float"),
      };
      return args[1] ? binary(node.name, args[0], args[1], setting) : unary(node.name, args[0], setting);
    }
    case "try":
      return ofBits(BOOLEAN);
    case "endTry":
      return NOTHING;
    case "caught":
      return world.unknown;
    case "typeIs":
      return typeIs(args[0], node.name);
    case "read":
      return readVariable(world, node.name);
    case "write":
      writeVariable(world, instance, node, args[0]);
      return NOTHING;
    case "builtIn":
      return globalType(world, node.name);
    case "getGlobal":
      return world.unknown;
    case "setGlobal":
      if (node.name === "$T") world.taskTable.type = args[0];
      else world.escape(args[0], phase);
      return NOTHING;
    case "getField":
      return readField(world, args[0], node.name, phase);
    case "setField":
      return writeField(world, instance, node, args[0], args[1]);
    case "getElement":
      return readElement(world, instance, node, args[0], args[1]);
    case "setElement":
      return writeElement(world, instance, node, args[0], args[1], args[2]);
    case "call":
      return call(world, instance, node);
    case "new":
      return construct(world, instance, node, args[0], args.slice(1));
    case "object":
      return makeObject(world, instance, node, args);
    case "array":
      return makeArray(world, instance, node, args);
    case "function":
      return makeFunction(world, instance, node);
    case "throw":
      world.escape(args[0], phase);
      return NEVER;
    default:
      return typeOfOther(world, instance, node, args);
  }
}

function typeOfOther(world: World, { phase }: Instance, { name, source }: Node, args: Type[]): Type {
  if (name === "typeof") return ofBits(STRING);
  if (name === "instanceof") return ofBits(BOOLEAN);
  if (t.isIdentifier(source) && name[0] === "$") return name === "$C" ? ofBits(BOOLEAN) : world.builtIn(name);
  for (const arg of args) world.escape(arg, phase);
  if (name === "in" || name === "delete") return ofBits(BOOLEAN);
  return t.isIdentifier(source) ? world.unknown : ofBits(FOREIGN);
}

function readVariable(world: World, name: string): Type {
  const slot = world.variable(name);
  if (slot.assignedIn !== world.round) world.store(slot, NOTHING);
  return typeOfVariable(world, name);
}

/** The console may give a number any value, and a boolean either. */
export function typeOfVariable(world: World, name: string): Type {
  const { type } = world.variable(name);
  if (!isKeptVariable(name) || isSetUpOnce(world, name)) return type;
  const defined = without(type, NULLISH);
  if (hasHandles(type) || isNever(defined)) return union(type, world.unknown);
  const numbers = type.bits & (REAL | TIME) ? ofBits(REAL) : world.withLooseTimes(ANY_NUMBER);
  return unionOf([type, isBoolean(defined) ? NEVER : numbers, ofBits(type.bits & BOOLEAN && BOOLEAN)]);
}

/** A `var` that is given a function or a typed array once counts as a `const`, and the console cannot assign it. */
export function isSetUpOnce(world: World, name: string): boolean {
  const { type } = world.variable(name);
  const isFixed =
    !type.bits && !hasNumbers(type) && type.things.every(({ kind }) => kind !== "object" && kind !== "array");
  return isFixed && world.premises.names.isAssignedOnce(name);
}

function writeVariable(world: World, { graph, phase }: Instance, node: Node, value: Type): void {
  const { names, once, phasesOf } = world.premises;
  const slot = world.variable(node.name);
  // A function that the app calls too is typed by the app's calls. The console's are checked as they store.
  if (phase === "console" && isKept(node.name) && value.bits & FOREIGN && phasesOf(graph.owner).size > 1)
    return world.escape(value, phase);
  world.store(slot, value);
  const isOnEntry =
    node.args[0].op === "parameter"
      ? node.source === node.args[0].source
      : t.isFunctionDeclaration(node.source as Fn);
  if (names.owners.get(node.name) === graph.owner && node.isCertain && (isOnEntry || once.has(graph.owner)))
    slot.assignedIn = world.round;
}

const indexNodes = new WeakMap<Graph, Set<Node>>();

/** The nodes that an index is worked out from. */
function indicesOf(graph: Graph): Set<Node> {
  if (!indexNodes.has(graph)) {
    const found = new Set(
      graph.nodes.filter(({ op }) => op.endsWith("Element")).map(({ args }) => originOf(args[1])),
    );
    for (const node of found)
      if (node.op === "phi" || node.op === "unary" || (node.op === "binary" && /^[-+*/%]$/.test(node.name)))
        for (const arg of node.args) found.add(originOf(arg));
    indexNodes.set(graph, found);
  }
  return indexNodes.get(graph)!;
}
