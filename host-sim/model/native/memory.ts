/** The chip's addresses as a program sees them: `peek`, `poke`, and the values that have a place in RAM. */
import { type AccessBytes, RAM_START } from "../../cortex-m/memory";
import { toInt } from "../interpreter/convert";
import { itemsOf } from "../interpreter/iteration";
import type { Runtime } from "../interpreter/runtime";
import {
  Bytes,
  Cell,
  type Fields,
  FlatString,
  isNumeric,
  plain,
  type Slot,
  type Value,
} from "../interpreter/values";
import { UINT16, UINT32, UINT8, View } from "../interpreter/views";
import { lowBytes } from "../library/encodings";
import { installClass, installGlobals } from "../library/install";
import type { Stm32Machine } from "../machine/stm32/stm32-machine";

/** As in a Pico's firmware: the interpreter's state, and behind it the variables, whose first is the root. */
export const EXEC_INFO = RAM_START + 0x170;
export const ROOT = RAM_START + 0x194;
/** The blocks that machine code holds values by lie before this, and flat strings behind. */
export const FLAT_START = RAM_START + 0x2004;
const STACK_BYTES = 16 * 1024;
const FLOAT_BYTES = 8;

/** The model drives pins and buses without these: the levels of GPIO ports, ADC1, SPI, I²C and the timers for PWM. */
const BYPASSED = /^(4002(?!0010)[01][048c]1[048]|4001(20|30|0[0-3]|40)..|4000(0...|3[8c]..|5[48c]..))$/;

export class Memory {
  private nextFree = FLAT_START;
  private readonly cells = new WeakMap<Cell, number>();

  constructor(
    private readonly runtime: Runtime,
    private readonly machine: Stm32Machine,
    identityOf: (value: Value) => number,
  ) {
    for (const kind of [UINT8, UINT16, UINT32]) {
      const size = kind.size as AccessBytes;
      installGlobals(runtime, {
        [`peek${8 * size}`]: (address, count) => {
          const words = this.access(address, () =>
            Array.from(
              { length: Math.max(1, toInt(count)) },
              (_, at) => machine.chip.core.read(toInt(address) + at * size, size) >>> 0,
            ),
          );
          return toInt(count) > 1 ? View.of(kind, words) : words[0];
        },
        [`poke${8 * size}`]: (address, data) => {
          const text = plain(data);
          const words = isNumeric(data)
            ? [data]
            : typeof text === "string"
              ? [...lowBytes(text)]
              : itemsOf(data);
          this.access(address, () =>
            words.forEach((word, at) =>
              machine.chip.core.write(toInt(address) + at * size, toInt(word), size),
            ),
          );
        },
      });
    }
    installClass(runtime, "E", {
      statics: {
        getAddressOf: (value, ofData) => {
          if (!ofData) return this.addressOfFloatArgument(value) ?? identityOf(value);
          if (!(value instanceof View || value instanceof FlatString)) return 0;
          return this.addressOf(value.bytes) + (value instanceof View ? value.byteOffset : 0);
        },
        memoryArea: (address, length) => new FlatString(this.bytesAt(toInt(address), toInt(length))),
      },
    });
  }

  get stackEnd(): number {
    return RAM_START + this.machine.chip.core.memory.ram.length - STACK_BYTES;
  }

  /** Moves the bytes into RAM, for good. */
  addressOf(bytes: Bytes): number {
    if (bytes.address === undefined) {
      const placed = this.bytesAt(this.allocate(bytes.data.length), bytes.data.length);
      bytes.data.copy(placed.data);
      Object.assign(bytes, placed);
    }
    return bytes.address!;
  }

  addressOfCell(slot: Slot): number | undefined {
    return slot instanceof Cell ? this.cells.get(slot) : undefined;
  }

  /** Moves a variable's float into RAM. Undefined if it holds something else. */
  private addressOfFloat({ slots }: Fields, index: number): number | undefined {
    const slot = slots[index];
    if (slot instanceof Cell) return this.cells.get(slot);
    if (typeof slot !== "number" || Number.isInteger(slot)) return undefined;
    const { data, address } = this.bytesAt(this.allocate(FLOAT_BYTES), FLOAT_BYTES);
    data.writeDoubleLE(slot);
    // The interpreter has run ahead of the interrupt that may be about to write it.
    const cell = new Cell(() => (this.runtime.keepTime(), data.readDoubleLE()));
    this.cells.set((slots[index] = cell), address!);
    return address;
  }

  /** The same, for the first argument of the running call, if that came from a global. */
  addressOfFloatArgument(value: Value): number | undefined {
    const { globals, calls } = this.runtime;
    const name = calls.at(-1)?.argument ?? "";
    const isThat = typeof value === "number" && globals.object.field(name) === value;
    return isThat ? this.addressOfFloat(globals.object, globals.object.names.indexOf(name)) : undefined;
  }

  private allocate(length: number): number {
    const address = this.nextFree;
    const end = address + 4 * Math.ceil(length / 4);
    if (end > this.stackEnd) throw new Error("no room in RAM");
    this.nextFree = end;
    return address;
  }

  private bytesAt(address: number, length: number): Bytes {
    const { memory } = this.machine.chip.core;
    const [area, offset] = memory.isFlash(address)
      ? [memory.flash, memory.flashOffset(address)]
      : [memory.ram, address - RAM_START];
    return Object.assign(new Bytes(Buffer.from(area.buffer, offset, length)), { address });
  }

  private access<Result>(address: Value, action: () => Result): Result {
    const { machine, runtime } = this;
    const { unmodelled, core } = machine.chip;
    const hex = (toInt(address) >>> 0).toString(16);
    machine.sync();
    const result = machine.onCore(action);
    const isFirmware = core.memory.isFlash(toInt(address)) && core.memory.read(toInt(address), 4) === -1;
    if (BYPASSED.test(hex) || isFirmware || unmodelled.size > 0)
      runtime.host.notModelled(`${runtime.calls.at(-1)?.callee ?? "an access"}(0x${hex})`);
    unmodelled.clear();
    machine.sync();
    runtime.dueCycles = 0;
    return result;
  }
}
