/** The clock's speed, and what may hold it at the top: `$B` in the app's code, and an event that waits. */
import { driver, settings } from "./board-setup";
import { memory } from "./built-ins";
import { deferTimeout, disarmTimeout, releaseTimer } from "./timeout";

/** Looking for an event takes a walk through the whole memory. */
const CHECK_EVERY_SECONDS = 0.02;

export let speed = settings.topSpeed;
/** `undefined` while a frame runs. */
let idleSpeed: number | undefined;
let holds = 0;
let nextCheckAt = 0;
let onHold: (held: boolean) => void;

export function whenHeld(action: (held: boolean) => void): void {
  onHold = action;
}

export function setSpeed(wanted: number): number {
  if (!settings.topSpeed) return 0;
  const isHeld = wanted < settings.topSpeed && (holds > 0 || (settings.hasHandlers && eventWaits()));
  switchTo(isHeld ? settings.topSpeed : wanted);
  return speed;
}

/** @hot */
function switchTo(wanted: number): void {
  if (wanted === speed) return;
  disarmTimeout();
  releaseTimer();
  driver.switchTo(wanted);
  speed = wanted;
}

export function idleAt(wanted: number): void {
  idleSpeed = wanted;
  if (!holds) switchTo(wanted);
}

export function leaveIdle(): void {
  idleSpeed = undefined;
  holds = 0;
  nextCheckAt = 0;
}

/** A job that ends or is stopped lets go of the clock. */
export function dropHolds(): void {
  holds = 0;
}

/** `$B`. Calls nest. */
export function holdTopSpeed(on: number): void {
  const wasHeld = holds > 0;
  if (on || wasHeld) holds += on ? 1 : -1;
  if (wasHeld === holds > 0) return;
  if (idleSpeed === undefined) tellKernel(!wasHeld);
  else switchTo(wasHeld ? idleSpeed : settings.topSpeed);
}

function tellKernel(held: boolean): void {
  deferTimeout(true);
  onHold(held);
  deferTimeout(false);
}

/** For a job that polls: speeds it up once an event waits for the frame's end. */
export function checkForEvent(): void {
  if (speed === settings.topSpeed || driver.now() < nextCheckAt) return;
  nextCheckAt = driver.now() + CHECK_EVERY_SECONDS;
  if (eventWaits()) tellKernel(true);
}

/** Pins and serial ports queue their events in this buffer. Before 2v30 the firmware does not show it. */
function eventWaits(): boolean {
  const buffer = memory(false).rx;
  return !!buffer && buffer.used > 0;
}
