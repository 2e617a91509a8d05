/** A port of sixteen pins (RM0368, chapter 8). */
import { bit, field, Peripheral, type Wiring } from "../../cortex-m/peripheral";

const MODER = 0x00;
const OTYPER = 0x04;
const PUPDR = 0x0c;
export const IDR = 0x10;
const ODR = 0x14;
export const BSRR = 0x18;
const AFRL = 0x20;
const Mode = { INPUT: 0, OUTPUT: 1, ALTERNATE: 2, ANALOG: 3 };
const PULL_UP = 1;

/** What the chip does to a pin. "open" is an open drain that is let go, and a number is that of an alternate function. */
export type Drive = "low" | "high" | "open" | "pulled up" | "none" | number;

export interface PortWiring {
  /** What an alternate function puts on a pin, if that is modelled. */
  alternate(pin: number, alternateFunction: number): boolean | undefined;
  /** What the chip reads there has changed. */
  onInput(pin: number, high: boolean): void;
  /** The level that the chip or the world puts there has changed. */
  onEdge(pin: number, high: boolean): void;
  onDrive(pin: number, drive: Drive): void;
}

export class Gpio extends Peripheral {
  private readonly outside: (boolean | undefined)[] = new Array(16).fill(undefined);
  private readonly drives: Drive[] = new Array(16).fill("none");
  private driven = 0;

  constructor(
    wiring: Wiring,
    private readonly port: PortWiring,
  ) {
    super(wiring);
  }

  /** Undefined lets the pin go. The chip's own output is the stronger. */
  drive(pin: number, high: boolean | undefined): void {
    this.outside[pin] = high;
    this.refresh(bit(pin));
  }

  override reset(): void {
    super.reset();
    this.refresh();
  }

  override read(offset: number): number {
    if (offset === IDR) this.refresh();
    return this.get(offset);
  }

  override write(offset: number, value: number): void {
    const before = this.get(ODR);
    if (offset === BSRR) this.set(ODR, ((before & ~(value >>> 16)) | value) & 0xffff);
    else if (offset !== IDR) this.set(offset, value);
    this.refresh(offset === BSRR || offset === ODR ? before ^ this.get(ODR) : undefined);
  }

  refresh(pins = 0xffff): void {
    for (let pin = 0; pin < 16; pin++) {
      if (!(pins & bit(pin))) continue;
      const mode = field(this.get(MODER), 2 * pin, 2);
      const pulledUp = field(this.get(PUPDR), 2 * pin, 2) === PULL_UP;
      const output = this.outputOf(pin, mode);
      const released = output && this.has(OTYPER, bit(pin));
      const passive = pulledUp ? "pulled up" : "none";
      const active = released ? "open" : output ? "high" : "low";
      const drive = mode === Mode.ALTERNATE ? this.functionOf(pin) : mode === Mode.OUTPUT ? active : passive;
      if (drive !== this.drives[pin]) this.port.onDrive(pin, (this.drives[pin] = drive));
      const level = (released ? undefined : output) ?? this.outside[pin];
      const shown = level ?? output;
      if (shown !== undefined && shown !== ((this.driven & bit(pin)) !== 0)) {
        this.driven ^= bit(pin);
        this.port.onEdge(pin, shown);
      }
      const input = mode !== Mode.ANALOG && (level ?? pulledUp);
      if (input === this.has(IDR, bit(pin))) continue;
      this.setBits(IDR, bit(pin), input);
      this.port.onInput(pin, input);
    }
  }

  private outputOf(pin: number, mode: number): boolean | undefined {
    if (mode === Mode.OUTPUT) return this.has(ODR, bit(pin));
    if (mode !== Mode.ALTERNATE) return undefined;
    return this.port.alternate(pin, this.functionOf(pin));
  }

  private functionOf(pin: number): number {
    return field(this.get(AFRL + 4 * (pin >> 3)), 4 * (pin & 7), 4);
  }
}
