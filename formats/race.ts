/** The yardstick for energy: the same jobs at top speed, and then the cheapest idle state. */
import { capabilitiesOf, topPoint } from "../hal/description";
import { idleJoules, idleRule, type IdleRule, raceJoules, slackJoules } from "./energy";
import type { Frame, Job, LogHeader } from "./frame-log";
import { type Piece, Pieces, type RatedJob } from "./pieces";

/** Did the kernel in machine code run this? A simulation pays the stated costs, and that kernel seldom needs them all. */
export function ranNatively({ version, source, board }: LogHeader): boolean {
  return source !== "sim" && version > 1 && capabilitiesOf(board).kernel === "native";
}

export interface Race {
  release(job: Job, every: number): void;
  /** The joules of the frame whose jobs were just released. */
  closeFrame(frame: Frame): number;
}

export function raceOf(header: LogHeader): Race {
  const rule = idleRule(header.board, header.deepSleep === true);
  return header.source === "sim" ? new SimulatedRace(header, rule) : new RecordedRace(header, rule);
}

/** A simulation pays the board's stated costs and no others, and so does its race. */
class SimulatedRace implements Race {
  private jobs = 0;
  private dueCycles = 0;
  /** The work of slower tasks, which goes on in the next frame if this one has no room. */
  private waitingCycles = 0;
  private readonly frameCycles: number;

  constructor(
    private readonly header: LogHeader,
    private readonly rule: IdleRule,
  ) {
    this.frameCycles = header.frameSeconds * topPoint(header.board).hz;
  }

  release({ cycles, neededCycles = cycles }: Job, every: number): void {
    this.jobs++;
    if (every > 1) this.waitingCycles += Math.min(neededCycles, every * this.frameCycles);
    else this.dueCycles += neededCycles;
  }

  closeFrame({ energyJ }: Frame): number {
    const { board, frameSeconds } = this.header;
    const { jobs, dueCycles, rule } = this;
    const share = Math.min(this.waitingCycles, Math.max(0, this.frameCycles - dueCycles));
    this.waitingCycles -= share;
    this.jobs = this.dueCycles = 0;
    if (jobs > 0 || share > 0) return raceJoules(board, rule, frameSeconds, jobs, dueCycles + share);
    // The kernel sleeps through a frame with no job, and may stay in Stop mode for several.
    const stops = frameSeconds > rule.stopSlackSeconds;
    return Math.min(energyJ || Infinity, idleJoules(board, rule.idleSpeed, frameSeconds, stops));
  }
}

/**
 * A run also pays for output, handlers and what the kernel really took, which racing would pay too.
 * So this is the run's own energy, with only the speeds changed.
 */
class RecordedRace implements Race {
  private readonly pieces = new Pieces();
  private jobs: RatedJob[] = [];

  constructor(
    private readonly header: LogHeader,
    private readonly rule: IdleRule,
  ) {}

  release(job: Job, every: number): void {
    this.jobs.push({ ...job, every });
  }

  closeFrame({ frame, energyJ }: Frame): number {
    const pieces = this.pieces.inFrame(frame, this.jobs, this.header.frameSeconds);
    this.jobs = [];
    return Math.max(0, energyJ + (this.joulesOf(pieces, true) - this.joulesOf(pieces, false)));
  }

  /** The time before a piece is the kernel's. The native one works at top speed, and any other at the job's. */
  private joulesOf(pieces: Piece[], isRacing: boolean): number {
    const { board, frameSeconds } = this.header;
    const top = board.points.length - 1;
    const isNative = ranNatively(this.header);
    let [joules, seconds, speed, lastEnd] = [0, 0, top, 0];
    const spend = (cycles: number, at: number): void => {
      const { hz, watts } = board.points[at];
      joules += (cycles / hz) * watts + (at === speed ? 0 : board.costs.switchJoules);
      seconds += cycles / hz;
      speed = at;
    };
    for (const { start, end, hz } of pieces) {
      const ranAt = board.points.findIndex((point) => point.hz === hz);
      const gapSeconds = Math.max(0, start - lastEnd);
      if (isNative) spend(gapSeconds * topPoint(board).hz, top);
      spend((end - start + (isNative ? 0 : gapSeconds)) * hz, isRacing || ranAt < 0 ? top : ranAt);
      lastEnd = end;
    }
    return joules + slackJoules(board, this.rule, isNative ? top : speed, frameSeconds - seconds);
  }
}
