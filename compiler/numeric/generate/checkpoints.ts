/* Where compiled code looks at the stop flag: in each loop that is not proved short, in recursion, and in long stretches. */
import { type Block, isWithin as isInLoop, type Loop, type Node } from "../graph/graph";
import type { Instance } from "../infer/instance";
import { turnsOf } from "../infer/loops";
import { NULLISH, without } from "../infer/type";
import { pinnedClassOf } from "../infer/things";
import { cellAt } from "./layouts";
import { methodOfMaths, operationOf, pinnedKindOf } from "./methods";
import type { Needs } from "./needs";

/** Checkpoints are about so many cycles apart at most. */
const SPACING_CYCLES = 3000;
/** Upper bounds, on the emulated Pico. A call of the interpreter has a checkpoint of its own, and is reckoned apart. */
const CYCLES = {
  word: 4,
  single: 20,
  double: 130,
  tagged: 130,
  division: 400,
  remainder: 3000,
  maths: 6000,
  lookUp: 2500,
};
export const LONGEST_FILL = 256;

export interface Checkpoints {
  /** Before these nodes, at the start of these blocks, and at the end of these. */
  before: Set<Node | Block>;
  after: Set<Block>;
  /** Of those nodes, the ones beside slow work, where a checkpoint should be short rather than quick. */
  amidLookUps: Set<Node>;
  longestCycles: number;
}

export function calleesOf(instance: Instance): Instance[] {
  return [...instance.liveNodes()].flatMap((node) => {
    const call = node.op === "call" ? instance.calls.get(node) : undefined;
    return call?.how === "compiled" ? [call.target] : call?.how === "dynamic" ? call.guesses : [];
  });
}

/** The compiled instances that can run below this one. */
export function below(instance: Instance): Set<Instance> {
  const found = new Set(calleesOf(instance));
  for (const each of found) for (const callee of calleesOf(each)) found.add(callee);
  return found;
}

export const isRecursive = (instance: Instance): boolean => below(instance).has(instance);

export class CheckpointPlan {
  private readonly plans = new Map<Instance, Checkpoints>();

  constructor(private readonly needs: Needs) {}

  of(instance: Instance): Checkpoints {
    if (!this.plans.has(instance)) {
      // A call back into it meets the checkpoint at its start.
      const plan: Checkpoints = {
        before: new Set(),
        after: new Set(),
        amidLookUps: new Set(),
        longestCycles: SPACING_CYCLES,
      };
      this.plans.set(instance, plan);
      plan.longestCycles = this.place(instance, plan);
    }
    return this.plans.get(instance)!;
  }

  private place(instance: Instance, { before, after, amidLookUps }: Checkpoints): number {
    const blocks = [...instance.reached.keys()];
    const cyclesOfBlock = (block: Block): number =>
      [...instance.liveNodesIn(block)].reduce(
        (sum, node) => sum + this.cyclesOf(instance, node),
        CYCLES.word,
      );
    const cyclesOfLoop = (loop: Loop): number =>
      turnsOf(instance, loop) *
      blocks.reduce(
        (sum, block) =>
          sum +
          (block.loop === loop
            ? cyclesOfBlock(block)
            : block.loop?.head === block && block.loop.outer === loop
              ? cyclesOfLoop(block.loop)
              : 0),
        0,
      );
    const atEnd = new Map<Block, number>();
    let shortLoop: Loop | undefined;
    let longest = 0;
    if (isRecursive(instance)) before.add(blocks[0]);
    for (const block of blocks) {
      let cycles = Math.max(0, ...block.from.map((from) => atEnd.get(from) ?? 0));
      if (shortLoop && !isInLoop(block.loop, shortLoop)) shortLoop = undefined;
      if (!shortLoop && block.loop?.head === block) {
        const whole = cyclesOfLoop(block.loop);
        if (whole <= SPACING_CYCLES) shortLoop = block.loop;
        if (!shortLoop) before.add(bodyOf(instance, block));
        else if (cycles + whole > SPACING_CYCLES) after.add(block.from[0]);
        cycles = !shortLoop ? 0 : after.has(block.from[0]) ? whole : cycles + whole;
      }
      const left = (from: Node): number =>
        [...instance.liveNodesIn(block)].reduce(
          (sum, each) => sum + (each.id >= from.id ? this.cyclesOf(instance, each) : 0),
          0,
        );
      const endsJob = block.next.length === 0 && instance.callers.every((caller) => !caller.instance);
      const looksUp = [...instance.liveNodesIn(block)].some((node) => this.isLookUp(instance, node));
      for (const node of shortLoop ? [] : instance.liveNodesIn(block)) {
        const own = this.cyclesOf(instance, node);
        // To end the job is then as quick as to stop it.
        const isAboutToEnd = endsJob && cycles + own > SPACING_CYCLES && left(node) < CYCLES.double;
        const isDue =
          cycles + own > SPACING_CYCLES &&
          cycles > SPACING_CYCLES / 4 &&
          own > 0 &&
          node.op !== "phi" &&
          !isAboutToEnd;
        if (isDue) before.add(node);
        if (isDue && looksUp) amidLookUps.add(node);
        cycles = (isDue ? 0 : cycles) + own;
        longest = Math.max(longest, cycles);
      }
      longest = Math.max(longest, cycles);
      atEnd.set(block, cycles);
    }
    return longest;
  }

  private isLookUp(instance: Instance, node: Node): boolean {
    const isOwnCall = node.op === "call" && instance.calls.get(node)?.how !== "dynamic";
    return !isOwnCall && this.cyclesOf(instance, node) >= CYCLES.lookUp && node.name !== "%";
  }

  private cyclesOf(instance: Instance, node: Node): number {
    if (!this.needs.runs(instance, node)) return 0;
    const ofMethod = (method: string): number =>
      method === "any"
        ? CYCLES.lookUp
        : method === "int" || method === "uint"
          ? CYCLES.word
          : CYCLES[method as "double"];
    switch (node.op) {
      case "constant":
      case "parameter":
      case "this":
      case "narrow":
        return 0;
      case "caught":
        // No checkpoint may come before it, since another job could throw meanwhile.
        return 0;
      case "unary":
      case "binary": {
        if (node.name === "!" || (node.op === "unary" && node.name === "+")) return CYCLES.word;
        const { method } = operationOf(instance, node, this.needs.of(instance, node));
        const isSlow = method !== "int" && method !== "uint";
        return isSlow && node.name === "%"
          ? CYCLES.remainder
          : isSlow && node.name === "/" && method !== "single"
            ? CYCLES.division
            : ofMethod(method);
      }
      case "getElement":
      case "setElement":
        return pinnedKindOf(instance, node) || cellAt(instance, node) ? 3 * CYCLES.word : 2 * CYCLES.lookUp;
      case "try":
      case "array":
      case "object":
      case "getGlobal":
      case "setGlobal":
        return CYCLES.lookUp;
      case "getField":
      case "setField":
        return cellAt(instance, node) || pinnedClassOf(without(instance.typeOf(node.args[0]), NULLISH))
          ? CYCLES.word
          : CYCLES.lookUp;
      case "call": {
        const call = instance.calls.get(node)!;
        if (call.how === "compiled") return this.of(call.target).longestCycles + 8 * CYCLES.word;
        if (call.how === "dynamic")
          return Math.max(CYCLES.lookUp, ...call.guesses.map((guess) => this.of(guess).longestCycles));
        if (call.how !== "maths") return call.how === "fill" ? 3 * CYCLES.word * LONGEST_FILL : CYCLES.double;
        const method = methodOfMaths(
          call.name,
          call.args.map((arg) => instance.typeOf(arg)),
          instance.typeOf(node),
          instance.phase === "float",
        );
        return /^(abs|min|max|clip|floor|ceil|round|trunc|sign|sqrt|imul|clz32|fround|is\w+)$/.test(call.name)
          ? 2 * ofMethod(method)
          : CYCLES.maths;
      }
      default:
        return CYCLES.word;
    }
  }
}

/** The block that each turn passes after the loop's test. With no checkpoint before it, the first test can fold away. */
function bodyOf(instance: Instance, head: Block): Block {
  const staysInside = (block: Block): boolean => block.next.some((next) => isInLoop(next.loop, head.loop!));
  const [only, ...others] = instance.reached.get(head)!.filter(staysInside);
  return head.test && only && others.length === 0 ? only : head;
}
