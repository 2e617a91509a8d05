import { buf as crc32 } from "crc-32";
import { type Board, capabilitiesOf } from "../../hal/description";
import { framed } from "../../hal/framing";
import type { EventHal, Hal } from "../../hal/hal";
import { idleJoules } from "../../formats/energy";

/** Two instants are a tie if no more than rounding parts them: a bit of a cycle, or of the time itself. */
const TIE_CYCLES = 1e-4;
const TIE_SHARE = 1e-11;

/** One of the app's handlers. It falls due so long after the next release, and runs for `seconds`. */
export interface Handler {
  atSeconds: number;
  seconds: number;
  /** From then until it began, once it has run. */
  waitedSeconds?: number;
}

/** A board that is nothing but its description. Time moves only when work is done on it, or it idles. */
export class VirtualBoard implements Hal, EventHal {
  /** All that the kernel has sent. */
  sent = "";
  /** How far the last idle moved the epoch. */
  epochStepSeconds = 0;
  /** What the board draws in the present idle, once it has settled. */
  restingWatts = 0;
  /** Whether the link takes a record of words. */
  hasRoom: (urgent: boolean) => boolean = () => true;
  /** Those that have yet to run, the earliest first. They run whenever the kernel idles or gives way. */
  readonly handlers: Handler[] = [];
  private eventWaits = false;
  private isGivingWay = false;
  private onHold: (held: boolean) => void = () => undefined;
  private seconds = 0;
  private speed: number;
  private lap = 0;
  private joules = 0;
  private owedCycles = 0;
  private timeoutAt = Infinity;
  private onTimeout: () => void = () => undefined;
  private onWake: ((speed: number) => void) | undefined;

  constructor(readonly description: Board) {
    this.speed = description.points.length - 1;
  }

  get hz(): number {
    return this.description.points[this.speed].hz;
  }

  /** Runs `cycles`, or as many as come before the time-out or an event that raises the speed, and returns how many. */
  work(cycles: number): number {
    const endsAt = this.seconds + cycles / this.hz;
    const eventAt = this.nextEventAt();
    if (eventAt < Math.min(endsAt, this.timeoutAt) && this.speed === this.description.points.length - 1) {
      const before = Math.max(0, eventAt - this.seconds) * this.hz;
      this.lap += before;
      this.runUntil(Math.max(this.seconds, eventAt));
      this.noteEvent();
      return before + this.work(cycles - before);
    }
    const interruptAt = Math.min(this.timeoutAt, eventAt);
    const finishes = endsAt <= interruptAt + TIE_CYCLES / this.hz + endsAt * TIE_SHARE || cycles === 0;
    const until = Math.max(this.seconds, Math.min(endsAt, interruptAt));
    const done = finishes ? cycles : (until - this.seconds) * this.hz;
    this.lap += done;
    this.runUntil(until);
    return done;
  }

  /** The kernel's own work, which no time-out interrupts and no lap counts. */
  spendOverhead(cycles: number): void {
    if (cycles > 0) this.runUntil(this.seconds + cycles / this.hz);
  }

  /** Overhead that is spent just before the next idle, at the speed that the kernel has chosen by then. */
  oweOverhead(cycles: number): void {
    this.owedCycles = cycles;
  }

  /** Ends the present idle. Returns false if the board is not idling. */
  wake(): boolean {
    if (!this.onWake) return false;
    do {
      const onWake = this.onWake;
      this.onWake = undefined;
      this.isGivingWay = this.eventWaits = false;
      if (capabilitiesOf(this.description).hurriesToTop) this.setSpeed(this.description.points.length - 1);
      this.spendOverhead(this.description.costs.releaseCycles);
      onWake!(this.speed);
    } while (this.isGivingWay);
    return true;
  }

  /** An idle passes at once. This goes back into it, to so long before its end, for `action`. */
  during(secondsLeft: number, action: () => void): void {
    const [seconds, joules] = [this.seconds, this.joules];
    this.epochStepSeconds = 0;
    this.seconds -= secondsLeft;
    action();
    [this.seconds, this.joules] = [seconds, joules];
  }

  /** The energy used since the last call, up to the end of the present idle. */
  takeJoules(): number {
    const joules = this.joules;
    this.joules = 0;
    return joules;
  }

  start(ready: (slowness: number) => void, _?: () => void, onHold = this.onHold): void {
    this.onHold = onHold;
    ready(1);
  }

  now(): number {
    return this.seconds;
  }

  lapCycles(): number {
    const cycles = this.lap;
    this.lap = 0;
    return cycles;
  }

  setSpeed(wanted: number): number {
    const speed = this.isEventWaiting() ? this.description.points.length - 1 : wanted;
    if (speed === this.speed) return speed;
    this.cancelTimeout();
    this.seconds += this.description.costs.switchSeconds;
    this.joules += this.description.costs.switchJoules;
    return (this.speed = speed);
  }

  armTimeout(atSeconds: number, onTimeout: () => void): void {
    this.timeoutAt = atSeconds;
    this.onTimeout = onTimeout;
  }

  cancelTimeout(): void {
    this.timeoutAt = Infinity;
  }

  poll(): void {
    if (this.seconds >= this.nextEventAt()) this.noteEvent();
    if (this.seconds < this.timeoutAt) return;
    this.cancelTimeout();
    this.onTimeout();
  }

  idleUntil(atSeconds: number, speed: number, deep: boolean, wake: (speed: number) => void): void {
    this.spendOverhead(this.owedCycles);
    this.owedCycles = 0;
    this.eventWaits = false;
    this.setSpeed(speed);
    this.runHandlers(atSeconds);
    for (const handler of this.handlers) handler.atSeconds -= atSeconds;
    this.joules += idleJoules(this.description, speed, Math.max(0, atSeconds - this.seconds), deep);
    const { stop, points } = this.description;
    this.restingWatts = deep && stop ? stop.watts : points[speed].idleWatts;
    this.seconds = Math.max(0, this.seconds - atSeconds);
    this.epochStepSeconds = atSeconds;
    this.onWake = wake;
  }

  isEventWaiting(): boolean {
    return this.eventWaits;
  }

  giveWay(wake: (speed: number) => void): void {
    this.spendOverhead(this.description.costs.closeCycles);
    this.runHandlers(this.seconds);
    this.isGivingWay = true;
    this.onWake = wake;
  }

  sendWords(kind: number, words: Int32Array, count: number, urgent: boolean): boolean {
    const base64 = Buffer.from(words.buffer, words.byteOffset, 4 * count).toString("base64");
    return this.hasRoom(urgent) && this.send(String.fromCharCode(kind) + base64);
  }

  send(record: string): boolean {
    this.sent += framed(record, crc32(Buffer.from(record, "latin1")) >>> 0);
    return true;
  }

  private nextEventAt(): number {
    const sees = this.handlers.length > 0 && !this.eventWaits && capabilitiesOf(this.description).seesEvents;
    return sees ? this.handlers[0].atSeconds : Infinity;
  }

  private noteEvent(): void {
    this.eventWaits = true;
    if (this.timeoutAt < Infinity) this.onHold(true);
  }

  /** Those that are due by `until`. */
  private runHandlers(until: number): void {
    while (this.handlers[0]?.atSeconds <= until) {
      const handler = this.handlers.shift()!;
      this.joules +=
        Math.max(0, handler.atSeconds - this.seconds) * this.description.points[this.speed].idleWatts;
      this.seconds = Math.max(this.seconds, handler.atSeconds);
      handler.waitedSeconds = this.seconds - handler.atSeconds;
      this.runUntil(this.seconds + handler.seconds);
    }
  }

  private runUntil(seconds: number): void {
    this.joules += (seconds - this.seconds) * this.description.points[this.speed].watts;
    this.seconds = seconds;
  }
}
