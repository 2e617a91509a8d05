/** I²C as a polled master (RM0368, 18.3.3). Each byte takes its time on the wire. */
import type { Foresight } from "../../cortex-m/foresight";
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
const AF = bit(10);
const BUSY = bit(1);
const MASTER_AND_BUSY = 3;
const TRA = bit(2);
const FAST = bit(15);
const DUTY = bit(14);
/** Eight, and the acknowledgement. */
const BITS_PER_BYTE = 9;
/** What a line reads when nothing drives it. */
const FLOATING = 255;

/** A driver polls far more often than this while it reads. */
const QUIET_INSTRUCTIONS = 400;
const LONGEST_READ = 1 << 16;
const BLOCK_BYTES = 0x400;

/** The devices on the wires. */
export interface I2cBus {
  /** Something holds the data line low. */
  isStuck(): boolean;
  /** True if that address is acknowledged. */
  call(address: number): boolean;
  /** All the bytes of one transfer, as it ends. */
  write(address: number, bytes: number[]): void;
  /** As a transfer begins. `countOf` works out how long it will be. */
  read(address: number, countOf: () => number): number[];
}

export const EMPTY_BUS: I2cBus = { isStuck: () => false, call: () => true, write() {}, read: () => [] };

export class I2c extends Peripheral {
  private phase: "idle" | "start" | "address" | "write" | "read" | "refused" = "idle";
  private address = 0;
  /** ADDR is cleared by a read of SR1 that shows it, and then a read of SR2. */
  private addressSeen = false;
  private answer: number[] = [];
  private written: number[] = [];

  constructor(
    wiring: Wiring,
    private readonly start: number,
    private readonly bus: I2cBus,
    private readonly foresight: Foresight,
  ) {
    super(wiring);
  }

  override reset(): void {
    super.reset();
    this.phase = "idle";
    this.written = [];
  }

  override read(offset: number): number {
    const value =
      this.get(offset) | (offset === SR2 && this.phase === "idle" && this.bus.isStuck() ? BUSY : 0);
    if (offset === SR1) this.addressSeen = this.has(SR1, ADDR);
    else if (offset === SR2 && this.addressSeen) {
      this.addressSeen = false;
      this.setBits(SR1, ADDR, false);
      if (this.phase === "read") this.startRead();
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
    else if (offset === DR && (this.phase === "address" || this.phase === "write")) {
      if (this.phase === "address") this.address = value & 255;
      else this.written.push(value & 255);
      this.set(SR1, 0);
      this.startByte();
    }
  }

  protected override ring(): void {
    if (this.phase === "start") {
      if (this.bus.isStuck()) return void ((this.phase = "idle"), this.set(SR2, 0));
      this.phase = "address";
      return this.set(SR1, SB);
    }
    if (this.phase === "write") return this.setBits(SR1, TXE | BTF);
    if (this.phase === "read") {
      this.set(DR, this.answer.shift() ?? FLOATING);
      return this.setBits(SR1, RXNE);
    }
    if (!this.bus.call(this.address >> 1)) {
      this.phase = "refused";
      return this.set(SR1, AF);
    }
    const reads = (this.address & 1) === 1;
    this.phase = reads ? "read" : "write";
    this.set(SR1, reads ? ADDR : ADDR | TXE);
    this.setBits(SR2, TRA, !reads);
  }

  private startRead(): void {
    this.wiring.core.afterBlock(
      () => (this.answer = this.bus.read(this.address >> 1, () => this.foreseeCount())),
    );
    this.startByte();
  }

  /** Gives a copy of the program a byte whenever it looks, and counts those that it takes. */
  private foreseeCount(): number {
    const { start } = this;
    const shown = new Map([
      [SR1, RXNE],
      [SR2, MASTER_AND_BUSY],
    ]);
    let count = 0;
    this.foresight.look(
      {
        read(address) {
          if (address === start + DR) count++;
          return address >= start && address < start + BLOCK_BYTES
            ? (shown.get(address - start) ?? 0)
            : undefined;
        },
        write: (address, _, value) => address === start + CR1 && !(value & START),
      },
      QUIET_INSTRUCTIONS,
      () => count >= LONGEST_READ,
    );
    return count;
  }

  private enter(phase: "idle" | "start"): void {
    if (this.written.length > 0) this.bus.write(this.address >> 1, this.written.splice(0));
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
