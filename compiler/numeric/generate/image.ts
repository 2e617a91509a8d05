/* One app's machine code, as it is being put together: its routines, its data, and what it wants of the interpreter. */
import { dirname } from "node:path";
import type * as t from "@babel/types";
import type { compiled as RuntimeLinks } from "../../../firmware/runtime/compiled/board-setup";
import { readProgram } from "../../subset";
import { placeOfNode } from "../../syntax/tree";
import type { Owner } from "../../syntax/variables";
import { newDatum, newRoutine } from "../../thumb/builder";
import {
  BASE,
  type Constant,
  type Datum,
  type Exports,
  instructionsOf,
  int,
  type Operand,
  type Routine,
  symbolOf,
} from "../../thumb/ir";
import type { Node } from "../graph/graph";
import type { Instance } from "../infer/instance";
import type { Layout } from "../infer/things";
import type { World } from "../infer/world";
import { type Island, isIsland } from "../islands";
import { nameOfFunction } from "../listing";
import { Maths } from "../routines";
import type { CheckpointPlan } from "./checkpoints";
import { Emitter } from "./emitter";
import { type Convention, conventionOf, FunctionWriter } from "./function";
import type { Needs } from "./needs";
import { Cells, type Variable } from "./variables";

const RUNTIME = "firmware/runtime/compiled/main.ts";

/** What the image is made from. */
export interface Design {
  world: World;
  needs: Needs;
  checkpoints: CheckpointPlan;
  variables: Map<string, Variable>;
  layouts: Layout[];
  islands: Map<Node, Island>;
  /** Whether the app has the mend for text that is used as a number. Machine code then uses it for all text. */
  readsNumbers: boolean;
}

/** A value that the loader locks for good: what an expression gives, the name of a variable, or a function of the app's. */
export type Wanted = { source: string } | { variable: string } | { fn: Owner };

type Body = (b: Emitter, parameters: Operand[]) => void;

export class Image implements Design {
  declare readonly world: World;
  declare readonly needs: Needs;
  declare readonly checkpoints: CheckpointPlan;
  declare readonly variables: Map<string, Variable>;
  declare readonly layouts: Layout[];
  declare readonly islands: Map<Node, Island>;
  declare readonly readsNumbers: boolean;
  readonly maths = new Maths();
  readonly cells: Cells;
  readonly exports: Exports = { entries: new Map(), variables: new Map() };
  readonly wanted: Wanted[] = [];
  /** The source lines at which it may throw. The first stands for none. */
  readonly places = [""];
  readonly slotCounts = new Map<Instance, number>();
  mostArguments = 0;
  private readonly library: Exports;
  private readonly constants: Datum;
  private readonly helpers = new Map<string, Routine>();
  private readonly conventions = new Map<Instance, Convention>();

  constructor(design: Design, links: typeof RuntimeLinks) {
    Object.assign(this, design);
    this.library = readProgram(
      dirname(require.resolve("espruino-dvs/package.json")),
      RUNTIME,
      { compiled: links },
      [],
    );
    this.constants = this.addData("constants", []);
    this.cells = new Cells(this, design.variables, design.layouts);
  }

  /** A function of the runtime, as its own code calls it. */
  runtime(name: string): Routine {
    return instructionsOf(this.runtimeEntry(name)).find(({ callee }) => callee)!.callee!;
  }

  /** The same, by the AAPCS. */
  runtimeEntry(name: string): Routine {
    return this.library.entries.get(name)!;
  }

  helper(
    name: string,
    parameterCount: number,
    resultWords: number,
    body: Body,
    details?: Partial<Routine>,
  ): Routine {
    if (!this.helpers.has(name)) {
      const routine = newRoutine(name, details);
      const b = new Emitter(routine, this);
      const parameters = Array.from({ length: parameterCount }, () => b.parameter("core"));
      routine.signature.result = ([undefined, "core", "pair"] as const)[resultWords];
      this.helpers.set(name, routine);
      body(b, parameters);
    }
    return this.helpers.get(name)!;
  }

  entry(name: string, parameterCount: number, resultWords: number, body: Body): Routine {
    return this.helper(name, parameterCount, resultWords, body, { isEntry: true });
  }

  conventionOf(instance: Instance): Convention {
    if (!this.conventions.has(instance)) {
      this.conventions.set(instance, conventionOf(this, instance));
      const writer = new FunctionWriter(this, instance, this.conventions.get(instance)!);
      writer.write();
      this.slotCounts.set(instance, writer.slots.count);
    }
    return this.conventions.get(instance)!;
  }

  nameOf({ graph }: Instance): string {
    return nameOfFunction(this.world.premises.program, graph.owner);
  }

  isIsland(instance: Instance, node: Node): boolean {
    return isIsland(this.world, instance, node);
  }

  addData(name: string, initial: Constant[], isFloat = false, width: 1 | 4 = 4): Datum {
    const datum = newDatum({
      kind: "array",
      name,
      width,
      length: initial.length,
      initial,
      isFloat,
      isExported: true,
    });
    this.exports.variables.set(name, datum);
    return datum;
  }

  /** One that the loader or the runtime sets. */
  word(name: string): Constant {
    const symbol =
      this.library.variables.get(name) ?? this.exports.variables.get(name) ?? this.addData(name, [int(0)]);
    this.exports.variables.set(name, symbol);
    return { value: 0, symbol };
  }

  loadWord(b: Emitter, name: string): Operand {
    return b.compute("load", [BASE, this.word(name)], { width: 4, isInvariant: true, region: name });
  }

  storeWord(b: Emitter, name: string, value: Operand): void {
    b.add({ op: "store", args: [BASE, this.word(name), value], width: 4, region: name });
  }

  /** The address of two words for the runtime, which start as 0. */
  pair(b: Emitter, name: string): Operand {
    return this.addressOfData(b, name, [0, 0], 4);
  }

  /** The address of a C string. */
  text(b: Emitter, text: string): Operand {
    return this.addressOfData(b, JSON.stringify(text), [...Buffer.from(`${text}\0`, "latin1")], 1);
  }

  private addressOfData(b: Emitter, name: string, initial: number[], width: 1 | 4): Operand {
    const symbol = this.exports.variables.get(name) ?? this.addData(name, initial.map(int), false, width);
    return b.compute("add", [BASE, { value: 0, symbol }]);
  }

  constant(b: Emitter, source: string): Operand {
    return this.want(b, { source });
  }

  nameConstant(b: Emitter, variable: string): Operand {
    return this.want(b, { variable });
  }

  functionConstant(b: Emitter, fn: Owner): Operand {
    return this.want(b, { fn });
  }

  private want(b: Emitter, wanted: Wanted): Operand {
    const [[key, value]] = Object.entries(wanted);
    let index = this.wanted.findIndex((each) => each[key as never] === value);
    if (index < 0) index = this.wanted.push(wanted) - 1;
    this.constants.length = this.wanted.length;
    return b.compute("load", [BASE, { value: 4 * index, symbol: this.constants }], {
      width: 4,
      region: "constants",
    });
  }

  placeOf(source: t.Node): number {
    const place = placeOfNode(source) ?? "";
    return this.places.includes(place) ? this.places.indexOf(place) : this.places.push(place) - 1;
  }

  noteArguments(count: number): void {
    this.mostArguments = Math.max(this.mostArguments, count);
  }

  /** Puts in the routines of provided.ts, as far as the entries reach them. Returns all that they reach. */
  provide(makers: Record<string, () => Routine>): Set<Routine> {
    const stubs = new Map(Object.keys(makers).map((name) => [this.runtime(name), name]));
    const made = new Map<string, Routine>();
    const reached = new Set(this.exports.entries.values());
    for (const routine of reached)
      for (const instruction of instructionsOf(routine)) {
        const name = instruction.callee && stubs.get(instruction.callee);
        if (name) instruction.callee = made.get(name) ?? made.set(name, makers[name]()).get(name);
        for (const symbol of [instruction.callee, ...instruction.args.map(symbolOf)])
          if (symbol?.kind === "routine") reached.add(symbol);
      }
    return reached;
  }
}
