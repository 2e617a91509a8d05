/** The address space: RAM, flash (which also appears at address 0), and a bus for all the rest. */

export const RAM_START = 0x20000000;
export const FLASH_START = 0x08000000;

export type AccessBytes = 1 | 2 | 4;

/** Addresses are unsigned. Where nothing answers, `read` gives undefined and `write` false, and the core faults. */
export interface Bus {
  read(address: number, bytes: AccessBytes): number | undefined;
  write(address: number, bytes: AccessBytes, value: number): boolean | void;
}

export class Memory {
  readonly ram: Uint8Array;
  readonly ramView: DataView;
  readonly ramWords: Int32Array;
  readonly flash: Uint8Array;
  readonly flashView: DataView;
  /** Flash below this offset holds an interpreter's source, and the last byte read of it is where that has got to. */
  sourceEnd = 0;
  lastSourceByte = 0;

  constructor(ramBytes: number, flashBytes: number) {
    this.ram = new Uint8Array(ramBytes);
    this.ramView = new DataView(this.ram.buffer);
    this.ramWords = new Int32Array(this.ram.buffer);
    this.flash = new Uint8Array(flashBytes).fill(0xff);
    this.flashView = new DataView(this.flash.buffer);
  }

  /** Undefined outside RAM and flash. A word comes signed. */
  read(address: number, bytes: AccessBytes): number | undefined {
    const inFlash = address & ~FLASH_START;
    if (inFlash >= 0 && inFlash <= this.flash.length - bytes) {
      if (inFlash < this.sourceEnd && bytes === 1) this.lastSourceByte = inFlash;
      return readView(this.flashView, inFlash, bytes);
    }
    const inRam = address ^ RAM_START;
    return inRam >= 0 && inRam <= this.ram.length - bytes ? readView(this.ramView, inRam, bytes) : undefined;
  }

  /** False outside RAM. */
  write(address: number, bytes: AccessBytes, value: number): boolean {
    const offset = address ^ RAM_START;
    if (offset < 0 || offset > this.ram.length - bytes) return false;
    if (bytes === 4) this.ramView.setInt32(offset, value, true);
    else if (bytes === 2) this.ramView.setUint16(offset, value, true);
    else this.ram[offset] = value;
    return true;
  }

  isFlash(address: number): boolean {
    return (address & ~FLASH_START) >>> 0 < this.flash.length;
  }
}

function readView(view: DataView, offset: number, bytes: AccessBytes): number {
  if (bytes === 1) return view.getUint8(offset);
  return bytes === 2 ? view.getUint16(offset, true) : view.getInt32(offset, true);
}
