/** USART1, fed by DMA, and what can be seen of USB. */
import type { int } from "../../int";
import { load32, store32 } from "../../machine";
import { chip } from "./board-setup";
import * as reg from "./registers";

const BITS_PER_BYTE = 10;

export function startSerial(): void {
  store32(reg.RCC_AHB1_ENABLE, load32(reg.RCC_AHB1_ENABLE) | reg.RCC_DMA2);
}

export function startTransfer(address: int, count: int): void {
  store32(reg.USART1_CONTROL3, load32(reg.USART1_CONTROL3) | reg.USART_SEND_BY_DMA);
  // DMA leaves "transmission complete" as it finds it.
  store32(reg.USART1, ~reg.USART_SENT & reg.USART_STATUS_BITS);
  store32(reg.DMA_CLEAR_FLAGS, reg.DMA_STREAM_FLAGS);
  store32(reg.DMA_PERIPHERAL, reg.USART1_DATA);
  store32(reg.DMA_MEMORY, address);
  store32(reg.DMA_COUNT, count);
  store32(reg.DMA_CONTROL, reg.DMA_MEMORY_TO_USART1 | reg.DMA_RUNNING);
}

export function isTransferring(): boolean {
  return (load32(reg.DMA_CONTROL) & reg.DMA_RUNNING) !== 0;
}

export function bytesLeft(): int {
  return load32(reg.DMA_COUNT);
}

export function stopTransfer(): void {
  store32(reg.DMA_CONTROL, 0);
  while (isTransferring());
  store32(reg.USART1_CONTROL3, load32(reg.USART1_CONTROL3) & ~reg.USART_SEND_BY_DMA);
}

/** A bit lasts as many cycles of the bus as the baud register says. */
export function byteMicros(): int {
  return ((load32(reg.USART1_BAUD) * (2 * BITS_PER_BYTE)) / (chip.busHz / 500_000)) | 0;
}

export function isLineQuiet(): boolean {
  return (load32(reg.USART1) & reg.USART_SENT) !== 0;
}

export function isFirmwareSending(): boolean {
  return (load32(reg.USART1_CONTROL1) & reg.USART_SEND_INTERRUPT) !== 0;
}

export function setFirmwareSending(sends: boolean): void {
  const control = load32(reg.USART1_CONTROL1);
  store32(
    reg.USART1_CONTROL1,
    sends ? control | reg.USART_SEND_INTERRUPT : control & ~reg.USART_SEND_INTERRUPT,
  );
}

export function comesFromUsbHost(vector: int): boolean {
  return vector === reg.USB_VECTOR && (load32(reg.USB_STATUS) & reg.USB_SIGNS_OF_HOST) !== 0;
}

export function isUsbBeingRead(): boolean {
  const state = load32(reg.USB_CONSOLE_ENDPOINT) & (reg.USB_ENDPOINT_ACTIVE | reg.USB_ENDPOINT_LOADED);
  return state === reg.USB_ENDPOINT_ACTIVE;
}
