/** DMA2 (RM0368, chapter 9), as far as stream 7, which can feed USART1 from memory. */
import { hex } from "../../cortex-m/fault";
import { bit, field, Peripheral, type Wiring } from "../../cortex-m/peripheral";
import type { Usart } from "./usart";

const HISR = 0x04;
const LIFCR = 0x08;
const HIFCR = 0x0c;
const FIRST_STREAM = 0x10;
const STREAM_BYTES = 0x18;
const CR = 0xb8;
const NDTR = 0xbc;
const PAR = 0xc0;
const M0AR = 0xc4;

const EN = bit(0);
const INTERRUPT_ENABLES = 0x1e;
const MINC = bit(10);
/** The channel, the direction, the sizes, PINC, CIRC and DBM, and what they must be for bytes to USART1. */
const SETUP = (7 << 25) | (3 << 6) | (15 << 11) | bit(9) | bit(8) | bit(18);
const BYTES_TO_USART1 = (4 << 25) | (1 << 6);
const USART1_DR = 0x40011004;
const TEIF = bit(25);
const HTIF = bit(26);
const TCIF = bit(27);
/** From a flag in HISR down to its enable in CR. */
const FLAG_SHIFT = 23;
const INTERRUPT = 70;

export class Dma extends Peripheral {
  private sent = 0;

  /** @param takesNoTime A transfer reaches the far end as it starts. */
  constructor(
    wiring: Wiring,
    private readonly usart: Usart,
    private readonly takesNoTime: boolean,
  ) {
    super(wiring);
    usart.onDmaRequest = () => this.serve();
  }

  override write(offset: number, value: number): void {
    if (offset === HIFCR) this.setBits(HISR, value, false);
    else if (offset === CR) this.setControl(value);
    else if (offset > CR && this.has(CR, EN))
      this.wiring.misuse("a DMA stream was set up while it was enabled");
    else if (offset > LIFCR) this.set(offset, offset === NDTR ? value & 0xffff : value);
    if (offset >= FIRST_STREAM && offset < CR && (offset - FIRST_STREAM) % STREAM_BYTES === 0 && value & EN)
      this.wiring.notModelled("DMA other than by stream 7 of DMA2");
    this.serve();
  }

  private setControl(value: number): void {
    if (this.has(CR, EN)) {
      this.set(CR, (this.get(CR) & ~INTERRUPT_ENABLES) | (value & INTERRUPT_ENABLES));
      if (!(value & EN)) this.end(TCIF);
      return;
    }
    this.set(CR, value & ~EN);
    if (!(value & EN) || this.get(NDTR) === 0) return;
    if (this.has(HISR, TEIF | HTIF | TCIF))
      return this.wiring.misuse("a DMA stream was enabled before its flags were cleared, and does not start");
    if ((value & SETUP) !== BYTES_TO_USART1 || this.get(PAR) !== USART1_DR)
      return this.wiring.notModelled(
        `DMA that is not of single bytes to USART1 on channel 4 (S7CR is ${hex(value)})`,
      );
    this.sent = 0;
    this.setBits(CR, EN);
  }

  private serve(): void {
    if (this.has(CR, EN) && this.usart.wantsDma && this.clock.hz > 0) {
      const bytes = this.take(this.takesNoTime ? this.get(NDTR) : 1);
      if (this.takesNoTime) this.usart.sendAtOnce(bytes);
      else if (bytes.length > 0) this.usart.sendByte(bytes[0]);
    }
    this.wiring.core.nvic.setLine(
      INTERRUPT,
      this.has(CR, field(this.get(HISR), FLAG_SHIFT, 5) & INTERRUPT_ENABLES),
    );
  }

  private take(count: number): number[] {
    const bytes = [];
    while (bytes.length < count) {
      const byte = this.wiring.core.memory.read(this.get(M0AR) + (this.has(CR, MINC) ? this.sent : 0), 1);
      if (byte === undefined) break;
      bytes.push(byte);
      this.sent++;
      this.set(NDTR, this.get(NDTR) - 1);
    }
    if (this.sent >= this.get(NDTR)) this.setBits(HISR, HTIF);
    if (bytes.length < count) this.end(TEIF);
    else if (this.get(NDTR) === 0) this.end(TCIF);
    return bytes;
  }

  private end(flag: number): void {
    this.setBits(CR, EN, false);
    this.setBits(HISR, flag);
  }
}
