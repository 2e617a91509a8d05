/* The graph that is being written, and which node each local variable is at this point. */
import type * as t from "@babel/types";
import type { Owner } from "../../syntax/variables";
import type { Block, Graph, Loop, Node, Operation, Primitive } from "./graph";
import type { Names } from "./names";

type Locals = Map<string, Node>;

/** A block that is left open, to be joined with others. */
export interface Edge {
  block: Block;
  locals: Locals;
}

export class GraphBuilder {
  readonly graph: Graph;
  /** Undefined where control cannot reach. */
  block: Block | undefined;
  locals: Locals = new Map();
  loop: Loop | undefined;
  /** How many constructs around this point may skip or repeat it. A `return` that has been passed counts for good. */
  doubts = 0;
  /** How many `try` blocks are open. */
  tries = 0;

  constructor(
    owner: Owner,
    readonly names: Names,
  ) {
    this.graph = { owner, blocks: [], nodes: [], valueOf: new Map(), seesArguments: false };
    this.startBlock([]);
  }

  add(op: Operation, source: t.Node, args: Node[] = [], name = "", value?: Primitive): Node {
    const { nodes } = this.graph;
    const block = this.block!;
    const node = { id: nodes.length, op, args, name, value, source, block, isCertain: this.doubts === 0 };
    nodes.push(node);
    (op === "phi" ? block.phis : block.nodes).push(node);
    return node;
  }

  constant(source: t.Node, value: Primitive): Node {
    return this.add("constant", source, [], "", value);
  }

  hinder(at: t.Node, reason: string): void {
    this.graph.hindrance ??= { at, reason };
  }

  inDoubt<Result>(work: () => Result): Result {
    this.doubts++;
    const result = work();
    this.doubts--;
    return result;
  }

  /** Leaves the present block open, if there is one. */
  leave(): Edge[] {
    const { block, locals } = this;
    this.block = undefined;
    return block ? [{ block, locals }] : [];
  }

  /** Each side gets a block of its own, in which `learn` can say what the test has shown. */
  branch(test: Node, learn: (holds: boolean) => void = () => {}): [Edge[], Edge[]] {
    const [{ block, locals }] = this.leave();
    block.test = test;
    const [yes, no] = [true, false].map((holds) => {
      this.startBlock([block]);
      this.locals = new Map(locals);
      learn(holds);
      return this.leave();
    });
    return [yes, no];
  }

  /** Returns whether anything leads there. */
  join(edges: Edge[]): boolean {
    if (edges.length === 0) return false;
    this.startBlock(edges.map(({ block }) => block));
    this.locals = new Map();
    for (const name of edges[0].locals.keys()) {
      const values = edges.map(({ locals }) => locals.get(name));
      if (values.every((value) => value !== undefined))
        this.locals.set(name, commonOrigin(values) ?? this.add("phi", values[0].source, values));
    }
    return true;
  }

  /** Starts a loop, in which the `changing` variables are assigned. Returns what takes the ways back to its head. */
  openLoop(changing: string[]): (ends: Edge[]) => void {
    this.join(this.leave());
    const head = this.block!;
    head.loop = this.loop = { head, outer: this.loop };
    const phis = changing.map((name) => {
      const first = this.locals.get(name)!;
      this.locals.set(name, this.add("phi", first.source, [first]));
      return this.locals.get(name)!;
    });
    return (ends) => {
      for (const { block, locals } of ends) {
        link(block, head);
        phis.forEach((phi, index) => phi.args.push(locals.get(changing[index])!));
      }
      this.loop = head.loop!.outer;
    };
  }

  private startBlock(from: Block[]): void {
    this.block = { phis: [], nodes: [], from: [], next: [], loop: this.loop };
    this.graph.blocks.push(this.block);
    for (const block of from) link(block, this.block);
  }
}

function link(from: Block, to: Block): void {
  from.next.push(to);
  to.from.push(from);
}

/** The narrowest view of one value that all of these are views of. */
function commonOrigin(values: Node[]): Node | undefined {
  const viewsOf = (node: Node): Node[] => [node, ...(node.op === "narrow" ? viewsOf(node.args[0]) : [])];
  return viewsOf(values[0]).find((view) => values.every((value) => viewsOf(value).includes(view)));
}
