/**
 * What waits to be sent: records, and the app's own output. Each piece lies in one stretch of the buffer, so that
 * JavaScript can write it with one `poke8`. The main program fills it, and interrupts empty it.
 */
import type { int } from "../int";
import { addressOf } from "../machine";
import { port, settings } from "./board-setup";

const buffer = new Uint8Array(settings.outboxBytes);
/** The bytes are from `head` to `tail`, or from `head` to `wrapAt` and on from 0 to `tail`. */
let head: int = 0;
let tail: int = 0;
let wrapAt: int = 0;
export let queuedBytes: int = 0;

/** Returns the address of room for `count` bytes, or 0. */
export function reserve(count: int): int {
  const mask = port.maskInterrupts();
  if (!queuedBytes) {
    head = 0;
    tail = 0;
  }
  const fitsAtTail = tail + count < (tail < head ? head : settings.outboxBytes);
  const address = fitsAtTail
    ? addressOf(buffer) + tail
    : tail >= head && count < head
      ? addressOf(buffer)
      : 0;
  port.restoreInterrupts(mask);
  return address;
}

/** Queues what has been written into the reserved room. */
export function commit(address: int, count: int): void {
  const mask = port.maskInterrupts();
  const start = address - addressOf(buffer);
  if (start < tail) wrapAt = tail;
  tail = start + count;
  queuedBytes += count;
  port.restoreInterrupts(mask);
}

/** With interrupts masked: how many bytes lie in one stretch from `nextAddress`. */
export function nextCount(): int {
  if (tail < head && head === wrapAt) head = 0;
  return (tail < head ? wrapAt : tail) - head;
}

export function nextAddress(): int {
  return addressOf(buffer) + head;
}

/** With interrupts masked. */
export function consume(count: int): void {
  head += count;
  queuedBytes -= count;
}
