/** The way from machine code to the test: one function to call, and a place for the floats that go with a call. */
import type { int } from "../../../hal/int";
import { callC } from "../../../hal/machine";

/** What the host is asked to do. */
export const CALLS = {
  now: 0,
  lapCycles: 1,
  setSpeed: 2,
  armTimeout: 3,
  cancelTimeout: 4,
  idleUntil: 5,
  send: 6,
  sendWords: 7,
  run: 8,
  requestStop: 9,
  withdrawStop: 10,
  discard: 11,
  closeFrame: 12,
  isEventWaiting: 13,
  giveWay: 14,
  whenHeld: 15,
};

export const floats = new Float32Array(1);
let host: int = 0;

export function connect(address: int): void {
  host = address;
}

export function ask(call: int, first: int, second: int, third: int): int {
  return callC(host, call, first, second, third);
}
