/** The core, as Espruino's JavaScript reaches it. */
import * as reg from "./registers";

declare function peek32(address: number): number;
declare function poke32(address: number, value: number): void;

export function startCycleCounter(): void {
  poke32(reg.DEMCR, peek32(reg.DEMCR) | reg.DEMCR_TRACE);
  poke32(reg.DWT_CONTROL, peek32(reg.DWT_CONTROL) | 1);
}

export function readCycles(): number {
  return peek32(reg.DWT_CYCLES);
}

export function findCoreFault(): string | undefined {
  if ((peek32(reg.CPACR) & reg.CPACR_FPU) !== reg.CPACR_FPU) return "the FPU is off.";
  if (
    (peek32(reg.SYSTICK_CONTROL) & 7) !== (reg.SYSTICK_COUNTS | reg.SYSTICK_INTERRUPTS) ||
    peek32(reg.SYSTICK_LOAD) !== reg.SYSTICK_RANGE - 1
  ) {
    return "SysTick is not as the firmware sets it.";
  }
  if (peek32(reg.VTOR) >= reg.RAM_START) return "other code has moved the vector table.";
}
