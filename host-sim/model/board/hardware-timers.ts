/** `require("timer")`: sixteen slots, whose callbacks run between the statements of other code. */
import type { Value } from "../interpreter/values";
import type { Machine } from "../machine/machine";

const SLOTS = 16;

interface Timer {
  /** Infinity once it has fired for the last time, or was removed. It still holds its slot then. */
  dueAt: number;
  intervalSeconds: number;
  action: Value;
}

export class HardwareTimers {
  private readonly slots: (Timer | undefined)[] = Array(SLOTS).fill(undefined);
  private readonly fired: Timer[] = [];
  private inCallback = false;

  constructor(
    private readonly machine: Machine,
    private readonly onAdd: () => void,
  ) {}

  /** The slot, or -1 if none is free. */
  add(action: Value, seconds: number, intervalSeconds: number): number {
    const slot = this.slots.indexOf(undefined);
    if (slot >= 0) this.slots[slot] = { action, intervalSeconds, dueAt: this.machine.seconds + seconds };
    this.onAdd();
    return slot;
  }

  /** A timer that has already fired still gets its call. */
  remove(slot: number): boolean {
    this.fireDue();
    const timer = this.slots[slot];
    const wasRunning = timer !== undefined && timer.dueAt < Infinity;
    if (timer) timer.dueAt = Infinity;
    return wasRunning;
  }

  /** When `runCallbacks` next has work. */
  get nextAt(): number {
    if (this.inCallback) return Infinity;
    if (this.fired.length > 0) return this.machine.seconds;
    return this.slots.reduce((soonest, timer) => Math.min(soonest, timer?.dueAt ?? Infinity), Infinity);
  }

  runCallbacks(call: (action: Value) => void): void {
    if (this.inCallback) return;
    this.fireDue();
    for (const { action } of this.fired.splice(0)) {
      this.inCallback = true;
      try {
        call(action);
      } finally {
        this.fireDue();
        this.inCallback = false;
      }
    }
  }

  /** For when the interpreter is idle. */
  freeSlots(): void {
    this.slots.forEach((timer, slot) => timer?.dueAt === Infinity && (this.slots[slot] = undefined));
  }

  /** A call that falls due inside another timer's callback is dropped. */
  private fireDue(): void {
    const { seconds } = this.machine;
    for (const timer of this.slots) {
      if (!timer || timer.dueAt > seconds) continue;
      if (!this.inCallback) this.fired.push(timer);
      const { dueAt, intervalSeconds: interval } = timer;
      timer.dueAt =
        interval > 0 ? dueAt + interval * (Math.floor((seconds - dueAt) / interval) + 1) : Infinity;
    }
  }
}
