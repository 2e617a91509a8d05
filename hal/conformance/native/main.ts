/** The native driver as machine code with no kernel above it: each call of `Hal` is an entry, in whole microseconds. */
import type { int } from "../../int";
import { port } from "../../native/board-setup";
import { MICROS } from "../../native/clock";
import * as hal from "../../native/hal";
import { callHook } from "../../native/interpreter";
import { NOT_FIRED, WAKE_HOOK } from "./shared";

export * from "../../native/entries";
export { cancelTimeout, sendWords, setSpeed } from "../../native/hal";
export { queueText } from "../../native/sending";

let slownessPercent: int = 0;
let firedMicros: int = NOT_FIRED;

export function start(): int {
  hal.start(onReady, hal.poll, onHold);
  return slownessPercent;
}

function onReady(slowness: number): void {
  slownessPercent = (100 * slowness + 0.5) | 0;
}

function onHold(): void {
  // The suite has no job to speed up.
}

export function nowMicros(): int {
  return (hal.now() * MICROS) | 0;
}

export function lapCycles(): int {
  return hal.lapCycles() | 0;
}

export function armTimeout(atMicros: int): void {
  hal.armTimeout(atMicros / MICROS, onTimeout);
}

function onTimeout(): void {
  firedMicros = nowMicros();
}

/** When the time-out's interrupt came, if it has since the last call. */
export function takeFiring(): int {
  const micros = firedMicros;
  if (micros !== NOT_FIRED) firedMicros = NOT_FIRED;
  return micros;
}

export function idleUntil(atMicros: int, speed: int, deep: boolean): void {
  hal.idleUntil(atMicros / MICROS, speed, deep, onWake);
}

function onWake(speed: int): void {
  callHook(WAKE_HOOK, speed, 0);
}

export function timeSwitch(speed: int): int {
  const before = port.readTicks();
  hal.setSpeed(speed);
  return port.readTicks() - before + 1;
}
