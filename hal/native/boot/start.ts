/** With the machine code in place: finds the interpreter, takes the hardware, and tests both. Nothing of this stays in memory. */
import { boot, bootPort, entries, settings } from "../board-setup";
import * as faults from "../faults";
import {
  CONSOLE_NAMES,
  GET_CONSOLE,
  GET_TIME,
  IMAGE,
  INDEX_OF_NAME,
  MEMORY_AREA,
  POKE,
  USB_WRITE,
  VECTORS,
} from "../hooks";
import type { Callback, Espruino } from "../../espruino/built-ins";
import { measureSlowness } from "../../espruino/slowness";

declare const E: Espruino;
declare const global: Record<string, unknown>;
declare const process: { env: { EXPTR: number }; memory(collects: false): { stackEndAddress: number } };
declare const Serial1: { setup(baud: number, pins: { tx: string; rx: string }): void; flush(): void };
declare const USB: { write: Callback };
declare const poke8: Callback;
declare const getTime: Callback;
declare function clearWatch(id: number): void;

function findInterpreter(): boolean {
  $L.entry(entries.useExports, "void(int)")(process.env.EXPTR);
  const findFlags = $L.entry(entries.findFlags, "void(JsVar,int)");
  const flagsAreFound = $L.entry(entries.flagsAreFound, "bool()");
  return probeFlags(findFlags, flagsAreFound);
}

/** The machine code tells the flags by where it is called from, so this shape must stay. @rare */
function probeFlags(find: (root: unknown, end: number) => number, areFound: () => number): boolean {
  const end = process.memory(false).stackEndAddress;
  let found = 0;
  for (let turns = (find(global, end) || 0) + 1; turns > 0; turns--) found = areFound();
  return !!found;
}

function sentenceFor(fault: number): string {
  if (fault === faults.NO_CYCLE_COUNTER) return "the cycle counter does not count.";
  if (fault === faults.WRONG_TIMER_CLOCK)
    return bootPort.TIMER_NAME + " does not count at the rate that it should.";
  return fault === faults.NO_TIMER_INTERRUPT
    ? bootPort.TIMER_NAME + " does not interrupt."
    : bootPort.SIGNAL_NAME + " does not interrupt.";
}

function start(): void {
  $L.link();
  if (!findInterpreter()) return $L.fail("the interpreter of this firmware is not as the driver knows it.");
  $L.entry(entries.setSlowness, "void(int)")(100 * measureSlowness());
  if (boot.baud) Serial1.setup(boot.baud, { tx: boot.txPin, rx: boot.rxPin });

  // Before our timer feeds it, which would lock its registers half set.
  if (settings.watchdogSeconds) E.enableWatchdog(settings.watchdogSeconds, false);
  const watch = bootPort.watchSignal(getTime);
  const fault = $L.entry(entries.takeHardware, "int(int)")(E.getAddressOf($L.vectors, true));
  clearWatch(watch);
  if (fault && settings.watchdogSeconds) E.enableWatchdog(settings.watchdogSeconds, true);
  if (fault) return $L.fail(sentenceFor(fault));
  $L.keep(IMAGE, $L.image);
  $L.keep(VECTORS, $L.vectors);
  $L.keep(POKE, poke8);
  $L.keep(GET_CONSOLE, E.getConsole);
  $L.keep(MEMORY_AREA, E.memoryArea);
  $L.keep(USB_WRITE, USB.write.bind(USB));
  $L.keep(INDEX_OF_NAME, "".indexOf.bind(CONSOLE_NAMES));
  if (settings.readsClock) $L.keep(GET_TIME, getTime);
}

start();
