/**
 * A blank port: copy this folder, and add it to `../contracts.ts`. `../port.ts` says what each function must do.
 * This file becomes machine code. On a Cortex-M, `../cortex-m/` has the masking, the vectors and the sleep.
 */
/* eslint-disable @typescript-eslint/no-unused-vars -- The bodies are to be written. */
import type { int } from "../../int";

export const RAM_START = 0;
export const LONGEST_WAIT_MICROS = 50_000;
export const TICK_INTERRUPT = -1;
export const SERIAL_INTERRUPT = -1;
export const RTC_TURN_SECONDS = 3600;

export function restoreInterrupts(mask: int): void {}
export function startTimer(): void {}
export function stopTimer(): void {}
export function interruptAfter(ticks: int, micros: int): void {}
export function acknowledgeTimer(): void {}
export function takeInterrupts(room: int, onTimer: int, onFirmware: int): void {}
export function returnInterrupts(): void {}
export function runFirmwareHandler(interrupt: int): void {}
export function raiseSignal(): void {}
export function feedWatchdog(): void {}

// A chip with one speed can leave these as they are.
export function setSpeed(speed: int): void {}
export function takeFirmwareClock(): void {}
export function returnFirmwareClock(): void {}
export function correctFirmwareClock(): void {}

export function stayAsleep(stays: boolean): void {}
export function startSerial(): void {}
export function startTransfer(address: int, count: int): void {}
export function stopTransfer(): void {}
export function setFirmwareSending(sends: boolean): void {}

export { zero as maskInterrupts, zero as readTicks, zero as updateTicks, zero as readCycles };
export { zero as activeInterrupt, no as bringsEvent, no as testSignal, zero as firmwareTickDue };
export { no as cameInSleep, no as wokeFromStop, zero as readRtc, zero as rtcCountsPerSecond };
export { no as isTransferring, zero as bytesLeft, zero as byteMicros, no as isLineQuiet };
export { no as isFirmwareSending, no as comesFromUsbHost, no as isUsbBeingRead };

function zero(): int {
  return 0;
}

function no(): boolean {
  return false;
}
