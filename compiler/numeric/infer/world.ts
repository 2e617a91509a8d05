/*
 * Infers what every value of an app may be. Each round walks the program in the order in which it runs: the top level,
 * and then the tasks, the handlers and the console. Types grow until a round changes nothing. A few more rounds then
 * take back what widening has added.
 */
import * as t from "@babel/types";
import { isKept, keptNameOf } from "../../syntax/kept";
import type { Fn } from "../../syntax/tree";
import type { Owner } from "../../syntax/variables";
import type { Graph, Node } from "../graph/graph";
import type { Names } from "../graph/names";
import { invoke } from "./calls";
import { readField } from "./heap";
import { Instance, isPrecision, type Phase, type Precision } from "./instance";
import { Slot, Thing } from "./things";
import {
  ANY,
  FOREIGN,
  INT_MAX,
  isSame,
  NEVER,
  ofBits,
  ofThing,
  soleValue,
  TIME,
  type Type,
  UNDEFINED,
  union,
  unionOf,
  wholes,
  widen,
} from "./type";
import { walk } from "./walk";

const SHRINKING_ROUNDS = 4;
/** A slot that has grown so often is a counter, and listing its values would only take rounds. */
const LISTED_GROWTHS = 4;
/** The kernel counts frames in an int, and starts again from 0. */
const FRAME = wholes(0, INT_MAX);

export interface Mending {
  /** The nodes that need the interpreter's own treatment: a mend, or care for a callback. */
  mended: Set<t.Node>;
  /** The calls of built-ins that are right only at top speed. It is missing if the app has no other speed. */
  timed?: Set<t.Node>;
}

/** What the analysis is told. */
export interface Premises extends Mending {
  program: t.Program;
  names: Names;
  graphOf(owner: Owner): Graph;
  /** For each task. */
  precisions: (Precision | "off")[];
  /** From an earlier analysis: the functions that run only once, as the app starts, and who runs each function. */
  once: Set<Owner>;
  phasesOf(fn: Owner): Set<Phase>;
  isCompilable(fn: Fn): boolean;
  /** Whether interpreted code gains by going to machine code at this call. */
  redirects(call: t.Node, callee: Fn): boolean;
}

export class World {
  round = 0;
  isShrinking = false;
  /** The instances that this round has reached. */
  live: Instance[] = [];
  /** For each task, what its job starts with. */
  roots: Instance[][] = [];
  /** The compiled functions that the console calls as they are. */
  forConsole: Instance[] = [];
  /** What `$T` is given, and whether that is a list of tasks rather than of functions. */
  taskTable = { type: NEVER, hasTasks: false };
  /** Whether the walk's place is passed in every run of the app. */
  isCertain = true;
  readonly instances = new Map<Owner, Map<string, Instance>>();
  readonly rootTargets = new Map<string, Instance>();
  /** The modules that are loaded by the time that the walk has come so far. */
  readonly modules = new Map<Owner, Instance>();
  /** Whether the app may store a function under a name that it works out, in an object that the analysis does not follow. */
  hasLooseMethods = false;
  /** By their names, the methods of escaped objects. They may come back from where the analysis cannot see. */
  readonly escapedMethods = new Map<string, Set<Thing>>();
  private readonly variables = new Map<string, Slot>();
  private readonly builtIns = new Map<string, Thing>();
  private readonly slots = new Set<Slot>();
  private escapes = new Set<string>();
  private handlers = new Set<Thing>();
  private hasChanged = false;
  private serial = 0;
  /** Whether a time may come back from where the analysis cannot see. */
  private hasLooseTimes = false;

  constructor(readonly premises: Premises) {
    do this.runRound();
    while (this.hasChanged);
    this.isShrinking = true;
    for (let left = SHRINKING_ROUNDS; left > 0; left--) {
      for (const slot of this.slots) slot.fresh = NEVER;
      this.runRound();
      if (left > 1) for (const slot of this.slots) slot.type = slot.fresh;
    }
  }

  private runRound(): void {
    const { program, names, precisions } = this.premises;
    this.round++;
    this.hasChanged = false;
    this.live = [];
    this.escapes = new Set();
    this.handlers = new Set();
    this.modules.clear();
    this.isCertain = true;
    const topLevel = this.instanceOf(program, "", "start", false, 0);
    this.store(topLevel.self, ofBits(FOREIGN));
    this.visit(topLevel, {});
    this.isCertain = false;
    this.roots = precisions.map((phase, task) => this.runTask(task, phase));
    this.forConsole = [];
    for (const name of names.shared) if (isKept(name)) this.showToConsole(name);
    for (const handler of this.handlers) this.escape(ofThing(handler), "handler");
  }

  /** A compiled function that gives nothing, and takes at most a frame's number, needs no interpreted twin. */
  private showToConsole(name: string): void {
    const { type } = this.variable(name);
    const fn = type.things.length === 1 ? type.things[0].maker?.node.source : undefined;
    const compiled = this.live.find(
      (instance) =>
        instance.isCompiled &&
        instance.graph.owner === fn &&
        instance.result.type.bits === UNDEFINED &&
        soleValue(instance.result.type) !== undefined &&
        !instance.graph.nodes.some(({ op }) => op === "this") &&
        instance.parameters.length <= (this.roots.flat().includes(instance) ? 1 : 0),
    );
    if (compiled) this.forConsole.push(compiled);
    else this.escape(type, keptNameOf(name) === "onInit" ? "handler" : "console");
  }

  private runTask(task: number, phase: Phase): Instance[] {
    const { type, hasTasks } = this.taskTable;
    const listed = type.things.map((list) =>
      list.listed[task] && list.length.type.values?.length === 1 ? list.listed[task].type : list.items.type,
    );
    const entry = unionOf([
      ...listed,
      type.bits & FOREIGN || type.things.some((list) => list.hasEscaped) ? this.unknown : NEVER,
    ]);
    const run = hasTasks ? readField(this, entry, "run", phase) : entry;
    // The kernel enters machine code with no `this`.
    const needsTask = run.things.some(
      ({ kind, maker }) =>
        kind === "function" &&
        this.premises.graphOf(maker!.node.source as Fn).nodes.some(({ op }) => op === "this"),
    );
    const self = hasTasks ? entry : ofBits(UNDEFINED);
    const { instances } = invoke(
      this,
      { phase, key: `task ${task}`, mayCompile: isPrecision(phase) && !(hasTasks && needsTask) },
      run,
      self,
      [FRAME],
    );
    return instances;
  }

  /** What code that the analysis cannot see may give. */
  get unknown(): Type {
    return this.withLooseTimes(ANY);
  }

  withLooseTimes(type: Type): Type {
    return this.hasLooseTimes ? { ...type, bits: type.bits | TIME } : type;
  }

  /** Only single precision could harm a time. */
  loseSightOfTime(): void {
    if (this.hasLooseTimes || !this.premises.precisions.includes("float")) return;
    this.hasLooseTimes = this.hasChanged = true;
  }

  store(slot: Slot, type: Type): void {
    this.slots.add(slot);
    if (this.isShrinking) return void (slot.fresh = union(slot.fresh, type));
    const added =
      slot.growths > LISTED_GROWTHS && type.min <= type.max ? { ...type, values: undefined } : type;
    if (isSame(union(slot.type, type), slot.type)) return;
    slot.type = widen(slot.type, added);
    slot.growths++;
    this.noteChange();
  }

  noteChange(): void {
    this.hasChanged = true;
  }

  variable(name: string): Slot {
    if (!this.variables.has(name)) this.variables.set(name, new Slot());
    return this.variables.get(name)!;
  }

  builtIn(path: string): Type {
    if (!this.builtIns.has(path)) this.builtIns.set(path, new Thing(this.serial++, "builtIn", path));
    return ofThing(this.builtIns.get(path)!);
  }

  /** The thing that a node makes. `variant` tells apart several from one node. */
  make(instance: Instance, node: Node, kind: Thing["kind"], name = "", variant = ""): Thing {
    const key = `${node.id} ${kind} ${name} ${variant}`;
    if (!instance.made.has(key))
      instance.made.set(key, new Thing(this.serial++, kind, name, { instance, node }));
    return instance.made.get(key)!;
  }

  instanceOf(owner: Owner, key: string, phase: Phase, isCompiled: boolean, depth: number): Instance {
    if (!this.instances.has(owner)) this.instances.set(owner, new Map());
    const known = this.instances.get(owner)!;
    const fullKey = `${phase} ${isCompiled} ${key}`;
    if (!known.has(fullKey))
      known.set(fullKey, new Instance(this.serial++, this.premises.graphOf(owner), phase, isCompiled, depth));
    return known.get(fullKey)!;
  }

  /** Walks it, unless this round already has. */
  visit(instance: Instance, caller: Instance["callers"][number]): void {
    if (instance.walkedIn === this.round) {
      const isNew = !instance.callers.some(
        (each) => each.instance === caller.instance && each.node === caller.node,
      );
      if (isNew) instance.callers.push(caller);
      return;
    }
    instance.walkedIn = this.round;
    instance.callers = [caller];
    this.live.push(instance);
    walk(this, instance);
  }

  /** Hands a value to code that the analysis cannot see. With `isLater`, that code calls nothing before it returns. */
  escape(type: Type, phase: Phase, isLater = false): void {
    if (type.bits & TIME) this.loseSightOfTime();
    for (const thing of type.things) {
      if (thing.kind === "builtIn" && /^(Date|getTime)/.test(thing.name)) this.loseSightOfTime();
      if (thing.kind === "builtIn" || thing.kind === "typed") continue;
      if (!thing.hasEscaped) thing.hasEscaped = this.hasChanged = true;
      if (phase !== "console") this.handlers.add(thing);
      const key = `${thing.id} ${phase}`;
      if (isLater || this.escapes.has(key)) continue;
      this.escapes.add(key);
      if (thing.kind === "function") {
        const unknowns = (thing.maker!.node.source as Fn).params.map(() => this.unknown);
        const wasCertain = this.isCertain;
        this.isCertain = false;
        this.escape(
          invoke(this, { phase, key: "escaped" }, ofThing(thing), this.unknown, unknowns).result,
          phase,
        );
        this.isCertain = wasCertain;
      }
      for (const [name, { type: held }] of thing.fields)
        for (const method of held.things.filter(({ kind }) => kind === "function")) {
          const known = this.escapedMethods.get(name) ?? new Set();
          if (!known.has(method)) this.noteChange();
          this.escapedMethods.set(name, known.add(method));
        }
      for (const slot of [thing.prototype, thing.items, ...thing.fields.values()])
        this.escape(slot.type, phase);
    }
  }
}
