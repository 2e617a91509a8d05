/** For the build: this port's files, and its constants for one board. */
import { type Board, topPoint } from "../../description";
import type { chip as Chip } from "./board-setup";
import { RCC_BOOT_DIVIDERS } from "./registers";

/** The dividers in RCC_CFGR: the core's, and those of both peripheral buses. */
const AHB_BITS: Record<number, number> = { 1: 0, 2: 0x80, 4: 0x90 };
const APB_BITS: Record<number, number> = { 2: 0x9000, 4: 0xb400, 8: 0xd800 };

/** Can the dividers alone give these speeds? */
export function hasDividerSpeeds(board: Board): boolean {
  const topHz = topPoint(board).hz;
  return topHz % 4e6 === 0 && board.points.every(({ hz }) => topHz / hz in AHB_BITS);
}

export function portLinks(board: Board): { port: string; bootPort: string; chip: typeof Chip } {
  const { points } = board;
  const topHz = topPoint(board).hz;
  // The peripheral buses run at half of the slowest speed, since timers double that only if it is divided.
  const busHz = points.length > 1 ? points[0].hz / 2 : topHz / 4;
  const dividers =
    points.length > 1
      ? points.map(({ hz }) => AHB_BITS[topHz / hz] | APB_BITS[hz / busHz])
      : [RCC_BOOT_DIVIDERS];
  return {
    port: "hal/ports/stm32f4/index.ts",
    bootPort: "hal/ports/stm32f4/scripts.ts",
    chip: { topMegahertz: topHz / 1e6, dividers, topDividers: dividers[points.length - 1], busHz },
  };
}
