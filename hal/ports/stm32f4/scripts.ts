/** `BootPort` on an STM32F401 or F411. */
import { findCoreFault } from "../cortex-m/scripts";
import { chip } from "./board-setup";
import * as reg from "./registers";

declare const B12: unknown;
declare function setWatch(callback: () => unknown, pin: unknown, repeat: boolean): number;
declare function peek32(address: number): number;
declare function poke32(address: number, value: number): void;

export const VECTOR_BYTES = 4 * reg.VECTOR_COUNT;
export const VECTOR_ALIGNMENT = reg.VECTOR_TABLE_ALIGNMENT;
export const TIMER_NAME = "TIM11";
export const SIGNAL_NAME = "EXTI line 12";
const CRYSTAL_MEGAHERTZ = 8;

let signalMode: number;

/** Does the core run from the PLL, undivided, at the top speed? */
export function hasBootClock(): boolean {
  const pll = peek32(reg.RCC_PLL);
  const megahertz = (CRYSTAL_MEGAHERTZ * ((pll >> 6) & 511)) / (pll & 63) / (2 * ((pll >> 16) & 3) + 2);
  return megahertz === chip.topMegahertz && (peek32(reg.RCC_CONFIG) & 0x8c) === 8;
}

export function findFault(): string | undefined {
  if (peek32(reg.RCC_APB2_ENABLE) & reg.RCC_TIM10_TIM11) return "TIM10 or TIM11 is in use.";
  if (peek32(reg.DMA_CONTROL) & reg.DMA_RUNNING) return "stream 7 of DMA2 is in use.";
  return isSignalWatched() ? "a pin with the number 12 is being watched." : findCoreFault();
}

/** The PLL, which feeds USB, is left alone. */
export function setBuses(forSwitching: boolean): void {
  const before = peek32(reg.RCC_CONFIG);
  const after = (before & ~reg.RCC_DIVIDERS) | (forSwitching ? chip.topDividers : reg.RCC_BOOT_DIVIDERS);
  if (after === before) return;
  const baud = Math.round((peek32(reg.USART1_BAUD) * serialDivider(before)) / serialDivider(after));
  while (
    baud &&
    (peek32(reg.USART1_CONTROL1) & reg.USART_SEND_INTERRUPT || !(peek32(reg.USART1) & reg.USART_SENT))
  );
  poke32(reg.RCC_CONFIG, after);
  if (baud) poke32(reg.USART1_BAUD, baud);
}

function serialDivider(config: number): number {
  return 1 << Math.max(0, ((config >> reg.RCC_APB2_DIVIDER_SHIFT) & 7) - 3);
}

export function watchSignal(callback: () => unknown): number {
  signalMode = peek32(reg.GPIOB_MODE) & reg.SIGNAL_MODE;
  const id = setWatch(callback, B12, true);
  detachSignal();
  return id;
}

/** A watch makes its pin an input, and the app may have lit the LED. @rare */
export function detachSignal(): void {
  poke32(reg.EXTI_RISING, peek32(reg.EXTI_RISING) & ~reg.SIGNAL_LINE);
  poke32(reg.EXTI_FALLING, peek32(reg.EXTI_FALLING) & ~reg.SIGNAL_LINE);
  poke32(reg.GPIOB_MODE, peek32(reg.GPIOB_MODE) | signalMode);
  // A trigger that came while the line was masked stays set, and only a change triggers.
  poke32(reg.EXTI_TRIGGER, 0);
  poke32(reg.EXTI_PENDING, reg.SIGNAL_LINE);
}

export function isSignalWatched(): boolean {
  return !!(peek32(reg.EXTI_MASK) & reg.SIGNAL_LINE);
}
