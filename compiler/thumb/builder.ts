/** What a front end writes routines and data with. */
import {
  type Block,
  type Condition,
  type Datum,
  FIRST_VIRTUAL,
  type Instruction,
  jump,
  newRegister,
  type Operand,
  type Operation,
  type Register,
  type Routine,
} from "./ir";

let symbolCount = 0;

export const newBlock = (details?: Partial<Block>): Block => ({ code: [], next: [], ...details });

export function newDatum(details: Omit<Datum, "id">): Datum {
  return { id: symbolCount++, ...details };
}

export function newRoutine(name: string, details?: Partial<Routine>): Routine {
  return {
    kind: "routine",
    id: symbolCount++,
    name,
    signature: { parameters: [] },
    parameters: [],
    blocks: [],
    registerCount: FIRST_VIRTUAL,
    ...details,
  };
}

export class RoutineBuilder {
  /** Undefined where control cannot reach. Such code is never looked at, so it may hold anything. */
  current: Block | undefined = newBlock();
  private readonly reached = new Set<Block>();

  constructor(readonly routine: Routine) {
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
}
