/**
 * Switches speed by the dividers alone, and keeps the firmware's time right. Call all of it with interrupts masked.
 *
 * The firmware tells the time from SysTick, which counts core cycles and so falls behind on a slow clock.
 * Below top speed its count is therefore set from our timer whenever someone may read it, and its interrupt is ours to raise.
 */
import type { int } from "../int";
import { settings } from "./board-setup";
import { readTicks } from "./clock";
import { load32, store32 } from "./machine";
import * as reg from "./registers";

/** SysTick must not wrap by itself while it changes hands. */
const HANDOVER_COUNTS = 512;

export let speed: int = settings.topSpeed;
/** Below top speed: SysTick should have read `anchorCount` at `anchorTicks`. */
let anchorCount: int;
let anchorTicks: int;

export function isSlow(): boolean {
  return settings.topSpeed > 0 && speed < settings.topSpeed;
}

/** Needs no mask. */
export function isUsbAttached(): boolean {
  return (load32(reg.GPIOA_INPUT) & reg.USB_SENSE) !== 0;
}

/** `wanted`, or what USB needs. It may be plugged in at any moment, and the firmware sleeps on until it is set up. */
export function allowedSpeed(wanted: int): int {
  return isUsbAttached() ? Math.max(wanted, settings.usbSpeed) : wanted;
}

export function switchTo(wanted: int): void {
  if (!settings.topSpeed || wanted === speed) return;
  if (!isSlow()) takeSysTick();
  store32(reg.RCC_CONFIG, (load32(reg.RCC_CONFIG) & ~reg.RCC_DIVIDERS) | settings.dividers[wanted]);
  speed = wanted;
  if (isSlow()) return;
  correctSysTick();
  store32(reg.SYSTICK_CONTROL, reg.SYSTICK_COUNTS | reg.SYSTICK_INTERRUPTS);
}

function takeSysTick(): void {
  while (load32(reg.SYSTICK_VALUE) < HANDOVER_COUNTS);
  store32(reg.SYSTICK_CONTROL, reg.SYSTICK_COUNTS);
  anchorTicks = readTicks();
  anchorCount = load32(reg.SYSTICK_VALUE);
}

export function correctSysTick(): void {
  const ticks = readTicks();
  let count = anchorCount - (ticks - anchorTicks) * settings.topMegahertz;
  if (count < HANDOVER_COUNTS) {
    // As in the hardware, several wraps in one stall raise one interrupt.
    count = (count % reg.SYSTICK_RANGE) + reg.SYSTICK_RANGE;
    store32(reg.ICSR, reg.ICSR_PEND_SYSTICK);
  }
  anchorCount = count;
  anchorTicks = ticks;
  store32(reg.SYSTICK_LOAD, Math.max(HANDOVER_COUNTS, Math.min(count, reg.SYSTICK_RANGE - 1)));
  store32(reg.SYSTICK_VALUE, 0);
  // It takes the new count one clock later.
  while (!load32(reg.SYSTICK_VALUE));
  store32(reg.SYSTICK_LOAD, reg.SYSTICK_RANGE - 1);
}

/** Below top speed: when the firmware's next SysTick interrupt is due. */
export function sysTickDueTicks(): int {
  return anchorTicks + ((anchorCount / settings.topMegahertz) | 0);
}
