/** SPI as a master (RM0368, chapter 20), with nothing attached: a transfer takes its time, and reads all ones. */
import { bit, field, Peripheral, type Wiring } from "../../cortex-m/peripheral";

const CR1 = 0x00;
const CR2 = 0x04;
const SR = 0x08;
const DR = 0x0c;
const SPE = bit(6);
const SIXTEEN_BITS = bit(11);
const RXNEIE = bit(6);
const TXEIE = bit(7);
const RXNE = bit(0);
const TXE = bit(1);
const BSY = bit(7);

export class Spi extends Peripheral {
  constructor(
    wiring: Wiring,
    private readonly interrupt: number,
  ) {
    super(wiring);
  }

  override reset(): void {
    super.reset();
    this.set(SR, TXE);
  }

  override read(offset: number): number {
    if (offset !== DR) return this.get(offset);
    this.setBits(SR, RXNE, false);
    this.update();
    return 2 ** this.bits - 1;
  }

  override write(offset: number, value: number): void {
    if (offset === DR) this.setBits(SR, TXE, false);
    else if (offset !== SR) this.set(offset, value);
    this.update();
  }

  protected override ring(): void {
    this.set(SR, (this.get(SR) & ~BSY) | RXNE);
    this.update();
  }

  private get bits(): number {
    return this.has(CR1, SIXTEEN_BITS) ? 16 : 8;
  }

  private update(): void {
    if (this.has(CR1, SPE) && !this.has(SR, TXE | BSY)) {
      this.setBits(SR, TXE | BSY);
      this.clock.ringIn(this.bits * (2 << field(this.get(CR1), 3, 3)));
    }
    const asks = (this.has(SR, RXNE) && this.has(CR2, RXNEIE)) || (this.has(SR, TXE) && this.has(CR2, TXEIE));
    this.wiring.core.nvic.setLine(this.interrupt, asks);
  }
}
