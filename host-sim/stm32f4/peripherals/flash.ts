/** The flash interface (RM0368, chapter 3). The core stalls while a word is written or a sector erased. */
import type { AccessBytes } from "../../cortex-m/memory";
import { FLASH_START } from "../parts";
import { bit, field, Peripheral, type Wiring } from "../../cortex-m/peripheral";

const ACR = 0x00;
const KEYR = 0x04;
const SR = 0x0c;
const CR = 0x10;
const PGSERR = bit(7);
const PG = bit(0);
const SER = bit(1);
const STRT = bit(16);
const LOCK = bit(31);
const KEYS = [0x45670123, 0xcdef89ab | 0];

const SECTOR_KB = [16, 16, 16, 16, 64, 128, 128, 128];
/** The datasheet's typical times, 32 bits at once. */
const ERASE_SECONDS_BY_KB: Record<number, number> = { 16: 0.25, 64: 0.55, 128: 1 };
const PROGRAM_SECONDS = 16e-6;

export class Flash extends Peripheral {
  private lastKey = 0;

  constructor(
    wiring: Wiring,
    private readonly onWaitStates: () => void,
  ) {
    super(wiring);
  }

  get waitStates(): number {
    return field(this.get(ACR), 0, 4);
  }

  override reset(): void {
    super.reset();
    this.set(CR, LOCK);
  }

  override write(offset: number, value: number): void {
    if (offset === KEYR) {
      if (this.lastKey === KEYS[0] && value === KEYS[1]) this.setBits(CR, LOCK, false);
      this.lastKey = value;
    } else if (offset === SR) this.setBits(SR, value, false);
    else if (offset !== CR) this.set(offset, value);
    else if (!this.has(CR, LOCK)) {
      this.set(CR, value & ~STRT);
      if (value & STRT && value & SER) this.erase(field(value, 3, 4));
    }
    if (offset === ACR) this.onWaitStates();
  }

  /** A store to the flash itself. It can only clear bits. */
  program(address: number, bytes: AccessBytes, value: number): void {
    if (!this.has(CR, PG) || this.has(CR, LOCK)) {
      this.setBits(SR, PGSERR);
      return this.wiring.misuse("flash was written while it was locked");
    }
    const { core } = this.wiring;
    const result = core.read(address, bytes) & value;
    core.place(
      address,
      Array.from({ length: bytes }, (_, index) => (result >>> (8 * index)) & 255),
    );
    this.stall(PROGRAM_SECONDS);
  }

  private erase(sector: number): void {
    if (sector >= SECTOR_KB.length) return this.setBits(SR, PGSERR);
    const startKb = SECTOR_KB.slice(0, sector).reduce((sum, kb) => sum + kb, 0);
    this.wiring.core.place(FLASH_START + 1024 * startKb, new Uint8Array(1024 * SECTOR_KB[sector]).fill(0xff));
    this.stall(ERASE_SECONDS_BY_KB[SECTOR_KB[sector]]);
  }

  private stall(seconds: number): void {
    this.wiring.core.spend(Math.round(seconds * this.wiring.timeline.hz));
  }
}
