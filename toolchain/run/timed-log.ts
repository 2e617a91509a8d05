/** Puts the frames of a log on the emulated board's clock, and gives each the energy that was really used in it. */
import { isFrame, isHeader, type LogLine } from "../../formats/frame-log";
import type { PowerMeter } from "../../host-sim/model/machine/power-meter";
import { EnergyAccount } from "./energy-account";

export class TimedLog {
  private readonly energy = new EnergyAccount();
  /** When frame 0 was released, for each boot whose records are still to come. */
  private readonly origins: number[] = [];
  /** Lines wait here behind a frame whose idle time, and so whose energy, is not over yet. */
  private readonly waiting: LogLine[] = [];
  private lastFrame = -1;
  private hasRebooted = false;
  private hasStarted = false;

  constructor(
    meter: PowerMeter,
    private readonly frameSeconds: number,
    private readonly onLine: (line: LogLine) => void,
  ) {
    meter.onSettle = (seconds, joules) => this.energy.mark(seconds, joules);
  }

  get isEmpty(): boolean {
    return this.waiting.length === 0;
  }

  /** Of the latest boot. `isNew` is false for a better figure for the same one. */
  setOrigin(seconds: number, isNew: boolean): void {
    if (!isNew) this.origins.pop();
    this.origins.push(seconds);
  }

  /** The frame that is running at that time. */
  frameAt(seconds: number): number {
    return Math.floor((seconds - (this.origins.at(-1) ?? Infinity)) / this.frameSeconds);
  }

  add(line: LogLine): void {
    this.waiting.push(line);
  }

  /** Passes on the lines of the frames that have ended by `seconds`. */
  release(seconds: number): void {
    for (let line; (line = this.waiting[0]); this.waiting.shift()) {
      // A board tells of its boot long before the first frame shows the new origin.
      if (this.hasRebooted && (isFrame(line) || (!isHeader(line) && line.event === "gap"))) {
        if (this.origins.length > 1) this.origins.shift();
        this.hasRebooted = false;
      }
      if (isFrame(line)) {
        if (this.endOf(line.frame) > seconds) return;
        line.energyJ = this.takeEnergy(line.frame);
      } else if (!isHeader(line) && line.event === "gap" && line.energyJ !== undefined) {
        if (this.endOf(this.lastFrame + line.frames) > seconds) return;
        line.energyJ = this.takeEnergy(this.lastFrame + line.frames);
      } else if (!isHeader(line) && line.event === "reboot") {
        this.hasRebooted = true;
        this.lastFrame = -1;
      }
      this.onLine(line);
    }
  }

  private takeEnergy(untilFrame: number): number {
    // The time before the first frame belongs to none.
    if (!this.hasStarted) this.energy.takeUntil(this.endOf(-1));
    this.hasStarted = true;
    this.lastFrame = untilFrame;
    return this.energy.takeUntil(this.endOf(untilFrame));
  }

  /** In seconds from power-up, for the boot whose lines are being passed on. */
  endOf(frame: number): number {
    return (this.origins[0] ?? 0) + (frame + 1) * this.frameSeconds;
  }
}
