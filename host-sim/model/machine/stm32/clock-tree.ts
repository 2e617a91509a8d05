/** How the firmware sets the clocks: at boot, for `E.setClock`, and after Stop mode. */
import { toInt } from "../../interpreter/convert";
import { Fault, option, type Value } from "../../interpreter/values";
import * as reg from "./registers";
import type { Stm32Machine } from "./stm32-machine";

const CRYSTAL_HZ = 8e6;
const HSE_ON = 1 << 16;
const PLL_ON = 1 << 24;
const PLL_FROM_CRYSTAL = 1 << 22;
const SOURCE = { mask: 3, crystal: 1, pll: 2 };
const BUS_SHIFTS = { PCLK1: 10, PCLK2: 13 };
const PLL_LIMITS = { M: [2, 63], N: [192, 432], P: [2, 8], Q: [4, 15] };
/** One turn of a loop that waits for an oscillator. */
const POLL_SECONDS = 20e-6;
/** The PLL is set up while the core runs from the crystal. */
const SETTING_UP_SECONDS = 60e-6;
const RTC_TICKS = 32_000;

type Pll = Record<keyof typeof PLL_LIMITS, number>;

export class ClockTree {
  constructor(private readonly machine: Stm32Machine) {}

  /** With APB1 at a half of `hz`, and APB2 at a quarter. */
  start(hz: number): void {
    const { core } = this.machine.chip;
    // The GPIO ports, the power controller and SYSCFG.
    this.machine.openGates(reg.RCC_AHB1ENR, 0xff);
    this.machine.openGates(reg.RCC_APB1ENR, 1 << 28);
    this.machine.openGates(reg.RCC_APB2ENR, 1 << 14);
    // The highest voltage, and leave to write the RTC.
    core.write(reg.PWR_CR, 0xc100);
    core.write(reg.FLASH_ACR, 0x600 | (hz > 90e6 ? 3 : 2));
    core.write(reg.RCC_CFGR, 0xb000);
    this.setPll({ M: 8, N: hz / 250e3, P: 4, Q: hz / 12e6 });
    this.resume();
    // The RTC counts the slow oscillator, with no division before the fraction of a second.
    core.write(reg.RCC_CSR, 1);
    if (core.read(reg.RCC_BDCR)) return;
    core.write(reg.RCC_BDCR, 0x8200);
    for (const key of [0xca, 0x53]) core.write(reg.RTC_WPR, key);
    core.write(reg.RTC_ISR, 0x80);
    core.write(reg.RTC_PRER, RTC_TICKS - 1);
    core.write(reg.RTC_ISR, 0);
  }

  /** Goes over to the PLL, as it is set. */
  resume(): void {
    const { machine } = this;
    for (const oscillator of [HSE_ON, PLL_ON]) {
      machine.change(reg.RCC_CR, oscillator, oscillator);
      while (!(machine.chip.core.read(reg.RCC_CR) & (oscillator << 1))) machine.spin(POLL_SECONDS);
    }
    machine.change(reg.RCC_CFGR, SOURCE.mask, SOURCE.pll);
  }

  set(options: Value): void {
    const { machine } = this;
    const pll = Object.entries(PLL_LIMITS).map(([name, [least, most]]) => {
      const value = toInt(option(options, name));
      if (value < least || value > most) throw new Fault(`Invalid PLL ${name} value ${value}`);
      return [name, value];
    });
    const buses = Object.entries(BUS_SHIFTS).flatMap(([name, shift]) => {
      const divider = option(options, name);
      if (divider === undefined) return [];
      if (![1, 2, 4, 8, 16].includes(toInt(divider)))
        throw new Fault(`Invalid ${name} value ${toInt(divider)}`);
      return [[7 << shift, (divider === 1 ? 0 : 3 + Math.log2(toInt(divider))) << shift]];
    });
    machine.sync();
    machine.change(reg.RCC_CFGR, SOURCE.mask, SOURCE.crystal);
    for (const [mask, bits] of buses) machine.change(reg.RCC_CFGR, mask, bits);
    machine.change(reg.RCC_CR, PLL_ON, 0);
    machine.spin(SETTING_UP_SECONDS);
    this.setPll(Object.fromEntries(pll));
    this.resume();
  }

  /** As `E.getClock` names them. */
  describe(): Pll & Record<"sysclk" | "hclk" | "pclk1" | "pclk2" | "PCLK1" | "PCLK2", number> {
    const { core, timeline } = this.machine.chip;
    const [pll, dividers] = [core.read(reg.RCC_PLLCFGR), core.read(reg.RCC_CFGR)];
    const [M, N, P, Q] = [pll & 63, (pll >> 6) & 511, 2 + 2 * ((pll >> 16) & 3), (pll >> 24) & 15];
    const [PCLK1, PCLK2] = Object.values(BUS_SHIFTS).map(
      (shift) => 1 << Math.max(0, ((dividers >> shift) & 7) - 3),
    );
    const hclk = timeline.hz;
    return {
      sysclk: (CRYSTAL_HZ * N) / M / P,
      hclk,
      pclk1: hclk / PCLK1,
      pclk2: hclk / PCLK2,
      M,
      N,
      P,
      Q,
      PCLK1,
      PCLK2,
    };
  }

  private setPll({ M, N, P, Q }: Pll): void {
    this.machine.chip.core.write(
      reg.RCC_PLLCFGR,
      M | (N << 6) | (((P >> 1) - 1) << 16) | PLL_FROM_CRYSTAL | (Q << 24),
    );
  }
}
