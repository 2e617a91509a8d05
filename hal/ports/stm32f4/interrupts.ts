/** Which of the chip's interrupts mean what, and the one that only software raises. */
import type { int } from "../../int";
import { load32, store32 } from "../../machine";
import {
  disableInterrupt,
  enableInterrupt,
  returnVectors,
  takeVectors,
  TICK_INTERRUPT,
} from "../cortex-m/core";
import { barrier } from "../cortex-m/intrinsics";
import * as reg from "./registers";

export const SERIAL_INTERRUPT = reg.USART1_VECTOR;
/** That of SysTick. Only SPI is above it, and shares nothing with us, so our own handler needs no mask. */
const TIMER_PRIORITY = 2 << 4;

export function takeInterrupts(room: int, onTimer: int, onFirmware: int): void {
  const table = (room + reg.VECTOR_TABLE_ALIGNMENT - 1) & -reg.VECTOR_TABLE_ALIGNMENT;
  takeVectors(table, reg.VECTOR_COUNT, onFirmware, passesThroughUs);
  enableInterrupt(reg.TIM11_VECTOR, onTimer, TIMER_PRIORITY);
}

export function returnInterrupts(): void {
  store32(reg.TIM11 + reg.TIM_INTERRUPTS, 0);
  disableInterrupt(reg.TIM11_VECTOR);
  returnVectors();
}

/** SPI cannot wait, reads no time, and is never what ends a sleep. */
function passesThroughUs(vector: int): boolean {
  const isSpi = vector === reg.SPI1_VECTOR || vector === reg.SPI2_VECTOR || vector === reg.SPI3_VECTOR;
  return vector >= TICK_INTERRUPT && !isSpi;
}

export function bringsEvent(vector: int): boolean {
  if (vector === reg.USART1_VECTOR) return hasReceived(reg.USART1);
  if (vector === reg.USART2_VECTOR) return hasReceived(reg.USART2);
  if (vector === reg.USART6_VECTOR) return hasReceived(reg.USART6);
  if (vector === reg.USB_VECTOR) return (load32(reg.USB_STATUS) & reg.USB_RECEIVED) !== 0;
  const isLowLine = vector >= reg.EXTI0_VECTOR && vector <= reg.EXTI4_VECTOR;
  return isLowLine || vector === reg.EXTI9_5_VECTOR || vector === reg.EXTI15_10_VECTOR;
}

function hasReceived(usart: int): boolean {
  return (load32(usart) & reg.USART_RECEIVED) !== 0;
}

export function raiseSignal(): void {
  store32(reg.EXTI_TRIGGER, reg.SIGNAL_LINE);
}

export function testSignal(): boolean {
  raiseSignal();
  load32(reg.EXTI_PENDING);
  barrier();
  return (load32(reg.EXTI_MASK) & ~load32(reg.EXTI_PENDING) & reg.SIGNAL_LINE) !== 0;
}
