/** Rewrites a routine so that the core has an encoding for each instruction, and calls use real registers. */
import { countRegisters, inFlowOrder, predecessorsIn } from "../flow";
import {
  type Bank,
  BASE,
  type Block,
  type Convention,
  copy,
  FIRST_FLOAT,
  FIRST_VIRTUAL,
  type Instruction,
  int,
  isCall,
  isRegister,
  jump,
  newRegister,
  numberOf,
  type Operand,
  type Register,
  resultBanks,
  type Routine,
  STACK,
  symbolOf,
  targetsOf,
  withTargets,
} from "../ir";
import { coldBlocksOf, weightsOf } from "../loops";
import { useIndexedAddresses } from "./addressing";
import { bankNeeded, floatRegisters, signatureOfCall } from "./banks";
import { combine } from "./combine";
import { goOnStack, standardConvention } from "./conventions";
import type { DataLayout } from "./data-layout";
import { hoistFromLoops } from "./hoist";
import { floatImmediate, modifiedImmediate, withImmediates } from "./immediates";

/** With more, a cold call would need too many registers at once. */
const MOST_COLD_ARGUMENTS = 6;
/** A constant is used again from its register for so many instructions. Longer would crowd out better things. */
const CONSTANT_LIFE = 40;

export interface Selected {
  routine: Routine;
  /** Virtual registers, if all the callers are known: they will follow what the allocator chooses. */
  convention: Convention;
  /** The virtual registers that belong in the FPU. */
  floats: Set<Register>;
  /** For the arguments of calls, and then for what finds no register. */
  stackBytes: number;
  /** How often each block is taken to run, in a routine that is compiled for speed. */
  weights?: Map<Block, number>;
}

type Constants = Map<string, { register: Register; usedAt: number }>;

/** `conventions` has those of the routines that are done, and that of this one if it is not free to choose. */
export function select(
  routine: Routine,
  layout: DataLayout,
  conventions: Map<Routine | undefined, Convention>,
): Selected {
  for (const { code } of routine.blocks) {
    for (const instruction of code) {
      const symbol = symbolOf(instruction.args[1]);
      if (symbol?.kind === "array" && symbol.width === 4 && !instruction.isUnaligned)
        instruction.isAligned = true;
      instruction.args = instruction.args.map((each) => placed(each, layout));
    }
  }
  if (routine.goal) useIndexedAddresses(routine);
  combine(routine);
  const cold = coldBlocksOf(routine);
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
    block.code = selector.rewrite(block.code, constants, cold.has(block));
    constantsAfter.set(block, constants);
  }
  routine.blocks.unshift({ code: [...selector.arrivals(), jump()], next: [routine.blocks[0]] });
  if (routine.goal) {
    hoistFromLoops(routine, selector.floats);
    selector.weights = weightsOf(routine);
  }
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
  weights?: Map<Block, number>;
  private readonly reads: Int32Array;
  private code: Instruction[] = [];
  private constants: Constants = new Map();
  private position = 0;

  constructor(
    readonly routine: Routine,
    private readonly layout: DataLayout,
    private readonly conventions: Map<Routine | undefined, Convention>,
  ) {
    this.floats = floatRegisters(routine);
    this.reads = countRegisters(routine).reads;
    const { signature } = routine;
    const isStacked = goOnStack(signature);
    this.convention = conventions.get(routine) ?? {
      parameters: signature.parameters
        .filter((_, index) => !isStacked[index])
        .map((bank) => this.fresh(bank)),
      results: resultBanks(signature).map((bank) => this.fresh(bank)),
    };
  }

  arrivals(): Instruction[] {
    const { parameters, signature } = this.routine;
    const isStacked = goOnStack(signature);
    return [
      ...parameters
        .filter((_, index) => !isStacked[index])
        .map((each, index) => copy(each, this.convention.parameters[index])),
      ...parameters
        .filter((_, index) => isStacked[index])
        .map((target, index): Instruction => ({ op: "stackArgument", target, args: [int(4 * index)] })),
    ];
  }

  rewrite(code: Instruction[], constants: Constants, isCold: boolean): Instruction[] {
    this.code = [];
    this.constants = constants;
    for (const instruction of code) {
      this.position++;
      if (isCall(instruction)) this.call(instruction, isCold);
      else if (instruction.op === "stackPointer") this.move(instruction.target!, STACK);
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
    const offset = this.layout.offsetOfWords(source.value);
    this.code.push(
      offset
        ? { op: "load", target, args: [BASE, int(offset)], width: 4, isInvariant: true }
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
    const targets = targetsOf(instruction);
    const landings = targets.map((each) => (!bank || bank === this.bankOf(each) ? each : this.fresh(bank)));
    this.code.push({ ...instruction, ...withTargets(landings) });
    for (const [word, each] of targets.entries())
      if (each !== landings[word]) this.code.push(copy(each, landings[word]));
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
    const fits =
      bank === "float" ? Math.abs(offset) <= 1020 && offset % 4 === 0 : offset > -256 && offset < 4096;
    if (fits) return [this.inRegister(start, "core"), int(offset)];
    const reach = bank === "float" ? 0x3fc : 0x3ff;
    const nearer = this.fresh("core");
    this.compute({ op: "add", target: nearer, args: [start, int(offset & ~reach)] });
    return [nearer, int(offset & reach)];
  }

  private call(instruction: Instruction, isCold: boolean): void {
    const { op, callee } = instruction;
    const signature = signatureOfCall(instruction);
    const convention = this.conventions.get(callee) ?? standardConvention(signature, op === "callC");
    const isStacked = goOnStack(signature, op === "callC");
    const all = instruction.args.slice(op === "call" ? 0 : 1);
    const values = all.filter((_, index) => !isStacked[index]);
    if (isCold && op !== "callIndirect" && values.length === all.length && all.length <= MOST_COLD_ARGUMENTS)
      return this.coldCall(instruction, convention);
    for (const [index, value] of all.filter((_, position) => isStacked[position]).entries()) {
      this.code.push({
        op: "store",
        args: [STACK, int(4 * index), this.inRegister(value, "core")],
        width: 4,
      });
      this.stackBytes = Math.max(this.stackBytes, 4 * index + 4);
    }
    const args = convention.parameters.slice(0, values.length);
    const destination =
      op === "call"
        ? []
        : [op === "callC" ? this.inRegister(instruction.args[0], "core") : this.fresh("core")];
    if (op === "callIndirect")
      this.compute({ op: "sub", target: destination[0], args: [BASE, instruction.args[0]] });
    this.moveAll(args, values);
    this.code.push({ ...instruction, ...withTargets(convention.results), args: [...destination, ...args] });
    for (const [word, target] of targetsOf(instruction).entries())
      if (this.reads[target]) this.code.push(copy(target, convention.results[word]));
    // Across a call of our own, a constant costs nothing to keep.
    if (op !== "call" || callee!.handwritten) this.constants.clear();
  }

  /** It stays on virtual registers, so that it takes none from the code around it. */
  private coldCall(instruction: Instruction, convention: Convention): void {
    const args = instruction.args.map((operand, index) => {
      const bank = bankNeeded(this.routine, instruction, index)!;
      return bank === "core" && !isRegister(operand) ? operand : this.inRegister(operand, bank);
    });
    this.yieldIn(bankNeeded(this.routine, instruction), { ...instruction, args, convention });
  }

  /** Constants come last, when the registers that they go to have been emptied. */
  private moveAll(targets: Register[], values: Operand[]): void {
    for (const [index, value] of values.entries()) if (isRegister(value)) this.move(targets[index], value);
    for (let index = 0; index < values.length; index++) {
      if (isRegister(values[index])) continue;
      const pair = targets.slice(index, index + 2);
      const offset = this.offsetOfPair(pair, values.slice(index, index + 2));
      if (offset === undefined) this.move(targets[index], values[index]);
      else {
        this.code.push({ op: "loadPair", ...withTargets(pair), args: [BASE, int(offset)] });
        index++;
      }
    }
  }

  /** Two words that no instruction could hold, as most doubles are, come from the data with one load. */
  private offsetOfPair(targets: Register[], values: Operand[]): number | undefined {
    const words = values.map(numberOf);
    if (!this.routine.goal || words.length < 2 || words.includes(undefined)) return undefined;
    if (targets.some((each) => this.bankOf(each) === "float")) return undefined;
    const isLong = words.some((each) => each! >>> 16 && modifiedImmediate(each!) === undefined);
    return isLong ? this.layout.offsetOfWords(...(words as number[])) : undefined;
  }

  private leave({ args }: Instruction): void {
    const registers = this.convention.results.slice(0, args.length);
    this.moveAll(registers, args);
    this.code.push({ op: "return", args: registers });
  }
}
