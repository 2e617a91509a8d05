/** A Cortex-M4 with its FPU. It needs only RAM; flash, a bus and a pace are optional. */
import { Exceptions } from "./exceptions";
import { CoreFault, hex } from "./fault";
import { type AccessBytes, type Bus, type FlashLayout, Memory, RAM_START } from "./memory";
import { Nvic } from "./nvic";
import { LR, PC, REGISTER_COUNT, SP, Z } from "./registers";
import { Translations } from "./translations";

export const DEFAULT_CYCLES_PER_INSTRUCTION = 1.5;

/** Where the core stands while the host, and no machine code, is running. Traps follow it. */
const HOST = 0x1f000000;
const WFI = 0xbf30;
const NOP = 0xbf00;
const EXCEPTION_RETURNS = 0xffffffe0;
const LONGEST_STRETCH = 1 << 20;
const ARGUMENT_REGISTERS = 4;
/** A callee may leave anything in these, so a trap leaves what no caller could want. */
const SCRATCH_REGISTERS = [1, 2, 3, 12];
const RUBBISH = 0xdeadbeef;

/** What keeps time around the core. */
export interface Pace {
  /** Brings the peripherals up to the core's cycles, and returns how many more may pass before they need it again. */
  catchUp(): number;
  /** Lets time pass with the core asleep, up to the next thing that happens. */
  sleep(): void;
}

/** JavaScript in the place of a function. It gets r0 to r3, and returns r0, or r0 and r1. It may call the core. */
export type Trap = (r0: number, r1: number, r2: number, r3: number) => number | [number, number] | void;

export interface CoreOptions {
  /** 96 KB by default. */
  ramBytes?: number;
  /** None by default. */
  flash?: FlashLayout;
  /** How many of a priority's top bits the chip keeps; 4 by default. */
  priorityBits?: number;
  bus?: Bus;
  pace?: Pace;
  cyclesPerInstruction?: number;
  /** Lets an interrupt in after every instruction outside an IT block, and not only between blocks. Slow. */
  singleStep?: boolean;
}

export class Core {
  /** r0 to r15, then the flags: see registers.ts. */
  readonly r = new Int32Array(REGISTER_COUNT);
  /** s0 to s31, as numbers and as bits. */
  readonly floats = new Float32Array(32);
  readonly floatBits = new Int32Array(this.floats.buffer);
  readonly memory: Memory;
  readonly nvic = new Nvic(() => this.attend());
  readonly exceptions = new Exceptions(this);
  readonly cyclesPerInstruction: number;
  readonly priorityMask: number;
  /** After WFI, or a return with SLEEPONEXIT, until an exception is due. */
  sleeping = false;
  /** The host, which plays the main program, is in its WFI. */
  hostWaits = false;
  /** The monitor of LDREX and STREX. */
  exclusive = false;
  /** The instructions left of this stretch. Translated code counts it down. */
  budget = 0;
  private granted = 0;
  private instructionsBefore = 0;
  /** How far its block had come when an instruction went to the bus. */
  private intoBlock = 0;
  private otherCycles = 0;
  private readonly awaitingBlockEnd: (() => void)[] = [];
  private readonly traps: Trap[] = [];
  private readonly translations: Translations;
  private readonly bus?: Bus;
  private readonly pace?: Pace;

  constructor(options: CoreOptions = {}) {
    const {
      ramBytes = 96 * 1024,
      flash = { start: 0, bytes: 0 },
      priorityBits = 4,
      singleStep = false,
    } = options;
    this.memory = new Memory(ramBytes, flash);
    this.priorityMask = (0xff00 >> priorityBits) & 0xff;
    this.translations = new Translations(this.memory, singleStep);
    this.cyclesPerInstruction = options.cyclesPerInstruction ?? DEFAULT_CYCLES_PER_INSTRUCTION;
    this.bus = options.bus;
    this.pace = options.pace;
    this.reset();
  }

  get instructions(): number {
    return this.instructionsBefore + this.granted - this.budget + this.intoBlock;
  }

  /** Cycles awake: those of the instructions, of exceptions, and whatever was spent. */
  get cycles(): number {
    return this.instructions * this.cyclesPerInstruction + this.otherCycles;
  }

  /** Counts cycles in which no instruction ran here: a stall, or the work of the host. */
  spend(cycles: number): void {
    this.otherCycles += cycles;
    this.attend();
  }

  /** Leaves the core with the host, and its stack at the top of RAM. Memory and the counts stay. */
  reset(): void {
    this.r.fill(0);
    this.r[SP] = RAM_START + this.memory.ram.length;
    this.r[PC] = HOST;
    this.r[Z] = 1;
    this.sleeping = this.hostWaits = this.exclusive = false;
    this.nvic.reset();
    this.exceptions.reset();
  }

  /** Takes the stack and the first instruction from a vector table. `advance` then runs the program. */
  start(vectorTable: number): void {
    this.exceptions.vectorTable = vectorTable;
    this.r[SP] = this.read(vectorTable);
    this.r[PC] = this.read(vectorTable + 4) ^ 1;
  }

  /** Reads as a load would. A word comes signed. */
  read(address: number, bytes: AccessBytes = 4): number {
    return this.load(address | 0, bytes, this.r[PC], 0);
  }

  /** Writes as a store would. */
  write(address: number, value: number, bytes: AccessBytes = 4): void {
    this.store(address | 0, bytes, value | 0, this.r[PC], 0);
  }

  /** Puts bytes into RAM or flash. RAM may also be changed directly, even where it holds code. */
  place(address: number, bytes: ArrayLike<number>): void {
    if (!this.memory.isFlash(address)) return this.memory.ram.set(bytes, address - RAM_START);
    this.memory.flash.set(bytes, this.memory.flashOffset(address));
    this.translations.flashChanged(this.memory.flashOffset(address), bytes.length);
  }

  /** Returns an address, with its Thumb bit, that runs `trap`. It can be called, or be an exception's vector. */
  trap(trap: Trap): number {
    return (HOST + 2 * this.traps.push(trap)) | 1;
  }

  /** Tells of every call of a function in flash, before its first instruction. It costs no cycles. */
  watch(address: number, onEntry: () => void): void {
    this.translations.watch(address & ~1, onEntry);
  }

  /**
   * Calls a function with whole-number arguments, as the AAPCS passes them, and returns r0, signed.
   * Interrupts are served meanwhile. The Thumb bit of `address` does not matter.
   */
  call(address: number, args: readonly number[] = [], mostInstructions = Infinity): number {
    const { r } = this;
    const [sp, lr, pc] = [r[SP], r[LR], r[PC]];
    const stacked = args.slice(ARGUMENT_REGISTERS);
    const base = (r[SP] = (sp - 4 * stacked.length) & ~7);
    const giveUpAt = this.instructions + mostInstructions;
    r.set(args.slice(0, ARGUMENT_REGISTERS));
    stacked.forEach((value, index) => this.write(base + 4 * index, value));
    r[LR] = HOST | 1;
    r[PC] = address & ~1;
    try {
      while (r[PC] !== HOST) {
        if (this.instructions > giveUpAt)
          throw new CoreFault(`no return after ${mostInstructions} instructions`, r[PC]);
        this.advance();
      }
      if (r[SP] !== base) throw new CoreFault("a function returned with the stack pointer moved", address);
      return r[0];
    } finally {
      [r[SP], r[LR], r[PC]] = [sp, lr, pc];
    }
  }

  /**
   * For a host that stands in for the main program: runs the handlers that are due, and returns.
   * To sleep, the host sets `sleeping`, and lets time pass and calls this for as long as it stays set.
   */
  serveInterrupts(): void {
    const { r } = this;
    const pc = r[PC];
    r[PC] = HOST;
    for (this.poll(); r[PC] !== HOST; this.poll()) while (r[PC] !== HOST) this.advance();
    r[PC] = pc;
  }

  /** Runs or sleeps until something needs a look. */
  advance(): void {
    if (this.awaitingBlockEnd.length > 0) for (const action of this.awaitingBlockEnd.splice(0)) action();
    const cycles = this.poll();
    if (!this.sleeping) return this.execute(cycles);
    if (!this.pace) throw new CoreFault("asleep, with nothing to wake it", this.r[PC]);
    this.pace.sleep();
  }

  /** Ends the stretch at the end of the running block, since an exception or an event may have come nearer. */
  attend(): void {
    this.granted -= this.budget;
    this.budget = 0;
  }

  /** For a peripheral: in the middle of a block the registers are not all written, and at its end they are. */
  afterBlock(action: () => void): void {
    this.awaitingBlockEnd.push(action);
    this.attend();
  }

  /** For translated code, where the address is not in RAM. */
  load(address: number, bytes: AccessBytes, pc: number, intoBlock: number): number {
    return this.memory.read(address, bytes) ?? this.loadFromBus(address, bytes, pc, intoBlock);
  }

  store(address: number, bytes: AccessBytes, value: number, pc: number, intoBlock: number): void {
    if (this.memory.write(address, bytes, value)) return;
    this.intoBlock = intoBlock;
    const taken = this.bus ? this.bus.write(address >>> 0, bytes, narrow(value, bytes) >>> 0) : false;
    this.intoBlock = 0;
    if (taken === false) throw new CoreFault(`a write to ${hex(address)}, where nothing takes it`, pc);
  }

  fault(reason: string, pc: number): never {
    throw new CoreFault(reason, pc);
  }

  private loadFromBus(address: number, bytes: AccessBytes, pc: number, intoBlock: number): number {
    // A handler may look at the instruction before the one that it interrupted.
    if (address >= HOST - 4 && address <= HOST + 2 * this.traps.length)
      return address === HOST - 2 && this.hostWaits ? WFI : NOP;
    this.intoBlock = intoBlock;
    const value = this.bus?.read(address >>> 0, bytes);
    this.intoBlock = 0;
    if (value === undefined) throw new CoreFault(`a read of ${hex(address)}, where there is nothing`, pc);
    return narrow(value, bytes);
  }

  /** Returns the cycles until the next event. */
  private poll(): number {
    const cycles = this.pace?.catchUp() ?? Infinity;
    if (this.nvic.pending.length === 0) return cycles;
    if (this.sleeping && !this.exceptions.wakes) return cycles;
    this.sleeping = false;
    this.exceptions.takeDue();
    return cycles;
  }

  private execute(cycles: number): void {
    const { r, translations } = this;
    let pc = r[PC];
    this.instructionsBefore += this.granted - this.budget;
    this.granted = this.budget =
      Math.max(1, Math.min(Math.ceil(cycles / this.cyclesPerInstruction), LONGEST_STRETCH)) | 0;
    do {
      const block = translations.at(pc);
      if (block === undefined) return this.leaveCode(pc);
      pc = block(this);
    } while (this.budget > 0);
    // A return is finished at once: no interrupt can come between the branch and the unstacking.
    if (pc >>> 0 >= EXCEPTION_RETURNS) this.leaveCode(pc);
    else r[PC] = pc;
  }

  /** The program counter has left memory: for the host, a trap, or a return from an exception. */
  private leaveCode(pc: number): void {
    const { r } = this;
    r[PC] = pc;
    if (pc === HOST) return;
    if (pc >>> 0 >= EXCEPTION_RETURNS) return this.exceptions.leave(pc ^ 1);
    const trap = this.traps[(pc - HOST) / 2 - 1];
    if (!trap) {
      const fault = pc & 1 ? "without the Thumb bit" : "where there is no code";
      throw new CoreFault(`a jump to ${hex(pc & ~1)}, ${fault} (lr is ${hex(r[LR])})`, pc & ~1);
    }
    const result = trap(r[0], r[1], r[2], r[3]) ?? 0;
    for (const register of SCRATCH_REGISTERS) r[register] = RUBBISH;
    r.set(typeof result === "number" ? [result] : result);
    r[PC] = r[LR] ^ 1;
    if (r[PC] >>> 0 >= EXCEPTION_RETURNS) this.exceptions.leave(r[LR]);
  }
}

function narrow(value: number, bytes: AccessBytes): number {
  return bytes === 4 ? value | 0 : value & ((1 << (8 * bytes)) - 1);
}
