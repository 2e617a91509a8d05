/** The SPI devices. Each hears every bus while its select pin is low. */
import { FLOATING, type SPIDevice } from "./devices";
import type { Outputs } from "./outputs";

/** A device that takes a whole transfer at once, which spares one in another thread a journey for each byte. */
export interface SpiLink {
  /** `isFirst` is true for the first bytes since it was selected. */
  exchange(bytes: number[], isFirst: boolean): number[];
  deselect(): void;
}

interface Attached {
  link: SpiLink;
  isSelected: boolean;
  hasHeard: boolean;
}

export function linkTo(device: SPIDevice): SpiLink {
  return {
    exchange(bytes, isFirst) {
      if (isFirst) device.select?.();
      return bytes.map((byte) => (device.transfer(byte) ?? FLOATING) & 255);
    },
    deselect: () => device.deselect?.(),
  };
}

export class SpiDevices {
  /** By select pin. One under undefined has its select tied low. */
  private readonly devices = new Map<string | undefined, Attached>();

  constructor(private readonly outputs: Outputs) {
    outputs.listen((pin, output) => {
      const device = this.devices.get(pin);
      if (!device) return;
      device.isSelected = output?.level === 0;
      if (device.isSelected || !device.hasHeard) return;
      device.hasHeard = false;
      device.link.deselect();
    });
  }

  get isAnySelected(): boolean {
    return [...this.devices.values()].some(({ isSelected }) => isSelected);
  }

  attach(selectPin: string | undefined, link: SpiLink): void {
    const isSelected = selectPin === undefined || this.outputs.get(selectPin)?.level === 0;
    this.devices.set(selectPin, { link, isSelected, hasHeard: false });
  }

  /** Undefined if no device is selected. Where two answer at once, a zero wins. */
  exchange(bytes: number[]): number[] | undefined {
    let answer: number[] | undefined;
    for (const device of this.devices.values()) {
      if (!device.isSelected || bytes.length === 0) continue;
      const isFirst = !device.hasHeard;
      device.hasHeard = true;
      const others = answer;
      answer = device.link.exchange(bytes, isFirst).map((byte, at) => byte & (others?.[at] ?? FLOATING));
    }
    return answer;
  }
}
