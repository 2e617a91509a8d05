/** Takes the core's accesses outside RAM to the peripheral that they are for (RM0368, 2.3). */
import { hex } from "../cortex-m/fault";
import { type AccessBytes, type Bus, RAM_START } from "../cortex-m/memory";
import { FLASH_BYTES } from "./parts";
import type { Flash } from "./peripherals/flash";
import { Peripheral, type Wiring } from "../cortex-m/peripheral";
import type { Gate, Rcc } from "./peripherals/rcc";

export interface Region {
  name: string;
  peripheral: Peripheral;
  start: number;
  /** 1 KB by default. */
  bytes?: number;
  gate?: Gate;
}

const PAGE_BYTES = 0x400;
const PERIPHERALS = 0x40000000;
/** In these, an address that has no model keeps what is written. Anywhere else it faults. */
const POPULATED = [
  [PERIPHERALS, 0x40080000],
  [0xe0000000, 0xe0100000],
];
const SYSTICK = [0xe000e010, 0xe000e020];
/** Each bit of the first megabyte of RAM, and of the peripherals, is also a word this far above. */
const BIT_BAND = 0x02000000;
/** The boot ROM, which is blank here, and the factory's figures. */
const SYSTEM_MEMORY = [0x1fff0000, 0x1fffc010];
const FACTORY_WORDS = new Map([
  [0x1fff7a10, 0x00737664],
  [0x1fff7a20, (FLASH_BYTES / 1024) << 16],
]);

export class AddressMap implements Bus {
  private readonly pages = new Map<number, Region>();

  constructor(
    private readonly wiring: Wiring,
    regions: Region[],
    private readonly special: { rcc: Rcc; flash: Flash; sysTick: Peripheral },
  ) {
    for (const region of regions) this.add(region);
  }

  add(region: Region): void {
    for (let offset = 0; offset < (region.bytes ?? PAGE_BYTES); offset += PAGE_BYTES)
      this.pages.set((region.start + offset) >>> 10, region);
  }

  read(address: number, bytes: AccessBytes): number | undefined {
    const shift = 8 * (address & 3);
    if (isBitBand(address)) return (this.wiring.core.read(wordOfBit(address)) >>> ((address >> 2) & 31)) & 1;
    if (within(SYSTEM_MEMORY, address)) return (FACTORY_WORDS.get(address & ~3) ?? 0) >>> shift;
    const region = address % bytes ? undefined : this.regionOf(address);
    if (!region) return undefined;
    this.wiring.timeline.catchUp();
    if (!this.isClocked(region)) return 0;
    return this.peripheralAt(region, address).read((address - region.start) & ~3) >>> shift;
  }

  write(address: number, bytes: AccessBytes, value: number): boolean {
    const { core, timeline } = this.wiring;
    if (isBitBand(address)) {
      const [word, mask] = [wordOfBit(address), 1 << ((address >> 2) & 31)];
      core.write(word, value & 1 ? core.read(word) | mask : core.read(word) & ~mask);
      return true;
    }
    if (core.memory.isFlash(address)) {
      this.special.flash.program(address, bytes, value);
      return true;
    }
    const region = address % bytes ? undefined : this.regionOf(address);
    if (!region) return false;
    timeline.catchUp();
    // Turning off what was never on is harmless, and the firmware does it.
    if (value !== 0) this.checkClock(region);
    if (!this.isClocked(region)) return true;
    const [peripheral, offset, shift] = [
      this.peripheralAt(region, address),
      (address - region.start) & ~3,
      8 * (address & 3),
    ];
    const lanes = (-1 >>> (32 - 8 * bytes)) << shift;
    peripheral.write(offset, (peripheral.get(offset) & ~lanes) | (value << shift));
    return true;
  }

  private peripheralAt(region: Region, address: number): Peripheral {
    return within(SYSTICK, address) ? this.special.sysTick : region.peripheral;
  }

  private regionOf(address: number): Region | undefined {
    const page = address >>> 10;
    if (!this.pages.has(page) && POPULATED.some((range) => within(range, address))) {
      const start = page * PAGE_BYTES;
      this.wiring.notModelled(`the registers at ${hex(start)}`);
      this.pages.set(page, { name: hex(start), peripheral: new Peripheral(this.wiring), start });
    }
    return this.pages.get(page);
  }

  private isClocked({ gate }: Region): boolean {
    return !gate || this.special.rcc.isOpen(gate);
  }

  private checkClock(region: Region): void {
    const { name, gate } = region;
    if (!this.isClocked(region)) this.wiring.misuse(`${name} was written without its clock`);
    else if (gate && this.special.rcc.isStillOpening(gate))
      this.wiring.misuse(`${name} was written in the very cycles in which its clock starts`);
  }
}

function within([start, end]: number[], address: number): boolean {
  return address >= start && address < end;
}

function isBitBand(address: number): boolean {
  const base = address & -BIT_BAND;
  return base === RAM_START + BIT_BAND || base === PERIPHERALS + BIT_BAND;
}

function wordOfBit(address: number): number {
  return (address & 0xf0000000) | (((address % BIT_BAND) >> 7) << 2);
}
