/** The routine that is being written, and the names in scope there. */
import {
  type Block,
  type Condition,
  hasEffect,
  type Instruction,
  instructionsOf,
  jump,
  newRegister,
  type Operand,
  type Operation,
  type Register,
  type Routine,
} from "../thumb/ir";
import type { Module } from "./modules";
import type { Program } from "./program";
import { refuse } from "./refusal";
import type { Binding, Value } from "./values";

export const newBlock = (): Block => ({ code: [], next: [] });

const GLOBALS = new Map<string, Value>([
  ["undefined", { kind: "literal", value: undefined }],
  ["Infinity", { kind: "literal", value: Infinity, isFloat: true }],
  ["NaN", { kind: "literal", value: NaN, isFloat: true }],
  ["Math", { kind: "builtin", name: "Math" }],
]);

export class Builder {
  /** Undefined where control cannot reach. Such code is never looked at, so it may hold anything. */
  current: Block | undefined = newBlock();
  readonly loops: { breakTo: Block; continueAt: Block }[] = [];
  /** What the `return` statements give, each with the block that it leaves open. */
  readonly returns: { block: Block; value: Value; place: () => string }[] = [];
  wantsIntResult = false;
  private readonly reached = new Set<Block>();
  private scopes: Map<string, Binding>[] = [new Map()];

  constructor(
    readonly program: Program,
    readonly routine: Routine,
    public module: Module,
    /** It works out the initial value of a module's variable. */
    readonly isStatic = false,
  ) {
    routine.blocks.push(this.current!);
  }

  add(instruction: Instruction): void {
    this.current!.code.push(instruction);
  }

  compute(op: Operation, args: Operand[], details?: Partial<Instruction>): Register {
    const target = newRegister(this.routine);
    this.add({ op, target, args, ...details });
    return target;
  }

  hasCode(): boolean {
    return instructionsOf(this.routine).some(
      (each) => each.op !== "jump" && (hasEffect(each) || each.op === "load"),
    );
  }

  jump(to: Block): void {
    if (this.current) this.close(jump(), [to]);
  }

  branch(op: "branch" | "floatBranch", condition: Condition, args: Operand[], next: [Block, Block]): void {
    this.close({ op, condition, args }, next);
  }

  close(exit: Instruction, next: Block[] = []): void {
    this.add(exit);
    this.current!.next = next;
    for (const block of next) this.reached.add(block);
    this.current = undefined;
  }

  /** Goes on in `block`, and returns whether anything leads there. */
  enter(block: Block): boolean {
    this.jump(block);
    if (!this.reached.has(block)) return false;
    this.routine.blocks.push((this.current = block));
    return true;
  }

  /** Leaves the present block open, to be ended once more is known. */
  suspend(): Block {
    const block = this.current!;
    this.current = undefined;
    return block;
  }

  declare(name: string, binding: Binding): void {
    this.scopes[this.scopes.length - 1].set(name, binding);
  }

  lookUp(name: string): Binding {
    const local = this.scopes.findLast((scope) => scope.has(name));
    if (local) return local.get(name)!;
    const declaration = this.module.find(name);
    if (declaration) return this.program.bindingOf(declaration);
    return GLOBALS.get(name) ?? refuse(`${name} does not exist in machine code.`);
  }

  inScope(work: () => void): void {
    this.scopes.push(new Map());
    work();
    this.scopes.pop();
  }

  /** Compiles code from elsewhere into this routine. */
  inModule<Result>(module: Module, work: () => Result): Result {
    const outer = { module: this.module, scopes: this.scopes };
    this.module = module;
    this.scopes = [new Map()];
    const result = work();
    this.module = outer.module;
    this.scopes = outer.scopes;
    return result;
  }
}
