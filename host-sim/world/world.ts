/** All that is wired to an emulated board. The model of Espruino and the real firmware meet the same one. */
import { I2cDevices } from "./i2c";
import { OneWireBus } from "./one-wire";
import { Outputs } from "./outputs";
import { scriptedDevice, scriptedThermometer } from "./scripted-devices";
import { type Inputs, randomStream, Signals } from "./signals";
import { linkTo, SpiDevices } from "./spi";

/** The board, as the world knows it. */
export interface Surrounded {
  /** Seconds since power-up. */
  now(): number;
  /** The program has met something that nobody has wired up. */
  lacks(what: string): void;
}

export class World {
  readonly signals: Signals;
  readonly outputs = new Outputs();
  readonly i2c: I2cDevices;
  readonly spi: SpiDevices;
  /** By pin. */
  readonly oneWire = new Map<string, OneWireBus>();
  /** Told what leaves a serial port, one character a byte. */
  onSerial?: (port: string, text: string) => void;
  /** Told each voltage that the program measures. */
  onAnalog?: (pin: string, level: number, at: number) => void;

  constructor(
    inputs: Inputs,
    seed: number,
    private readonly board: Surrounded,
  ) {
    // A stream of its own, so that one more `Math.random()` does not change the noise.
    const signals = (this.signals = new Signals(inputs, randomStream(~seed)));
    this.i2c = new I2cDevices((address) =>
      board.lacks(`the I2C device at 0x${address.toString(16)}, which has no script`),
    );
    this.spi = new SpiDevices(this.outputs);
    for (const [address, steps] of Object.entries(inputs.i2c ?? {}))
      this.i2c.attach(Number(address), scriptedDevice(signals.follow(steps, board.now)));
    for (const [pin, steps] of Object.entries(inputs.spi ?? {}))
      this.spi.attach(pin, linkTo(scriptedDevice(signals.follow(steps, board.now))));
    for (const [pin, steps] of Object.entries(inputs.ds18b20 ?? {}))
      this.oneWireAt(pin).attach(scriptedThermometer(signals.follow(steps, board.now)));
  }

  oneWireAt(pin: string): OneWireBus {
    if (!this.oneWire.has(pin)) this.oneWire.set(pin, new OneWireBus());
    return this.oneWire.get(pin)!;
  }

  /** What the ADC finds, from 0 (ground) to 1 (the supply). */
  measure(pin: string): number {
    const at = this.board.now();
    const level = this.signals.analog(pin, at);
    if (level === undefined) this.board.lacks(`the voltage on ${pin}, which has no script and reads 0`);
    else this.onAnalog?.(pin, level, at);
    return level ?? 0;
  }

  /** What the board puts on a pin, or else what the world does, without its noise. */
  levelOf(pin: string): number {
    const at = this.board.now();
    const output = this.outputs.get(pin, at);
    return (output?.isWeak ? undefined : output?.level) ?? this.signals.steady(pin, at) ?? output?.level ?? 0;
  }
}
