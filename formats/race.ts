/** The yardstick for energy: the same jobs at top speed, and then the cheapest idle state. */
import { topPoint } from "../hal/description";
import { idleRule, type IdleRule, raceJoules } from "./energy";
import type { LogHeader } from "./frame-log";

export class Race {
  private readonly rule: IdleRule;
  private readonly frameCycles: number;
  private jobs = 0;
  private dueCycles = 0;
  /** The work of slower tasks, which goes on in the next frame if this one has no room. */
  private waitingCycles = 0;

  constructor(private readonly header: LogHeader) {
    this.rule = idleRule(header.board, header.deepSleep === true);
    this.frameCycles = header.frameSeconds * topPoint(header.board).hz;
  }

  release(cycles: number, every: number): void {
    this.jobs++;
    if (every > 1) this.waitingCycles += Math.min(cycles, every * this.frameCycles);
    else this.dueCycles += cycles;
  }

  /** The joules of the frame whose jobs were just released. */
  closeFrame(): number {
    const { board, frameSeconds } = this.header;
    const share = Math.min(this.waitingCycles, Math.max(0, this.frameCycles - this.dueCycles));
    const joules = raceJoules(board, this.rule, frameSeconds, this.jobs, this.dueCycles + share);
    this.waitingCycles -= share;
    this.jobs = this.dueCycles = 0;
    return joules;
  }
}
