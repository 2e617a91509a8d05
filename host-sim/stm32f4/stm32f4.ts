/**
 * An STM32F401 or F411: the core and its peripherals in virtual time. Nothing is stepped: each peripheral works
 * out its state when it is asked, and sets an alarm for when it will interrupt. So sleep costs nothing.
 */
import { AddressMap, type Region } from "./address-map";
import { Core } from "../cortex-m/core";
import { CoreFault } from "../cortex-m/fault";
import { Foresight } from "../cortex-m/foresight";
import { PC } from "../cortex-m/registers";
import { FLASH_BYTES, FLASH_START, type Part } from "./parts";
import { Adc } from "./peripherals/adc";
import { Dma } from "./peripherals/dma";
import { Exti, RTC_WAKE_UP_LINE } from "./peripherals/exti";
import { Flash } from "./peripherals/flash";
import { EMPTY_BUS, I2c, type I2cBus } from "./peripherals/i2c";
import type { Peripheral, Wiring } from "../cortex-m/peripheral";
import { Power } from "./peripherals/power";
import { type Gate, Rcc, type ResetCause } from "./peripherals/rcc";
import { Rtc } from "./peripherals/rtc";
import type { SerialLine } from "./peripherals/serial-line";
import { Spi } from "./peripherals/spi";
import { SystemControl } from "../cortex-m/system-control";
import { SysTick } from "../cortex-m/systick";
import { Timer } from "./peripherals/timer";
import { Usart } from "./peripherals/usart";
import { USB_START, UsbDevice } from "./peripherals/usb";
import { Watchdog } from "./peripherals/watchdog";
import { Pins } from "./pins";
import { UsbHost } from "./usb-host";
import { type Alarm, type PowerState, Timeline } from "../cortex-m/timeline";

const USB_SENSE_PIN = "A9";
const LSI_HZ = 32_000;
const SYSTICK_DIVIDER = 8;

type Place = [start: number, bus: Gate["bus"], gateBit: number];

/** Each with its width, its channels and its interrupt. */
const TIMERS: Record<string, [Place, 16 | 32, number, number]> = {
  TIM1: [[0x40010000, "APB2", 0], 16, 4, 25],
  TIM2: [[0x40000000, "APB1", 0], 32, 4, 28],
  TIM3: [[0x40000400, "APB1", 1], 16, 4, 29],
  TIM4: [[0x40000800, "APB1", 2], 16, 4, 30],
  TIM5: [[0x40000c00, "APB1", 3], 32, 4, 50],
  TIM9: [[0x40014000, "APB2", 16], 16, 2, 24],
  TIM10: [[0x40014400, "APB2", 17], 16, 1, 25],
  TIM11: [[0x40014800, "APB2", 18], 16, 1, 26],
};
const TIM1_COMPARE_INTERRUPT = 27;

export interface ChipOptions {
  part: Part;
  cyclesPerInstruction?: number;
  singleStep?: boolean;
  /** Of the slow oscillator, which drives the RTC and the watchdog: 0.05 is 5% fast. */
  rtcError?: number;
  /** DMA into USART1 reaches the far end as it starts, whatever the baud rate. */
  instantDma?: boolean;
  /** What the ADC finds on a pin, from 0 (ground) to 1 (the supply). */
  analog?(pin: string): number;
  /** Bit n of this flips the last bit of the nth reading of the internal reference. */
  referenceNoise?: number;
  /** Makes what one of the I²C masters is wired to. */
  i2c?(): I2cBus;
  /** What the SPI devices answer to these bytes. */
  spi?(bytes: number[]): number[] | undefined;
}

export class Stm32f4 implements Wiring {
  readonly core: Core;
  readonly foresight: Foresight;
  readonly timeline: Timeline;
  readonly pins: Pins;
  readonly rcc: Rcc;
  /** The far ends of USART1, USART2 and USART6, by Espruino's names. */
  readonly serial: Record<"Serial1" | "Serial2" | "Serial6", SerialLine>;
  /** The far end of the USB cable. */
  readonly usb: UsbHost;
  /** How often the program did each thing that the manuals forbid, or that a chip ignores. */
  readonly misuses = new Map<string, number>();
  /** What the program used that has no model. */
  readonly unmodelled = new Set<string>();
  /** Set by the watchdog or the program. `run` then resets the chip; a host that plays the program must call `reset`. */
  resetRequest?: ResetCause;
  /** What stopped the core. It stays stopped until a reset. */
  fault?: CoreFault;
  private readonly regions: Region[] = [];
  private readonly gates: Gate[] = [];
  private readonly system: SystemControl;
  private readonly ungated: Peripheral[];
  private readonly addresses: AddressMap;
  private readonly endOfRun: Alarm;
  private state: PowerState = "run";

  constructor(options: ChipOptions) {
    const { part, cyclesPerInstruction, singleStep, rtcError = 0 } = options;
    this.core = new Core({
      ramBytes: part.ramBytes,
      flash: { start: FLASH_START, bytes: FLASH_BYTES },
      cyclesPerInstruction,
      singleStep,
      bus: {
        read: (address, bytes) => this.addresses.read(address, bytes),
        write: (address, bytes, value) => this.addresses.write(address, bytes, value),
      },
      pace: { catchUp: () => this.catchUp(), sleep: () => this.idle() },
    });
    this.foresight = new Foresight(this.core);
    this.timeline = new Timeline(this.core);
    this.endOfRun = this.timeline.alarm(() => this.core.attend());

    const exti = this.add("EXTI", new Exti(this), 0x40013c00);
    const power = this.addGated("PWR", new Power(this, () => this.rcc.isPllOn), [0x40007000, "APB1", 28]);
    const flash = this.add("FLASH", new Flash(this, () => this.rcc.checkLimits()), 0x40023c00);
    const wakeUp = (high: boolean): void => exti.setLine(RTC_WAKE_UP_LINE, high);
    const rtc = this.add("RTC", new Rtc(this, () => power.backupWritable, wakeUp), 0x40002800);
    const watchdog = this.add("IWDG", new Watchdog(this), 0x40003000);
    const sysTick = new SysTick(this, SYSTICK_DIVIDER);
    const lsiHz = LSI_HZ * (1 + rtcError);
    watchdog.clock.setHz(lsiHz);
    this.system = this.add("SCS", new SystemControl(this), 0xe000e000, 0x1000);
    this.add("DWT", this.system.cycleCounter, 0xe0001000);
    this.addGated("SYSCFG", exti.systemConfiguration, [0x40013800, "APB2", 14]);
    this.pins = new Pins(this, exti, this.addTimers());
    this.pins.ports.forEach((port, index) =>
      this.addGated(`GPIO${"ABCDEFGH"[index]}`, port, [0x40020000 + 0x400 * index, "AHB1", index]),
    );
    this.serial = this.addSerialPorts(options);
    this.addBuses(options);
    const usb = this.addGated("USB", new UsbDevice(this), [USB_START, "AHB2", 7], 0x40000);
    this.usb = new UsbHost(
      this.timeline,
      usb,
      (high) => this.pins.drive(USB_SENSE_PIN, high || undefined),
      part.alwaysHas5V,
    );
    this.ungated = [sysTick, ...this.regions.filter(({ gate }) => !gate).map(({ peripheral }) => peripheral)];
    this.rcc = this.add(
      "RCC",
      new Rcc(this, part, lsiHz, { power, flash, rtc, sysTick, gates: this.gates }),
      0x40023800,
    );
    this.addresses = new AddressMap(this, this.regions, { rcc: this.rcc, flash, sysTick });
    this.reset("power");
    this.usb.connect("none");
  }

  /** Since power-up. */
  get seconds(): number {
    return this.timeline.now;
  }

  /** Leaves the core with the host, on the internal oscillator. Memory and the backup domain stay. */
  reset(cause: ResetCause): void {
    this.core.reset();
    for (const peripheral of [...this.ungated, ...this.gates.map((gate) => gate.peripheral)])
      peripheral.reset();
    this.rcc.resetFor(cause);
    this.state = "run";
    this.resetRequest = this.fault = undefined;
  }

  /** Runs the program that `core.start` began, until that time or until a reset is asked for. */
  run(untilSeconds: number): void {
    this.endOfRun.set(untilSeconds);
    while (this.seconds < untilSeconds && !this.resetRequest) {
      if (this.fault) this.passTo("run", this.timeline.nextAt);
      else this.advance();
    }
    this.timeline.catchUp();
  }

  /**
   * WFI, for a host that plays the main program. It sleeps and serves interrupts until one returns to the program,
   * and is then true. If that time or a reset comes first it is false, and the next call sleeps on.
   */
  sleep(untilSeconds: number): boolean {
    const { core } = this;
    this.endOfRun.set(untilSeconds);
    core.sleeping = core.hostWaits = true;
    for (core.serveInterrupts(); core.sleeping; core.serveInterrupts()) {
      if (this.seconds >= untilSeconds || this.resetRequest) return false;
      this.idle();
    }
    core.hostWaits = false;
    this.endOfRun.set(Infinity);
    return true;
  }

  /** Brings the peripherals up to the core's cycles. Returns the cycles until the next event. */
  catchUp(): number {
    const cycles = this.timeline.catchUp();
    if (this.state === "run" || (this.core.sleeping && !this.core.exceptions.wakes)) return cycles;
    this.enter("run");
    return this.timeline.catchUp();
  }

  /** Puts registers of the host's own where the chip has none. */
  attach(name: string, peripheral: Peripheral, start: number): void {
    this.addresses.add({ name, peripheral, start });
    this.ungated.push(peripheral);
  }

  misuse(what: string): void {
    this.misuses.set(what, (this.misuses.get(what) ?? 0) + 1);
  }

  notModelled(what: string): void {
    this.unmodelled.add(what);
  }

  requestReset(cause: ResetCause): void {
    this.resetRequest = cause;
    this.core.attend();
  }

  private advance(): void {
    try {
      this.core.advance();
    } catch (error) {
      if (!(error instanceof CoreFault)) throw error;
      this.fault = error;
    }
  }

  private idle(): void {
    if (this.resetRequest) return;
    if (this.state === "run") this.enter(this.system.sleepsDeeply ? "stop" : "sleep");
    if (this.timeline.nextAt === Infinity)
      throw new CoreFault("asleep, with nothing to wake it", this.core.r[PC]);
    this.passTo(this.state, this.timeline.nextAt);
  }

  private passTo(state: PowerState, seconds: number): void {
    this.timeline.pass(state, seconds);
    this.timeline.catchUp();
  }

  private enter(state: PowerState): void {
    this.state = state;
    this.rcc.enter(state);
  }

  private add<Kind extends Peripheral>(
    name: string,
    peripheral: Kind,
    start: number,
    bytes?: number,
    gate?: Gate,
  ): Kind {
    this.regions.push({ name, peripheral, start, bytes, gate });
    return peripheral;
  }

  private addGated<Kind extends Peripheral>(
    name: string,
    peripheral: Kind,
    [start, bus, bit]: Place,
    bytes?: number,
  ): Kind {
    const gate = { peripheral, bus, bit, isTimer: peripheral instanceof Timer };
    this.gates.push(gate);
    return this.add(name, peripheral, start, bytes, gate);
  }

  private addTimers(): Record<string, Timer> {
    const { nvic } = this.core;
    // TIM1's update shares its interrupt with TIM10.
    const shared = { TIM1: false, TIM10: false };
    const timers = Object.entries(TIMERS).map(([name, [place, bits, channels, interrupt]]) => {
      const request = (flags: number): void => {
        if (name !== "TIM1" && name !== "TIM10") return nvic.setLine(interrupt, flags !== 0);
        if (name === "TIM1") nvic.setLine(TIM1_COMPARE_INTERRUPT, flags > 1);
        shared[name] = (name === "TIM1" ? flags & 1 : flags) !== 0;
        nvic.setLine(interrupt, shared.TIM1 || shared.TIM10);
      };
      return [name, this.addGated(name, new Timer(this, { bits, channels, request }), place)];
    });
    return Object.fromEntries(timers);
  }

  private addSerialPorts({ instantDma = false }: ChipOptions): Stm32f4["serial"] {
    const first = this.addGated("USART1", new Usart(this, 37), [0x40011000, "APB2", 4]);
    this.addGated("DMA2", new Dma(this, first, instantDma), [0x40026400, "AHB1", 22]);
    return {
      Serial1: first.line,
      Serial2: this.addGated("USART2", new Usart(this, 38), [0x40004400, "APB1", 17]).line,
      Serial6: this.addGated("USART6", new Usart(this, 71), [0x40011400, "APB2", 5]).line,
    };
  }

  private addBuses({
    analog = () => 0,
    referenceNoise = 0,
    i2c = () => EMPTY_BUS,
    spi = () => undefined,
  }: ChipOptions): void {
    this.addGated("ADC1", new Adc(this, analog, referenceNoise), [0x40012000, "APB2", 8]);
    [0x40005400, 0x40005800, 0x40005c00].forEach((start, index) =>
      this.addGated(`I2C${index + 1}`, new I2c(this, start, i2c(), this.foresight), [
        start,
        "APB1",
        21 + index,
      ]),
    );
    this.addGated("SPI1", new Spi(this, 35, spi), [0x40013000, "APB2", 12]);
    this.addGated("SPI2", new Spi(this, 36, spi), [0x40003800, "APB1", 14]);
    this.addGated("SPI3", new Spi(this, 51, spi), [0x40003c00, "APB1", 15]);
  }
}
