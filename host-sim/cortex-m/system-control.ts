/** The core's own registers at 0xE000E000 (ARMv7-M, B3.2 and B3.4), and the cycle counter (C1.8). */
import { EXCEPTION_COUNT, FIRST_INTERRUPT, NMI, PENDSV, SYSTICK } from "./nvic";
import { bit, field, Peripheral, type Wiring } from "./peripheral";

const ISER = 0x100;
const ICER = 0x180;
const ISPR = 0x200;
const ICPR = 0x280;
const IABR = 0x300;
const IPR = 0x400;
const CPUID = 0xd00;
const ICSR = 0xd04;
const VTOR = 0xd08;
const AIRCR = 0xd0c;
const SCR = 0xd10;
const SHPR = 0xd18;
const DEMCR = 0xdfc;
const STIR = 0xf00;

const CORTEX_M4 = 0x410fc241;
const NMIPENDSET = bit(31);
/** Of ICSR. The bit below each clears. */
const PEND_BITS = [
  [PENDSV, bit(28)],
  [SYSTICK, bit(26)],
];
const AIRCR_KEY = 0x05fa;
const SYSRESETREQ = bit(2);
const SLEEPONEXIT = bit(1);
const SLEEPDEEP = bit(2);
const TRCENA = bit(24);
const TABLE_ALIGNMENT = 512;

export class SystemControl extends Peripheral {
  readonly cycleCounter = new CycleCounter(this.wiring, () => this.has(DEMCR, TRCENA));

  get sleepsDeeply(): boolean {
    return this.has(SCR, SLEEPDEEP);
  }

  override read(offset: number): number {
    const { nvic, exceptions } = this.wiring.core;
    if (offset >= ISER && offset < ISPR) return this.bitsOf(offset, (each) => nvic.enabled[each] === 1);
    if (offset >= ISPR && offset < IABR) return this.bitsOf(offset, (each) => nvic.pending.includes(each));
    if (offset >= IABR && offset < IPR) return this.bitsOf(offset, (each) => nvic.active.includes(each));
    if (offset === CPUID) return CORTEX_M4;
    if (offset === ICSR) return this.status;
    if (offset === VTOR) return exceptions.vectorTable;
    if (offset === AIRCR) return (0xfa05 << 16) | (nvic.priorityGroup << 8);
    return this.get(offset);
  }

  override write(offset: number, value: number): void {
    const { nvic, exceptions } = this.wiring.core;
    if (offset >= ISER && offset < IABR) {
      for (const exception of interruptsIn(offset, value)) {
        if (offset < ISPR) nvic.enable(exception, offset < ICER);
        else if (offset < ICPR) nvic.pend(exception);
        else nvic.unpend(exception);
      }
    } else if (offset >= IPR && offset < IPR + EXCEPTION_COUNT - FIRST_INTERRUPT)
      this.setPriorities(offset, FIRST_INTERRUPT + offset - IPR, value);
    else if (offset >= SHPR && offset < SHPR + 12) this.setPriorities(offset, 4 + offset - SHPR, value);
    else if (offset === ICSR) this.setStatus(value);
    else if (offset === STIR) nvic.pend(FIRST_INTERRUPT + field(value, 0, 9));
    else if (offset === VTOR) {
      if (value % TABLE_ALIGNMENT)
        this.wiring.misuse("VTOR points to a table that is not aligned to 512 bytes");
      exceptions.vectorTable = value & 0x3fffff80;
    } else if (offset === AIRCR) {
      if (value >>> 16 !== AIRCR_KEY) return;
      nvic.priorityGroup = field(value, 8, 3);
      if (value & SYSRESETREQ) this.wiring.requestReset("software");
    } else {
      if (offset === SCR) exceptions.sleepOnExit = (value & SLEEPONEXIT) !== 0;
      if (offset === DEMCR) this.cycleCounter.sync();
      this.set(offset, value);
    }
  }

  private get status(): number {
    const { nvic } = this.wiring.core;
    const pended = PEND_BITS.reduce(
      (word, [exception, flag]) => word | (nvic.pending.includes(exception) ? flag : 0),
      0,
    );
    const anyInterrupt = nvic.pending.some((exception) => exception >= FIRST_INTERRUPT);
    const returnsToBase = nvic.active.length <= 1;
    return (
      pended |
      (Number(anyInterrupt) << 22) |
      (nvic.mostUrgent << 12) |
      (Number(returnsToBase) << 11) |
      nvic.current
    );
  }

  private setStatus(value: number): void {
    const { nvic } = this.wiring.core;
    if (value & NMIPENDSET) nvic.pend(NMI);
    for (const [exception, flag] of PEND_BITS) {
      if (value & flag) nvic.pend(exception);
      else if (value & (flag >> 1)) nvic.unpend(exception);
    }
  }

  private setPriorities(offset: number, first: number, value: number): void {
    const { core } = this.wiring;
    this.set(offset, value & (core.priorityMask * 0x01010101));
    for (let index = 0; index < 4; index++)
      core.nvic.priorities[first + index] = field(this.get(offset), 8 * index, 8);
    core.attend();
  }

  private bitsOf(offset: number, test: (exception: number) => boolean): number {
    return interruptsIn(offset, -1)
      .filter(test)
      .reduce((word, exception) => word | bit(exception - FIRST_INTERRUPT), 0);
  }
}

/** The exceptions for the bits of one word of the NVIC's banks. */
function interruptsIn(offset: number, bits: number): number[] {
  const first = FIRST_INTERRUPT + 8 * (offset % 0x80);
  const exceptions = [];
  for (let index = 0; index < 32 && first + index < EXCEPTION_COUNT; index++)
    if (bits & bit(index)) exceptions.push(first + index);
  return exceptions;
}

const DWT_CTRL = 0x0;
const DWT_CYCCNT = 0x4;
const CYCCNTENA = bit(0);

/** It stands still while the core sleeps, which is the worse of what a chip may do. */
class CycleCounter extends Peripheral {
  private syncedAt = 0;

  constructor(
    wiring: Wiring,
    private readonly isTraceOn: () => boolean,
  ) {
    super(wiring);
  }

  sync(): void {
    const cycles = Math.floor(this.wiring.core.cycles);
    if (this.isTraceOn() && this.has(DWT_CTRL, CYCCNTENA))
      this.set(DWT_CYCCNT, this.get(DWT_CYCCNT) + cycles - this.syncedAt);
    this.syncedAt = cycles;
  }

  override read(offset: number): number {
    this.sync();
    return this.get(offset);
  }

  override write(offset: number, value: number): void {
    this.sync();
    if (this.isTraceOn()) this.set(offset, value);
    else this.wiring.misuse("the cycle counter was written before DEMCR.TRCENA was set");
  }
}
