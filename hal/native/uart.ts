/**
 * Empties the outbox into Serial1 by DMA, which wakes nobody. The firmware sends on the same port from its own
 * interrupt, so the two take turns. Call all of it with interrupts masked.
 */
import type { int } from "../int";
import { settings } from "./board-setup";
import { readTicks } from "./clock";
import { load32, store32 } from "./machine";
import { consume, nextAddress, nextCount, queuedBytes } from "./outbox";
import * as reg from "./registers";

const BITS_PER_BYTE = 10;
/** A port that the app has shut has no rate, and asking after its transfer must not starve the interpreter. */
const LEAST_WAIT_MICROS = 200;

/** How many of the outbox's bytes the DMA was given, and when it should be through with them. */
export let flyingBytes: int = 0;
export let landsAtTicks: int;
let firmwareWaits = false;
let maySend = false;

export function startUart(): void {
  store32(reg.RCC_AHB1_ENABLE, load32(reg.RCC_AHB1_ENABLE) | reg.RCC_DMA2);
}

export function allowUart(allowed: boolean): void {
  maySend = allowed;
}

export function pumpUart(): void {
  if (flyingBytes) {
    if (load32(reg.DMA_CONTROL) & reg.DMA_RUNNING) return expectLanding(load32(reg.DMA_COUNT));
    consume(flyingBytes);
    flyingBytes = 0;
    if (firmwareWaits) store32(reg.USART1_CONTROL1, load32(reg.USART1_CONTROL1) | reg.USART_SEND_INTERRUPT);
    firmwareWaits = false;
  }
  if (!queuedBytes || !maySend || isFirmwareSending()) return;
  flyingBytes = nextCount();
  store32(reg.USART1_CONTROL3, load32(reg.USART1_CONTROL3) | reg.USART_SEND_BY_DMA);
  // DMA leaves "transmission complete" as it finds it.
  store32(reg.USART1, ~reg.USART_SENT & reg.USART_STATUS_BITS);
  store32(reg.DMA_CLEAR_FLAGS, reg.DMA_STREAM_FLAGS);
  store32(reg.DMA_PERIPHERAL, reg.USART1_DATA);
  store32(reg.DMA_MEMORY, nextAddress());
  store32(reg.DMA_COUNT, flyingBytes);
  store32(reg.DMA_CONTROL, reg.DMA_MEMORY_TO_USART1 | reg.DMA_RUNNING);
  expectLanding(flyingBytes);
}

/** Frees what a long transfer has sent so far. Its last byte stays, so that `pumpUart` sees it land. */
export function freeSentBytes(): void {
  if (!flyingBytes) return;
  const leftBytes = Math.max(1, load32(reg.DMA_COUNT));
  consume(flyingBytes - leftBytes);
  flyingBytes = leftBytes;
}

/** A bit lasts as many cycles of the bus as the baud register says. */
function expectLanding(bytes: int): void {
  const byteMicros = ((load32(reg.USART1_BAUD) * (2 * BITS_PER_BYTE)) / (settings.busHz / 500_000)) | 0;
  landsAtTicks = readTicks() + bytes * (byteMicros + 1) + LEAST_WAIT_MICROS;
}

/** Is anything waiting for the DMA to end? If not, the next record will find out. */
export function awaitsLanding(): boolean {
  return flyingBytes !== 0 && (firmwareWaits || (maySend && queuedBytes > flyingBytes));
}

export function unsentBytes(): int {
  return flyingBytes ? queuedBytes - flyingBytes + load32(reg.DMA_COUNT) : queuedBytes;
}

export function isFirmwareSending(): boolean {
  return firmwareWaits || (load32(reg.USART1_CONTROL1) & reg.USART_SEND_INTERRUPT) !== 0;
}

/** Before the firmware's handler runs: its bytes must not fall among ours. */
export function holdFirmwareOutput(): void {
  const control = load32(reg.USART1_CONTROL1);
  if (!flyingBytes || !(control & reg.USART_SEND_INTERRUPT)) return;
  store32(reg.USART1_CONTROL1, control & ~reg.USART_SEND_INTERRUPT);
  firmwareWaits = true;
}

/** Cuts off what may still be flying, since its memory or its port is about to go. */
export function stopUart(): void {
  maySend = false;
  store32(reg.DMA_CONTROL, 0);
  while (load32(reg.DMA_CONTROL) & reg.DMA_RUNNING);
  pumpUart();
  store32(reg.USART1_CONTROL3, load32(reg.USART1_CONTROL3) & ~reg.USART_SEND_BY_DMA);
}
