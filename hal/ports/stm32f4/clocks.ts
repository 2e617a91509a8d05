/** The core's speed, which the dividers alone set, and the two clocks that run in Stop mode. */
import type { int } from "../../int";
import { load32, store32 } from "../../machine";
import { correctSysTick, returnSysTick, sysTickDue, takeSysTick } from "../cortex-m/systick";
import { chip } from "./board-setup";
import * as reg from "./registers";
import { readTicks } from "./timer";

/** Only minutes and seconds are read. */
export const RTC_TURN_SECONDS = 3600;

export function setSpeed(speed: int): void {
  store32(reg.RCC_CONFIG, (load32(reg.RCC_CONFIG) & ~reg.RCC_DIVIDERS) | chip.dividers[speed]);
}

export function takeFirmwareClock(): void {
  takeSysTick(readTicks);
}

export function returnFirmwareClock(): void {
  correctFirmwareClock();
  returnSysTick();
}

export function correctFirmwareClock(): void {
  correctSysTick(readTicks(), chip.topMegahertz);
}

export function firmwareTickDue(): int {
  return sysTickDue(chip.topMegahertz);
}

export function feedWatchdog(): void {
  store32(reg.WATCHDOG_KEY, reg.WATCHDOG_FEED);
}

/** The sub-seconds count down. Reading them freezes the calendar until the date is read. */
export function readRtc(): int {
  let subseconds: int;
  let time: int;
  // The freeze can fail just as the clock ticks.
  do {
    subseconds = load32(reg.RTC_SUBSECONDS);
    time = load32(reg.RTC_TIME);
    load32(reg.RTC_DATE);
  } while (subseconds !== load32(reg.RTC_SUBSECONDS));
  load32(reg.RTC_DATE);
  return (60 * fromBcd(time >> 8) + fromBcd(time) + 1) * rtcCountsPerSecond() - subseconds;
}

export function rtcCountsPerSecond(): int {
  return (load32(reg.RTC_PRESCALER) & 0x7fff) + 1;
}

function fromBcd(digits: int): int {
  return ((digits >> 4) & 7) * 10 + (digits & 15);
}
