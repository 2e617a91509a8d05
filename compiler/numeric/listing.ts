/* What the build says of compiled tasks: the functions that stayed interpreted, and modules that may now be too quick. */
import * as t from "@babel/types";
import { marksOf } from "../syntax/marks";
import { allNodes, type Fn, placeOfNode, propertyName } from "../syntax/tree";
import type { Owner } from "../syntax/variables";
import { pinnedKindOf } from "./generate/methods";
import { type Loop, type Node, originOf } from "./graph/graph";
import { mayBeAccessor } from "./infer/heap";
import type { Instance } from "./infer/instance";
import { turnsOf } from "./infer/loops";
import { BOOLEAN, FOREIGN, isWithin } from "./infer/type";
import type { World } from "./infer/world";
import { nameOfVariable, type Plan } from "./plan";

/** Roughly, in cycles, for a node. A loop whose turns are not proved counts as so many. */
const INTERPRETED_CYCLES = 1500;
const COMPILED_CYCLES = 40;
const CALL_OUT_CYCLES = 3000;
const TURNS = 8;
/** A greater bound is that of a type, and says nothing of the loop. */
const MOST_PROVED_TURNS = 30_000;

export interface Stayed {
  task: number;
  name: string;
  /** As "app.ts:12". */
  place: string;
  /** Completes "It stays interpreted because it …". */
  reason: string;
  /** Of the job's cycles, estimated from the code alone. */
  share: number;
}

/** The getters and setters that the program writes out, with their names. Babel lists a class's as `{ key, get, set }`. */
function accessorsIn(program: t.Program): Map<t.Node, string | undefined> {
  return new Map(
    allNodes(program).flatMap((node): [t.Node, string | undefined][] => {
      if (t.isObjectMethod(node) && node.kind !== "method") return [[node, propertyName(node)]];
      const [key, ...members] =
        t.isObjectExpression(node) && !node.loc
          ? node.properties.filter((each) => t.isObjectProperty(each))
          : [];
      const name =
        key && propertyName(key) === "key" && t.isStringLiteral(key.value) ? key.value.value : undefined;
      return name ? members.map(({ value }) => [value, name]) : [];
    }),
  );
}

export function nameOfFunction(program: t.Program, fn: Owner): string {
  if (t.isFunctionDeclaration(fn)) return nameOfVariable(fn.id!.name);
  for (const node of allNodes(program)) {
    const target =
      t.isAssignmentExpression(node) && node.right === fn
        ? node.left
        : t.isObjectProperty(node) && node.value === fn
          ? node
          : undefined;
    if (target)
      return t.isIdentifier(target) ? nameOfVariable(target.name) : (propertyName(target) ?? "a function");
  }
  return (t.isObjectMethod(fn) && propertyName(fn)) || "a function";
}

/** The instances that a node runs. A guess stands for the interpreted function too. */
function calleesAt(world: World, instance: Instance, node: Node): Instance[] {
  const call = instance.calls.get(node);
  if (call?.how === "compiled") return [call.target];
  const guesses = call?.how === "dynamic" ? call.guesses : [];
  const interpreted =
    call?.how === "dynamic" || call?.how === "island"
      ? call.interpreted
      : (instance.constructors.get(node) ?? []);
  // A built-in that the analysis does not follow calls them as it would any escaped function.
  const callbacks = (call?.how === "island" && call.interpreted.length === 0 ? call.args : [])
    .flatMap((arg) => instance.typeOf(arg).things)
    .flatMap(
      ({ kind, maker }) =>
        (kind === "function" &&
          world.instances.get(maker!.node.source as Fn)?.get(`${instance.phase} false `)) ||
        [],
    );
  return [
    ...guesses,
    ...callbacks,
    ...interpreted.filter(({ graph }) => !guesses.some((guess) => guess.graph === graph)),
  ];
}

function passesOf(instance: Instance, loop: Loop | undefined): number {
  const turns = loop ? turnsOf(instance, loop) : 1;
  return loop ? (turns <= MOST_PROVED_TURNS ? turns : TURNS) * passesOf(instance, loop.outer) : 1;
}

export function listStayed({ world, hindranceOf }: Plan): Stayed[] {
  const { program, precisions } = world.premises;
  const accessors = accessorsIn(program);
  /** Those of this name that take as many arguments as the node gives. */
  const accessorsAt = (instance: Instance, { op, name, args }: Node): Instance[] =>
    op.endsWith("Field") && mayBeAccessor(world, instance.typeOf(args[0]), name)
      ? [...accessors].flatMap(([fn, own]) => {
          const found = own === name && world.live.find(({ graph }) => graph.owner === fn);
          return found && found.parameters.length === args.length - 1 ? [found] : [];
        })
      : [];
  return world.roots.flatMap((roots, task) => {
    if (precisions[task] === "off") return [];
    const found = new Map<Owner, { cycles: number; reason: string; at: t.Node }>();
    let total = 0;
    const visit = (instance: Instance, times: number, reason: string, stack: Instance[]): void => {
      if (stack.includes(instance) || stack.length > 12) return;
      const { owner } = instance.graph;
      const { at = owner, reason: own = reason } = hindranceOf(owner as Fn) ?? {};
      // What an interpreted function calls counts towards it, unless it has a reason of its own.
      const blamed = instance.isCompiled
        ? undefined
        : own
          ? owner
          : stack.findLast(({ graph }) => found.has(graph.owner))?.graph.owner;
      if (blamed && !found.has(blamed)) found.set(blamed, { cycles: 0, reason: own, at });
      for (const node of instance.liveNodes()) {
        const runs = times * passesOf(instance, node.block.loop);
        const callsOut = /^(dynamic|island)$/.test(instance.calls.get(node)?.how ?? "") || node.op === "new";
        const cycles =
          runs * (!instance.isCompiled ? INTERPRETED_CYCLES : callsOut ? CALL_OUT_CYCLES : COMPILED_CYCLES);
        total += cycles;
        if (blamed) found.get(blamed)!.cycles += cycles;
        const why = !instance.isCompiled
          ? ""
          : node.op === "new"
            ? "is a constructor"
            : instance.calls.get(node)?.how === "island"
              ? "is a callback of a built-in"
              : "is called in a way that the build cannot follow";
        for (const callee of calleesAt(world, instance, node)) visit(callee, runs, why, [...stack, instance]);
        for (const accessor of accessorsAt(instance, node))
          visit(accessor, runs, why && "is a getter or a setter", [...stack, instance]);
      }
    };
    for (const root of roots)
      visit(root, 1, "uses its task as this, or is one of several that the task may have", []);
    return [...found]
      .filter(([fn]) => !marksOf(fn).makesClosure)
      .map(([fn, { cycles, reason, at }]) => ({
        task,
        name: accessors.get(fn) ?? nameOfFunction(program, fn),
        place: placeOfNode(at) ?? placeOfNode(fn) ?? "",
        reason,
        share: cycles / total,
      }))
      .sort((a, b) => b.share - a.share);
  });
}

/** The assignments to elements that only machine code makes, and with the standard's rounding. */
export function listExactStores({ world }: Plan): Set<t.Node> {
  const stores = world.live.flatMap((instance) =>
    [...instance.liveNodes()]
      .filter(({ op }) => op === "setElement")
      .map((node) => ({
        source: node.source,
        isExact: instance.isCompiled && !!pinnedKindOf(instance, node),
      })),
  );
  const exact = new Set(stores.map(({ source }) => source));
  for (const { source, isExact } of stores) if (!isExact) exact.delete(source);
  return exact;
}

const PIN_FUNCTIONS = /^(digitalWrite|digitalPulse|pinMode|shiftOut|poke(8|16|32))$/;
const PIN_METHODS = /^(set|reset|toggle|mode|pulse)$/;

/** The first place in each file where compiled code drives a pin. */
export function listPinDrivers({ world }: Plan): t.Node[] {
  const drives = (instance: Instance, { op, args: [callee, self, ...args] }: Node): boolean => {
    if (op !== "call") return false;
    const { op: kind, name } = originOf(callee);
    if (kind === "builtIn") return PIN_FUNCTIONS.test(name);
    const isLevel =
      name === "write" && args.length === 1 && isWithin(instance.typeOf(args[0]), 0, 1, BOOLEAN);
    return (
      kind === "getField" &&
      (PIN_METHODS.test(name) || isLevel) &&
      (instance.typeOf(self).bits & FOREIGN) !== 0
    );
  };
  const sources = world.live
    .filter(({ isCompiled }) => isCompiled)
    .flatMap((instance) =>
      [...instance.liveNodes()].filter((node) => drives(instance, node)).map(({ source }) => source),
    );
  return sources.filter(
    (source, at) => sources.findIndex(({ loc }) => loc?.filename === source.loc?.filename) === at,
  );
}
