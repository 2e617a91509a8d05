/** Models of two Linux governors. They see the processor's load, and neither tasks nor deadlines. */
import { type Board, topPoint } from "../../../hal/description";

export interface Governor {
  /** The speed that it wants now. */
  speed: number;
  /** How long a job may run before the governor wants another look. */
  steadySeconds: number;
  /** Tells it that time has passed, running at `hz`, or idle if that is 0. */
  advance(seconds: number, hz: number): void;
}

export function atTopSpeed(board: Board): Governor {
  return { speed: board.points.length - 1, steadySeconds: Infinity, advance: () => undefined };
}

/** A governor that looked more often than this many switch times would do little but switch. */
const SWITCH_TIMES_PER_LOOK = 10;

function lookSeconds(board: Board, usualSeconds: number): number {
  return Math.max(usualSeconds, SWITCH_TIMES_PER_LOOK * board.costs.switchSeconds);
}

const TICK_SECONDS = 0.004;
const HALF_LIFE_SECONDS = 0.032;
const MARGIN = 1.25;

export class Schedutil implements Governor {
  speed: number;
  readonly steadySeconds: number;
  /** f_M · utilisation. It starts full, so that the first frames are not lost to warming up. */
  private meanHz: number;

  constructor(private readonly board: Board) {
    this.speed = board.points.length - 1;
    this.steadySeconds = lookSeconds(board, TICK_SECONDS);
    this.meanHz = topPoint(board).hz;
  }

  advance(seconds: number, hz: number): void {
    const { points } = this.board;
    this.meanHz = hz + (this.meanHz - hz) * 0.5 ** (seconds / HALF_LIFE_SECONDS);
    const speed = points.findIndex((point) => point.hz >= MARGIN * this.meanHz);
    this.speed = speed < 0 ? points.length - 1 : speed;
  }
}

const WINDOW_SECONDS = 0.01;
const UP_THRESHOLD = 0.8;
/** What rounding leaves of a window is no window. */
const TIE_SECONDS = 1e-9;

export class Ondemand implements Governor {
  speed: number;
  steadySeconds: number;
  private readonly windowSeconds: number;
  private busySeconds = 0;

  constructor(private readonly board: Board) {
    this.speed = board.points.length - 1;
    this.steadySeconds = this.windowSeconds = lookSeconds(board, WINDOW_SECONDS);
  }

  advance(seconds: number, hz: number): void {
    // Only the last whole window counts, so a long stretch need not be walked through.
    const skippedWindows = Math.max(0, Math.floor(seconds / this.windowSeconds) - 2);
    for (let left = seconds - skippedWindows * this.windowSeconds; left > 0;) {
      const part = Math.min(left, this.steadySeconds);
      left -= part;
      this.steadySeconds -= part;
      if (hz > 0) this.busySeconds += part;
      if (this.steadySeconds < TIE_SECONDS) this.closeWindow();
    }
  }

  private closeWindow(): void {
    const hz = this.board.points.map((point) => point.hz);
    const topHz = topPoint(this.board).hz;
    const load = this.busySeconds / this.windowSeconds;
    const wantedHz = load > UP_THRESHOLD ? topHz : hz[0] + load * (topHz - hz[0]);
    const misses = hz.map((each) => Math.abs(each - wantedHz));
    this.speed = misses.lastIndexOf(Math.min(...misses));
    this.steadySeconds = this.windowSeconds;
    this.busySeconds = 0;
  }
}
