/** The analog converter (RM0368, chapter 11): single conversions that software starts, which take no time. */
import { bit, field, Peripheral, type Wiring } from "../../cortex-m/peripheral";

const SR = 0x00;
const CR2 = 0x08;
const SQR3 = 0x34;
const DR = 0x4c;
const EOC = bit(1);
const ADON = bit(0);
const CONT = bit(1);
const LEFT_ALIGNED = bit(11);
const SWSTART = bit(30);
const FULL_SCALE = 4095;

const SUPPLY_VOLTS = 3.3;
const PINS = "A0 A1 A2 A3 A4 A5 A6 A7 B0 B1 C0 C1 C2 C3 C4 C5".split(" ");
const REFERENCE = 17;
/** The sensor at 25 °C, the reference, and the sensor again. */
const INTERNAL_VOLTS = [0.76, 1.21, 0.76];

export class Adc extends Peripheral {
  /** @param levelOf From 0 (ground) to 1 (the supply). */
  constructor(
    wiring: Wiring,
    private readonly levelOf: (pin: string) => number,
    private referenceNoise: number,
  ) {
    super(wiring);
  }

  override read(offset: number): number {
    if (offset === DR) this.setBits(SR, EOC, false);
    return this.get(offset);
  }

  override write(offset: number, value: number): void {
    if (offset === SR) return this.setBits(SR, ~value, false);
    this.set(offset, offset === CR2 ? value & ~SWSTART : value);
    if (offset !== CR2 || !(value & SWSTART) || !(value & ADON)) return;
    if (value & CONT) this.wiring.notModelled("the ADC's continuous mode");
    const steps = Math.min(FULL_SCALE, this.convert(field(this.get(SQR3), 0, 5)));
    this.set(DR, steps << (value & LEFT_ALIGNED ? 4 : 0));
    this.setBits(SR, EOC);
  }

  private convert(channel: number): number {
    const level =
      channel in PINS
        ? this.levelOf(PINS[channel])
        : (INTERNAL_VOLTS[channel - PINS.length] ?? 0) / SUPPLY_VOLTS;
    const steps = Math.floor(level * (FULL_SCALE + 1));
    if (channel !== REFERENCE) return steps;
    const noise = this.referenceNoise & 1;
    this.referenceNoise >>>= 1;
    return steps ^ noise;
  }
}
