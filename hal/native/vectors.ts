/** A vector table of our own, in RAM. Our timer is in it, and the firmware's interrupts pass through us. */
import type { int } from "../int";
import { settings } from "./board-setup";
import { updateClock } from "./clock";
import {
  AWAKE,
  ASLEEP,
  IN_FRAME,
  noteWaitingEvent,
  phase,
  serveTimer,
  setTimer,
  wakeInterpreter,
} from "./events";
import { deferCtrlC } from "./interpreter";
import {
  addressOf,
  barrier,
  callC,
  interruptedAt,
  load16,
  load32,
  maskInterrupts,
  restoreInterrupts,
  store32,
  store8,
} from "./machine";
import * as reg from "./registers";
import { correctSysTick, isSlow } from "./switching";
import { flyingBytes, holdFirmwareOutput, pumpUart } from "./uart";

/** That of SysTick. Only SPI is above it, and shares nothing with us, so our own handler needs no mask. */
const TIMER_PRIORITY = 2 << 4;

let firmwareTable: int;

/** From the address `room` on, there is space for a table that is aligned. */
export function takeVectors(room: int): void {
  const table = (room + reg.VECTOR_TABLE_ALIGNMENT - 1) & -reg.VECTOR_TABLE_ALIGNMENT;
  firmwareTable = load32(reg.VTOR);
  for (let vector = 0; vector < reg.VECTOR_COUNT; vector++) {
    const handler = passesThroughUs(vector)
      ? addressOf(onFirmwareInterrupt)
      : load32(firmwareTable + 4 * vector);
    store32(table + 4 * vector, handler);
  }
  store32(table + 4 * reg.TIM11_VECTOR, addressOf(onTimerInterrupt));
  barrier();
  store32(reg.VTOR, table);
  barrier();
  store8(reg.NVIC_PRIORITIES + reg.TIM11_IRQ, TIMER_PRIORITY);
  store32(reg.TIM11 + reg.TIM_INTERRUPTS, reg.TIM_COMPARE_INTERRUPT);
  store32(reg.NVIC_ENABLE, 1 << reg.TIM11_IRQ);
}

export function returnVectors(): void {
  store32(reg.TIM11 + reg.TIM_INTERRUPTS, 0);
  store32(reg.NVIC_DISABLE, 1 << reg.TIM11_IRQ);
  store32(reg.NVIC_UNPEND, 1 << reg.TIM11_IRQ);
  store32(reg.VTOR, firmwareTable);
  barrier();
}

/** SPI cannot wait, reads no time, and is never what ends a sleep. */
function passesThroughUs(vector: int): boolean {
  const isSpi = vector === reg.SPI1_VECTOR || vector === reg.SPI2_VECTOR || vector === reg.SPI3_VECTOR;
  return vector >= reg.SYSTICK_VECTOR && !isSpi;
}

function onTimerInterrupt(): void {
  const next = interruptedAt() & ~1;
  // The second half of a long branch can look like the sleep instruction.
  serveTimer(load16(next - 2) === reg.WFI_INSTRUCTION && load16(next - 4) >> 11 !== reg.LONG_BRANCH_PREFIX);
}

function onFirmwareInterrupt(): void {
  const vector = load32(reg.ICSR) & reg.ICSR_ACTIVE_VECTOR;
  let mask = maskInterrupts();
  if (phase === ASLEEP || isSlow()) prepareTime();
  if (phase === IN_FRAME) watchFrame(vector);
  if (vector === reg.USART1_VECTOR) holdFirmwareOutput();
  restoreInterrupts(mask);
  // A SysTick that has just been raised must be served before anyone reads the time.
  barrier();
  callC(load32(firmwareTable + 4 * vector));

  mask = maskInterrupts();
  if (vector === reg.USART1_VECTOR && !flyingBytes) pumpUart();
  // The interpreter is about to look at what has happened, and needs its time for that.
  if (phase === AWAKE || phase === ASLEEP) wakeInterpreter();
  if (phase === AWAKE || vector === reg.USART1_VECTOR) setTimer();
  restoreInterrupts(mask);
}

function prepareTime(): void {
  updateClock();
  if (phase === ASLEEP) wakeInterpreter();
  else correctSysTick();
}

function watchFrame(vector: int): void {
  if (vector === reg.SYSTICK_VECTOR) deferCtrlC();
  else if (settings.topSpeed && bringsEvent(vector)) noteWaitingEvent();
}

/** Will the app want to hear of this: a pin's edge, or a byte received? */
function bringsEvent(vector: int): boolean {
  if (vector === reg.USART1_VECTOR) return hasReceived(reg.USART1);
  if (vector === reg.USART2_VECTOR) return hasReceived(reg.USART2);
  if (vector === reg.USART6_VECTOR) return hasReceived(reg.USART6);
  const isLowLine = vector >= reg.EXTI0_VECTOR && vector <= reg.EXTI4_VECTOR;
  return isLowLine || vector === reg.EXTI9_5_VECTOR || vector === reg.EXTI15_10_VECTOR;
}

function hasReceived(usart: int): boolean {
  return (load32(usart) & reg.USART_RECEIVED) !== 0;
}
