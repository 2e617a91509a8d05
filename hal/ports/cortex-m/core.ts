/** What every Cortex-M4 does alike: a vector table in RAM, sleeping, and counting cycles. */
import type { int } from "../../int";
import { callC, load16, load32, store32, store8 } from "../../machine";
import { barrier, interruptedAt } from "./intrinsics";
import * as reg from "./registers";

export { maskInterrupts, restoreInterrupts } from "./intrinsics";
export { RAM_START, SYSTICK_VECTOR as TICK_INTERRUPT } from "./registers";

let firmwareTable: int;

/** Copies the firmware's table, with `handler` in place of those vectors that `isTaken` picks. */
export function takeVectors(table: int, count: int, handler: int, isTaken: (vector: int) => boolean): void {
  firmwareTable = load32(reg.VTOR);
  for (let vector = 0; vector < count; vector++)
    store32(table + 4 * vector, isTaken(vector) ? handler : load32(firmwareTable + 4 * vector));
  barrier();
  store32(reg.VTOR, table);
  barrier();
}

export function returnVectors(): void {
  store32(reg.VTOR, firmwareTable);
  barrier();
}

/** Once the vectors are taken. */
export function enableInterrupt(vector: int, handler: int, priority: int): void {
  store32(load32(reg.VTOR) + 4 * vector, handler);
  store8(reg.NVIC_PRIORITIES + vector - reg.FIRST_INTERRUPT_VECTOR, priority);
  barrier();
  store32(reg.NVIC_ENABLE, bitOf(vector));
}

export function disableInterrupt(vector: int): void {
  store32(reg.NVIC_DISABLE, bitOf(vector));
  store32(reg.NVIC_UNPEND, bitOf(vector));
}

export function raiseInterrupt(vector: int): void {
  store32(reg.NVIC_PEND, bitOf(vector));
}

/** For one of the first 32 interrupts. */
function bitOf(vector: int): int {
  return 1 << (vector - reg.FIRST_INTERRUPT_VECTOR);
}

export function activeInterrupt(): int {
  return load32(reg.ICSR) & reg.ICSR_ACTIVE_VECTOR;
}

export function runFirmwareHandler(vector: int): void {
  barrier();
  callC(load32(firmwareTable + 4 * vector));
}

export function cameInSleep(): boolean {
  const next = interruptedAt() & ~1;
  // The second half of a long branch can look like the sleep instruction.
  return load16(next - 2) === reg.WFI_INSTRUCTION && load16(next - 4) >> 11 !== reg.LONG_BRANCH_PREFIX;
}

/** The firmware asks for a deep sleep just before it stops, and takes that back when it runs on. */
export function wokeFromStop(): boolean {
  return (load32(reg.SCR) & reg.SCR_SLEEP_DEEP) !== 0;
}

export function stayAsleep(stays: boolean): void {
  store32(reg.SCR, (load32(reg.SCR) & ~reg.SCR_SLEEP_ON_EXIT) | (stays ? reg.SCR_SLEEP_ON_EXIT : 0));
}

export function readCycles(): int {
  return load32(reg.DWT_CYCLES);
}
