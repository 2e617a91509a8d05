/** The routine that is being written, and the names in scope there. */
import { RoutineBuilder } from "../thumb/builder";
import { type Block, hasEffect, instructionsOf, type Routine } from "../thumb/ir";
import type { Module } from "./modules";
import type { Program } from "./program";
import { refuse } from "./refusal";
import type { Binding, Value } from "./values";

const GLOBALS = new Map<string, Value>([
  ["undefined", { kind: "literal", value: undefined }],
  ["Infinity", { kind: "literal", value: Infinity, isFloat: true }],
  ["NaN", { kind: "literal", value: NaN, isFloat: true }],
  ["Math", { kind: "builtin", name: "Math" }],
]);

export class Builder extends RoutineBuilder {
  readonly loops: { breakTo: Block; continueAt: Block }[] = [];
  /** What the `return` statements give, each with the block that it leaves open. */
  readonly returns: { block: Block; value: Value; place: () => string }[] = [];
  wantsIntResult = false;
  private scopes: Map<string, Binding>[] = [new Map()];

  constructor(
    readonly program: Program,
    routine: Routine,
    public module: Module,
    /** It works out the initial value of a module's variable. */
    readonly isStatic = false,
  ) {
    super(routine);
  }

  hasCode(): boolean {
    return instructionsOf(this.routine).some(
      (each) => each.op !== "jump" && (hasEffect(each) || each.op === "load"),
    );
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
