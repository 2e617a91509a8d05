/** Rewrites a routine so that the core has an encoding for each instruction, and calls use real registers. */
import { inFlowOrder, predecessorsIn } from "../flow";
import {
  type Bank,
  BASE,
  type Block,
  copy,
  FIRST_FLOAT,
  FIRST_VIRTUAL,
  type Instruction,
  int,
  isCall,
  isRegister,
  jump,
  newRegister,
  type Operand,
  type Register,
  type Routine,
  STACK,
} from "../ir";
import { bankNeeded, floatRegisters, signatureOfCall } from "./banks";
import { combine } from "./combine";
import { type Convention, standardConvention } from "./conventions";
import type { DataLayout } from "./data-layout";
import { floatImmediate, withImmediates } from "./immediates";

const C_ARGUMENT_REGISTERS = 4;
/** A constant is used again from its register for so many instructions. Longer would crowd out better things. */
const CONSTANT_LIFE = 40;

export interface Selected {
  routine: Routine;
  /** Virtual registers, if all the callers are known: they will follow what the allocator chooses. */
  convention: Convention;
  /** The virtual registers that belong in the FPU. */
  floats: Set<Register>;
  /** For the arguments of C functions, and then for what finds no register. */
  stackBytes: number;
}

type Constants = Map<string, { register: Register; usedAt: number }>;

/** `conventions` has those of the routines that are done, and that of this one if it is not free to choose. */
export function select(
  routine: Routine,
  layout: DataLayout,
  conventions: Map<Routine | undefined, Convention>,
): Selected {
  for (const { code } of routine.blocks) {
    for (const instruction of code) instruction.args = instruction.args.map((each) => placed(each, layout));
  }
  combine(routine);
  const selector = new Selector(routine, layout, conventions);
  const order = inFlowOrder(routine);
  const predecessors = predecessorsIn(order);
  const constantsAfter = new Map<Block, Constants>();
  for (const block of order) {
    const [first, ...others] = predecessors.get(block)!.map((each) => constantsAfter.get(each));
    const constants = new Map(
      [...(first ?? [])].filter(([key, { register }]) =>
        others.every((each) => each?.get(key)?.register === register),
      ),
    );
    block.code = selector.rewrite(block.code, constants);
    constantsAfter.set(block, constants);
  }
  const arrivals = selector.convention.parameters.map((each, index) => copy(routine.parameters[index], each));
  routine.blocks.unshift({ code: [...arrivals, jump()], next: [routine.blocks[0]] });
  return selector;
}

function placed(operand: Operand, layout: DataLayout): Operand {
  if (isRegister(operand) || !operand.symbol || operand.symbol.kind === "routine") return operand;
  return int(operand.value + layout.offsets.get(operand.symbol)!);
}

class Selector implements Selected {
  readonly floats: Set<Register>;
  convention: Convention;
  stackBytes = 0;
  private code: Instruction[] = [];
  private constants: Constants = new Map();
  private position = 0;

  constructor(
    readonly routine: Routine,
    private readonly layout: DataLayout,
    private readonly conventions: Map<Routine | undefined, Convention>,
  ) {
    this.floats = floatRegisters(routine);
    const { parameters, result } = routine.signature;
    this.convention = conventions.get(routine) ?? {
      parameters: parameters.map((bank) => this.fresh(bank)),
      result: result && this.fresh(result),
    };
  }

  rewrite(code: Instruction[], constants: Constants): Instruction[] {
    this.code = [];
    this.constants = constants;
    for (const instruction of code) {
      this.position++;
      if (isCall(instruction)) this.call(instruction);
      else if (instruction.op === "copy") this.move(instruction.target!, instruction.args[0]);
      else if (instruction.op === "load" || instruction.op === "store") this.access(instruction);
      else if (instruction.op === "return") this.leave(instruction);
      else if (/to(Int|Float)/i.test(instruction.op)) this.convert(instruction);
      else this.compute(instruction);
    }
    return this.code;
  }

  private bankOf(register: Register): Bank {
    return (register < FIRST_VIRTUAL ? register >= FIRST_FLOAT : this.floats.has(register))
      ? "float"
      : "core";
  }

  private fresh(bank: Bank): Register {
    const register = newRegister(this.routine);
    if (bank === "float") this.floats.add(register);
    return register;
  }

  private move(target: Register, source: Operand): void {
    if (isRegister(source) || this.bankOf(target) === "core" || floatImmediate(source.value) !== undefined) {
      this.code.push(copy(target, source));
      return;
    }
    const offset = this.layout.offsetOfFloat(source.value);
    this.code.push(
      offset
        ? { op: "load", target, args: [BASE, int(offset)], width: 4 }
        : copy(target, this.inRegister(source, "core")),
    );
  }

  private inRegister(operand: Operand, bank: Bank): Register {
    if (isRegister(operand) && this.bankOf(operand) === bank) return operand;
    const key = isRegister(operand) ? undefined : `${bank} ${operand.symbol?.id} ${operand.value}`;
    const known = key && this.constants.get(key);
    const isKept = known && this.position - known.usedAt <= CONSTANT_LIFE;
    const register = isKept ? known.register : this.fresh(bank);
    if (!isKept) this.move(register, operand);
    if (key) this.constants.set(key, { register, usedAt: this.position });
    return register;
  }

  /** Adds an instruction whose result has to land in `bank`. */
  private yieldIn(bank: Bank | undefined, instruction: Instruction): void {
    const { target } = instruction;
    if (target === undefined || !bank || bank === this.bankOf(target))
      return void this.code.push(instruction);
    const between = this.fresh(bank);
    this.code.push({ ...instruction, target: between }, copy(target, between));
  }

  private compute(original: Instruction): void {
    const { instruction, immediates } = withImmediates(original);
    const args = instruction.args.map((operand, index) =>
      immediates.includes(index)
        ? operand
        : this.inRegister(operand, bankNeeded(this.routine, instruction, index)!),
    );
    this.yieldIn(bankNeeded(this.routine, instruction), { ...instruction, args });
  }

  /** The FPU converts within its own registers. */
  private convert(instruction: Instruction): void {
    this.yieldIn("float", { ...instruction, args: [this.inRegister(instruction.args[0], "float")] });
  }

  private access(instruction: Instruction): void {
    const { op, target, args, width } = instruction;
    const data = op === "load" ? target! : args[2];
    const bank = bankNeeded(this.routine, instruction, 2) ?? (isRegister(data) ? this.bankOf(data) : "core");
    const value = op === "store" ? [this.inRegister(data, bank)] : [];
    const address = isRegister(args[1])
      ? args.slice(0, 2).map((each) => this.inRegister(each, "core"))
      : this.address(args[0], args[1].value, width!, bank);
    this.yieldIn(bank, { ...instruction, args: [...address, ...value] });
  }

  private address(start: Operand, offset: number, width: number, bank: Bank): Operand[] {
    if (!isRegister(start)) {
      // The registers of one peripheral share a base, from which the short instructions reach them all.
      const near = (start.value + offset) & (31 * width);
      return [this.inRegister(int(start.value + offset - near), "core"), int(near)];
    }
    const fits = bank === "float" ? Math.abs(offset) <= 1020 : offset > -256 && offset < 4096;
    if (fits) return [this.inRegister(start, "core"), int(offset)];
    const nearer = this.fresh("core");
    this.compute({ op: "add", target: nearer, args: [start, int(offset & ~0x3ff)] });
    return [nearer, int(offset & 0x3ff)];
  }

  private call(instruction: Instruction): void {
    const { op, target } = instruction;
    const { parameters, result } =
      this.conventions.get(instruction.callee) ?? standardConvention(signatureOfCall(instruction));
    const values = instruction.args.slice(op === "call" ? 0 : 1);
    for (const [index, value] of (op === "callC" ? values.splice(C_ARGUMENT_REGISTERS) : []).entries()) {
      this.code.push({
        op: "store",
        args: [STACK, int(4 * index), this.inRegister(value, "core")],
        width: 4,
      });
      this.stackBytes = Math.max(this.stackBytes, 4 * index + 4);
    }
    const args = parameters.slice(0, values.length);
    const destination =
      op === "call"
        ? []
        : [op === "callC" ? this.inRegister(instruction.args[0], "core") : this.fresh("core")];
    if (op === "callIndirect")
      this.compute({ op: "sub", target: destination[0], args: [BASE, instruction.args[0]] });
    // Constants come last, when the registers that they go to have been emptied.
    for (const wantsRegister of [true, false]) {
      for (const [index, value] of values.entries())
        if (isRegister(value) === wantsRegister) this.move(args[index], value);
    }
    this.code.push({
      ...instruction,
      target: result,
      args: [...destination, ...args],
    });
    if (target !== undefined) this.code.push(copy(target, result!));
    // Across a call of our own, a constant costs nothing to keep.
    if (op !== "call") this.constants.clear();
  }

  private leave({ args }: Instruction): void {
    const registers = args.map(() => this.convention.result!);
    if (args.length) this.move(registers[0], args[0]);
    this.code.push({ op: "return", args: registers });
  }
}
