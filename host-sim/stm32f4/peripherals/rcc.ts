/** Reset and clock control (RM0368, chapter 6): the oscillators, the PLL, the dividers, and each peripheral's gate. */
import type { Part } from "../parts";
import type { PowerState } from "../../cortex-m/timeline";
import type { Flash } from "./flash";
import { bit, field, Peripheral, type Wiring } from "../../cortex-m/peripheral";
import type { Power } from "./power";
import type { Rtc } from "./rtc";

const CR = 0x00;
const PLLCFGR = 0x04;
const CFGR = 0x08;
const RSTR = 0x10;
const ENR = 0x30;
const LPENR = 0x50;
const BDCR = 0x70;
const CSR = 0x74;
/** Each bus has a reset, an enable and a sleep-enable register, at these distances from the first. */
export const BUSES = { AHB1: 0x00, AHB2: 0x04, APB1: 0x10, APB2: 0x14 };

const HSION = bit(0);
const HSEON = bit(16);
const PLLON = bit(24);
const PLL_FROM_HSE = bit(22);
const RTCEN = bit(15);
const BDRST = bit(16);
const LSION = bit(0);
const RMVF = bit(24);
const RESET_FLAGS = {
  power: bit(25) | bit(26) | bit(27),
  software: bit(26) | bit(28),
  watchdog: bit(26) | bit(29),
};
/** By the value of SW. Each one's ready flag is the next bit. */
const SOURCES = [HSION, HSEON, PLLON];
const RTC_FROM_LSI = 2;

const HSI_HZ = 16e6;
/** The crystal of both boards. Neither has one for 32 kHz. */
const HSE_HZ = 8e6;
const HSE_START_SECONDS = 0.5e-3;
const PLL_LOCK_SECONDS = 100e-6;

export type ResetCause = keyof typeof RESET_FLAGS;

export interface Gate {
  peripheral: Peripheral;
  bus: keyof typeof BUSES;
  bit: number;
  /** Timers run at twice their bus's clock, unless it is undivided. */
  isTimer?: boolean;
}

export interface ClockUsers {
  power: Power;
  flash: Flash;
  rtc: Rtc;
  sysTick: Peripheral;
  gates: Gate[];
}

export class Rcc extends Peripheral {
  readonly counts = { switches: 0, pllStops: 0, waitStateFaults: 0, overclockFaults: 0, voltageFaults: 0 };
  private state: PowerState = "run";
  private source = 0;
  private hseReadyAt = 0;
  private pllReadyAt = 0;
  /** The gates that were opened last, and the cycle from which their peripherals answer. */
  private opening = { bus: 0, bits: 0, cycles: 0 };

  constructor(
    wiring: Wiring,
    private readonly part: Part,
    private readonly lsiHz: number,
    private readonly users: ClockUsers,
  ) {
    super(wiring);
  }

  /** The backup domain and the flags of earlier resets outlast this. */
  resetFor(cause: ResetCause): void {
    const [backup, flags] = [this.get(BDCR), this.get(CSR) & ~LSION];
    this.reset();
    this.set(CR, 0x80 | HSION);
    this.set(PLLCFGR, 0x24003010);
    this.set(BDCR, backup);
    this.set(CSR, flags | RESET_FLAGS[cause]);
    for (const bus of Object.values(BUSES)) this.set(LPENR + bus, -1);
    this.source = 0;
    this.state = "run";
    this.distribute();
  }

  /** Stop ends the fast oscillators, so the chip wakes from it on the internal one. */
  enter(state: PowerState): void {
    if (this.state === "stop") {
      this.set(CR, (this.get(CR) & ~(HSEON | PLLON)) | HSION);
      this.setBits(CFGR, 3, false);
      this.source = 0;
    }
    this.state = state;
    this.distribute();
  }

  isOpen({ bus, bit: position }: Gate): boolean {
    return this.has(ENR + BUSES[bus], bit(position)) && !this.has(RSTR + BUSES[bus], bit(position));
  }

  /** ST's errata ask for a wait after a gate opens, such as by reading the register back. */
  isStillOpening({ bus, bit: position }: Gate): boolean {
    const { opening } = this;
    return (
      opening.bus === BUSES[bus] &&
      (opening.bits & bit(position)) !== 0 &&
      this.wiring.core.cycles < opening.cycles
    );
  }

  override read(offset: number): number {
    this.opening.bits = 0;
    const value = this.get(offset);
    if (offset === CR) return SOURCES.reduce((word, on) => word | (this.isReady(on) ? on << 1 : 0), value);
    if (offset === CSR) return value | ((value & LSION) << 1);
    if (offset !== CFGR) return value;
    if (this.source !== (value & 3)) this.distribute();
    return value | (this.source << 2);
  }

  override write(offset: number, value: number): void {
    const rising = value & ~this.get(offset);
    if (offset === CR) this.setOscillators(value);
    else if (offset === PLLCFGR && this.has(CR, PLLON))
      this.wiring.misuse("RCC_PLLCFGR was written while the PLL ran");
    else if (offset === CFGR) this.set(CFGR, value & ~12);
    else if (offset === BDCR) this.setBackupDomain(value);
    else if (offset === CSR) this.set(CSR, (value & LSION) | (value & RMVF ? 0 : this.get(CSR) & ~LSION));
    else this.set(offset, value);
    for (const { peripheral, bus, bit: position } of this.users.gates) {
      if (!(rising & bit(position))) continue;
      if (offset === RSTR + BUSES[bus]) peripheral.reset();
      if (offset === ENR + BUSES[bus])
        this.opening = { bus: BUSES[bus], bits: rising, cycles: this.wiring.core.cycles + this.divider(bus) };
    }
    this.distribute();
    if (offset === CFGR) this.checkLimits();
  }

  get isPllOn(): boolean {
    return this.has(CR, PLLON);
  }

  checkLimits(): void {
    const { part, counts, hz } = this;
    if (hz > (part.mostHzByWaitStates[this.users.flash.waitStates] ?? Infinity)) counts.waitStateFaults++;
    if (hz > part.mostHz || hz / this.divider("APB1") > part.mostApb1Hz) counts.overclockFaults++;
    if (hz > part.mostHzByScale[this.scale] && hz <= part.mostHz) counts.voltageFaults++;
  }

  private get hz(): number {
    const pll = this.get(PLLCFGR);
    const vcoHz = ((pll & PLL_FROM_HSE ? HSE_HZ : HSI_HZ) * field(pll, 6, 9)) / field(pll, 0, 6);
    const systemHz = this.source === 2 ? vcoHz / (2 * field(pll, 16, 2) + 2) : this.source ? HSE_HZ : HSI_HZ;
    const prescaler = field(this.get(CFGR), 4, 4);
    // There is no division by 32.
    return prescaler < 8 ? systemHz : systemHz / (1 << (prescaler - (prescaler < 12 ? 7 : 6)));
  }

  /** Without the PLL the regulator is at its lowest. */
  private get scale(): number {
    const chosen = this.isPllOn ? this.users.power.scale : 3;
    return chosen in this.part.mostHzByScale ? chosen : 2;
  }

  private divider(bus: Gate["bus"]): number {
    if (bus !== "APB1" && bus !== "APB2") return 1;
    return 1 << Math.max(0, field(this.get(CFGR), bus === "APB1" ? 10 : 13, 3) - 3);
  }

  private isReady(source: number): boolean {
    const readyAt = source === PLLON ? this.pllReadyAt : source === HSEON ? this.hseReadyAt : 0;
    return this.has(CR, source) && this.wiring.timeline.now >= readyAt;
  }

  private setOscillators(value: number): void {
    const { now } = this.wiring.timeline;
    const pllSource = this.has(PLLCFGR, PLL_FROM_HSE) ? HSEON : HSION;
    // What drives the system clock cannot be turned off.
    const inUse = SOURCES[this.source] | (this.source === 2 ? pllSource : 0);
    const next = (value | inUse) & ~((HSION | HSEON | PLLON) << 1);
    const rising = next & ~this.get(CR);
    if (this.isPllOn && !(next & PLLON)) this.counts.pllStops++;
    this.set(CR, next);
    if (rising & HSEON) this.hseReadyAt = now + HSE_START_SECONDS;
    if (!(rising & PLLON)) return;
    const locks =
      next & pllSource && field(this.get(PLLCFGR), 0, 6) > 1 && field(this.get(PLLCFGR), 6, 9) > 1;
    this.pllReadyAt = locks
      ? Math.max(now, pllSource === HSEON ? this.hseReadyAt : 0) + PLL_LOCK_SECONDS
      : Infinity;
  }

  private setBackupDomain(value: number): void {
    if (!this.users.power.backupWritable) return;
    if (value & BDRST) this.users.rtc.resetBackupDomain();
    this.set(BDCR, value & BDRST ? BDRST : value & ~2);
  }

  private distribute(): void {
    const { timeline } = this.wiring;
    const wanted = this.get(CFGR) & 3;
    if (wanted !== this.source && this.isReady(SOURCES[wanted] ?? 0)) this.source = wanted;
    const { hz, state, users } = this;
    const timerHz = (bus: Gate["bus"]): number => hz / Math.max(1, this.divider(bus) / 2);
    if (hz !== timeline.hz && timeline.now > 0) this.counts.switches++;
    timeline.retune({ hz, timerHz: timerHz("APB1"), scale: this.scale });
    users.sysTick.clock.setHz(state === "stop" ? 0 : hz);
    for (const gate of users.gates) {
      const { peripheral, bus, isTimer } = gate;
      const allowed = state === "run" || (state === "sleep" && this.has(LPENR + BUSES[bus], bit(gate.bit)));
      peripheral.clock.setHz(
        allowed && this.isOpen(gate) ? (isTimer ? timerHz(bus) : hz / this.divider(bus)) : 0,
      );
    }
    const rtcRuns =
      this.has(BDCR, RTCEN) && field(this.get(BDCR), 8, 2) === RTC_FROM_LSI && this.has(CSR, LSION);
    users.rtc.clock.setHz(rtcRuns ? this.lsiHz : 0);
  }
}
