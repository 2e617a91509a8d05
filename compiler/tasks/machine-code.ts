/* Joins the compiler of machine code to the passes for interpreted code: see docs/internals/compiled-tasks.md. */
import * as t from "@babel/types";
import type { App } from "../../firmware/app";
import { FIRMWARES, firmwaresOf, globalsOf } from "../../hal/boards/facts";
import { type Board, capabilitiesOf } from "../../hal/description";
import { buildCallGraph } from "../analysis/call-graph";
import { type Linked, type Stayed, TaskCompiler } from "../numeric";
import { allNodes, placeOfNode } from "../syntax/tree";
import { isBuiltIn } from "../syntax/variables";
import { mend } from "./lower";
import type { Features } from "./lower/features";
import { parseOwnCode } from "./lower/library";
import type { Latency } from "./preempt/latency";
import { isTimed } from "./preempt/top-speed";
import { isLibrary } from "./read/modules";

/** A list of more functions than this would hide the ones that matter. */
const MOST_LISTED = 5;
/** A line that no bundle has. Its columns are the numbers of the places where machine code may throw. */
const MACHINE_CODE_LINE = 0;

/** It does nothing for an app that compiles no task. */
export class MachineCode {
  linked: Linked | undefined;
  /** Sentences, most with file and line. */
  readonly notices: string[] = [];
  private compiler: TaskCompiler | undefined;

  constructor(
    private readonly app: App,
    private readonly board: Board,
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
    const mended = findMended(program, features);
    this.compiler = new TaskCompiler(
      { program, mended, firmwareGlobals, hasCollections: features.has("collections") },
      precisions,
    );
    this.notices.push(...describeCompiling(this.compiler, app));
  };

  compiles(task: number): boolean {
    return this.compiler?.hasCodeIn(task) ?? false;
  }

  /** Call this once the checkpoints are in. It shortens the times in `latency`. */
  link(program: t.Program, resumable: boolean[], latency: Latency): void {
    this.linked = this.compiler?.link(program, resumable, parseOwnCode);
    if (!this.linked) return;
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

/** Tries the later passes on a copy, to see which nodes they would not leave as they are. */
function findMended(program: t.Program, features: Features): Set<t.Node> {
  const copy = t.cloneNode(program);
  const nodes = allNodes(program);
  const originals = new Map(allNodes(copy).map((node, index) => [node, nodes[index]]));
  const mended: t.Node[] = [];
  mend(copy, new Set(features), (node) => mended.push(node));
  const graph = buildCallGraph(copy);
  for (const site of graph.sites)
    if (site.callbacks.length > 0 || isTimed(site, graph) || isBuiltIn(site.call.callee, "require"))
      mended.push(site.call);
  return new Set(mended.flatMap((node) => originals.get(node) ?? []));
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
