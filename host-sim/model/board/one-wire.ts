/** `OneWire`. The firmware times each slot with a loop that it measured at top speed, so a slot is so many cycles. */
import { topPoint } from "../../../hal/description";
import { bitsOf, OneWireBus } from "../../world/one-wire";
import type { World } from "../../world/world";
import { toInt } from "../interpreter/convert";
import type { Runtime } from "../interpreter/runtime";
import { Fault, isNumeric, List, option, type Value } from "../interpreter/values";
import { UINT8, View } from "../interpreter/views";
import { bytesOf, installClass } from "../library/install";
import type { Machine } from "../machine/machine";
import type { Pins } from "./pins";

const RESET_SECONDS = 1000e-6;
const SLOT_SECONDS = 70e-6;
const Command = { MATCH_ROM: 0x55, SKIP_ROM: 0xcc, SEARCH: 0xf0 };
const ROM_BITS = 64;

export function installOneWire(runtime: Runtime, machine: Machine, world: World, pins: Pins): void {
  const wait = (seconds: number): void => machine.spin((seconds * topPoint(machine.board).hz) / machine.hz);
  const masterOf = (self: Value): Master => {
    const { name } = pins.pinFor(option(self, "pin"));
    machine.catchUp();
    if (!world.oneWire.has(name))
      runtime.host.notModelled(`a OneWire device on ${name}, which has no script`);
    return new Master(world.oneWire.get(name) ?? new OneWireBus(), wait);
  };
  installClass(runtime, "OneWire", {
    construct(pin) {
      const bus = runtime.classes.instanceOf("OneWire");
      bus.put("pin", pins.pinFor(pin));
      return bus;
    },
    methods: {
      reset() {
        return masterOf(this).reset();
      },
      select(rom) {
        if (typeof rom !== "string" || rom.length !== ROM_BITS / 4)
          throw new Fault(`Invalid OneWire device address "${String(rom)}"`, "TypeError");
        masterOf(this).reset();
        masterOf(this).write([Command.MATCH_ROM, ...Buffer.from(rom, "hex")]);
      },
      skip() {
        masterOf(this).write([Command.SKIP_ROM]);
      },
      write(data) {
        masterOf(this).write(bytesOf(runtime, data));
      },
      read(count) {
        return isNumeric(count)
          ? View.of(UINT8, masterOf(this).read(toInt(count)))
          : masterOf(this).read(1)[0];
      },
      search(command) {
        return new List(masterOf(this).search(toInt(command) || Command.SEARCH));
      },
    },
  });
}

class Master {
  constructor(
    private readonly bus: OneWireBus,
    private readonly wait: (seconds: number) => void,
  ) {}

  reset(): boolean {
    this.wait(RESET_SECONDS);
    return this.bus.reset();
  }

  write(bytes: ArrayLike<number>): void {
    for (const bit of bitsOf(bytes)) this.slot(bit);
  }

  read(count: number): Buffer {
    return bytesFrom(Array.from({ length: 8 * count }, () => this.slot(1)));
  }

  /** Each pass follows `path`, and from its end takes the zero wherever devices differ. */
  search(command: number, path: number[] = []): string[] {
    if (!this.reset()) return [];
    this.write([command]);
    const forks: number[][] = [];
    const bits: number[] = [];
    while (bits.length < ROM_BITS) {
      const [allOnes, allZeros] = [this.slot(1), this.slot(1)];
      if (allOnes && allZeros) return [];
      if (!allOnes && !allZeros && bits.length >= path.length) forks.unshift([...bits, 1]);
      bits.push(path[bits.length] ?? allOnes);
      this.slot(bits.at(-1)!);
    }
    return [bytesFrom(bits).toString("hex"), ...forks.flatMap((fork) => this.search(command, fork))];
  }

  private slot(bit: number): number {
    this.wait(SLOT_SECONDS);
    return this.bus.slot(bit);
  }
}

function bytesFrom(bits: number[]): Buffer {
  const bytes = Buffer.alloc(bits.length / 8);
  bits.forEach((bit, at) => (bytes[at >> 3] |= bit << (at & 7)));
  return bytes;
}
