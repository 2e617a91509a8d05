/**
 * Learns which pins the real firmware's buses in software are on, at no cost to the app. A file that runs once, before
 * the boot code, writes the addresses of the two `setup` functions to a place where a chip has nothing.
 */
import type { Core } from "../../host-sim/cortex-m/core";
import { Peripheral } from "../../host-sim/cortex-m/peripheral";
import { SP } from "../../host-sim/cortex-m/registers";
import type { FirmwareBoard } from "../../host-sim/stm32f4/firmware-board";
import type { BitBanging } from "../../host-sim/world/bit-banging";

const PROBE = 0x40070400;
const [EXPORTS, SPI_SETUP, I2C_SETUP] = [0, 4, 8];
/** Places in `exportPtrs` (the firmware's src/jswrap_process.c). */
const Export = { MATHS: 3, NEW_STRING: 7, GET_INTEGER: 10, GET_BOOL: 11, GET_FIELD: 15 };
const MOST_INSTRUCTIONS = 1e6;
const NAME_BYTES = 8;

export const BUS_PROBE_FILE = ".boot3";
/** A built-in function's address is at the start of its variable. Naming a class makes a global, which would slow the app's. */
export const BUS_PROBE_CODE =
  `poke32(${PROBE},[process.env.EXPTR].concat([new SPI().setup,new I2C().setup].map(f=>peek32(E.getAddressOf(f,false)))));` +
  "delete global.SPI;delete global.I2C;";

export class BusProbe extends Peripheral {
  /** @param pinNames By Espruino's number for each. */
  constructor(
    private readonly board: FirmwareBoard,
    private readonly buses: BitBanging,
    private readonly pinNames: string[],
  ) {
    super(board.chip);
    board.chip.attach("the probe of buses", this, PROBE);
  }

  override write(offset: number, address: number): void {
    if (offset === EXPORTS) return this.set(EXPORTS, address);
    const table = this.get(EXPORTS);
    this.wiring.core.watch(address, () =>
      this.noteSetup(offset, new Options(this.board.chip.foresight.fork(), table)),
    );
    if (offset === I2C_SETUP) this.board.eraseFile(BUS_PROBE_FILE);
  }

  /** A bus in hardware is noted too. Its pins show no edges. */
  private noteSetup(kind: number, options: Options): void {
    const [sck, mosi, miso, scl, sda] = ["sck", "mosi", "miso", "scl", "sda"].map(
      (name): string | undefined => this.pinNames[options.integer(name) ?? -1],
    );
    if (kind === I2C_SETUP && scl && sda) this.buses.addI2c(scl, sda);
    if (kind !== SPI_SETUP || !sck) return;
    const mode = (options.integer("mode") ?? 0) & 3;
    this.buses.addSpi({ sck, mosi, miso, mode, isLowBitFirst: options.isBefore("order", "msb") });
  }
}

/** The second argument of the function that a fork of the core has just entered, read with the firmware's own functions. */
class Options {
  private readonly object: number;

  constructor(
    private readonly fork: Core,
    private readonly table: number,
  ) {
    this.object = fork.r[1];
  }

  integer(name: string): number | undefined {
    const value = this.field(name);
    return value ? this.call(Export.GET_INTEGER, value) : undefined;
  }

  /** In the alphabet. */
  isBefore(name: string, text: string): boolean {
    const value = this.field(name);
    const other = this.call(Export.NEW_STRING, this.place(text));
    return (
      value !== 0 &&
      this.call(Export.GET_BOOL, this.call(Export.MATHS, value, other, "<".charCodeAt(0))) !== 0
    );
  }

  private field(name: string): number {
    return this.object && this.call(Export.GET_FIELD, this.object, this.place(name), 0);
  }

  private place(text: string): number {
    this.fork.place((this.fork.r[SP] -= NAME_BYTES), Buffer.from(`${text}\0`));
    return this.fork.r[SP];
  }

  private call(index: number, ...args: number[]): number {
    return this.fork.call(this.fork.read(this.table + 4 * index), args, MOST_INSTRUCTIONS);
  }
}
