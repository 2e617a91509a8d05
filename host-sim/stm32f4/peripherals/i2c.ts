/** I²C as a polled master (RM0368, 18.3.3). Every address answers, and each byte takes its time on the wire. */
import { bit, field, Peripheral, type Wiring } from "../../cortex-m/peripheral";

const CR1 = 0x00;
const DR = 0x10;
const SR1 = 0x14;
const SR2 = 0x18;
const CCR = 0x1c;
const START = bit(8);
const STOP = bit(9);
const SB = bit(0);
const ADDR = bit(1);
const BTF = bit(2);
const RXNE = bit(6);
const TXE = bit(7);
const MASTER_AND_BUSY = 3;
const TRA = bit(2);
const FAST = bit(15);
const DUTY = bit(14);
/** Eight, and the acknowledgement. */
const BITS_PER_BYTE = 9;
/** What a line reads when nothing drives it. */
const FLOATING = 255;

export class I2c extends Peripheral {
  private phase: "idle" | "start" | "address" | "write" | "read" = "idle";
  private address = 0;
  /** ADDR is cleared by a read of SR1 that shows it, and then a read of SR2. */
  private addressSeen = false;
  private answer: number[] = [];

  /** @param answerOf What a read from that address gives. */
  constructor(
    wiring: Wiring,
    private readonly answerOf: (address: number) => readonly number[],
  ) {
    super(wiring);
  }

  override reset(): void {
    super.reset();
    this.phase = "idle";
  }

  override read(offset: number): number {
    const value = this.get(offset);
    if (offset === SR1) this.addressSeen = this.has(SR1, ADDR);
    else if (offset === SR2 && this.addressSeen) {
      this.addressSeen = false;
      this.setBits(SR1, ADDR, false);
      if (this.phase === "read") this.startByte();
    } else if (offset === DR && this.has(SR1, RXNE)) {
      this.setBits(SR1, RXNE, false);
      if (this.has(CR1, STOP)) this.enter("idle");
      else this.startByte();
    }
    return value;
  }

  override write(offset: number, value: number): void {
    if (offset === SR1 || offset === SR2) return;
    this.set(offset, value);
    if (offset === CR1 && value & START) this.enter("start");
    // A read stops after the byte that is on its way.
    else if (offset === CR1 && value & STOP && this.phase !== "read") this.enter("idle");
    else if (offset === DR && this.phase !== "idle") {
      if (this.phase === "address") this.address = value & 255;
      this.set(SR1, 0);
      this.startByte();
    }
  }

  protected override ring(): void {
    if (this.phase === "start") {
      this.phase = "address";
      return this.set(SR1, SB);
    }
    if (this.phase === "write") return this.setBits(SR1, TXE | BTF);
    if (this.phase === "read") {
      this.set(DR, this.answer.shift() ?? FLOATING);
      return this.setBits(SR1, RXNE);
    }
    const reads = (this.address & 1) === 1;
    this.phase = reads ? "read" : "write";
    this.set(SR1, reads ? ADDR : ADDR | TXE);
    this.setBits(SR2, TRA, !reads);
    if (reads) this.answer = [...this.answerOf(this.address >> 1)];
  }

  private enter(phase: "idle" | "start"): void {
    this.phase = phase;
    this.clock.ringIn(phase === "idle" ? Infinity : this.ticksPerBit);
    this.setBits(CR1, START | STOP, false);
    this.set(SR1, 0);
    this.set(SR2, phase === "idle" ? 0 : MASTER_AND_BUSY);
  }

  private get ticksPerBit(): number {
    return field(this.get(CCR), 0, 12) * (this.has(CCR, FAST) ? (this.has(CCR, DUTY) ? 25 : 3) : 2);
  }

  private startByte(): void {
    this.clock.ringIn(BITS_PER_BYTE * this.ticksPerBit);
  }
}
