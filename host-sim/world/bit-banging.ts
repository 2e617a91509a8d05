/** The devices, edge by edge, for the buses that the real firmware makes in software out of plain pins. */
import { BSRR, IDR } from "../stm32f4/peripherals/gpio";
import type { I2cBus } from "../stm32f4/peripherals/i2c";
import type { Stm32f4 } from "../stm32f4/stm32f4";
import { FLOATING } from "./devices";
import type { World } from "./world";

const GPIO = { start: 0x40020000, portBytes: 0x400, ports: "ABCDEFGH" };
const RCC = { start: 0x40023800, end: 0x40023c00 };
/** Longer than the half of a bit at 1 kHz. */
const QUIET_INSTRUCTIONS = 50_000;
/** Of 1-Wire, in seconds: how long the board holds the line low for a reset and for a zero, and when a device does. */
const ONE_WIRE = {
  reset: 400e-6,
  zero: 30e-6,
  answerHeld: 30e-6,
  presenceFrom: 30e-6,
  presenceUntil: 150e-6,
};

export interface SoftwareSpi {
  sck: string;
  mosi?: string;
  miso?: string;
  mode: number;
  isLowBitFirst: boolean;
}

type OnEdge = (pin: string, level: number, at: number) => void;

export class BitBanging {
  /** By clock pin. */
  private readonly buses = new Map<string, OnEdge>();
  private readonly oneWirePins = new Map<string, OnEdge>();
  private readonly levels = new Map<string, number>();

  constructor(
    private readonly chip: Stm32f4,
    private readonly world: World,
  ) {
    world.outputs.listen((pin, output, at) => {
      // These lines have pull-ups.
      const level = output?.level ?? 1;
      if (level === this.levelOf(pin)) return;
      this.levels.set(pin, level);
      for (const onEdge of this.buses.values()) onEdge(pin, level, at);
      if (!world.oneWire.has(pin)) return;
      if (!this.oneWirePins.has(pin)) this.oneWirePins.set(pin, this.oneWireOn(pin));
      this.oneWirePins.get(pin)!(pin, level, at);
    });
  }

  /** Data is steady at the clock's second edge in every mode, so it is taken there. */
  addSpi({ sck, mosi = "", miso, mode, isLowBitFirst }: SoftwareSpi): void {
    const { spi } = this.world;
    const idle = mode >> 1;
    const byteOf = (bits: number[]): number =>
      (isLowBitFirst ? bits.toReversed() : bits).reduce((byte, bit) => (byte << 1) | bit, 0);
    let bits: number[] = [];
    let answer: number | undefined;
    // `setup` is about to put the clock low, whatever its idle level.
    let isInBit = idle === 1;
    const show = (): void => {
      const bit = isLowBitFirst ? bits.length : 7 - bits.length;
      this.chip.pins.drive(miso!, (((answer ?? FLOATING) >> bit) & 1) === 1);
    };
    const foreseeAnswer = (): void => {
      const coming: number[] = [];
      this.foresee(
        (pin, level, levelOf) => pin === sck && level === idle && coming.push(levelOf(mosi)) === 8,
      );
      if (coming.length === 8) answer = spi.exchange([byteOf(coming)])?.[0];
      show();
    };
    this.buses.set(sck, (pin, level) => {
      if (pin !== sck) return;
      const endsBit = isInBit;
      isInBit = level !== idle;
      if (!isInBit) {
        if (!endsBit || bits.push(this.levelOf(mosi)) < 8) return;
        if (answer === undefined) spi.exchange([byteOf(bits)]);
        [bits, answer] = [[], undefined];
      } else if (miso && bits.length === 0 && spi.isAnySelected) this.chip.core.afterBlock(foreseeAnswer);
      else if (miso) show();
    });
  }

  addI2c(scl: string, sda: string): void {
    const bus = this.world.i2c.newBus();
    let talk: Generator<number, void, number> | undefined;
    let offered = 1;
    const show = (bit: number): void => this.chip.pins.drive(sda, bit && !bus.isStuck() ? undefined : false);
    this.world.i2c.whenFailed(() => show(offered));
    this.buses.set(scl, (pin, level) => {
      if (pin === sda && this.levelOf(scl)) {
        talk?.return();
        talk = level ? undefined : this.i2cTransfer(bus, scl, sda);
        offered = talk?.next().value ?? 1;
      } else if (pin === scl && level) offered = talk?.next(this.levelOf(sda)).value ?? 1;
      else if (pin === scl) show(offered);
    });
  }

  /** Yields what the device shows for the next clock, and gets what the board showed. */
  private *i2cTransfer(bus: I2cBus, scl: string, sda: string): Generator<number, void, number> {
    function* receive(): Generator<number, number, number> {
      let byte = 0;
      for (let bit = 0; bit < 8; bit++) byte = (byte << 1) | (yield 1);
      return byte;
    }
    const first = yield* receive();
    const address = first >> 1;
    if (!bus.call(address)) return;
    if (first & 1) {
      let answer: number[] = [];
      this.chip.core.afterBlock(() => (answer = bus.read(address, () => this.foreseeCount(scl, sda))));
      yield 0;
      for (let isOver = 0; !isOver; isOver = yield 1) {
        const byte = answer.shift() ?? FLOATING;
        for (let bit = 7; bit >= 0; bit--) yield (byte >> bit) & 1;
      }
      return;
    }
    const written: number[] = [];
    try {
      for (yield 0; ; yield 0) written.push(yield* receive());
    } finally {
      if (written.length > 0) bus.write(address, written);
    }
  }

  /** From the last bit of the address. The board acknowledges every byte but the last. */
  private foreseeCount(scl: string, sda: string): number {
    let clocks = -1;
    this.foresee(
      (pin, level, levelOf) =>
        pin === scl && level === 1 && ++clocks % 9 === 0 && clocks > 0 && levelOf(sda) === 1,
    );
    return Math.max(0, Math.floor(clocks / 9));
  }

  private oneWireOn(pin: string): OnEdge {
    const { timeline, pins } = this.chip;
    const bus = this.world.oneWireAt(pin);
    const pull = timeline.alarm(() => pins.drive(pin, false));
    const release = timeline.alarm(() => pins.drive(pin, true));
    let fellAt = NaN;
    return (_, level, at) => {
      if (level === 0) {
        fellAt = at;
        if (bus.offered) return;
        pull.set(at);
        release.set(at + ONE_WIRE.answerHeld);
      } else if (at - fellAt < ONE_WIRE.reset) bus.slot(Number(at - fellAt < ONE_WIRE.zero));
      else if (bus.reset()) {
        pull.set(at + ONE_WIRE.presenceFrom);
        release.set(at + ONE_WIRE.presenceUntil);
      }
    };
  }

  private levelOf(pin: string): number {
    return this.levels.get(pin) ?? 1;
  }

  /** Tells of the edges that the program is about to make, until `onEdge` is true. Its inputs read high meanwhile. */
  private foresee(onEdge: (pin: string, level: number, levelOf: (pin: string) => number) => boolean): void {
    const levels = new Map(this.levels);
    const levelOf = (pin: string): number => levels.get(pin) ?? 1;
    const isKnown = (address: number): boolean => address >= GPIO.start && address < RCC.end;
    let isDone = false;
    const write = (address: number, _: number, value: number): boolean => {
      const port = GPIO.ports[Math.floor((address - GPIO.start) / GPIO.portBytes)];
      const offset = (address % GPIO.portBytes) - BSRR;
      if (isDone || !port || (offset !== 0 && offset !== 2)) return isKnown(address);
      const bit = 31 - Math.clz32(value) + 8 * offset;
      const [pin, level] = [port + (bit % 16), Number(bit < 16)];
      if (level !== levelOf(pin)) isDone = onEdge(pin, level, (levels.set(pin, level), levelOf));
      return true;
    };
    const read = (address: number): number | undefined =>
      isKnown(address) ? (address % GPIO.portBytes === IDR ? 0xffff : 0) : undefined;
    this.chip.foresight.look({ read, write }, QUIET_INSTRUCTIONS, () => isDone);
  }
}
