/** What goes into the outbox, and what is refused. */
import type { int } from "../int";
import { addressOf, store8 } from "../machine";
import { port, settings } from "./board-setup";
import { route } from "./console";
import { base64Length, frameRecord, FRAMING_BYTES, HEAD_BYTES, writeBase64 } from "./encoding";
import { NO_CONSOLE, ON_SERIAL1, ON_USB, POKE } from "./hooks";
import { call, keptIn, lock, newInteger, unlock } from "./interpreter";
import { commit, queuedBytes, reserve } from "./outbox";
import { flyingBytes, freeSentBytes, pumpUart, unsentBytes } from "./uart";

/** The app's output leaves this much room for records. */
const RECORD_ROOM_BYTES = 256;
/** An urgent record is taken up to this backlog. */
const URGENT_BYTES = Math.max(RECORD_ROOM_BYTES, settings.leewayBytes + 64);

/**
 * About how much of the backlog is records, and the backlog when that was worked out. The app's output does not
 * count against records, or a chatty app would silence its log.
 */
let recordBytes: int = 0;
let countedBytes: int = 0;
let bytesAfterText: int = 0;

export function send(record: string): boolean {
  const start = reserveRecord(record.length, URGENT_BYTES);
  if (!start) return false;
  for (let at = 0; at < record.length; at++) store8(start + HEAD_BYTES + at, record.charCodeAt(at));
  commitRecord(start, start + HEAD_BYTES + record.length);
  return true;
}

/** In place of a record, in a build that sends none. */
export function sendText(text: string): boolean {
  const start = reserve(text.length);
  if (!start) return false;
  for (let at = 0; at < text.length; at++) store8(start + at, text.charCodeAt(at));
  commit(start, text.length);
  return true;
}

export function sendWords(kind: int, words: Int32Array, count: int, urgent: boolean): boolean {
  // The leeway is what a serial port carries. USB is far faster, but may have to wait for slack.
  const mostBacklog = urgent ? URGENT_BYTES : route === ON_USB ? URGENT_BYTES - 64 : settings.leewayBytes;
  const start = reserveRecord(1 + base64Length(4 * count), mostBacklog);
  if (!start) return false;
  store8(start + HEAD_BYTES, kind);
  commitRecord(start, writeBase64(start + HEAD_BYTES + 1, addressOf(words), 4 * count));
  return true;
}

function reserveRecord(length: int, mostBacklog: int): int {
  const backlog = countBacklog();
  return (settings.queuesPrints ? recordBytes : backlog) > mostBacklog ? 0 : reserve(length + FRAMING_BYTES);
}

/** Frees what has been sent, and returns how many bytes have not. */
function countBacklog(): int {
  const mask = port.maskInterrupts();
  // An empty outbox has the most room.
  if (flyingBytes === queuedBytes) pumpUart();
  if (settings.queuesPrints) freeSentBytes();
  const backlog = unsentBytes();
  port.restoreInterrupts(mask);
  if (!settings.queuesPrints) return backlog;
  // Records lie among the output, so they leave in about that proportion.
  if (backlog < countedBytes) recordBytes = ((recordBytes * backlog) / countedBytes) | 0;
  countedBytes = backlog;
  return backlog;
}

function commitRecord(start: int, end: int): void {
  const length = frameRecord(start, end);
  commit(start, length);
  if (!settings.queuesPrints) return;
  recordBytes += length;
  countedBytes += length;
  bytesAfterText = Math.min(settings.outboxBytes, bytesAfterText + length);
}

/** Returns whether there was room. `text` is a JavaScript string. */
export function queueText(text: int, length: int): boolean {
  const mostBytes = settings.outboxBytes - (settings.queuesPrints ? RECORD_ROOM_BYTES : 0);
  const start = countBacklog() + length > mostBytes ? 0 : reserve(length);
  if (!start) return false;
  unlock(call(keptIn(POKE), newInteger(start), lock(text)));
  commit(start, length);
  if (!settings.queuesPrints) return true;
  countedBytes += length;
  bytesAfterText = 0;
  return true;
}

/** Could the firmware print now, without passing any of the app's output or cutting a record in two? */
export function isFirmwaresTurn(): boolean {
  return route === ON_SERIAL1 ? unsentBytes() <= bytesAfterText : !queuedBytes || route === NO_CONSOLE;
}
