/** The address space: RAM, flash (which also appears at address 0), and a bus for all the rest. */

export const RAM_START = 0x20000000;

export type AccessBytes = 1 | 2 | 4;

/** Addresses are unsigned. Where nothing answers, `read` gives undefined and `write` false, and the core faults. */
export interface Bus {
  read(address: number, bytes: AccessBytes): number | undefined;
  write(address: number, bytes: AccessBytes, value: number): boolean | void;
}

export interface FlashLayout {
  /** 0, or a power of two above the flash's size. */
  start: number;
  /** A power of two. */
  bytes: number;
}

export class Memory {
  readonly ram: Uint8Array;
  readonly ramView: DataView;
  readonly ramWords: Int32Array;
  readonly flash: Uint8Array;
  readonly flashView: DataView;
  readonly flashStart: number;
  /** A debugger's watchpoint: told the offset of each load of one byte from flash. */
  onFlashByte?: (offset: number) => void;

  constructor(ramBytes: number, flash: FlashLayout) {
    this.ram = new Uint8Array(ramBytes);
    this.ramView = new DataView(this.ram.buffer);
    this.ramWords = new Int32Array(this.ram.buffer);
    this.flashStart = flash.start;
    this.flash = new Uint8Array(flash.bytes).fill(0xff);
    this.flashView = new DataView(this.flash.buffer);
  }

  /** Undefined outside RAM and flash. A word comes signed. */
  read(address: number, bytes: AccessBytes): number | undefined {
    const inFlash = this.flashOffset(address);
    if (inFlash >= 0 && inFlash <= this.flash.length - bytes) {
      if (bytes === 1) this.onFlashByte?.(inFlash);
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
    return this.flashOffset(address) >>> 0 < this.flash.length;
  }

  /** Of an address in flash or in its alias. */
  flashOffset(address: number): number {
    return address & ~this.flashStart;
  }
}

function readView(view: DataView, offset: number, bytes: AccessBytes): number {
  if (bytes === 1) return view.getUint8(offset);
  return bytes === 2 ? view.getUint16(offset, true) : view.getInt32(offset, true);
}
