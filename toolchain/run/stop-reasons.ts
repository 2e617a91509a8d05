/** Follows a run that is allowed Stop mode, so that it can say why the board never entered it. */
import { idleRule } from "../../formats/energy";
import { isFrame, isHeader, type LogLine } from "../../formats/frame-log";
import { Tally } from "../../formats/summary";
import { stopLeadSeconds } from "../../hal/description";
import type { Residency } from "../../host-sim/model/machine/power-meter";
import type { Outputs } from "../../host-sim/world/outputs";
import type { Build } from "../build/build";

/** The driver measures the real-time clock for this long before it first stops. */
const CALIBRATION_SECONDS = 0.3;

export class StopReasons {
  /** The same run, had Stop mode not been allowed. What kept this board out of it would keep a racing one out too. */
  readonly withoutStop = new Tally();
  private readonly pwmPins = new Set<string>();
  private busyUntil = 0;
  private longestIdleSeconds = 0;
  private endSeconds = 0;

  constructor(
    private readonly build: Build,
    outputs: Outputs,
    private readonly isOnUsb: boolean,
  ) {
    outputs.listen((pin, output) => void (output?.hz && this.pwmPins.add(pin)));
  }

  add(line: LogLine): void {
    this.withoutStop.add(isHeader(line) ? { ...line, deepSleep: false } : line);
    if (!isFrame(line)) return;
    const { frame, jobs } = line;
    const release = frame * this.build.frameSeconds;
    for (const { start, end } of jobs.flatMap(({ slices }) => slices)) {
      this.longestIdleSeconds = Math.max(this.longestIdleSeconds, release + start - this.busyUntil);
      this.busyUntil = Math.max(this.busyUntil, release + end);
    }
    this.endSeconds = release + this.build.frameSeconds;
  }

  /** Undefined if it was entered. */
  verdict(residency: Residency[]): string | undefined {
    return residency.some(({ stop }) => stop > 0)
      ? undefined
      : `Stop mode was never entered: ${this.reason()}`;
  }

  private reason(): string {
    const { board } = this.build;
    const idleSeconds = Math.max(this.longestIdleSeconds, this.endSeconds - this.busyUntil);
    const leastSeconds = Math.max(idleRule(board, true).stopSlackSeconds, 2 * stopLeadSeconds(board));
    const ms = (seconds: number): string => `${Math.round(1000 * seconds)} ms`;
    if (this.isOnUsb) return "the firmware stays awake for a USB host.";
    if (this.pwmPins.size > 0)
      return `the firmware refuses it while PWM runs, as it did on ${[...this.pwmPins].join(", ")}.`;
    if (idleSeconds < leastSeconds) {
      const wait = board.stop?.refusedSeconds
        ? `, since this board stays awake for ${board.stop.refusedSeconds} s after each wake`
        : "";
      return `it pays only in a pause of ${ms(leastSeconds)} or more${wait}, and the longest was ${ms(idleSeconds)}.`;
    }
    if (this.endSeconds < CALIBRATION_SECONDS + leastSeconds + this.build.frameSeconds / 2)
      return `the board measures its real-time clock for ${ms(CALIBRATION_SECONDS)} first, and the run was too short.`;
    return (
      "the pauses were long enough, but the firmware refuses it while it has bytes to send, " +
      "while a pulse, software PWM or a waveform runs, and after setDeepSleep(false)."
    );
  }
}
