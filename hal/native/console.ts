/** Where the console is, and how the outbox gets there. Off Serial1 that takes calls into the interpreter. */
import type { int } from "../int";
import { port, settings } from "./board-setup";
import { isWithin, MICROS } from "./clock";
import {
  CONSOLE_HOOK,
  GET_CONSOLE,
  INDEX_OF_NAME,
  MEMORY_AREA,
  NO_CONSOLE,
  ON_SERIAL1,
  ON_USB,
  USB_WRITE,
} from "./hooks";
import { call, keptIn, newInteger, takeInteger, takeTrouble } from "./interpreter";
import { consume, nextAddress, nextCount, queuedBytes } from "./outbox";
import { allowUart, flyingBytes, isFirmwareSending, pumpUart } from "./uart";
import { hasUsbHost, isUsbPortOpen } from "./usb";

/** The firmware's buffer takes these without blocking. It is empty again two frames of USB later, or at 9600 baud. */
const CHUNK_BYTES = 100;
const USB_CHUNK_MICROS = 2100;
const OTHER_CHUNK_MICROS = 110_000;
/** The firmware moves the console as USB comes and goes, and so may an app. Else only someone typing at it does. */
export const RESTLESS_CHECK_MICROS = 1 << 18;
const SETTLED_CHECK_MICROS = 15 * MICROS;
const SERVICE_MICROS = 380;
const OTHER_SERVICE_MICROS = 1200;
/** A full outbox at 9600 baud. */
const FLUSH_MICROS = 1_500_000;

export let route: int = NO_CONSOLE;
let checkedAtTicks: int;
let wroteAtTicks: int;

/** What finding the console and one write to it take together. */
export function serviceMicros(): int {
  return route < 0 ? OTHER_SERVICE_MICROS : SERVICE_MICROS;
}

/** May the console be elsewhere soon? */
export function isRestless(): boolean {
  return route === NO_CONSOLE || route === ON_USB || hasUsbHost();
}

export function findConsole(): void {
  const every = settings.movesConsole || isRestless() ? RESTLESS_CHECK_MICROS : SETTLED_CHECK_MICROS;
  if (route !== NO_CONSOLE && isWithin(checkedAtTicks, every)) return;
  const place = callWith(INDEX_OF_NAME, call(keptIn(GET_CONSOLE), 0, 0));
  route = place >>> 0 < ON_SERIAL1 ? NO_CONSOLE : place;
  checkedAtTicks = port.readTicks();
}

/** Returns the microseconds until the firmware can take more, or 0 if there is nothing for it. */
export function writeThroughFirmware(): int {
  if (route === ON_SERIAL1 || route === NO_CONSOLE || !queuedBytes) return 0;
  const pause = route === ON_USB ? USB_CHUNK_MICROS : OTHER_CHUNK_MICROS;
  // Else an interrupt could give the same bytes to Serial1, if the console has only just left it.
  allowUart(false);
  if (!flyingBytes && claimWrite(pause)) {
    const count = Math.min(CHUNK_BYTES, nextCount());
    // `peek8` would search the free memory for a flat string, which takes ever longer.
    const text = call(keptIn(MEMORY_AREA), newInteger(nextAddress()), newInteger(count));
    callWith(route === ON_USB ? USB_WRITE : CONSOLE_HOOK, text);
    consume(count);
  }
  return pause;
}

function callWith(slot: int, value: int): int {
  const result = takeInteger(call(keptIn(slot), value, 0));
  takeTrouble();
  return result;
}

/** A write to USB that nobody reads would block for seconds. */
function claimWrite(pauseMicros: int): boolean {
  if (isWithin(wroteAtTicks, pauseMicros) || (route === ON_USB && !port.isUsbBeingRead())) return false;
  wroteAtTicks = port.readTicks();
  return true;
}

/** Has the firmware's own buffer room for a line? If so, the caller must let it print one. */
export function claimFirmwareBuffer(): boolean {
  return route === ON_USB
    ? claimWrite(USB_CHUNK_MICROS)
    : !isRestless() && route === ON_SERIAL1 && !isFirmwareSending();
}

/** Waits until the outbox is empty. Returns false, and soon, if nobody takes its bytes. */
export function flush(): boolean {
  const start = port.readTicks();
  allowUart(route === ON_SERIAL1);
  while (queuedBytes && route !== NO_CONSOLE && isWithin(start, FLUSH_MICROS)) {
    if (route === ON_USB && !isUsbPortOpen()) return false;
    writeThroughFirmware();
    const mask = port.maskInterrupts();
    pumpUart();
    port.restoreInterrupts(mask);
  }
  return true;
}
