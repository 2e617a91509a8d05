/** What all blocks of registers have in common. */
import { Clock } from "./clock";
import type { Core } from "./core";
import type { Timeline } from "./timeline";

/** The chip, as its parts see it. */
export interface Wiring {
  core: Core;
  timeline: Timeline;
  /** The program did what the manuals forbid, or what a chip ignores. */
  misuse(what: string): void;
  /** The program used something that this model lacks. */
  notModelled(what: string): void;
  requestReset(cause: "software" | "watchdog"): void;
}

export function bit(position: number): number {
  return 1 << position;
}

export function field(word: number, lowest: number, width: number): number {
  return (word >>> lowest) & ((1 << width) - 1);
}

/** By itself, registers that keep what is written and do nothing. Offsets are in bytes, and accesses are words. */
export class Peripheral {
  /** The clock tree sets its speed. */
  readonly clock: Clock;
  private readonly words = new Int32Array(1024);

  constructor(protected readonly wiring: Wiring) {
    this.clock = new Clock(wiring.timeline, () => this.ring());
  }

  reset(): void {
    this.words.fill(0);
    this.clock.ringAt(Infinity);
  }

  read(offset: number): number {
    return this.get(offset);
  }

  write(offset: number, value: number): void {
    this.set(offset, value);
  }

  /** What is kept there, with no side effect. It fills the other lanes of a write of a byte or a halfword. */
  get(offset: number): number {
    return this.words[offset >> 2];
  }

  protected set(offset: number, value: number): void {
    this.words[offset >> 2] = value;
  }

  protected has(offset: number, bits: number): boolean {
    return (this.get(offset) & bits) !== 0;
  }

  protected setBits(offset: number, bits: number, on = true): void {
    this.set(offset, on ? this.get(offset) | bits : this.get(offset) & ~bits);
  }

  /** The clock has reached the tick that was asked for. */
  protected ring(): void {}
}
