/** The power controller (RM0368, chapter 5): the regulator's scale, and the lock on the backup domain. */
import { bit, field, Peripheral, type Wiring } from "../../cortex-m/peripheral";

const CR = 0x00;
const CSR = 0x04;
const PDDS = bit(1);
const DBP = bit(8);
const VOS = 3 << 14;
const VOSRDY = bit(14);

export class Power extends Peripheral {
  constructor(
    wiring: Wiring,
    private readonly isPllOn: () => boolean,
  ) {
    super(wiring);
  }

  get scale(): number {
    return Math.min(3, 4 - field(this.get(CR), 14, 2));
  }

  get backupWritable(): boolean {
    return this.has(CR, DBP);
  }

  override reset(): void {
    super.reset();
    this.set(CR, 2 << 14);
  }

  override read(offset: number): number {
    return offset === CSR ? this.get(CSR) | VOSRDY : this.get(offset);
  }

  override write(offset: number, value: number): void {
    if (offset === CR && value & PDDS) this.wiring.notModelled("Standby, which acts as Stop");
    // The scale can change only while the PLL is off.
    this.set(offset, offset === CR && this.isPllOn() ? (value & ~VOS) | (this.get(CR) & VOS) : value);
  }
}
