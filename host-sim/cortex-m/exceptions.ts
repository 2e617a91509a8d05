/** Exception entry and return, and the special registers that govern them (ARMv7-M, B1.4 and B1.5). */
import type { Core } from "./core";
import { CoreFault, hex } from "./fault";
import { THREAD_PRIORITY } from "./nvic";
import { FPSCR, GE, LR, PC, Q, readApsr, SP, writeApsr, writeFlags } from "./registers";

const ENTRY_CYCLES = 12;
const RETURN_CYCLES = 12;
const STACKED = [0, 1, 2, 3, 12, LR, PC];
const XPSR_OFFSET = 28;
const BASIC_FRAME_BYTES = 32;
const FLOAT_FRAME_BYTES = 104;
const STACKED_FLOATS = 16;
const XPSR_THUMB = 1 << 24;
const XPSR_REALIGNED = 1 << 9;

/** The bits of EXC_RETURN. */
const RETURN_BASE = 0xffffffe1 | 0;
const TO_PROCESS_STACK = 4;
const TO_THREAD = 8;
const WITHOUT_FLOATS = 16;

/** The numbers that MRS and MSR use. */
const Special = {
  LAST_PSR: 7,
  MSP: 8,
  PSP: 9,
  PRIMASK: 16,
  BASEPRI: 17,
  BASEPRI_MAX: 18,
  FAULTMASK: 19,
  CONTROL: 20,
};

export class Exceptions {
  /** VTOR. */
  vectorTable = 0;
  sleepOnExit = false;
  primask = 0;
  basepri = 0;
  faultmask = 0;
  /** CONTROL.FPCA: the running code has used the FPU, so an exception stacks its registers. */
  floatsInUse = false;
  private onProcessStack = false;
  private otherStack = 0;

  constructor(private readonly core: Core) {}

  reset(): void {
    this.vectorTable = this.primask = this.basepri = this.faultmask = 0;
    this.sleepOnExit = this.floatsInUse = this.onProcessStack = false;
  }

  /** Whether an exception would end a sleep. PRIMASK holds off its handler, but not the waking. */
  get wakes(): boolean {
    return this.core.nvic.due(this.faultmask ? -1 : this.basepri || THREAD_PRIORITY) !== 0;
  }

  /** Enters the handler of the exception that is due, if there is one. */
  takeDue(): void {
    const exception = this.core.nvic.due(
      this.faultmask ? -1 : this.primask ? 0 : this.basepri || THREAD_PRIORITY,
    );
    if (exception) this.enter(exception);
  }

  /** A handler has branched to `code`, an EXC_RETURN. */
  leave(code: number): void {
    const { core } = this;
    const { r, nvic } = core;
    const toThread = (code & TO_THREAD) !== 0;
    if (!nvic.current || toThread !== (nvic.active.length === 1))
      throw new CoreFault(`a return from an exception with ${hex(code)}, which does not fit`, r[LR]);
    nvic.end();
    this.faultmask = 0;
    this.selectStack((code & TO_PROCESS_STACK) !== 0);
    const frame = r[SP];
    const xpsr = core.read(frame + XPSR_OFFSET);
    STACKED.forEach((register, index) => (r[register] = core.read(frame + 4 * index)));
    if (!(xpsr & XPSR_THUMB) || (xpsr & 0x1ff) !== nvic.current)
      throw new CoreFault("a return from an exception whose stacked frame is damaged", r[PC]);
    r[PC] &= ~1;
    writeApsr(r, xpsr);
    this.floatsInUse = !(code & WITHOUT_FLOATS);
    if (this.floatsInUse) {
      const floats = frame + BASIC_FRAME_BYTES;
      for (let index = 0; index < STACKED_FLOATS; index++)
        core.floatBits[index] = core.read(floats + 4 * index);
      r[FPSCR] = core.read(floats + 4 * STACKED_FLOATS);
    }
    r[SP] = frame + this.frameBytes + (xpsr & XPSR_REALIGNED ? 4 : 0);
    core.exclusive = false;
    core.spend(RETURN_CYCLES);
    if (toThread && this.sleepOnExit) core.sleeping = true;
  }

  readSpecial(register: number): number {
    const { r, nvic } = this.core;
    if (register <= Special.LAST_PSR)
      return (register & 4 ? 0 : readApsr(r)) | (register & 1 ? nvic.current : 0);
    if (register <= Special.PSP) return this.isCurrentStack(register) ? r[SP] : this.otherStack;
    if (register === Special.PRIMASK) return this.primask;
    if (register === Special.FAULTMASK) return this.faultmask;
    if (register === Special.CONTROL) return (this.floatsInUse ? 4 : 0) | (this.onProcessStack ? 2 : 0);
    return this.basepri;
  }

  /** @param parts For the APSR: 2 writes the flags, and 1 the GE bits. */
  writeSpecial(register: number, value: number, parts = 2): void {
    const { r, nvic } = this.core;
    const priority = value & this.core.priorityMask;
    if (register < 4) {
      if (parts & 1) r[GE] = (value >>> 16) & 15;
      if (parts & 2) {
        writeFlags(r, value);
        r[Q] = (value >>> 27) & 1;
      }
    } else if (register === Special.MSP || register === Special.PSP) {
      if (this.isCurrentStack(register)) r[SP] = value & ~3;
      else this.otherStack = value & ~3;
    } else if (register === Special.PRIMASK) this.primask = value & 1;
    else if (register === Special.FAULTMASK) this.faultmask = value & 1;
    else if (register === Special.BASEPRI) this.basepri = priority;
    else if (register === Special.BASEPRI_MAX) {
      if (priority && priority < (this.basepri || THREAD_PRIORITY)) this.basepri = priority;
    } else if (register === Special.CONTROL) {
      this.floatsInUse = (value & 4) !== 0;
      if (!nvic.current) this.selectStack((value & 2) !== 0);
    }
    if (nvic.pending.length) this.core.attend();
  }

  private enter(exception: number): void {
    const { core } = this;
    const { r, nvic } = core;
    const realigned = r[SP] & 4 ? XPSR_REALIGNED : 0;
    const frame = (r[SP] = (r[SP] - this.frameBytes) & ~7);
    STACKED.forEach((register, index) => core.write(frame + 4 * index, r[register]));
    core.write(frame + XPSR_OFFSET, readApsr(r) | XPSR_THUMB | realigned | nvic.current);
    // A chip stacks these lazily, which only a debugger can tell.
    if (this.floatsInUse) {
      const floats = frame + BASIC_FRAME_BYTES;
      for (let index = 0; index < STACKED_FLOATS; index++)
        core.write(floats + 4 * index, core.floatBits[index]);
      core.write(floats + 4 * STACKED_FLOATS, r[FPSCR]);
    }
    r[LR] =
      RETURN_BASE |
      (this.floatsInUse ? 0 : WITHOUT_FLOATS) |
      (nvic.current ? 0 : TO_THREAD) |
      (this.onProcessStack ? TO_PROCESS_STACK : 0);
    this.selectStack(false);
    this.floatsInUse = core.exclusive = false;
    nvic.begin(exception);
    // The chip ORs the offset in, so a table that is not aligned to its size gives the wrong handler.
    r[PC] = core.read(this.vectorTable | (4 * exception)) ^ 1;
    core.spend(ENTRY_CYCLES);
  }

  private get frameBytes(): number {
    return this.floatsInUse ? FLOAT_FRAME_BYTES : BASIC_FRAME_BYTES;
  }

  private isCurrentStack(register: number): boolean {
    return (register === Special.PSP) === this.onProcessStack;
  }

  private selectStack(process: boolean): void {
    const { r } = this.core;
    if (process !== this.onProcessStack) [r[SP], this.otherStack] = [this.otherStack, r[SP]];
    this.onProcessStack = process;
  }
}
