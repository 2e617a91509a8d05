/**
 * A Pico or a WiFi. The model plays the firmware's main program on the emulated chip, and stands in for its
 * interrupt handlers. Machine code that the program loads runs on the core, among them.
 */
import { type Board, bootBaudOf, DEFAULT_BAUD, topPoint } from "../../../../hal/description";
import { CoreFault } from "../../../cortex-m/fault";
import { EXCEPTION_COUNT, FIRST_INTERRUPT, SYSTICK } from "../../../cortex-m/nvic";
import { STM32F401, STM32F411 } from "../../../stm32f4/parts";
import { Stm32f4 } from "../../../stm32f4/stm32f4";
import type { Alarm } from "../../../cortex-m/timeline";
import type { Signals } from "../../../world/signals";
import type { Meter } from "../../interpreter/meter";
import type { Value } from "../../interpreter/values";
import { Crash, Machine, type Wire } from "../machine";
import { Uart } from "../uart";
import { ClockTree } from "./clock-tree";
import { Exti } from "./exti";
import * as reg from "./registers";
import { wireInputs } from "../../../world/chip-wiring";
import { Usart, USARTS } from "./usart";
import { UsbSerial } from "./usb";

/** Where the firmware starts, with its vectors. */
export const FIRMWARE_START = 0x08010000;

const RTC_WAKE_UP_INTERRUPT = 3;
/** The firmware's own timer. */
const TIM5_INTERRUPT = 50;
const SYSTICK_HANDLER_CYCLES = 2500;
const WAKE_UP_HANDLER_CYCLES = 500;
/** Longer than a full buffer takes at any baud rate. */
const GIVE_UP_SECONDS = 60;
const SLEEP_DEEP = 4;
const WATCHDOG_KEYS = { unlock: 0x5555, feed: 0xaaaa, start: 0xcccc };
/** The slow oscillator, divided by 256. */
const WATCHDOG_HZ = 125;

export class Stm32Machine extends Machine {
  readonly chip: Stm32f4;
  readonly clocks = new ClockTree(this);
  readonly edges: Exti;
  override readonly scriptedPorts = Object.keys(USARTS);
  private readonly wires = new Map<string, Usart | Uart | UsbSerial>();
  private readonly wakeUp: Alarm;
  private readonly stop: Alarm;
  private onStop?: () => void;
  private isStopped = false;
  private wakeUpInterrupt = TIM5_INTERRUPT;
  /** How much of the meter's count the core has been through. */
  private spentCycles = 0;

  constructor(
    board: Board,
    meter: Meter,
    signals: Signals,
    instantDma: boolean,
    /** Machine code that runs for longer than this counts as stuck. */
    readonly mostInstructions: number,
  ) {
    super(board, meter);
    const part = topPoint(board).hz > STM32F401.mostHz ? STM32F411 : STM32F401;
    const { core, timeline } = (this.chip = new Stm32f4({ part, instantDma }));
    timeline.onStretch = (...stretch) => this.account(...stretch);
    this.wakeUp = timeline.alarm(() => core.nvic.pend(FIRST_INTERRUPT + this.wakeUpInterrupt));
    this.stop = timeline.alarm(() => {
      this.isStopped = true;
      this.onStop?.();
      this.isStopped = false;
    });
    const unexpected = core.trap(() => core.fault(`exception ${core.nvic.current}, which has no handler`, 0));
    core.place(FIRMWARE_START, new Uint8Array(new Int32Array(EXCEPTION_COUNT).fill(unexpected).buffer));
    this.handle(SYSTICK - FIRST_INTERRUPT, SYSTICK_HANDLER_CYCLES);
    this.handle(TIM5_INTERRUPT, WAKE_UP_HANDLER_CYCLES);
    this.handle(RTC_WAKE_UP_INTERRUPT, WAKE_UP_HANDLER_CYCLES);
    this.edges = new Exti(this);
    wireInputs(this.chip, signals);
    for (const port of Object.keys(USARTS))
      this.wires.set(port, new Usart(this, port as keyof typeof USARTS));
  }

  /** Before power-up. */
  plugInUsb(): void {
    this.wires.set("USB", new UsbSerial(this));
    this.scriptedPorts.push("USB");
    this.neverSleeps = true;
  }

  get seconds(): number {
    if (this.meter.cycles > this.spentCycles) this.sync();
    return this.chip.seconds;
  }

  get hz(): number {
    return this.chip.timeline.hz;
  }

  get garbledBytes(): number {
    return Object.values(this.chip.serial).reduce((sum, line) => sum + line.counts.garbled, 0);
  }

  get wantsReset(): boolean {
    this.sync();
    return this.chip.resetRequest !== undefined;
  }

  override takeGaps(): string[] {
    const { unmodelled, misuses } = this.chip;
    const gaps = [...unmodelled, ...[...misuses.keys()].map((what) => `what a chip does when ${what}`)];
    unmodelled.clear();
    misuses.clear();
    return gaps;
  }

  /**
   * The interpreter runs ahead of the chip. This takes the chip through those cycles, from event to event,
   * so that each interrupt comes at its own time, and a switch that it makes holds for the rest.
   */
  sync(): void {
    const { chip, meter } = this;
    if (chip.core.nvic.current || chip.core.sleeping || this.isStopped) return;
    this.onCore(() => {
      for (chip.core.serveInterrupts(); this.spentCycles < meter.cycles; chip.core.serveInterrupts()) {
        const until = Math.min(meter.cycles, this.spentCycles + Math.max(1, Math.ceil(chip.catchUp())));
        chip.core.spend(until - this.spentCycles);
        this.spentCycles = until;
      }
    });
  }

  onCore<Result>(action: () => Result): Result {
    try {
      return action();
    } catch (error) {
      throw error instanceof CoreFault ? new Crash(error.message) : error;
    }
  }

  cyclesAt(seconds: number): number {
    const { timeline } = this.chip;
    const ahead = (seconds - this.seconds) * timeline.hz;
    return this.meter.cycles + Math.min(ahead, this.chip.catchUp());
  }

  spin(seconds: number): void {
    const until = this.seconds + seconds;
    while (this.seconds < until) {
      const cycles = this.cyclesAt(until) - this.meter.cycles;
      this.meter.cycles += Math.max(1, Math.ceil(cycles));
    }
  }

  waitWhile(isBusy: () => boolean, stepSeconds: number): void {
    for (const until = this.seconds + GIVE_UP_SECONDS; isBusy(); this.spin(stepSeconds)) {
      if (this.seconds > until) throw new Crash("a serial port that never sends");
    }
  }

  sleep(state: "sleep" | "stop", wakeAt: number, limit: number): boolean {
    this.sync();
    this.wakeUpInterrupt = state === "stop" ? RTC_WAKE_UP_INTERRUPT : TIM5_INTERRUPT;
    this.wakeUp.set(wakeAt);
    if (state === "stop") this.change(reg.SCR, SLEEP_DEEP, SLEEP_DEEP);
    if (!this.onCore(() => this.chip.sleep(limit))) return false;
    this.wakeUp.set(Infinity);
    if (state === "sleep") return true;
    this.change(reg.SCR, SLEEP_DEEP, 0);
    this.clocks.resume();
    return true;
  }

  stopAt(seconds: number, action: () => void): void {
    this.onStop = action;
    this.stop.set(seconds);
  }

  settle(): void {
    this.sync();
    this.chip.timeline.settle();
  }

  powerUp(): void {
    const { chip } = this;
    this.spentCycles = this.meter.cycles;
    this.wakeUp.set(Infinity);
    chip.reset(chip.resetRequest ?? "software");
    chip.core.write(reg.VTOR, FIRMWARE_START);
    // The FPU is on, and all four bits of a priority decide who preempts.
    chip.core.write(reg.CPACR, 0xf << 20);
    chip.core.write(reg.AIRCR, 0x05fa0300);
    this.clocks.start(topPoint(this.board).hz);
    chip.core.write(reg.SYSTICK_PRIORITY, 2 << 4, 1);
    chip.core.write(reg.SYSTICK_LOAD, 0xfffffe);
    chip.core.write(reg.SYSTICK_CTRL, 7);
    for (const interrupt of [TIM5_INTERRUPT, RTC_WAKE_UP_INTERRUPT]) this.enable(interrupt, 7);
    for (const wire of this.wires.values()) wire.reset(DEFAULT_BAUD);
    this.wire("Serial1").setup(bootBaudOf(this.board));
  }

  wire(port: string): Wire {
    if (!this.wires.has(port)) this.wires.set(port, new Uart(this, DEFAULT_BAUD));
    return this.wires.get(port)!;
  }

  setClock(options: Value): number {
    this.clocks.set(options);
    return this.chip.timeline.hz;
  }

  enableWatchdog(seconds: number): void {
    const { core } = this.chip;
    this.sync();
    core.write(reg.IWDG_KR, WATCHDOG_KEYS.unlock);
    core.write(reg.IWDG_PR, 6);
    core.write(reg.IWDG_RLR, Math.min(0xfff, Math.ceil(seconds * WATCHDOG_HZ) - 1));
    core.write(reg.IWDG_KR, WATCHDOG_KEYS.feed);
    core.write(reg.IWDG_KR, WATCHDOG_KEYS.start);
  }

  kickWatchdog(): void {
    this.sync();
    this.chip.core.write(reg.IWDG_KR, WATCHDOG_KEYS.feed);
  }

  /** Puts a handler into the firmware's vectors. */
  handle(interrupt: number, cycles: number, handler?: () => void): void {
    const { core } = this.chip;
    const trap = core.trap(() => {
      handler?.();
      core.spend(cycles);
      this.meter.cycles += cycles;
      this.spentCycles += cycles;
    });
    core.place(
      FIRMWARE_START + 4 * (FIRST_INTERRUPT + interrupt),
      new Uint8Array(Int32Array.of(trap).buffer),
    );
  }

  enable(interrupt: number, priority: number): void {
    this.chip.core.write(reg.NVIC_IPR + interrupt, priority << 4, 1);
    this.chip.core.write(reg.NVIC_ISER + 4 * (interrupt >> 5), 1 << (interrupt & 31));
  }

  openGates(register: number, gates: number): void {
    this.change(register, gates, gates);
    // Reading it back gives the peripheral time to start.
    this.chip.core.read(register);
  }

  change(address: number, mask: number, bits: number): void {
    const { core } = this.chip;
    core.write(address, (core.read(address) & ~mask) | bits);
  }
}
