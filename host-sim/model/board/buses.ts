/** I²C and SPI. The firmware waits for every bit, so a slower core spends fewer cycles on the same transfer. */
import { toInt } from "../interpreter/convert";
import type { Runtime } from "../interpreter/runtime";
import { option, Pin, type Value } from "../interpreter/values";
import { UINT8, View } from "../interpreter/views";
import { bytesOf, installClass, privateState } from "../library/install";
import type { Machine } from "../machine/machine";
import type { Signals } from "../../world/signals";

const DEFAULT_BITS_PER_SECOND = 100_000;
/** Eight bits and the acknowledgement. */
const I2C_BITS_PER_BYTE = 9;
/** What a line reads when nothing drives it. */
const FLOATING = 255;

export function installBuses(runtime: Runtime, machine: Machine, signals: Signals): void {
  installI2c(runtime, machine, signals);
  installSpi(runtime, machine);
}

function installI2c(runtime: Runtime, machine: Machine, signals: Signals): void {
  const busOf = privateState(() => ({ bitrate: DEFAULT_BITS_PER_SECOND }));
  const transfer = (bus: Value, bytes: number): void =>
    machine.spin(((1 + bytes) * I2C_BITS_PER_BYTE) / busOf(bus).bitrate);
  const readFrom = (bus: Value, target: Value, count: Value): Value => {
    const address = toInt(option(target, "address") ?? target);
    const bytes = signals.device(address, machine.seconds);
    if (!bytes) runtime.host.notModelled(`the I2C device at 0x${address.toString(16)}, which has no script`);
    const answer = View.ofLength(UINT8, toInt(count));
    for (let at = 0; at < answer.length; at++) answer.set(at, bytes?.[at] ?? FLOATING);
    transfer(bus, answer.length);
    return answer;
  };
  installClass(runtime, "I2C", {
    construct: () => runtime.classes.instanceOf("I2C"),
    statics: { find: () => runtime.globals.builtIns.get("I2C1") as Value },
    methods: {
      setup(options) {
        busOf(this).bitrate = toInt(option(options, "bitrate")) || DEFAULT_BITS_PER_SECOND;
      },
      writeTo(_address, ...data) {
        transfer(this, bytesOf(runtime, ...data).length);
      },
      readFrom(address, count) {
        return readFrom(this, address, count);
      },
      readReg(address, _register, count) {
        transfer(this, 1);
        return readFrom(this, address, count);
      },
    },
  });
}

function installSpi(runtime: Runtime, machine: Machine): void {
  const busOf = privateState(() => ({ baud: DEFAULT_BITS_PER_SECOND, isSoftware: false }));
  const transfer = (bus: Value, data: Value[]): number => {
    const { length } = bytesOf(runtime, ...data);
    const { baud, isSoftware } = busOf(bus);
    const start = machine.seconds;
    runtime.meter.charge(isSoftware ? "softwareSpiCall" : "spiCall");
    runtime.meter.charge(isSoftware ? "softwareSpiByte" : "spiByte", length);
    // `new SPI()` toggles the pins as fast as the core can. Hardware shifts one byte while the core gets the next.
    if (!isSoftware) machine.spin(start + (8 * length) / baud - machine.seconds);
    return length;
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
        transfer(
          this,
          data.filter((each) => !(each instanceof Pin)),
        );
      },
      send(data) {
        runtime.host.notModelled("what an SPI device answers, which reads as 255");
        const answer = Buffer.alloc(transfer(this, [data]), FLOATING);
        if (typeof data === "number") return FLOATING;
        return typeof data === "string" ? answer.toString("latin1") : View.of(UINT8, answer);
      },
    },
  });
}
