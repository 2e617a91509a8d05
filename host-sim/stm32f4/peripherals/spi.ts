/** SPI as a master (RM0368, chapter 20). A transfer takes its time. */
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
  private shifting = 0;
  private received = 0;

  /** @param exchange What the devices answer to these bytes. Without an answer, the line reads all ones. */
  constructor(
    wiring: Wiring,
    private readonly interrupt: number,
    private readonly exchange: (bytes: number[]) => number[] | undefined,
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
    return this.received;
  }

  override write(offset: number, value: number): void {
    if (offset === DR) this.setBits(SR, TXE, false);
    if (offset !== SR) this.set(offset, value);
    this.update();
  }

  protected override ring(): void {
    const bytes = this.bits === 16 ? [this.shifting >> 8, this.shifting & 255] : [this.shifting & 255];
    this.received = this.exchange(bytes)?.reduce((word, byte) => (word << 8) | byte) ?? 2 ** this.bits - 1;
    this.set(SR, (this.get(SR) & ~BSY) | RXNE);
    this.update();
  }

  private get bits(): number {
    return this.has(CR1, SIXTEEN_BITS) ? 16 : 8;
  }

  private update(): void {
    if (this.has(CR1, SPE) && !this.has(SR, TXE | BSY)) {
      this.setBits(SR, TXE | BSY);
      this.shifting = this.get(DR) & 0xffff;
      this.clock.ringIn(this.bits * (2 << field(this.get(CR1), 3, 3)));
    }
    const asks = (this.has(SR, RXNE) && this.has(CR2, RXNEIE)) || (this.has(SR, TXE) && this.has(CR2, TXEIE));
    this.wiring.core.nvic.setLine(this.interrupt, asks);
  }
}
