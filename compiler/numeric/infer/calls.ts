/* Finds whom a call reaches, and in which of its instances. */
import * as t from "@babel/types";
import { marksOf } from "../../syntax/marks";
import type { Fn } from "../../syntax/tree";
import { type Graph, type Node, originOf } from "../graph/graph";
import { callBuiltIn, newArray, newTyped } from "./built-ins";
import { setUpBy } from "./constructors";
import { readField } from "./heap";
import { type Instance, isPrecision, type Operands, type Phase } from "./instance";
import { isTypedClass } from "./things";
import {
  FOREIGN,
  FRACTION,
  hasHandles,
  isNumber,
  NEVER,
  NULLISH,
  ofBits,
  ofThing,
  REAL,
  type Type,
  UNDEFINED,
  union,
  unionOf,
  without,
} from "./type";
import type { World } from "./world";

const NOTHING = ofBits(UNDEFINED);
/** Beyond these, the calls of a function share an instance. */
const MOST_INSTANCES = 24;
const MOST_START_DEPTH = 5;
/** A call that may reach more functions than this leaves them all to the interpreter. */
const MOST_GUESSES = 4;

export interface Site {
  phase: Phase;
  /** Tells the site from the others of its instance. */
  key: string;
  caller?: { instance: Instance; node: Node; repeats?: boolean };
  mayCompile?: boolean;
}

export interface Invocation {
  result: Type;
  instances: Instance[];
  /** Whether the callee can be only one function. */
  isStatic: boolean;
}

const functionsIn = ({ things }: Type): Fn[] => [
  ...new Set(things.filter(({ kind }) => kind === "function").map(({ maker }) => maker!.node.source as Fn)),
];

export function invoke(world: World, site: Site, callee: Type, self: Type, args: Type[]): Invocation {
  const { isCompilable, once, names } = world.premises;
  const functions = functionsIn(callee);
  const mayBeForeign = (callee.bits & FOREIGN) !== 0 || callee.things.some(({ kind }) => kind === "builtIn");
  const isStatic =
    functions.length === 1 && !callee.bits && callee.things.every(({ kind }) => kind === "function");
  if (mayBeForeign) for (const type of [self, ...args]) world.escape(type, site.phase);
  const instances = functions.flatMap((fn) => {
    // To be told from others by its address, a function must be made only once.
    const canGuess =
      site.caller?.instance.isCompiled &&
      functions.length <= MOST_GUESSES &&
      once.has(names.ownerOfFunction(fn));
    const compiled =
      site.mayCompile && isCompilable(fn) && (isStatic || canGuess)
        ? enter(world, site, fn, true, self, args)
        : undefined;
    const interpreted = compiled && isStatic ? undefined : enter(world, site, fn, false, self, args);
    return [compiled, interpreted].filter((instance) => instance !== undefined);
  });
  const result = unionOf([
    mayBeForeign ? world.unknown : NEVER,
    ...instances.map((instance) => instance.result.type),
  ]);
  return { result, instances, isStatic };
}

function enter(
  world: World,
  site: Site,
  fn: Fn,
  isCompiled: boolean,
  self: Type,
  args: Type[],
): Instance | undefined {
  const target = targetOf(world, site, fn, isCompiled, [self, ...args]);
  if (!target) return undefined;
  if (target.graph.seesArguments) for (const arg of args) world.escape(arg, site.phase);
  // Outside strict code, a plain call gets the global object.
  world.store(target.self, self.bits & NULLISH ? union(without(self, NULLISH), ofBits(FOREIGN)) : self);
  target.parameters.forEach((slot, index) => world.store(slot, args[index] ?? NOTHING));
  world.visit(target, site.caller ?? {});
  return target;
}

/** Once types shrink, a site keeps its target, since a new one would start with nothing known. */
function targetOf(
  world: World,
  site: Site,
  fn: Fn,
  isCompiled: boolean,
  types: Type[],
): Instance | undefined {
  const { phase, caller } = site;
  const graph = world.premises.graphOf(fn);
  const targets = caller?.instance.targets ?? world.rootTargets;
  const siteKey = `${site.key} ${phase} ${isCompiled} ${world.premises.names.idOf(fn)}`;
  if (world.isShrinking && (isCompiled || targets.has(siteKey))) return targets.get(siteKey);
  if (marksOf(fn).isModule) {
    // A module that the top level is certain to load is never loaded again.
    const loaded = world.modules.get(fn);
    if (loaded) return targets.set(siteKey, loaded).get(siteKey);
  }
  const depth = (caller?.instance.depth ?? 0) + 1;
  const isCrowded = (world.instances.get(fn)?.size ?? 0) >= MOST_INSTANCES;
  const isKeptApart = phase === "start" && !marksOf(fn).isModule && depth <= MOST_START_DEPTH;
  const key = isCompiled ? shapeOf(graph, types) : isKeptApart ? `${caller?.instance.id} ${site.key}` : "";
  const isKnown = world.instances.get(fn)?.has(`${phase} ${isCompiled} ${key}`);
  const target = world.instanceOf(fn, isCrowded && !isKnown ? "" : key, phase, isCompiled, depth);
  targets.set(siteKey, target);
  return target;
}

/** Calls whose arguments are held alike share their machine code. */
function shapeOf(graph: Graph, [self, ...args]: Type[]): string {
  const shapes = (type: Type): string => {
    if (isNumber(type)) return type.bits & REAL ? "real" : type.bits & FRACTION ? "wide" : "whole";
    const things = type.things.map(({ kind, name, isPinned, id }) =>
      kind === "function" ? id : `${name}${isPinned}`,
    );
    return hasHandles(type) ? `${type.bits & FOREIGN}${[...new Set(things)].sort().join()}` : "mixed";
  };
  const usesSelf = graph.nodes.some(({ op }) => op === "this");
  return [...(usesSelf ? [self] : []), ...args].map(shapes).join(" ");
}

export function call(world: World, instance: Instance, node: Node): Type {
  const operands = operandsOf(instance, node);
  const callee = withGuesses(world, instance, operands.callee);
  const given = operands.self ? instance.typeOf(operands.self) : NOTHING;
  // A method was found on it, so it is there.
  const self =
    operands.self === node.args[1] && t.isMemberExpression((node.source as t.CallExpression).callee)
      ? without(given, NULLISH)
      : given;
  const args = operands.args.map((arg) => instance.typeOf(arg));
  const { mended, redirects, phasesOf } = world.premises;
  const isHelper = node.args[0].op === "other" && t.isIdentifier(node.args[0].source);
  const isIsland = isHelper || mended.has(node.source) || mended.has(node.args[0].source);
  const leaveToInterpreter = (instances: Instance[]): void => {
    const guesses = instances.filter(({ isCompiled }) => isCompiled);
    const interpreted = instances.filter(({ isCompiled }) => !isCompiled);
    instance.calls.set(
      node,
      isIsland
        ? { ...operands, how: "island", interpreted }
        : { ...operands, how: "dynamic", guesses, interpreted },
    );
  };

  const [only] = callee.things;
  if (only?.kind === "builtIn" && callee.things.length === 1 && !callee.bits) {
    const callbacks: Instance[] = [];
    const [result, inline] = callBuiltIn(only.name, {
      world,
      instance,
      node,
      operands,
      self,
      args,
      callbacks,
    });
    if (inline) instance.calls.set(node, inline);
    else leaveToInterpreter(callbacks);
    return result;
  }

  const [fn, ...others] = functionsIn(callee);
  const isStatic = fn && others.length === 0 && !callee.bits;
  const isRedirected =
    !instance.isCompiled && isStatic && operands.callee === node.args[0] && redirects(node.source, fn);
  const phases = phasesOf(instance.graph.owner);
  const phase = !isRedirected
    ? instance.phase
    : phases.has("exact") || phases.has("handler")
      ? "exact"
      : "float";
  const mayCompile = isRedirected || (instance.isCompiled && (isStatic || !isIsland));
  const site = {
    phase,
    key: String(node.id),
    caller: { instance, node },
    mayCompile: mayCompile && isPrecision(phase),
  };
  const wasCertain = world.isCertain;
  const invocation = invoke(world, site, callee, self, args);
  const [target] = invocation.instances;
  if (wasCertain && isStatic) noteLoad(world, target);
  if (invocation.isStatic && target.isCompiled)
    instance.calls.set(node, { ...operands, how: "compiled", target });
  else leaveToInterpreter(invocation.instances);
  return invocation.result;
}

/** A method of an object that the analysis has lost sight of is likely to be one of the app's with that name. */
function withGuesses(world: World, instance: Instance, callee: Node): Type {
  const type = instance.typeOf(callee);
  const isLost = type.bits & FOREIGN && callee.op === "getField" && originOf(callee.args[0]).op !== "builtIn";
  if (!isLost || !isPrecision(instance.phase) || callee.name === "constructor") return type;
  const guessed = union(type, { ...NEVER, things: [...(world.escapedMethods.get(callee.name) ?? [])] });
  return functionsIn(guessed).length <= MOST_GUESSES ? guessed : type;
}

/** After a certain call of `require_x`, the module behind it is loaded. */
function noteLoad(world: World, required: Instance | undefined): void {
  for (const target of required?.targets.values() ?? [])
    if (marksOf(target.graph.owner).isModule && target.phase === "start")
      world.modules.set(target.graph.owner, target);
}

function operandsOf(instance: Instance, { args: [callee, self, ...args] }: Node): Operands {
  const { bits, things } = instance.typeOf(callee);
  const isCall = !bits && things.length === 1 && things[0].name === "function.call";
  return isCall ? { callee: self, self: args[0], args: args.slice(1) } : { callee, self, args };
}

export function construct(world: World, instance: Instance, node: Node, callee: Type, args: Type[]): Type {
  const { phase } = instance;
  const [only] = callee.things;
  if (only?.kind === "builtIn" && callee.things.length === 1 && !callee.bits) {
    if (isTypedClass(only.name)) return newTyped(world, instance, node, only.name, args);
    if (only.name === "Array") return newArray(world, instance, node, args);
    if (only.name === "Date") world.loseSightOfTime();
  }
  const constructors = callee.things.filter(({ kind }) => kind === "function");
  const isForeign = callee.bits & FOREIGN || constructors.length < callee.things.length;
  if (isForeign) for (const arg of args) world.escape(arg, phase);
  const made = constructors.map((constructor) => {
    const thing = world.make(instance, node, "object", "", String(constructor.id));
    const { fields, overwritten } = setUpBy(world, constructor.maker!.node.source as Fn);
    thing.overwritten = overwritten;
    world.store(thing.prototype, readField(world, ofThing(constructor), "prototype", phase));
    for (const name of fields) thing.field(name).assignedIn = world.round;
    const site = { phase, key: `${node.id} ${constructor.id}`, caller: { instance, node } };
    const { result, instances } = invoke(world, site, ofThing(constructor), ofThing(thing), args);
    instance.constructors.set(node, instances);
    return union(ofThing(thing), { ...ofBits(result.bits & FOREIGN), things: result.things });
  });
  return unionOf([isForeign ? world.unknown : NEVER, ...made]);
}
