/* A function is analysed once for each way in which it is used, and may be compiled more than once. */
import type { Block, Graph, Node } from "../graph/graph";
import { Slot, type Thing } from "./things";
import { NEVER, type Type } from "./type";

export type Precision = "exact" | "float";

/** Who runs it: the app's top level, the console, a handler, a task that is not compiled, or one that is. */
export type Phase = "start" | "console" | "handler" | "off" | Precision;

export const isPrecision = (phase: Phase): phase is Precision => phase === "exact" || phase === "float";

/** A call's operands, with `f.call(self, …)` seen through. */
export interface Operands {
  callee: Node;
  self?: Node;
  args: Node[];
}

export type Call = Operands &
  (
    | { how: "compiled"; target: Instance }
    /** The interpreter makes the call, unless the callee turns out to be one of the `guesses`. */
    | { how: "dynamic"; guesses: Instance[]; interpreted: Instance[] }
    /** Only a function of its own, with the mends, does it right. */
    | { how: "island"; interpreted: Instance[] }
    /** A function of `Math`, a method of `DataView`, `fill`, or `push` or `pop` of an array that is a record. */
    | { how: "maths" | "dataView" | "fill" | "list"; name: string }
    /** `Math.floor(a / b)` of unsigned words, with `a` and `b` as the arguments. */
    | { how: "quotient" }
    /** It gives back its first argument. */
    | { how: "same" }
  );

export class Instance {
  readonly self = new Slot();
  readonly parameters: Slot[];
  readonly result = new Slot();
  private readonly types: Type[] = [];
  readonly calls = new Map<Node, Call>();
  readonly constructors = new Map<Node, Instance[]>();
  /** The element accesses whose index is proved to be in range. */
  readonly inRange = new Set<Node>();
  /** The blocks that can be reached, each with those of its successors that can follow it. */
  reached = new Map<Block, Block[]>();
  readonly made = new Map<string, Thing>();
  readonly targets = new Map<string, Instance>();
  walkedIn = -1;
  /** The calls that have reached it in this round. */
  callers: { instance?: Instance; node?: Node; repeats?: boolean }[] = [];

  constructor(
    readonly id: number,
    readonly graph: Graph,
    readonly phase: Phase,
    readonly isCompiled: boolean,
    /** How many calls below the top level it is. */
    readonly depth: number,
  ) {
    this.parameters = graph.nodes.filter(({ op }) => op === "parameter").map(() => new Slot());
  }

  typeOf(node: Node): Type {
    return this.types[node.id] ?? NEVER;
  }

  setType(node: Node, type: Type): void {
    this.types[node.id] = type;
  }

  /** The nodes that can run. One that never gives a value is the last of its block. */
  *liveNodes(): Generator<Node> {
    for (const block of this.reached.keys()) yield* this.liveNodesIn(block);
  }

  *liveNodesIn({ phis, nodes }: Block): Generator<Node> {
    yield* phis;
    for (const node of nodes) {
      yield node;
      if (this.typeOf(node) === NEVER) return;
    }
  }
}
