/** The second step: finds the interpreter, takes the hardware, and tests both. Nothing of this stays in memory. */
import { boot, entries, settings } from "../board-setup";
import * as faults from "../faults";
import { GET_TIME, IMAGE, POKE, VECTORS } from "../hooks";
import * as reg from "../registers";
import type { Callback, Espruino } from "./built-ins";
import { watchSignal } from "./signal";

declare const E: Espruino;
declare const global: Record<string, unknown>;
declare const process: { env: { EXPTR: number } };
declare const Serial1: { setup(baud: number, pins: { tx: string; rx: string }): void; flush(): void };
declare const poke8: Callback;
declare const getTime: Callback;
declare function peek32(address: number): number;
declare function poke32(address: number, value: number): void;
declare function clearWatch(id: number): void;

/** What `spin` takes on the core that the board's description was measured on, and on one that is slower. */
const SPIN_TURNS = 100;
const SPIN_CYCLES = 860_000;
const SLOW_SPIN_CYCLES = 1_000_000;

function findInterpreter(): boolean {
  $L.entry(entries.useExports, "void(int)")(process.env.EXPTR);
  const findFlags = $L.entry(entries.findFlags, "void(JsVar)");
  const flagsAreFound = $L.entry(entries.flagsAreFound, "bool()");
  return probeFlags(findFlags, flagsAreFound);
}

/** The machine code tells the flags by where it is called from, so this shape must stay. @rare */
function probeFlags(find: (root: unknown) => number, areFound: () => number): boolean {
  let found = 0;
  for (let turns = (find(global) || 0) + 1; turns > 0; turns--) found = areFound();
  return !!found;
}

/** A function of its own, so that it costs the same in every build. @rare */
function spin(): void {
  for (let turn = 0; turn < SPIN_TURNS; turn++);
}

function slownessPercent(): number {
  const start = peek32(reg.DWT_CYCLES);
  spin();
  const cycles = (peek32(reg.DWT_CYCLES) - start) >>> 0;
  return cycles > SLOW_SPIN_CYCLES ? (100 * cycles) / SPIN_CYCLES : 100;
}

function sentenceFor(fault: number): string {
  if (fault === faults.NO_CYCLE_COUNTER) return "the cycle counter does not count.";
  if (fault === faults.WRONG_TIMER_CLOCK) return "TIM11 does not count at the rate that it should.";
  return fault === faults.NO_TIMER_INTERRUPT
    ? "TIM11 does not interrupt."
    : "EXTI line 12 does not interrupt.";
}

function start(): void {
  $L.link();
  if (!findInterpreter()) return $L.fail("the interpreter of this firmware is not as the driver knows it.");
  poke32(reg.DEMCR, peek32(reg.DEMCR) | reg.DEMCR_TRACE);
  poke32(reg.DWT_CONTROL, peek32(reg.DWT_CONTROL) | 1);
  $L.entry(entries.setSlowness, "void(int)")(slownessPercent());
  if (boot.baud) Serial1.setup(boot.baud, { tx: boot.txPin, rx: boot.rxPin });

  // Before our timer feeds it, which would lock its registers half set.
  if (settings.watchdogSeconds) E.enableWatchdog(settings.watchdogSeconds, false);
  const watch = watchSignal(spin);
  const fault = $L.entry(entries.takeHardware, "int(int)")(E.getAddressOf($L.vectors, true));
  clearWatch(watch);
  if (fault && settings.watchdogSeconds) E.enableWatchdog(settings.watchdogSeconds, true);
  if (fault) return $L.fail(sentenceFor(fault));
  $L.keep(IMAGE, $L.image);
  $L.keep(VECTORS, $L.vectors);
  $L.keep(POKE, poke8);
  if (settings.readsClock) $L.keep(GET_TIME, getTime);
}

start();
