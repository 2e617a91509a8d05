/** How the firmware sleeps when it has nothing to do, and the watchdog that it may feed meanwhile. */
import type { Machine } from "../machine/machine";

/** Sleeps shorter than these are not worth the firmware's while. */
const LEAST_SLEEP_SECONDS = 0.0001;
const LEAST_STOP_SECONDS = 0.001;
/** How often it looks whether the ports have finished sending. */
const SENDING_SECONDS = 0.005;

export interface Prospect {
  /** When the first timer is due. */
  wakeAt: number;
  /** The program allows Stop mode, and uses nothing that needs the clocks. */
  mayStop: boolean;
  isSending: boolean;
}

export class Idle {
  watchdogSeconds = 0;
  private feedsWatchdog = false;
  private mayStopFrom = 0;
  private sleeping?: { state: "sleep" | "stop"; wakeAt: number };

  constructor(private readonly machine: Machine) {}

  get state(): "sleep" | "stop" | undefined {
    return this.sleeping?.state;
  }

  enableWatchdog(seconds: number, isAuto: boolean): void {
    [this.watchdogSeconds, this.feedsWatchdog] = [seconds, isAuto];
    this.machine.enableWatchdog(seconds);
  }

  feedWatchdog(): void {
    if (this.feedsWatchdog) this.machine.kickWatchdog();
  }

  fallAsleep({ wakeAt, mayStop, isSending }: Prospect): void {
    const { machine } = this;
    const { stop } = machine.board;
    const seconds = wakeAt - machine.seconds;
    const stops = stop && mayStop && seconds >= LEAST_STOP_SECONDS && machine.seconds >= this.mayStopFrom;
    if (seconds < LEAST_SLEEP_SECONDS) machine.spin(seconds);
    else if (machine.neverSleeps) machine.meter.cycles = Math.ceil(machine.cyclesAt(wakeAt));
    else if (stops && !isSending) {
      machine.spin(Math.min(stop.enterSeconds, seconds));
      this.sleeping = { state: "stop", wakeAt };
    } else {
      const lookAt = stops ? machine.seconds + SENDING_SECONDS : Infinity;
      this.sleeping = { state: "sleep", wakeAt: Math.min(wakeAt, lookAt) };
    }
  }

  /** Until it wakes, or until `limit`. `inputAt` is for the inputs that no interrupt tells of. */
  sleepOn(limit: number, inputAt: number): void {
    const { machine } = this;
    const { state, wakeAt } = this.sleeping!;
    const feedAt = this.feedsWatchdog ? machine.seconds + this.watchdogSeconds / 2 : Infinity;
    if (!machine.sleep(state, Math.min(wakeAt, inputAt), Math.min(limit, feedAt))) return;
    this.sleeping = undefined;
    if (state !== "stop") return;
    const { wakeSeconds, refusedSeconds = 0 } = machine.board.stop!;
    machine.spin(wakeSeconds);
    this.mayStopFrom = machine.seconds + refusedSeconds;
  }
}
