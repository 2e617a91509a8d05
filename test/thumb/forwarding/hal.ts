/** A `Hal` module for machine code, which hands each call on to the host. */
import type { int } from "../../../hal/int";
import { addressOf } from "../../../hal/machine";
import { ask, CALLS, floats } from "./host";

const text = new Uint8Array(32);
let onTimeout: () => void;
let onHold: (held: boolean) => void;
let onWake: (speed: int) => void;

export function start(
  ready: (slowness: number) => void,
  _: () => void,
  action: (held: boolean) => void,
): void {
  onHold = action;
  ask(CALLS.whenHeld, addressOf(hold), 0, 0);
  ready(floats[0]);
}

function hold(held: boolean): void {
  onHold(held);
}

export function isEventWaiting(): boolean {
  return ask(CALLS.isEventWaiting, 0, 0, 0) !== 0;
}

export function giveWay(action: (speed: int) => void): void {
  onWake = action;
  ask(CALLS.giveWay, addressOf(wake), 0, 0);
}

export function now(): number {
  ask(CALLS.now, 0, 0, 0);
  return floats[0];
}

export function lapCycles(): number {
  ask(CALLS.lapCycles, 0, 0, 0);
  return floats[0];
}

export function setSpeed(speed: int): int {
  return ask(CALLS.setSpeed, speed, 0, 0);
}

export function armTimeout(atSeconds: number, action: () => void): void {
  floats[0] = atSeconds;
  onTimeout = action;
  ask(CALLS.armTimeout, addressOf(timeOut), 0, 0);
}

function timeOut(): void {
  onTimeout();
}

export function cancelTimeout(): void {
  ask(CALLS.cancelTimeout, 0, 0, 0);
}

export function idleUntil(atSeconds: number, speed: int, deep: boolean, action: (speed: int) => void): void {
  floats[0] = atSeconds;
  onWake = action;
  ask(CALLS.idleUntil, speed, deep ? 1 : 0, addressOf(wake));
}

function wake(speed: int): void {
  onWake(speed);
}

export function send(record: string): boolean {
  for (let at = 0; at < record.length; at++) text[at] = record.charCodeAt(at);
  return ask(CALLS.send, addressOf(text), record.length, 0) !== 0;
}

export function sendWords(kind: int, words: Int32Array, count: int, urgent: boolean): boolean {
  return ask(CALLS.sendWords, urgent ? -kind : kind, addressOf(words), count) !== 0;
}
