/** What a front end writes routines and data with. */
import {
  type Bank,
  type Block,
  type Condition,
  type Datum,
  FIRST_VIRTUAL,
  type Instruction,
  int,
  isRegister,
  jump,
  newRegister,
  numberOf,
  type Operand,
  type Operation,
  type Register,
  resultBanks,
  type Routine,
  withTargets,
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
    return this.computeWords(1, op, args, details)[0];
  }

  /** For an operation with several words of result. */
  computeWords(count: number, op: Operation, args: Operand[], details?: Partial<Instruction>): Register[] {
    const targets = Array.from({ length: count }, () => this.variable());
    this.add({ op, ...withTargets(targets), args, ...details });
    return targets;
  }

  /** A register, which may be assigned any number of times. */
  variable(): Register {
    return newRegister(this.routine);
  }

  parameter(bank: Bank): Register {
    const register = this.variable();
    this.routine.parameters.push(register);
    this.routine.signature.parameters.push(bank);
    return register;
  }

  call(callee: Routine, args: Operand[]): Register[] {
    return this.computeWords(resultBanks(callee.signature).length, "call", args, { callee });
  }

  /** Calls by the AAPCS, and gives r0 and r1. A double must start at an even position among the words. */
  callC(address: Operand, words: Operand[]): Register[] {
    return this.computeWords(2, "callC", [address, ...words]);
  }

  /** The address of room that lasts until the routine returns. It is a multiple of 4. */
  stackSpace(bytes: number): Register {
    const offset = this.routine.localBytes ?? 0;
    this.routine.localBytes = offset + 4 * Math.ceil(bytes / 4);
    return this.compute("stackAddress", [int(offset)]);
  }

  /** Goes on with the result if it fits 32 bits with a sign, and otherwise to `overflow`. */
  checked(op: "add" | "sub" | "mul", x: Operand, y: Operand, overflow: Block): Operand {
    const subtrahend = op === "sub" ? numberOf(y) : undefined;
    if (subtrahend !== undefined && subtrahend !== -(2 ** 31))
      return this.checked("add", x, int(-subtrahend), overflow);
    const args = op === "sub" || isRegister(x) ? [x, y] : [y, x];
    const fits = newBlock();
    const [low, high] = this.computeWords(op === "mul" ? 2 : 1, op === "mul" ? "smull" : op, args);
    if (op === "mul")
      this.branch("branch", "ne", [high, this.compute("sar", [low, int(31)])], [overflow, fits]);
    else this.close({ op: `${op}Overflows`, condition: "vs", args }, [overflow, fits]);
    this.enter(fits);
    return low;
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
