/* Compiles tasks to machine code that gives JavaScript's own results. docs/internals/compiled-tasks.md has the design. */
import * as t from "@babel/types";
import { mark, marksOf } from "../syntax/marks";
import { type Fn, functionsIn, statements } from "../syntax/tree";
import { type Owner, variablesIn } from "../syntax/variables";
import type { MachineCode } from "../thumb";
import { type Bulk, bulkiestOf } from "./bulk";
import { openClosures } from "./closures";
import { callsInterpreted, generate } from "./generate";
import { below, CheckpointPlan } from "./generate/checkpoints";
import type { Design, Wanted } from "./generate/image";
import { planLayouts } from "./generate/layouts";
import { Needs } from "./generate/needs";
import { planVariables } from "./generate/variables";
import { Names } from "./graph/names";
import type { Instance, Precision } from "./infer/instance";
import type { Mending } from "./infer/world";
import { addGateway, cutAllIslands, markPinned } from "./link/early";
import * as late from "./link/late";
import { loaderOf, PINNING } from "./link/loader";
import { listExactStores, listPinDrivers, listStayed, type Stayed } from "./listing";
import { type Plan, planCompiling, survey } from "./plan";
import { stoppingOf, type Stopping } from "./stopping";
import { makeTablesWithNew } from "./tables";

export type { Bulk, Mending, Precision, Stayed };

export interface Lowered {
  /** In ES5, with unique names, and not yet mended. */
  program: t.Program;
  findMending(): Mending;
  firmwareGlobals: ReadonlySet<string>;
  hasCollections: boolean;
  readsNumbers: boolean;
}

export interface Linked {
  code: MachineCode;
  /** The source lines that a throw may name, by their numbers. */
  places: string[];
  /** For each task whose function is compiled. */
  stopping: (Stopping | undefined)[];
  bulkiest?: Bulk;
}

/** It works in two steps, with the passes for interpreted code between them. */
export class TaskCompiler {
  readonly stayed: Stayed[];
  /** The first place in each file where compiled code drives a pin. */
  readonly pinDrivers: t.Node[];
  readonly exactStores: Set<t.Node>;
  private readonly plan: Plan;
  private readonly design: Design;
  private readonly gateways: t.FunctionDeclaration[];
  private readonly functions: Fn[];
  private readonly hasPinned: boolean;

  constructor(
    { program, findMending, firmwareGlobals, hasCollections, readsNumbers }: Lowered,
    precisions: (Precision | "off")[],
    leftOut: Bulk[],
  ) {
    const names = (): Names => new Names(program, firmwareGlobals, hasCollections);
    const asWritten = survey(program, names(), precisions, { mended: new Set() });
    makeTablesWithNew(asWritten);
    openClosures(asWritten, leftOut);
    this.plan = planCompiling(survey(program, names(), precisions, findMending()), leftOut);
    const { world, redirects } = this.plan;
    this.stayed = listStayed(this.plan);
    this.pinDrivers = listPinDrivers(this.plan);
    this.exactStores = listExactStores(this.plan);
    const instances = world.live.filter(({ isCompiled }) => isCompiled);
    const layouts = planLayouts(world, new Needs(world, instances));
    const needs = new Needs(world, instances);
    const variables = planVariables(world, needs);
    this.hasPinned = markPinned(world, needs, variables);
    this.design = {
      world,
      needs,
      variables,
      layouts,
      readsNumbers,
      checkpoints: new CheckpointPlan(needs),
      islands: cutAllIslands(world, needs),
    };
    this.gateways = redirects.map((redirect) => addGateway(program, redirect));
    this.functions = functionsIn(program).map((fn, owner) => mark(fn, { owner }));
  }

  /** Whether the task's jobs may run machine code. */
  hasCodeIn(task: number): boolean {
    const { world, redirects } = this.plan;
    return (
      world.roots[task].some(({ isCompiled }) => isCompiled) ||
      (redirects.length > 0 && world.premises.precisions[task] !== "off")
    );
  }

  /** Puts the machine code in the place of the functions. `parse` reads code of the compiler's own. */
  link(
    program: t.Program,
    resumable: boolean[],
    builtInCycles: Map<t.Node, number>,
    parse: (source: string) => t.Statement[],
  ): Linked | undefined {
    const { world, redirects } = this.plan;
    const { names } = world.premises;
    const copies = new Map(
      functionsIn(program).flatMap((fn) =>
        marksOf(fn).owner === undefined ? [] : [[this.functions[marksOf(fn).owner!], fn]],
      ),
    );
    const present = (owner: Owner | undefined): Owner => copies.get(owner as Fn) ?? program;
    if (this.design.needs.instances.length === 0) return undefined;
    const globals = new Set(variablesIn(program).map(({ name }) => name));
    const roots = world.roots.map((instances) => instances.find(({ isCompiled }) => isCompiled));
    const mayInterpret = (root: Instance | undefined): boolean =>
      !!root && [root, ...below(root)].some(callsInterpreted);
    const preparation = (task: number): string =>
      (globals.has("$D") ? "$D = 0;" : "") + (globals.has("$J") ? `$J = ${resumable[task]};` : "");
    const interpreted = new Set(
      world.live.filter(({ isCompiled }) => !isCompiled).map(({ graph }) => graph.owner),
    );
    const forConsole = world.forConsole.filter(({ graph }) => !interpreted.has(graph.owner));
    const generated = generate(this.design, {
      roots,
      forConsole,
      suspends: resumable.map((resumes, task) => resumes && this.hasCodeIn(task)),
      preparations: roots.map((root, task) =>
        mayInterpret(root) && preparation(task) ? `function () { ${preparation(task)} }` : undefined,
      ),
      called: redirects.map(({ node, target }) => ({
        target,
        hasSelf: t.isMemberExpression((node.source as t.CallExpression).callee),
      })),
      globals,
    });
    const { code, image } = generated;

    this.gateways.forEach((original, index) => {
      const gateway = present(original) as Fn;
      const isResumable = variablesIn(gateway).some(({ name }) => name === "$K");
      const operands = gateway.params.map((each) => (each as t.Identifier).name);
      gateway.body = t.blockStatement(
        statements`return $runCompiled($imageAt + ${code.entries[`called${index}`] | 1}, [${operands.join()}], ${Number(isResumable)});`,
      );
    });
    for (const { graph } of this.design.needs.instances)
      if (!interpreted.has(graph.owner) && copies.has(graph.owner as Fn))
        late.empty(present(graph.owner) as Fn);
    const consoleEntries = forConsole.map(({ graph }) => late.forward(program, present(graph.owner) as Fn));
    const named = image.wanted.flatMap((each) => ("variable" in each ? [each.variable] : []));
    const inIslands = [...this.design.islands.values()]
      .flatMap(({ mentions }) => mentions)
      .filter((name) => world.premises.once.has(names.owners.get(name)!));
    const shared = [...new Set([...named, ...inIslands, ...image.cells.list.map(({ name }) => name)])];
    for (const name of shared) late.moveToTop(program, present(names.owners.get(name)), name);
    const fixed = late.fixedNames([
      ...named,
      ...image.cells.list.filter(({ hasAccessors }) => hasAccessors).map(({ name }) => name),
    ]);
    const sourceOf = (wanted: Wanted): string =>
      "fn" in wanted
        ? late.holdFunction(program, present(names.ownerOfFunction(wanted.fn)), present(wanted.fn) as Fn)
        : "source" in wanted
          ? wanted.source
          : "";
    const { hasPinned } = this;
    const loader = loaderOf(generated, {
      hasPinned,
      isCompiled: roots.map(Boolean),
      consoleEntries,
      nameOf: (name) => fixed.get(name)!,
      sourceOf,
    });
    program.body.push(...late.withNoPlace(parse(loader)));
    late.pinTypedArrays(program);
    if (hasPinned) program.body.unshift(...parse(PINNING));
    late.applyNames(program, fixed);
    return {
      code,
      places: image.places,
      bulkiest: bulkiestOf(generated),
      stopping: roots.map(
        (root) => root && stoppingOf(this.design, root, generated.roomBytes, builtInCycles),
      ),
    };
  }
}
