/** The peripheral buses, whose clock is the same at every speed. */
import { boot, settings } from "../board-setup";
import * as reg from "../registers";

declare function peek32(address: number): number;
declare function poke32(address: number, value: number): void;
declare const process: { env: { BOARD: string } };

const CRYSTAL_MEGAHERTZ = 8;

export function isOurBoard(): boolean {
  return !boot.boardIds || process.env.BOARD in boot.boardIds;
}

/** Does the core run from the PLL, undivided, at the top speed? */
export function hasBootClock(): boolean {
  const pll = peek32(reg.RCC_PLL);
  const megahertz = (CRYSTAL_MEGAHERTZ * ((pll >> 6) & 511)) / (pll & 63) / (2 * ((pll >> 16) & 3) + 2);
  return megahertz === settings.topMegahertz && (peek32(reg.RCC_CONFIG) & 0x8c) === 8;
}

/** At top speed. Serial1 keeps its rate, and the PLL, which feeds USB, is left alone. */
export function setBuses(dividers: number): void {
  const before = peek32(reg.RCC_CONFIG);
  const after = (before & ~reg.RCC_DIVIDERS) | dividers;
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
