/**
 * Empties the outbox into Serial1 by DMA, which wakes nobody. The firmware sends on the same port from its own
 * interrupt, so the two take turns. Call all of it with interrupts masked.
 */
import type { int } from "../int";
import { port } from "./board-setup";
import { consume, nextAddress, nextCount, queuedBytes } from "./outbox";

/** A port that the app has shut has no rate, and asking after its transfer must not starve the interpreter. */
const LEAST_WAIT_MICROS = 200;

/** How many of the outbox's bytes the DMA was given, and when it should be through with them. */
export let flyingBytes: int = 0;
export let landsAtTicks: int;
let firmwareWaits = false;
let maySend = false;

export function allowUart(allowed: boolean): void {
  maySend = allowed;
}

export function pumpUart(): void {
  if (flyingBytes) {
    if (port.isTransferring()) return expectLanding(port.bytesLeft());
    consume(flyingBytes);
    flyingBytes = 0;
    if (firmwareWaits) port.setFirmwareSending(true);
    firmwareWaits = false;
  }
  if (!queuedBytes || !maySend || isFirmwareSending()) return;
  flyingBytes = nextCount();
  port.startTransfer(nextAddress(), flyingBytes);
  expectLanding(flyingBytes);
}

/** Frees what a long transfer has sent so far. Its last byte stays, so that `pumpUart` sees it land. */
export function freeSentBytes(): void {
  if (!flyingBytes) return;
  const leftBytes = Math.max(1, port.bytesLeft());
  consume(flyingBytes - leftBytes);
  flyingBytes = leftBytes;
}

function expectLanding(bytes: int): void {
  landsAtTicks = port.readTicks() + bytes * (port.byteMicros() + 1) + LEAST_WAIT_MICROS;
}

/** Is anything waiting for the DMA to end? If not, the next record will find out. */
export function awaitsLanding(): boolean {
  return flyingBytes !== 0 && (firmwareWaits || (maySend && queuedBytes > flyingBytes));
}

export function unsentBytes(): int {
  return flyingBytes ? queuedBytes - flyingBytes + port.bytesLeft() : queuedBytes;
}

export function isFirmwareSending(): boolean {
  return firmwareWaits || port.isFirmwareSending();
}

/** Before the firmware's handler runs: its bytes must not fall among ours. */
export function pauseFirmwareOutput(): void {
  if (!flyingBytes || !port.isFirmwareSending()) return;
  port.setFirmwareSending(false);
  firmwareWaits = true;
}

/** Cuts off what may still be flying, since its memory or its port is about to go. */
export function stopUart(): void {
  maySend = false;
  port.stopTransfer();
  pumpUart();
}
