/* Works back from what compiled code does to how much it needs of each value. A node that nothing needs gets no code. */
import * as t from "@babel/types";
import type { Node } from "../graph/graph";
import { arityOf } from "../infer/arithmetic";
import { mayBeAccessor } from "../infer/heap";
import type { Call, Instance } from "../infer/instance";
import { hasHandles, isNumber, NULLISH, soleValue, UNDEFINED, without } from "../infer/type";
import type { World } from "../infer/world";
import { holesOf, isIsland, isStandardMember } from "../islands";
import { Need } from "./forms";
import { methodOfMaths, needOfTest, needsOf, operationOf, pinnedKindOf } from "./methods";

export class Needs {
  private readonly needs = new Map<Instance, Need[]>();
  private hasGrown = true;

  constructor(
    private readonly world: World,
    readonly instances: Instance[],
  ) {
    for (const instance of instances) this.needs.set(instance, []);
    while (this.hasGrown) {
      this.hasGrown = false;
      for (const instance of instances) {
        for (const [block, next] of instance.reached) {
          if (block.test && next.length > 1)
            this.raise(instance, block.test, needOfTest(instance.typeOf(block.test)));
          if (block.result) this.raise(instance, block.result, Need.ALL);
        }
        for (const node of [...instance.liveNodes()].reverse())
          for (const [operand, need] of this.operandsOf(instance, node)) this.raise(instance, operand, need);
      }
    }
  }

  of(instance: Instance, node: Node): Need {
    return this.needs.get(instance)![node.id] ?? Need.NOTHING;
  }

  /** What the instance needs of its `this`, and then of each argument. */
  ofParameters(instance: Instance): Need[] {
    const { nodes } = instance.graph;
    const self = Math.max(
      Need.NOTHING,
      ...nodes.filter(({ op }) => op === "this").map((node) => this.of(instance, node)),
    );
    return [
      self as Need,
      ...nodes.filter(({ op }) => op === "parameter").map((node) => this.of(instance, node)),
    ];
  }

  /** Whether the node gets code. */
  runs(instance: Instance, node: Node): boolean {
    if (this.of(instance, node) > Need.NOTHING) return true;
    switch (node.op) {
      case "write":
      case "try":
      case "endTry":
      case "caught":
      case "getGlobal":
      case "setGlobal":
      case "setField":
      case "setElement":
      case "new":
      case "throw":
        return true;
      case "call":
        return !/^(maths|quotient|same)$/.test(instance.calls.get(node)!.how);
      case "other":
        return node.name !== "typeof" && !t.isIdentifier(node.source);
      case "getField":
      case "getElement": {
        if (isStandardMember(node)) return false;
        const mayThrow = (instance.typeOf(node.args[0]).bits & NULLISH) !== 0;
        return (
          mayThrow ||
          (node.op === "getField" &&
            mayBeAccessor(this.world, instance.typeOf(node.args[0]), node.name) &&
            !this.isCallee(instance, node))
        );
      }
      default:
        return false;
    }
  }

  private isCallee({ graph }: Instance, node: Node): boolean {
    return graph.nodes.some(({ op, args }) => op === "call" && args[0] === node);
  }

  private raise(instance: Instance, node: Node, need: Need): void {
    if (need <= this.of(instance, node) || soleValue(instance.typeOf(node))) return;
    this.needs.get(instance)![node.id] = need;
    this.hasGrown = true;
  }

  /** The nodes whose values a node's code uses. */
  operandsOf(instance: Instance, node: Node): [Node, Need][] {
    if (!this.runs(instance, node)) return [];
    const need = this.of(instance, node);
    const type = instance.typeOf(node);
    const all = (nodes: Node[], each: Need = Need.ALL): [Node, Need][] =>
      nodes.map((operand) => [operand, each]);
    if (isIsland(this.world, instance, node))
      return all(holesOf(instance.graph, node).map(([, value]) => value));
    const [first] = node.args;
    switch (node.op) {
      case "phi":
        return all(
          node.args.filter((_, at) => instance.reached.get(node.block.from[at])?.includes(node.block)),
          hasHandles(type) ? Need.ALL : need,
        );
      case "narrow":
        return all([first], need);
      case "unary":
      case "binary": {
        if (node.name === "!") return all([first], needOfTest(instance.typeOf(first)));
        if (node.op === "unary" && node.name === "+")
          return all([first], Math.min(need, Need.NUMBER) as Need);
        const needs = needsOf(operationOf(instance, node, need), type, need);
        return node.args.map((operand, at) => [operand, needs[at]]);
      }
      case "getElement":
      case "setElement": {
        const kind = pinnedKindOf(instance, node);
        const stored = !kind ? Need.ALL : kind.isFloat || kind.isClamped ? Need.NUMBER : Need.BITS;
        const isNumberKey = kind && isNumber(without(instance.typeOf(node.args[1]), UNDEFINED));
        return [
          [first, Need.ALL],
          [node.args[1], isNumberKey ? Need.MAGNITUDE : Need.ALL],
          ...all(node.args.slice(2), stored),
        ];
      }
      case "call":
        return this.ofCall(instance, node, instance.calls.get(node)!);
      default:
        return all(node.args);
    }
  }

  private ofCall(instance: Instance, node: Node, call: Call): [Node, Need][] {
    const operands = [call.self, ...call.args];
    const given = (needs: Need[]): [Node, Need][] =>
      operands.flatMap((operand, at) => (operand && needs[at] ? [[operand, needs[at]]] : []));
    const each = (self: Need, need: Need): Need[] => [self, ...call.args.map(() => need)];
    switch (call.how) {
      case "compiled":
        return given(this.ofParameters(call.target));
      case "quotient":
        return given(each(Need.NOTHING, Need.BITS));
      case "same":
        return given([Need.NOTHING, this.of(instance, node)]);
      case "maths": {
        const types = call.args.map((arg) => instance.typeOf(arg));
        const method = methodOfMaths(call.name, types, instance.typeOf(node), instance.phase === "float");
        return given(
          each(Need.NOTHING, method === "int" ? Need.BITS : Need.NUMBER).slice(
            0,
            1 + arityOf(call.name, types.length),
          ),
        );
      }
      case "dynamic":
        return [[call.callee, Need.ALL], ...given(each(Need.ALL, Need.ALL))];
      default:
        return given(each(Need.ALL, Need.ALL));
    }
  }
}
