/** The independent watchdog (RM0368, chapter 15). It runs on the slow oscillator, in Stop too. */
import { field, Peripheral } from "../../cortex-m/peripheral";

const KR = 0x0;
const PR = 0x4;
const RLR = 0x8;
const Key = { UNLOCK: 0x5555, RELOAD: 0xaaaa, START: 0xcccc };

export class Watchdog extends Peripheral {
  private isRunning = false;
  private isUnlocked = false;

  override reset(): void {
    super.reset();
    this.set(RLR, 0xfff);
    this.isRunning = this.isUnlocked = false;
  }

  override write(offset: number, value: number): void {
    if (offset !== KR) return this.isUnlocked && offset <= RLR ? this.set(offset, value & 0xfff) : undefined;
    const starts = value === Key.START && !this.isRunning;
    this.isUnlocked = value === Key.UNLOCK;
    this.isRunning ||= starts;
    if (starts || (value === Key.RELOAD && this.isRunning))
      this.clock.ringIn((this.get(RLR) + 1) * (4 << Math.min(6, field(this.get(PR), 0, 3))));
  }

  protected override ring(): void {
    this.wiring.requestReset("watchdog");
  }
}
