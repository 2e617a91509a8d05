/** I²C and SPI. The firmware waits for every bit, so a slower core spends fewer cycles on the same transfer. */
import { toInt } from "../interpreter/convert";
import type { Runtime } from "../interpreter/runtime";
import { Fault, option, Pin, type Value } from "../interpreter/values";
import { UINT8, View } from "../interpreter/views";
import { bytesOf, installClass, privateState } from "../library/install";
import type { Machine } from "../machine/machine";
import { padded } from "../../world/devices";
import type { World } from "../../world/world";
import type { Pins } from "./pins";

const DEFAULT_BITS_PER_SECOND = 100_000;
/** Eight bits and the acknowledgement. */
const I2C_BITS_PER_BYTE = 9;
/** How long an STM32's driver polls for what never comes. Measured on the emulated Pico. */
const TIME_OUT_CYCLES = { busy: 105e6, step: 60e6 };
const START_TIME_OUT_SECONDS = 0.0001;

export function installBuses(runtime: Runtime, machine: Machine, world: World, pins: Pins): void {
  installI2c(runtime, machine, world);
  installSpi(runtime, machine, world, pins);
}

function installI2c(runtime: Runtime, machine: Machine, world: World): void {
  const busOf = privateState(() => ({
    bitrate: DEFAULT_BITS_PER_SECOND,
    isSoftware: false,
    wires: world.i2c.newBus(),
  }));
  const addressOf = (target: Value): number => toInt(option(target, "address") ?? target) & 0x7f;
  const transfer = (bus: Value, bytes: number): void =>
    machine.spin(((1 + bytes) * I2C_BITS_PER_BYTE) / busOf(bus).bitrate);
  const timeOut = (cycles: number, what: string): never => {
    machine.spin(cycles / machine.hz);
    throw new Fault(`Timeout on I2C ${what}`, "InternalError");
  };
  /** True if the device answers. A bus in software goes on without, and one in hardware throws. */
  const call = (bus: Value, address: number, count: number, reads: boolean): boolean => {
    const { wires, isSoftware } = busOf(bus);
    machine.catchUp();
    if (wires.isStuck()) {
      if (isSoftware) throw new Fault("I2C Error: Arbitration (start)");
      if (!reads) timeOut(TIME_OUT_CYCLES.busy, "Write BUSY");
      machine.spin(START_TIME_OUT_SECONDS);
      throw new Fault("I2C device not responding");
    }
    if (wires.call(address)) return true;
    if (!isSoftware)
      timeOut((1 + count) * TIME_OUT_CYCLES.step, reads ? "Read Receive Mode" : "Write Transmit Mode 2");
    return false;
  };
  const writeTo = (bus: Value, address: number, bytes: number[]): void => {
    if (bytes.length === 0) return;
    const isHeard = call(bus, address, bytes.length, false);
    transfer(bus, bytes.length);
    if (isHeard) busOf(bus).wires.write(address, bytes);
  };
  const readFrom = (bus: Value, address: number, count: number): Value => {
    if (count <= 0) return undefined;
    const answer = View.ofLength(UINT8, count);
    const bytes = call(bus, address, count, true) ? busOf(bus).wires.read(address, () => count) : [];
    padded(bytes, count).forEach((byte, at) => answer.set(at, byte));
    transfer(bus, count);
    return answer;
  };
  installClass(runtime, "I2C", {
    construct() {
      const bus = runtime.classes.instanceOf("I2C");
      busOf(bus).isSoftware = true;
      return bus;
    },
    statics: { find: () => runtime.globals.builtIns.get("I2C1") as Value },
    methods: {
      setup(options) {
        busOf(this).bitrate = toInt(option(options, "bitrate")) || DEFAULT_BITS_PER_SECOND;
      },
      writeTo(address, ...data) {
        writeTo(this, addressOf(address), [...bytesOf(runtime, ...data)]);
      },
      readFrom(address, count) {
        return readFrom(this, addressOf(address), toInt(count));
      },
      readReg(address, register, count) {
        writeTo(this, addressOf(address), [toInt(register) & 255]);
        return readFrom(this, addressOf(address), toInt(count));
      },
    },
  });
}

function installSpi(runtime: Runtime, machine: Machine, world: World, pins: Pins): void {
  const busOf = privateState(() => ({ baud: DEFAULT_BITS_PER_SECOND, isSoftware: false }));
  const transfer = (bus: Value, bytes: Buffer, select: Pin | undefined): number[] | undefined => {
    const { length } = bytes;
    if (select) pins.write(select, 0);
    const { baud, isSoftware } = busOf(bus);
    const start = machine.seconds;
    runtime.meter.charge(isSoftware ? "softwareSpiCall" : "spiCall");
    runtime.meter.charge(isSoftware ? "softwareSpiByte" : "spiByte", length);
    // `new SPI()` toggles the pins as fast as the core can. Hardware shifts one byte while the core gets the next.
    if (!isSoftware) machine.spin(start + (8 * length) / baud - machine.seconds);
    machine.catchUp();
    const answer = world.spi.exchange([...bytes]);
    if (select) pins.write(select, 1);
    return answer;
  };
  installClass(runtime, "SPI", {
    construct() {
      const bus = runtime.classes.instanceOf("SPI");
      busOf(bus).isSoftware = true;
      return bus;
    },
    statics: { find: () => runtime.globals.builtIns.get("SPI1") as Value },
    methods: {
      setup(options) {
        busOf(this).baud = toInt(option(options, "baud")) || DEFAULT_BITS_PER_SECOND;
      },
      write(...data) {
        const select = data.at(-1) instanceof Pin ? (data.pop() as Pin) : undefined;
        transfer(this, bytesOf(runtime, ...data), select);
      },
      send(data, select) {
        const bytes = bytesOf(runtime, data);
        const heard = transfer(this, bytes, select === undefined ? undefined : pins.pinFor(select));
        if (!heard) runtime.host.notModelled("what an SPI device answers, which reads as 255");
        const answer = Buffer.from(padded(heard, bytes.length));
        if (typeof data === "number") return answer[0];
        return typeof data === "string" ? answer.toString("latin1") : View.of(UINT8, answer);
      },
    },
  });
}
