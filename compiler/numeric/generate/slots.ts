/*
 * The slots of one call, in which it keeps the locks on the interpreter's values. A slot lets go of its value when it
 * gets another, and when the call ends.
 */
import { int, type Operand } from "../../thumb/ir";
import type { Node } from "../graph/graph";
import type { Instance } from "../infer/instance";
import type { Needs } from "./needs";

export class Slots {
  count = 0;
  private readonly variables = new Map<string, number>();
  private readonly free: number[] = [];
  /** The slots that are free again once this node has its code. */
  private readonly freedBy = new Map<Node, number[]>();
  private readonly users = new Map<Node, Node[]>();

  constructor(
    private readonly instance: Instance,
    needs: Needs,
  ) {
    for (const node of instance.liveNodes())
      for (const [operand, need] of needs.operandsOf(instance, node))
        if (need) this.users.set(operand, [...this.usersOf(operand), node]);
  }

  usersOf(node: Node): Node[] {
    return this.users.get(node) ?? [];
  }

  isOnlyCalled(node: Node): boolean {
    return (
      !this.endsBlock(node) &&
      this.usersOf(node).every(({ op, args }) => op === "call" && args.lastIndexOf(node) === 0)
    );
  }

  private endsBlock(node: Node): boolean {
    return [...this.instance.reached.keys()].some(({ test, result }) => test === node || result === node);
  }

  /** The last to use a value, if all do so in its block, and none passes it on as its own. */
  lastUserOf(node: Node): Node | undefined {
    const users = this.usersOf(node);
    const passesOn = (user: Node): boolean =>
      user.op === "phi" || user.op === "narrow" || this.instance.calls.get(user)?.how === "same";
    const isLocal =
      node.op !== "phi" &&
      !this.endsBlock(node) &&
      users.every((user) => user.block === node.block && !passesOn(user));
    return isLocal ? (users.at(-1) ?? node) : undefined;
  }

  /** For the value that a node gives. */
  of(node: Node): Operand {
    const last = this.lastUserOf(node);
    return last ? this.until(last) : int(++this.count);
  }

  /** For a local variable that a `catch` can see. The stack goes back to the start of the `try`, and the slots do not. */
  ofVariable(name: string): Operand {
    if (!this.variables.has(name)) this.variables.set(name, ++this.count);
    return int(this.variables.get(name)!);
  }

  /** For a value that is needed only until this node has its code. */
  until(node: Node): Operand {
    const slot = this.free.pop() ?? ++this.count;
    this.freedBy.set(node, [...(this.freedBy.get(node) ?? []), slot]);
    return int(slot);
  }

  pass(node: Node): void {
    this.free.push(...(this.freedBy.get(node) ?? []));
  }
}
