/* A routine that is being written, with the few shapes of control flow that its writers need. */
import { newBlock, RoutineBuilder } from "../../thumb/builder";
import {
  type Block,
  type Condition,
  copy,
  int,
  numberOf,
  type Operand,
  type Register,
  type Routine,
} from "../../thumb/ir";
import type { Image } from "./image";

export type Sides = [yes: Block, no: Block];

export class Emitter extends RoutineBuilder {
  constructor(
    routine: Routine,
    readonly image: Image,
  ) {
    super(routine);
  }

  /** Calls a function of firmware/runtime/compiled/. */
  runtime(name: string, ...args: Operand[]): Register {
    return this.call(this.image.runtime(name), args)[0];
  }

  /** Goes to `to` if the condition holds, and otherwise on. */
  leaveIf(
    condition: Condition,
    a: Operand,
    b: Operand,
    to: Block,
    op: "branch" | "floatBranch" = "branch",
  ): void {
    const onward = newBlock();
    this.branch(op, condition, [a, b], [to, onward]);
    this.enter(onward);
  }

  /** As `leaveIf`, for a comparison with a number. What is certain takes no code. */
  leaveIfIs(a: Operand, condition: "eq" | "ne" | "hi" | "ls", number: number, to: Block): void {
    const known = numberOf(a);
    const holds = {
      eq: known === number,
      ne: known !== number,
      hi: known! >>> 0 > number,
      ls: known! >>> 0 <= number,
    }[condition];
    if (known === undefined || holds) this.leaveIf(condition, a, int(number), to);
  }

  /**
   * Joins ways that each give so many words. `first` starts here, and is given the blocks at which the others start.
   * A way that gives nothing has left by itself.
   */
  either(
    count: number,
    first: (...others: Block[]) => Operand[] | void,
    others: (() => Operand[] | void)[],
    isCold = false,
  ): Operand[] {
    const result = Array.from({ length: count }, () => this.variable());
    const starts = others.map(() => newBlock({ isCold }));
    const end = newBlock();
    const finish = (words: Operand[] | void): void => {
      if (!this.current) return;
      result.forEach((register, at) => this.add(copy(register, words![at])));
      this.jump(end);
    };
    finish(first(...starts));
    for (const [at, way] of others.entries()) if (this.enter(starts[at])) finish(way());
    this.enter(end);
    return result;
  }

  /** 1 or 0, for code that branches. */
  truthOf(decide: (sides: Sides) => void): Operand {
    return this.either(1, (yes, no) => decide([yes, no]), [() => [int(1)], () => [int(0)]])[0];
  }

  returns(...words: Operand[]): void {
    this.close({ op: "return", args: words });
  }

  load(address: Operand, offset: number, details = {}): Register {
    return this.compute("load", [address, int(offset)], { width: 4, ...details });
  }
}
