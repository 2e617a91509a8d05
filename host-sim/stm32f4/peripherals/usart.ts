/** A serial port (RM0368, chapter 19), with a holding register in front of the one that shifts out. */
import { bit, field, Peripheral, type Wiring } from "../../cortex-m/peripheral";
import { SerialLine } from "./serial-line";

const SR = 0x00;
const DR = 0x04;
const BRR = 0x08;
const CR1 = 0x0c;
const CR2 = 0x10;
const CR3 = 0x14;

const ORE = bit(3);
/** These three are in CR1 too, as their interrupts' enables. */
const RXNE = bit(5);
const TC = bit(6);
const TXE = bit(7);
const RE = bit(2);
const TE = bit(3);
const NINE_BITS = bit(12);
const UE = bit(13);
const OVER8 = bit(15);
const TWO_STOP_BITS = bit(13);
const DMAT = bit(7);

export class Usart extends Peripheral {
  readonly line: SerialLine = new SerialLine(this.wiring.timeline, this);
  /** Asks the DMA controller for a byte. */
  onDmaRequest?: () => void;
  private holding = 0;
  private shifting?: { byte: number; since: number };
  /** TC and ORE are cleared by a read of SR and then an access to DR. */
  private statusRead = false;

  constructor(
    wiring: Wiring,
    private readonly interrupt: number,
  ) {
    super(wiring);
  }

  get ticksPerBit(): number {
    const divider = this.get(BRR);
    return this.has(CR1, OVER8) ? 8 * field(divider, 4, 12) + field(divider, 0, 3) : divider;
  }

  /** With the start and the stop bits. */
  get bitsPerByte(): number {
    return 10 + Number(this.has(CR1, NINE_BITS)) + Number(this.has(CR2, TWO_STOP_BITS));
  }

  get wantsDma(): boolean {
    return this.has(CR3, DMAT) && this.has(SR, TXE) && this.canSend;
  }

  override reset(): void {
    super.reset();
    this.set(SR, TXE | TC);
    this.shifting = undefined;
    this.update();
  }

  override read(offset: number): number {
    const value = this.get(offset);
    if (offset === SR) this.statusRead = true;
    if (offset === DR) {
      this.setBits(SR, RXNE | (this.statusRead ? ORE : 0), false);
      this.statusRead = false;
      this.update();
    }
    return value;
  }

  override write(offset: number, value: number): void {
    if (offset === SR) this.setBits(SR, ~value & (RXNE | TC), false);
    else if (offset === DR) this.hold(value);
    else this.set(offset, value & 0xffff);
    if (offset === BRR && this.ticksPerBit) this.line.notePortBaud(this.clock.hz / this.ticksPerBit);
    this.update();
  }

  /** For DMA. */
  sendByte(byte: number): void {
    this.write(DR, byte);
  }

  /** For DMA that takes no time. What was on its way goes first. */
  sendAtOnce(bytes: number[]): void {
    const onTheirWay = this.shifting ? [this.shifting.byte] : [];
    for (const byte of [...onTheirWay, ...bytes]) this.line.deliver(byte, 0);
    this.shifting = undefined;
    this.clock.ringAt(Infinity);
    this.setBits(SR, TC);
  }

  /** False if the byte is lost. */
  receive(byte: number): boolean {
    if (!this.has(CR1, UE) || !this.has(CR1, RE) || this.clock.hz === 0) return false;
    const overrun = this.has(SR, RXNE);
    if (!overrun) this.set(DR, byte);
    this.setBits(SR, overrun ? ORE : RXNE);
    this.update();
    return !overrun;
  }

  protected override ring(): void {
    const { byte, since } = this.shifting!;
    this.shifting = undefined;
    this.line.deliver(byte, (this.wiring.timeline.now - since) * this.line.baud - this.bitsPerByte);
    if (this.has(SR, TXE)) this.setBits(SR, TC);
    this.update();
  }

  private get canSend(): boolean {
    return this.has(CR1, UE) && this.has(CR1, TE) && this.ticksPerBit > 0;
  }

  private hold(byte: number): void {
    if (!this.has(SR, TXE))
      this.wiring.misuse("a serial port was given a byte while it still held one, which is lost");
    this.holding = byte & 255;
    this.setBits(SR, TXE | (this.statusRead ? TC : 0), false);
    this.statusRead = false;
  }

  private update(): void {
    if (!this.shifting && !this.has(SR, TXE) && this.canSend) {
      this.shifting = { byte: this.holding, since: this.wiring.timeline.now };
      this.setBits(SR, TXE);
      this.clock.ringIn(this.bitsPerByte * this.ticksPerBit);
    }
    const flags = this.get(SR) | (this.has(SR, ORE) ? RXNE : 0);
    this.wiring.core.nvic.setLine(this.interrupt, this.has(CR1, flags & (RXNE | TC | TXE)));
    if (this.wantsDma) this.onDmaRequest?.();
  }
}
