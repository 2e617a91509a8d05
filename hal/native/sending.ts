/** What goes into the outbox, and by which way it leaves. */
import type { int } from "../int";
import { addressOf, store8 } from "../machine";
import { port, settings } from "./board-setup";
import { MICROS } from "./clock";
import { base64Length, frameRecord, FRAMING_BYTES, HEAD_BYTES, writeBase64 } from "./encoding";
import { CONSOLE_HOOK, NO_CONSOLE, ON_SERIAL1, ON_USB, POKE } from "./hooks";
import { call, callHook, keptIn, lock, newInteger, unlock } from "./interpreter";
import { commit, consume, nextAddress, nextCount, queuedBytes, reserve } from "./outbox";
import { allowUart, flyingBytes, freeSentBytes, isFirmwareSending, pumpUart, unsentBytes } from "./uart";

/** The app's output leaves this much room for records. */
const RECORD_ROOM_BYTES = 256;
/** An urgent record is taken up to this backlog. */
const URGENT_BYTES = Math.max(RECORD_ROOM_BYTES, settings.leewayBytes + 64);
/** One USB packet. No other port's buffer blocks for so few, if they come no faster than 9600 baud carries. */
const CHUNK_BYTES = 63;
const USB_CHUNK_MICROS = 2000;
const OTHER_CHUNK_MICROS = 70_000;
/** The firmware moves the console as USB comes and goes, and so may an app. Else only someone typing at it does. */
const RESTLESS_CHECK_MICROS = MICROS / 4;
const SETTLED_CHECK_MICROS = 15 * MICROS;
/** A full outbox at 9600 baud. */
const FLUSH_MICROS = 1_500_000;

export let route: int = NO_CONSOLE;
let checkedAtTicks: int;
let wroteAtTicks: int;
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

export function sendWords(kind: int, words: Int32Array, count: int, urgent: boolean): boolean {
  const start = reserveRecord(1 + base64Length(4 * count), urgent ? URGENT_BYTES : settings.leewayBytes);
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

/** Has the firmware's own buffer room for a line? */
export function isFirmwareIdle(): boolean {
  return route === ON_SERIAL1 ? !isFirmwareSending() : route === ON_USB && port.isUsbBeingRead();
}

/** Waits until the outbox is empty, unless nobody takes its bytes. */
export function flush(): void {
  const start = port.readTicks();
  allowUart(route === ON_SERIAL1);
  while (queuedBytes && route !== NO_CONSOLE && port.readTicks() - start < FLUSH_MICROS) {
    writeThroughFirmware();
    const mask = port.maskInterrupts();
    pumpUart();
    port.restoreInterrupts(mask);
  }
}

export function findConsole(): void {
  const mayMove = settings.movesConsole || route !== ON_SERIAL1 || port.isUsbAttached();
  const every = mayMove ? RESTLESS_CHECK_MICROS : SETTLED_CHECK_MICROS;
  if (route !== NO_CONSOLE && isWithin(checkedAtTicks, every)) return;
  askConsole(0, 0);
}

/** A write tells where the console is as well, so a busy port needs no calls beside its writes. */
function askConsole(address: int, count: int): void {
  route = callHook(CONSOLE_HOOK, address, count);
  checkedAtTicks = port.readTicks();
}

/** Off Serial1, the firmware has to do the sending. Returns the microseconds until it can take more, or 0. */
export function writeThroughFirmware(): int {
  if (route === ON_SERIAL1 || route === NO_CONSOLE || !queuedBytes) return 0;
  const pause = route === ON_USB ? USB_CHUNK_MICROS : OTHER_CHUNK_MICROS;
  if (flyingBytes || isWithin(wroteAtTicks, pause) || (route === ON_USB && !port.isUsbBeingRead()))
    return pause;
  const count = Math.min(CHUNK_BYTES, nextCount());
  askConsole(nextAddress(), count);
  consume(count);
  wroteAtTicks = checkedAtTicks;
  return pause;
}

function isWithin(sinceTicks: int, micros: int): boolean {
  const passed = port.readTicks() - sinceTicks;
  return passed >= 0 && passed < micros;
}
