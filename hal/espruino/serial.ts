/**
 * The outbox. Printing blocks once the firmware's buffer is full, and a clock switch garbles what is on the
 * wire. So records and the app's own output wait here, and leave in slack time.
 */
import { OUTPUT_DROPPED, RECORD_HEAD, recordTail } from "../framing";
import { settings } from "./board-setup";
import { base64, consoleName, crc32, type Stream } from "./built-ins";

declare const Serial1: Stream;
declare const global: Record<string, Stream> & { print: Print };
declare const console: { log: Print };
declare const process: { memory(collect: false): { tx?: { used: number } } };
declare const print: Print;
type Print = (...values: unknown[]) => void;

/** What the firmware's transmit buffer takes without blocking. */
export const CHUNK_BYTES = 127;
/** Past these backlogs, in bytes, first the app's output is dropped and then records too. */
const OUTPUT_BACKLOG = 512;
const RECORD_BACKLOG = 1024;
/** A start bit, eight data bits and a stop bit, and 2% for a baud rate that is not exact. */
const BITS_PER_BYTE = 10.2;
const USB_CHUNK_SECONDS = 0.005;

let outbox = "";
/** `outbox.length`, which is slow to read. */
export let queuedBytes = 0;
let droppedCharacters = 0;
let queuing = false;

export function setBaud(): void {
  if (settings.setsBaud) Serial1.setup(settings.baud);
}

export function sendWords(kind: number, words: Int32Array, count: number): boolean {
  return send(String.fromCharCode(kind) + base64(new Uint8Array(words.buffer, 0, 4 * count) as never));
}

export function send(record: string): boolean {
  if (queuedBytes >= RECORD_BACKLOG) return false;
  // Piece by piece, since `+=` appends in place where `+` would copy.
  outbox += RECORD_HEAD;
  outbox += record;
  queuedBytes = (outbox += recordTail(crc32(record))).length;
  return true;
}

/** How long the next chunk stays on the wire. */
export function chunkSeconds(): number {
  return (queuedBytes < CHUNK_BYTES ? queuedBytes : CHUNK_BYTES) / ((settings.baud / BITS_PER_BYTE) | 0);
}

/** The wire must be idle. Returns how long it will now be busy, given `chunkSeconds`. */
export function writeChunk(seconds: number): number {
  const device = consoleName();
  if (queuedBytes > CHUNK_BYTES || device !== "Serial1") return writeChunkTo(device, seconds);
  Serial1.write(outbox);
  outbox = "";
  queuedBytes = 0;
  return seconds;
}

/** @rare */
function writeChunkTo(device: string | null, seconds: number): number {
  // USB that is attached but not read would block for seconds.
  if (device === "USB" && usbIsBacklogged()) return seconds;
  if (device) global[device].write(outbox.substr(0, CHUNK_BYTES));
  queuedBytes = (outbox = outbox.substr(CHUNK_BYTES)).length;
  return device === "USB" ? USB_CHUNK_SECONDS : seconds;
}

function usbIsBacklogged(): boolean {
  const buffer = process.memory(false).tx;
  return !!buffer && buffer.used > 0;
}

/** Takes over `print` and `console.log`. They print at once, as usual, while the scheduler is not running. */
export function interceptPrints(): void {
  const nativePrint = print;
  global.print = console.log = function () {
    /* eslint-disable prefer-rest-params, prefer-spread -- Espruino has neither. */
    if (queuing) queueLine((arguments as unknown as unknown[]).map(textOf).join(" "));
    else nativePrint.apply(undefined, arguments as unknown as unknown[]);
    /* eslint-enable */
  };
}

export function queuePrints(on: boolean): void {
  queuing = on;
}

function textOf(value: unknown): string {
  return typeof value === "object" && !(value instanceof Error) ? JSON.stringify(value) : "" + value;
}

function queueLine(line: string): void {
  if (queuedBytes < OUTPUT_BACKLOG) queuedBytes = (outbox += line + "\r\n").length;
  else droppedCharacters += line.length + 2;
}

export function reportDroppedOutput(): void {
  if (droppedCharacters && send(OUTPUT_DROPPED + droppedCharacters)) droppedCharacters = 0;
}
