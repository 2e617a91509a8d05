/*
 * How long a built-in may take. Cycles were measured on the emulated Pico. Waits are from the buses' default speeds
 * and the STM32F401's datasheet.
 */
import * as t from "@babel/types";
import { table, TYPED_ARRAY, STANDARD_METHODS } from "../../analysis/builtins";
import type { CallGraph } from "../../analysis/call-graph";
import { type BuiltInCall } from "../../analysis/builtin-calls";
import type { Sizes } from "../../analysis/sizes";
import { type Call, propertyName } from "../../syntax/tree";

/** What stands in for a size that the source does not tell: for data in memory, and for a message on a bus. */
export const ASSUMED_ITEMS = 1_000;
const ASSUMED_MESSAGE_BYTES = 128;
/** A built-in of which nothing is known may wait for a device. */
const UNKNOWN_SECONDS = 0.1;
const ERASE_SECONDS = 2;
/** For each byte: at 100 kHz, at 9600 baud, and in eight slots. */
const BUS_SECONDS = { spi: 80e-6, serial: 1.04e-3, oneWire: 560e-6, neopixel: 10e-6 };
const I2C_HZ = 100_000;
/** A write waits only when this buffer is full. */
const SERIAL_BUFFER_BYTES = 128;

const FIXED_CYCLES = table([
  [
    3_000,
    `subarray test exec getTime require parseInt parseFloat isNaN isFinite Number String Boolean analogRead analogWrite
    digitalRead digitalWrite pinMode getPinMode peek8 peek16 peek32 poke8 poke16 poke32 setWatch clearWatch toggle getWidth
    getHeight setPixel getPixel setColor setBgColor setFont setFontBitmap setFontVector setFontAlign moveTo clip kickWatchdog
    getTemperature getAnalogVRef hwRand on emit removeListener removeAllListeners available mode`,
  ],
  [12_000, "setTimeout setInterval clearTimeout clearInterval changeInterval toFixed"],
  // The HAL queues what is printed, so it never waits.
  [30_000, "print log"],
  [80_000, "clear drawLine lineTo drawRect fillRect drawCircle fillCircle drawEllipse fillEllipse scroll"],
  [500_000, "drawImage drawPoly fillPoly"],
  [700_000, "memory"],
  // 2v29 searches all the memory for each block that it moves.
  [20_000_000, "defrag"],
]);

const CYCLES_PER_ITEM = table([
  [300, "toString toUint8Array btoa atob CRC32 SHA1 SHA224 SHA256 SHA384 SHA512"],
  [500, "sum variance shiftOut mapInPlace"],
  [600, "parse"],
  [800, "convolve"],
  [5_000, "FFT stringify sort"],
  [25_000, "drawString stringWidth"],
]);

/** These take no longer than a loop of the app's own would, so only a size that is known counts. */
const STANDARD_CYCLES_PER_ITEM = table([
  [1_500, "fill set indexOf includes reverse"],
  [3_000, "join slice concat"],
  [10_000, "split"],
]);

const QUICK_OWNERS = /^(Math|Object|Array|String|Number|Date|Promise|LED\d?|BTN\d?|[A-H]\d+)$/;

export interface BuiltInTime extends BuiltInCall {
  cycles: number;
}

export function builtInTime(call: Call, graph: CallGraph, sizes: Sizes, topHz: number): BuiltInTime {
  const builtIn = graph.guessed.builtInOf(call);
  const { owner, name } = builtIn;
  const receiver = t.isMemberExpression(call.callee) ? call.callee.object : undefined;
  const [first, second] = call.arguments;
  const assumed = (size: number, instead = ASSUMED_ITEMS): number => (Number.isFinite(size) ? size : instead);
  const sent = (args = call.arguments): number =>
    assumed(
      args.reduce((sum, each) => sum + sizes.items(each), 0),
      ASSUMED_MESSAGE_BYTES,
    );
  const asked = (count: t.Node | undefined): number => assumed(sizes.largest(count), ASSUMED_MESSAGE_BYTES);

  /** A byte is nine bits, at the slowest rate that the app sets this bus to. */
  const i2cSeconds = (): number => {
    const rates = graph.sites.flatMap((site) => {
      const other = graph.guessed.builtInOf(site.call);
      if (!owner || other.owner !== owner || other.name !== "setup") return [];
      const options = site.call.arguments[0] && graph.guessed.soleValue(site.call.arguments[0]);
      const rate =
        t.isObjectExpression(options) && options.properties.find((each) => propertyName(each) === "bitrate");
      return (rate && t.isObjectProperty(rate) && graph.proved.numberOf(rate.value)) || I2C_HZ;
    });
    return 9 / (rates.length ? Math.min(...rates) : I2C_HZ);
  };

  const waitSeconds = (): number | undefined => {
    if (owner === "Storage" || owner === "Flash")
      return /^(write|erase|compact)/.test(name) ? ERASE_SECONDS : 0.001;
    if (owner === "neopixel") return assumed(sizes.items(second)) * BUS_SECONDS.neopixel;
    if (owner === "OneWire")
      return name === "search"
        ? UNKNOWN_SECONDS
        : BUS_SECONDS.oneWire * (2 + (name === "read" ? asked(first) : sent()));
    if (name === "writeTo") return (1 + sent(call.arguments.slice(1))) * i2cSeconds();
    if (name === "readFrom" || name === "readReg") return (3 + asked(call.arguments.at(-1))) * i2cSeconds();
    if (owner.startsWith("SPI") || /^send\dbit$/.test(name))
      return sent(call.arguments.slice(0, 1)) * BUS_SECONDS.spi;
    if (/^(Serial|USB|Loopback)/.test(owner)) {
      const bytes = call.arguments.reduce(
        (sum, each) => sum + assumed(sizes.items(each), 2 * SERIAL_BUFFER_BYTES),
        0,
      );
      if (name === "flush") return SERIAL_BUFFER_BYTES * BUS_SECONDS.serial;
      return /^(write|print)/.test(name) ? Math.max(0, bytes - SERIAL_BUFFER_BYTES) * BUS_SECONDS.serial : 0;
    }
    // With a length of 0, it waits for the pulses before it.
    if (name === "digitalPulse")
      return t.isNumericLiteral(call.arguments[2], { value: 0 }) ? UNKNOWN_SECONDS : 0;
    return undefined;
  };

  const workCycles = (): number | undefined => {
    const isConstructor = t.isNewExpression(call) || (!receiver && /^[A-Z]/.test(name));
    if (isConstructor || QUICK_OWNERS.test(owner) || !name) return 0;
    const isMethod = receiver && (!owner || TYPED_ARRAY.test(owner)) && propertyName(call.callee) === name;
    if (isMethod && name === "sort") return assumed(sizes.items(receiver)) * (CYCLES_PER_ITEM.get(name) ?? 0);
    if (isMethod && STANDARD_CYCLES_PER_ITEM.has(name))
      return (
        assumed(sizes.items(name === "set" ? first : receiver), 0) * (STANDARD_CYCLES_PER_ITEM.get(name) ?? 0)
      );
    if (FIXED_CYCLES.has(name)) return FIXED_CYCLES.get(name);
    // A pin's methods, and OneWire's `reset`, which takes a millisecond.
    if (isMethod && name === "reset") return 0.001 * topHz;
    if (STANDARD_METHODS.has(name) && !["E", "JSON"].includes(owner)) return 0;
    const data = name === "shiftOut" ? call.arguments[2] : first;
    return CYCLES_PER_ITEM.has(name)
      ? assumed(sizes.items(data), name.endsWith("String") ? 32 : ASSUMED_ITEMS) *
          (CYCLES_PER_ITEM.get(name) ?? 0)
      : undefined;
  };

  const seconds = waitSeconds();
  return {
    ...builtIn,
    cycles: seconds === undefined ? (workCycles() ?? UNKNOWN_SECONDS * topHz) : seconds * topHz,
  };
}
