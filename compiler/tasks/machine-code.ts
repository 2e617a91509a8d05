/* Joins the compiler of machine code to the passes for interpreted code: see docs/internals/compiled-tasks.md. */
import * as t from "@babel/types";
import type { App } from "../../firmware/app";
import { FIRMWARES, firmwaresOf, globalsOf } from "../../hal/boards/facts";
import { type Board, capabilitiesOf, topPoint } from "../../hal/description";
import { buildCallGraph } from "../analysis/call-graph";
import { findSizes } from "../analysis/sizes";
import { type Bulk, type Linked, type Mending, type Stayed, TaskCompiler } from "../numeric";
import { marksOf } from "../syntax/marks";
import { allNodes, placeOfNode } from "../syntax/tree";
import { isBuiltIn, variablesIn } from "../syntax/variables";
import { mend } from "./lower";
import type { Features } from "./lower/features";
import { linkLibrary, parseOwnCode } from "./lower/library";
import { builtInTime } from "./preempt/builtin-time";
import type { Timing } from "./preempt/costs";
import type { Latency } from "./preempt/latency";
import { isTimed } from "./preempt/top-speed";
import { notableCyclesOf } from "./preempt/unstoppable";
import { isLibrary } from "./read/modules";

/** A list of more functions than this would hide the ones that matter. */
const MOST_LISTED = 5;
/** A line that no bundle has. Its columns are the numbers of the places where machine code may throw. */
const MACHINE_CODE_LINE = 0;

/** The interpreter's own time hides the wait for a conversion, but compiled code has none. */
const ADC_CYCLES = 12_000;

/** It does nothing for an app that compiles no task. */
export class MachineCode {
  linked: Linked | undefined;
  /** Sentences, most with file and line. */
  readonly notices: string[] = [];
  private builtInCycles = new Map<t.Node, number>();
  private compiler: TaskCompiler | undefined;

  constructor(
    private readonly app: App,
    private readonly board: Board,
    private readonly leftOut: Bulk[],
  ) {}

  /** Call this before the mends. */
  readonly prepare = (program: t.Program, features: Features): void => {
    const { app, board } = this;
    const precisions = app.tasks.map((task) => task.compile ?? app.compile ?? "off");
    if (precisions.every((precision) => precision === "off")) return;
    if (capabilitiesOf(board).kernel !== "native") {
      const cause =
        app.kernel === "interpreted" || app.jit === "off"
          ? "With an interpreted kernel there is"
          : `The board ${board.name} has`;
      return void this.notices.push(
        `${cause} no machine code, so compile has no effect, and every task runs interpreted.`,
      );
    }
    const known = firmwaresOf(board);
    const [first, ...others] = (known.length > 0 ? known : FIRMWARES).map(globalsOf);
    const firmwareGlobals = new Set(first.filter((name) => others.every((names) => names.includes(name))));
    const topHz = topPoint(board).hz;
    const findMending = (): Mending => {
      const tried = tryMending(program, features, { topHz, frameCycles: (topHz * app.frameMs) / 1000 });
      this.builtInCycles = tried.builtInCycles;
      return board.points.length > 1 ? tried : { mended: tried.mended };
    };
    this.compiler = new TaskCompiler(
      {
        program,
        findMending,
        firmwareGlobals,
        hasCollections: features.has("collections"),
        readsNumbers: readsNumbers(program, features),
      },
      precisions,
      this.leftOut,
    );
    this.notices.push(...describeCompiling(this.compiler, app));
  };

  compiles(task: number): boolean {
    return this.compiler?.hasCodeIn(task) ?? false;
  }

  get exactStores(): Set<t.Node> {
    return this.compiler?.exactStores ?? new Set();
  }

  /** Call this once the checkpoints are in. It shortens the times in `latency`. */
  link(program: t.Program, resumable: boolean[], latency: Latency): void {
    this.linked = this.compiler?.link(program, resumable, this.builtInCycles, parseOwnCode);
    if (!this.linked) return;
    linkLibrary(program, marksOf(program).features!);
    for (const [task, stopping] of this.linked.stopping.entries()) {
      if (!stopping) continue;
      const { stopCycles, resumeCycles, callsSlowly } = stopping;
      latency.stopCycles[task] = Math.max(stopCycles, callsSlowly ? latency.stopCycles[task] : 0);
      if (!callsSlowly) latency.stopCauses[task] = undefined;
      if (resumable[task])
        latency.resumeCycles[task] = Math.max(resumeCycles, callsSlowly ? latency.resumeCycles[task] : 0);
    }
  }

  placeAt(line: number, column: number): string | undefined {
    return line === MACHINE_CODE_LINE ? this.linked?.places[column] : undefined;
  }
}

/** Asked of the app as it is written, since the mends see less once its closures have been rewritten. */
function readsNumbers(program: t.Program, features: Features): boolean {
  const copy = t.cloneNode(program);
  mend(copy, new Set(features));
  return variablesIn(copy).some(({ name }) => name === "$numeric");
}

/** Tries the later passes on a copy, to see which nodes they would not leave as they are, and how long each built-in takes. */
function tryMending(
  program: t.Program,
  features: Features,
  timing: Timing,
): Mending & { builtInCycles: Map<t.Node, number> } {
  const copy = t.cloneNode(program);
  const nodes = allNodes(program);
  const originals = new Map(allNodes(copy).map((node, index) => [node, nodes[index]]));
  const mended: t.Node[] = [];
  mend(copy, new Set(features), (node) => mended.push(node));
  const graph = buildCallGraph(copy);
  // The kernel has a `setTime` of its own.
  for (const { call, callbacks } of graph.sites)
    if (callbacks.length > 0 || ["require", "setTime"].some((name) => isBuiltIn(call.callee, name)))
      mended.push(call);
  const timed = graph.sites.filter((site) => isTimed(site, graph)).map(({ call }) => call);
  const sizes = findSizes(copy, graph);
  const builtInCycles = new Map<t.Node, number>();
  for (const { call, targets, callbacks } of graph.sites) {
    if (targets.length > 0 || callbacks.length > 0 || !originals.has(call)) continue;
    // As in interpreted code, a long one gets a notice in place of a reserve.
    const time = builtInTime(call, graph, sizes, timing.topHz);
    const cycles = time.name === "analogRead" ? ADC_CYCLES : time.cycles;
    builtInCycles.set(originals.get(call)!, cycles > notableCyclesOf(timing) ? Infinity : Math.ceil(cycles));
  }
  const originalsOf = (copies: t.Node[]): Set<t.Node> =>
    new Set(copies.flatMap((node) => originals.get(node) ?? []));
  return { mended: originalsOf(mended), timed: originalsOf(timed), builtInCycles };
}

/** Sentences, each with file and line. */
function describeCompiling({ stayed, pinDrivers }: TaskCompiler, { tasks }: App): string[] {
  const describe = ({ task, name, place, reason, share }: Stayed): string =>
    `${place}: ${name} stays interpreted, because it ${reason}. ` +
    `Judging by the code, that is ${share < 0.01 ? "under 1" : `about ${Math.round(100 * share)}`}% of a job of ${tasks[task].name}.`;
  const listed = tasks.flatMap(({ name }, task) => {
    const own = stayed.filter((each) => each.task === task);
    const others = own.slice(MOST_LISTED).map((each) => `${each.name} (${each.place})`);
    return [
      ...own.slice(0, MOST_LISTED).map(describe),
      ...(others.length > 0 ? [`In ${name}, these stay interpreted too: ${others.join(", ")}.`] : []),
    ];
  });
  const warnings = pinDrivers
    .filter(({ loc }) => isLibrary(loc?.filename ?? ""))
    .map(
      (node) =>
        `${placeOfNode(node)}: this module drives a pin, and is compiled. If it counts on the interpreter's slowness for its pulses ` +
        'or delays, they are now far shorter. To keep them, call it from a task with compile: "off".',
    );
  return [...listed, ...warnings];
}
