/** A clock signal whose ticks are counted only when someone asks. Its alarm follows every change of its speed. */
import type { Alarm, Timeline } from "./timeline";

/** Covers the rounding of seconds, in a run of days. */
const SLACK_TICKS = 0.01;

export class Clock {
  /** 0 while it is stopped. */
  hz = 0;
  private ticksBefore = 0;
  private since = 0;
  private alarmTick = Infinity;
  private readonly alarm: Alarm;

  constructor(
    private readonly timeline: Timeline,
    ring: () => void = () => {},
  ) {
    this.alarm = timeline.alarm(() => {
      this.alarmTick = Infinity;
      ring();
    });
  }

  get ticks(): number {
    return Math.floor(this.exactTicks + SLACK_TICKS);
  }

  setHz(hz: number): void {
    if (hz === this.hz) return;
    this.ticksBefore = this.exactTicks;
    this.since = this.timeline.now;
    this.hz = hz;
    if (this.alarmTick < Infinity) this.ringAt(this.alarmTick);
  }

  /** Infinity cancels. */
  ringAt(tick: number): void {
    this.alarmTick = tick;
    this.alarm.set(this.hz ? this.since + Math.max(0, tick - this.ticksBefore) / this.hz : Infinity);
  }

  ringIn(ticks: number): void {
    this.ringAt(this.ticks + ticks);
  }

  private get exactTicks(): number {
    return this.ticksBefore + (this.timeline.now - this.since) * this.hz;
  }
}
