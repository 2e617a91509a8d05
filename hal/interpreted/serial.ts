/** The outbox. Printing blocks once the firmware's buffer is full, so what a frame sends waits here for slack time. */
import { lineOf } from "../espruino/stand-ins";
import { OUTPUT_DROPPED, OUTPUT_DROPPED_TEXT, RECORD_HEAD, recordTail } from "../framing";
import { isUsbUnread } from "../ports/stm32f4/usb-script";
import { settings } from "./board-setup";
import { base64, consoleName, crc32, memory } from "./built-ins";

interface Stream {
  write(text: string): void;
  setup(baud: number, pins?: { tx: string; rx: string }): void;
}

declare const Serial1: Stream;
declare const global: Record<string, Stream>;

/** What the firmware's transmit buffer takes without blocking. */
const CHUNK_BYTES = 127;
/** Past these backlogs, in bytes, first the app's output is dropped, then routine records, and then all. */
const OUTPUT_BACKLOG = 512;
const ROUTINE_BACKLOG = 768;
const URGENT_BACKLOG = 1024;
/** A start bit, eight data bits and a stop bit, and 2% for a baud rate that is not exact. */
const BITS_PER_BYTE = 10.2;
/** The firmware hands USB one such packet in each millisecond, once the host has collected the last. */
const USB_PACKET_BYTES = 63;
const USB_PACKET_SECONDS = 0.003;
/** How long to leave a console that takes nothing. */
const RETRY_SECONDS = 0.1;
/** A few for each USB packet of a full outbox. */
const FLUSH_TRIES = 100;

let outbox = "";
/** `outbox.length`, which is slow to read. */
export let queuedBytes = 0;
let droppedCharacters = 0;

/** With no pins named, the firmware takes the port's first pair, which need not be the console's. */
export function setBaud(): void {
  if (settings.txPin) Serial1.setup(settings.baud, { tx: settings.txPin, rx: settings.rxPin });
  else Serial1.setup(settings.baud);
}

export function send(record: string): boolean {
  if (queuedBytes >= URGENT_BACKLOG) return false;
  // Piece by piece, since `+=` appends in place where `+` would copy.
  outbox += RECORD_HEAD;
  outbox += record;
  outbox += recordTail(crc32(record));
  queuedBytes = outbox.length;
  return true;
}

export function sendWords(kind: number, words: Int32Array, count: number, urgent: boolean): boolean {
  if (!urgent && queuedBytes >= ROUTINE_BACKLOG) return false;
  return send(String.fromCharCode(kind) + base64(new Uint8Array(words.buffer, 0, 4 * count)));
}

/** How long a full transmit buffer takes to empty. */
export function fullChunkSeconds(): number {
  return wireSeconds(CHUNK_BYTES);
}

function wireSeconds(byteCount: number): number {
  return byteCount / ((settings.baud / BITS_PER_BYTE) | 0);
}

/** The wire must be idle. Returns how long it is now busy. */
export function writeChunk(): number {
  const device = consoleName();
  if (queuedBytes > CHUNK_BYTES || device !== "Serial1") return writeChunkTo(device);
  const seconds = wireSeconds(queuedBytes);
  Serial1.write(outbox);
  outbox = "";
  queuedBytes = 0;
  return seconds;
}

/** @rare */
function writeChunkTo(device: string | null): number {
  const isUsb = device === "USB";
  if (device === "Limbo" || ((isUsb || device === "Bluetooth") && isUnread())) return RETRY_SECONDS;
  const chunk = outbox.substr(0, isUsb ? USB_PACKET_BYTES : CHUNK_BYTES);
  if (device) global[device].write(chunk);
  outbox = outbox.substr(chunk.length);
  queuedBytes = outbox.length;
  return isUsb ? USB_PACKET_SECONDS : wireSeconds(chunk.length);
}

/** A host that does not read would block a write for seconds. */
function isUnread(): boolean {
  if (settings.isStm32f4) return isUsbUnread();
  const buffer = memory(false).tx;
  return !!buffer && buffer.used > 0;
}

/** Waits until the firmware has taken all, or it is clear that nobody reads. @rare */
export function flush(): void {
  for (let tries = 0; queuedBytes && tries < FLUSH_TRIES; tries++) writeChunk();
}

export function hasRoomForOutput(): boolean {
  return queuedBytes < OUTPUT_BACKLOG;
}

export function queueOutput(values: unknown[]): void {
  const line = lineOf(values);
  if (hasRoomForOutput()) outbox += line;
  else droppedCharacters += line.length;
  queuedBytes = outbox.length;
}

export function reportDroppedOutput(): void {
  if (!droppedCharacters) return;
  if (settings.sendsRecords) {
    if (send(OUTPUT_DROPPED + droppedCharacters)) droppedCharacters = 0;
  } else if (hasRoomForOutput()) {
    queueOutput([OUTPUT_DROPPED_TEXT]);
    droppedCharacters = 0;
  }
}
