/** SysTick (ARMv7-M, B3.3). A count of zero takes the reload value at the next tick, and not before. */
import { SYSTICK } from "./nvic";
import { bit, Peripheral, type Wiring } from "./peripheral";

const CTRL = 0x10;
const LOAD = 0x14;
const VAL = 0x18;
const ENABLE = bit(0);
const TICKINT = bit(1);
const FROM_CORE_CLOCK = bit(2);
const COUNTFLAG = bit(16);

export class SysTick extends Peripheral {
  private syncedAt = 0;

  /** @param referenceDivider What the chip divides the core's clock by for the other source. */
  constructor(
    wiring: Wiring,
    private readonly referenceDivider: number,
  ) {
    super(wiring);
  }

  override read(offset: number): number {
    this.sync();
    const value = this.get(offset);
    if (offset === CTRL) this.setBits(CTRL, COUNTFLAG, false);
    return value;
  }

  override write(offset: number, value: number): void {
    this.sync();
    if (offset === CTRL) this.set(CTRL, (value & 7) | (this.get(CTRL) & COUNTFLAG));
    else if (offset === LOAD) this.set(LOAD, value & 0xffffff);
    else if (offset === VAL) {
      this.set(VAL, 0);
      this.setBits(CTRL, COUNTFLAG, false);
    }
    this.syncedAt = this.ticks;
    this.schedule();
  }

  protected override ring(): void {
    this.sync();
    this.schedule();
  }

  private get divider(): number {
    return this.has(CTRL, FROM_CORE_CLOCK) ? 1 : this.referenceDivider;
  }

  private get ticks(): number {
    return Math.floor(this.clock.ticks / this.divider);
  }

  private get ticksToZero(): number {
    return this.get(VAL) || (this.get(LOAD) ? this.get(LOAD) + 1 : Infinity);
  }

  private sync(): void {
    const { ticks, ticksToZero } = this;
    const elapsed = ticks - this.syncedAt;
    this.syncedAt = ticks;
    if (!this.has(CTRL, ENABLE) || elapsed === 0 || ticksToZero === Infinity) return;
    if (elapsed < ticksToZero) return this.set(VAL, ticksToZero - elapsed);
    const period = this.get(LOAD) + 1;
    this.set(VAL, (period - ((elapsed - ticksToZero) % period)) % period);
    this.setBits(CTRL, COUNTFLAG);
    if (this.has(CTRL, TICKINT)) this.wiring.core.nvic.pend(SYSTICK);
  }

  private schedule(): void {
    const interrupts = this.has(CTRL, ENABLE) && this.has(CTRL, TICKINT);
    this.clock.ringAt(interrupts ? (this.syncedAt + this.ticksToZero) * this.divider : Infinity);
  }
}
