/** Runs checks one after the other, each from a fresh wake-up at top speed. */
import type { Hal } from "../hal";
import { CHECK, END, FAILED, PASSED, PROBE, SKIPPED } from "./records";

/** What the suite needs of a board, beside its `Hal`. */
export interface Harness {
  hz: ArrayLike<number>;
  /** An idle may be in Stop mode. */
  hasStop?: boolean;
  /** How late "soon after" may be at top speed, the suite's own statements included. */
  soonSeconds: number;
  /** The suite's own statements take no time, so a tie can be arranged. */
  exact: boolean;
  /** Keeps the core busy. A time-out can interrupt it. */
  work(seconds: number): void;
  /** A clock that the HAL does not keep, and the share by which it may be off. */
  wallSeconds(): number;
  wallTolerance: number;
  /** Makes the cycle counter wrap around after so many cycles. Left out if there is none. */
  wrapCounterIn?(cycles: number): void;
  /** Sets the calendar clock as an app would. `wallSeconds` ignores that. Left out if there is none. */
  moveCalendar?(seconds: number): void;
  /** Switches, and returns the seconds that it took. Left out if the suite's own statements can tell. */
  timeSwitch?(speed: number): number;
  /** Called after the last record has had time to leave. */
  finish(): void;
}

/** Long enough for a verdict to leave at 9600 baud. */
const PAUSE_SECONDS = 0.2;
const STEP_SECONDS = 0.001;
const PROBE_PADDING = ",UUUUUUUUUUUUUUUU0123456789abcdefghijklmnopqrstuvwxyz";

export let hal: Hal;
export let harness: Harness;
export let topSpeed: number;
/** What `Hal.start` said, and the time then. */
export let slowness: number;
export let readyAt: number;

let names: string[];
let bodies: (() => void)[];
let current: number;
let verdict: string;
let detail: string;
let idling: boolean;
let polling: boolean;
let probes: number;

export function runChecks(board: Hal, given: Harness, groups: (() => void)[]): void {
  hal = board;
  harness = given;
  topSpeed = harness.hz.length - 1;
  names = [];
  bodies = [];
  current = probes = 0;
  for (let group = 0; group < groups.length; group++) groups[group]();
  hal.start(
    function (coreSlowness) {
      readyAt = hal.now();
      slowness = coreSlowness;
      pause(startCheck);
    },
    function () {
      polling = true;
    },
  );
}

export function check(name: string, body: () => void): void {
  names.push(name);
  bodies.push(body);
}

/** Only a check's first fault is reported. */
export function expect(holds: boolean, fault: string): void {
  if (holds || verdict === FAILED) return;
  verdict = FAILED;
  detail = fault;
}

export function expectBetween(seconds: number, least: number, most: number, what: string): void {
  if (seconds >= least - 1e-9 && seconds <= most + 1e-9) return;
  expect(false, what + " " + inMs(seconds) + " ms, not " + inMs(least) + " to " + inMs(most));
}

export function skip(reason: string): void {
  if (verdict === FAILED) return;
  verdict = SKIPPED;
  detail = reason;
}

/** How late "soon after" may be at `speed`. */
export function soon(speed: number): number {
  return (harness.soonSeconds * slowness * harness.hz[topSpeed]) / harness.hz[speed];
}

/** Works as a task does, with checkpoints. It gives up if the clock stands still. */
export function workUntil(atSeconds: number): void {
  let steps = 100 + (2 * (atSeconds - hal.now())) / STEP_SECONDS;
  while (hal.now() < atSeconds && steps-- > 0) {
    harness.work(STEP_SECONDS);
    if (polling) hal.poll();
  }
}

/** The check goes on in `next`. */
export function idleThen(
  atSeconds: number,
  speed: number,
  next: (speed: number) => void,
  deep?: boolean,
): void {
  idling = true;
  polling = false;
  hal.idleUntil(atSeconds, speed, !!deep, function (wakeSpeed) {
    runStep(next, wakeSpeed);
  });
}

export function sendProbe(): boolean {
  const queued = hal.send(PROBE + probes + PROBE_PADDING);
  if (queued) probes++;
  return queued;
}

function startCheck(): void {
  verdict = PASSED;
  detail = "";
  runStep(bodies[current], topSpeed);
}

function runStep(step: (speed: number) => void, speed: number): void {
  idling = false;
  try {
    step(speed);
  } catch (error) {
    expect(false, "it threw " + error);
  }
  if (!idling) endCheck();
}

function endCheck(): void {
  hal.cancelTimeout();
  hal.send(CHECK + verdict + names[current] + ":" + detail);
  if (++current < names.length) return pause(startCheck);
  hal.send(END + names.length + "," + probes);
  pause(harness.finish);
}

function pause(next: () => void): void {
  polling = false;
  hal.idleUntil(Math.max(0, hal.now()) + PAUSE_SECONDS, topSpeed, false, next);
}

function inMs(seconds: number): string {
  return (seconds * 1000).toFixed(2);
}
