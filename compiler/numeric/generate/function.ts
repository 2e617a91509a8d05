/* One instance of a function as a routine: its blocks, its parameters and its result. */
import { TOO_DEEP, WRONG_TYPE } from "../../../firmware/runtime/compiled/faults";
import { newBlock, newRoutine } from "../../thumb/builder";
import { type Bank, type Block as CodeBlock, copy, int, type Operand, type Routine } from "../../thumb/ir";
import { type Block, isComparison, type Node } from "../graph/graph";
import type { Instance } from "../infer/instance";
import { hasHandles, NEVER, soleValue, type Type } from "../infer/type";
import { isRecursive } from "./checkpoints";
import { branchOnTruth, convert } from "./convert";
import { Emitter, type Sides } from "./emitter";
import { type Form, formOf, Need, type Value, wordCount } from "./forms";
import type { Image } from "./image";
import { keep, lock, mayHoldLock } from "./locks";
import { operationOf } from "./methods";
import { emitNode } from "./nodes";
import { compare } from "./operators";
import { Slots } from "./slots";

/** How an instance is called. The first of `parameters` is its `this`. */
export interface Convention {
  routine: Routine;
  parameters: { form: Form; type: Type }[];
  result: { form: Form; type: Type };
}

const bankOf = (form: Form): Bank => (form === "single" ? "float" : "core");

export function conventionOf(image: Image, instance: Instance): Convention {
  const isSingle = instance.phase === "float";
  const needs = image.needs.ofParameters(instance);
  const parameters = [instance.self, ...instance.parameters].map(({ type }, at) => ({
    type,
    form: needs[at] ? formOf(type, isSingle, needs[at]) : "constant",
  }));
  const result = { type: instance.result.type, form: formOf(instance.result.type, isSingle) };
  const routine = newRoutine(image.nameOf(instance), { goal: "speed" });
  routine.signature = {
    parameters: parameters.flatMap(({ form }) => Array<Bank>(wordCount(form)).fill(bankOf(form))),
    result: [undefined, bankOf(result.form), "pair" as const][wordCount(result.form)],
  };
  return { routine, parameters, result };
}

export class FunctionWriter extends Emitter {
  readonly slots: Slots;
  private readonly values = new Map<Node, Value>();
  private readonly given: Value[];
  /** The source line that has last been noted, for a throw to tell. */
  notedPlace: number | undefined;

  constructor(
    image: Image,
    readonly instance: Instance,
    private readonly convention: Convention,
  ) {
    super(convention.routine, image);
    this.slots = new Slots(instance, image.needs);
    this.given = convention.parameters.map(({ form, type }) => ({
      form,
      type,
      words: this.variablesFor(form),
    }));
    this.routine.parameters = this.given.flatMap(({ words }) => words as number[]);
  }

  write(): void {
    const { instance, image } = this;
    const starts = new Map(
      [...instance.reached.keys()].map((block) => [
        block,
        newBlock({ isCold: !canReturn(instance, block) && !block.loop }),
      ]),
    );
    const { before, after, amidLookUps } = image.checkpoints.of(instance);
    const [entry, exit] = [this.suspend(), newBlock()];
    const results = this.variablesFor(this.convention.result.form);
    const phiSlots = new Map<Node, Operand>();
    for (const block of starts.keys())
      for (const phi of block.phis.filter((each) => this.needOf(each))) {
        const form = formOf(instance.typeOf(phi), instance.phase === "float", this.needOf(phi));
        this.values.set(phi, { form, type: instance.typeOf(phi), words: this.variablesFor(form) });
        // What it came from may be made anew in the next turn.
        if (block.loop?.head === block && mayHoldLock(this.values.get(phi)!))
          phiSlots.set(phi, this.slots.of(phi));
      }

    const first = newBlock();
    this.current = entry;
    this.enter(first);
    this.jump([...starts.values()][0]);
    for (const [block, next] of instance.reached) {
      if (!this.enter(starts.get(block)!)) continue;
      this.notedPlace = undefined;
      if (before.has(block)) this.checkpoint();
      const nodes = [...instance.liveNodesIn(block)].filter(({ op }) => op !== "phi");
      const fused =
        next.length > 1 &&
        nodes.at(-1) === block.test &&
        this.slots.usersOf(block.test!).length === 0 &&
        ![...starts.keys()].some(
          (other) => other !== block && (other.test === block.test || other.result === block.test),
        ) &&
        block.test!.op === "binary" &&
        isComparison(block.test!.name) &&
        !image.islands.has(block.test!);
      for (const node of fused ? nodes.slice(0, -1) : nodes) {
        if (amidLookUps.has(node)) this.runtime("checkpoint");
        else if (before.has(node)) this.checkpoint();
        const value = image.needs.runs(instance, node) ? emitNode(this, node) : undefined;
        if (value) this.values.set(node, value);
        this.slots.pass(node);
      }
      if (after.has(block)) this.checkpoint();
      const sides = next.map((each) => starts.get(each)!) as Sides;
      if (fused) this.decide(block.test!, sides);
      else if (next.length > 1) branchOnTruth(this, this.valueFor(block.test!), sides);
      else if (next.length > 0) this.goTo(block, next[0], sides[0], phiSlots);
      else if (
        block.result &&
        instance.typeOf(block.result) !== NEVER &&
        !nodes.some((node) => instance.typeOf(node) === NEVER)
      ) {
        const value = this.valueFor(block.result);
        const words = convert(this, value, this.convention.result.form);
        lock(this, { ...this.convention.result, words });
        this.assign(results, words);
        this.jump(exit);
      } else {
        if (nodes.at(-1)?.op !== "throw") this.runtime("fail", int(WRONG_TYPE));
        this.returns(...results.map(() => int(0)));
      }
    }
    if (this.enter(exit)) {
      if (this.slots.count > 0) this.runtime("release", int(this.slots.count));
      this.returns(...results);
    }
    this.writePrologue(first);
  }

  /** It comes last, since only now is it known how many slots there are. */
  private writePrologue(first: CodeBlock): void {
    const [body] = first.next;
    first.code = [];
    this.current = first;
    if (isRecursive(this.instance)) {
      const test = (tooDeep: CodeBlock): void =>
        this.leaveIf(
          "lo",
          this.compute("stackPointer", []),
          this.image.loadWord(this, "stackLimit"),
          tooDeep,
        );
      this.notedPlace = undefined;
      this.either(
        0,
        test,
        [() => (this.notePlace(this.instance.graph.nodes[0]), void this.runtime("fail", int(TOO_DEEP)))],
        true,
      );
    }
    if (this.slots.count > 0) this.runtime("open", int(this.slots.count));
    this.jump(body);
  }

  private goTo(from: Block, to: Block, start: CodeBlock, phiSlots: Map<Node, Operand>): void {
    const moves = to.phis.flatMap((phi) => {
      const target = this.values.get(phi);
      if (!target) return [];
      const words = this.variablesFor(target.form);
      this.assign(words, convert(this, this.valueFor(phi.args[to.from.indexOf(from)]), target.form));
      return [{ target, value: { ...target, words }, slot: phiSlots.get(phi) }];
    });
    for (const { value, slot } of moves) if (slot) lock(this, value);
    for (const { target, value, slot } of moves) {
      if (slot) keep(this, value, slot);
      this.assign(target.words, value.words);
    }
    this.jump(start);
  }

  needOf(node: Node): Need {
    return this.image.needs.of(this.instance, node);
  }

  valueFor(node: Node): Value {
    const type = this.instance.typeOf(node);
    if (soleValue(type)) return { form: "constant", words: [], type };
    if (node.op === "this" || node.op === "parameter")
      return this.given[node.op === "this" ? 0 : 1 + (node.value as number)];
    return this.values.get(node)!;
  }

  decide(comparison: Node, sides: Sides): void {
    const operation = operationOf(this.instance, comparison, Need.ALL);
    const operands = comparison.args.map((arg) => this.valueFor(arg));
    if (operands.some(({ type }) => hasHandles(type))) this.notePlace(comparison);
    compare(this, operation, operands, sides, comparison.block.loop !== undefined);
  }

  /** A load and a branch. */
  checkpoint(): void {
    const test = (stop: CodeBlock): void =>
      this.leaveIf(
        "ne",
        this.load(this.image.loadWord(this, "stopFlag"), 0, { width: 1, isVolatile: true }),
        int(0),
        stop,
      );
    this.either(0, test, [() => void this.runtime("pause")], true);
    this.notedPlace = undefined;
  }

  notePlace({ source }: Node): void {
    const place = this.image.placeOf(source);
    if (place !== this.notedPlace) this.image.storeWord(this, "place", int(place));
    this.notedPlace = place;
  }

  private variablesFor(form: Form): Operand[] {
    return Array.from({ length: wordCount(form) }, () => this.variable());
  }

  private assign(registers: Operand[], words: Operand[]): void {
    registers.forEach((register, at) => this.add(copy(register as number, words[at])));
  }
}

function canReturn(instance: Instance, block: Block): boolean {
  return instance.reached.get(block)!.length > 0 || block.result !== undefined;
}
