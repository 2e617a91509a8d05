/** Virtual time: the core's cycles at the clock of the moment, the stretches that it sleeps, and what is due when. */
import type { Core } from "./core";

export type PowerState = "run" | "sleep" | "stop";

/** The core's speed, and whatever else the chip wants its time counted by. */
export type ClockSetting = { hz: number } & Record<string, number>;

/** Seconds in each state at one setting. */
export type Residency = ClockSetting & Record<PowerState, number>;

export interface Alarm {
  /** Seconds from power-up, or Infinity. It rings once, and never in the past. */
  set(seconds: number): void;
}

interface Entry {
  at: number;
  ring(): void;
}

export class Timeline {
  /** Told of each stretch at one speed and in one state, as it ends. */
  onStretch?: (state: PowerState, hz: number, from: number, until: number) => void;
  /** When the next alarm rings. */
  nextAt = Infinity;
  private row: Residency = { hz: 1, run: 0, sleep: 0, stop: 0 };
  private readonly rows: Residency[] = [];
  private readonly entries: Entry[] = [];
  private settledSeconds = 0;
  private settledCycles = 0;
  /** The core looks up only now and then, but an alarm sees the time for which it was set. */
  private ringingAt = NaN;

  constructor(private readonly core: Core) {}

  /** Seconds since power-up. */
  get now(): number {
    return this.ringingAt >= 0 ? this.ringingAt : this.coreSeconds;
  }

  get hz(): number {
    return this.row.hz;
  }

  alarm(ring: () => void): Alarm {
    const entry = { at: Infinity, ring };
    this.entries.push(entry);
    return {
      set: (wanted) => {
        const seconds = Math.max(wanted, this.now);
        const wasNext = entry.at === this.nextAt;
        entry.at = seconds;
        if (seconds < this.nextAt) {
          this.nextAt = seconds;
          this.core.attend();
        } else if (wasNext) this.findNext();
      },
    };
  }

  /** Rings the alarms that are due, in order. Returns the cycles until the next. */
  catchUp(): number {
    const now = this.coreSeconds;
    if (this.ringingAt >= 0) return 0;
    while (this.nextAt <= now) {
      const entry = this.entries.find(({ at }) => at === this.nextAt)!;
      this.ringingAt = entry.at;
      entry.at = Infinity;
      this.findNext();
      try {
        entry.ring();
      } finally {
        this.ringingAt = NaN;
      }
    }
    return (this.nextAt - now) * this.hz;
  }

  /** Lets time pass without cycles. */
  pass(state: PowerState, until: number): void {
    this.settle();
    this.record(state, until);
  }

  retune(setting: ClockSetting): void {
    const fits = (row: Residency): boolean => Object.keys(setting).every((key) => row[key] === setting[key]);
    if (fits(this.row)) return;
    this.settle();
    if (!this.rows.some(fits)) this.rows.push({ ...setting, run: 0, sleep: 0, stop: 0 });
    this.row = this.rows.find(fits)!;
    this.core.attend();
  }

  /** Ends the running stretch here, so that `onStretch` hears of it. */
  settle(): void {
    this.record("run", this.coreSeconds);
    this.settledCycles = this.core.cycles;
  }

  residency(): Residency[] {
    this.settle();
    return this.rows.filter((row) => row.run + row.sleep + row.stop > 0).map((row) => ({ ...row }));
  }

  private get coreSeconds(): number {
    return this.settledSeconds + (this.core.cycles - this.settledCycles) / this.row.hz;
  }

  private record(state: PowerState, until: number): void {
    const from = this.settledSeconds;
    if (until <= from) return;
    this.row[state] += until - from;
    this.settledSeconds = until;
    this.onStretch?.(state, this.hz, from, until);
  }

  private findNext(): void {
    let next = Infinity;
    for (const { at } of this.entries) if (at < next) next = at;
    this.nextAt = next;
  }
}
