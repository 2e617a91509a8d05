/** Where the console is, and how the outbox gets there. Off Serial1 that takes calls into the interpreter. */
import type { int } from "../int";
import { port, settings } from "./board-setup";
import { isWithin, MICROS } from "./clock";
import { CONSOLE_HOOK, NO_CONSOLE, ON_SERIAL1, ON_USB } from "./hooks";
import { callHook } from "./interpreter";
import { consume, nextAddress, nextCount, queuedBytes } from "./outbox";
import { allowUart, flyingBytes, isFirmwareSending, pumpUart } from "./uart";
import { hasUsbHost, isUsbPortOpen } from "./usb";

/** One USB packet. No other port's buffer blocks for so few, if they come no faster than 9600 baud carries. */
const CHUNK_BYTES = 63;
const USB_CHUNK_MICROS = 2000;
const OTHER_CHUNK_MICROS = 70_000;
/** The firmware moves the console as USB comes and goes, and so may an app. Else only someone typing at it does. */
export const RESTLESS_CHECK_MICROS = 1 << 18;
const SETTLED_CHECK_MICROS = 15 * MICROS;
/** A full outbox at 9600 baud. */
const FLUSH_MICROS = 1_500_000;

export let route: int = NO_CONSOLE;
let checkedAtTicks: int;
let wroteAtTicks: int;

/** May the console be elsewhere soon? */
export function isRestless(): boolean {
  return route === NO_CONSOLE || route === ON_USB || hasUsbHost();
}

export function findConsole(): void {
  const every = settings.movesConsole || isRestless() ? RESTLESS_CHECK_MICROS : SETTLED_CHECK_MICROS;
  if (route !== NO_CONSOLE && isWithin(checkedAtTicks, every)) return;
  route = callHook(CONSOLE_HOOK, 0, 0);
  checkedAtTicks = port.readTicks();
}

/** Returns the microseconds until the firmware can take more, or 0 if there is nothing for it. */
export function writeThroughFirmware(): int {
  if (route === ON_SERIAL1 || route === NO_CONSOLE || !queuedBytes) return 0;
  const pause = route === ON_USB ? USB_CHUNK_MICROS : OTHER_CHUNK_MICROS;
  if (!flyingBytes && claimWrite(pause)) {
    const count = Math.min(CHUNK_BYTES, nextCount());
    callHook(CONSOLE_HOOK, nextAddress(), count);
    consume(count);
  }
  return pause;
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
