/** Where a board's time went, and the energy of that by the board's description. */
import { type Board, topPoint } from "../../../hal/description";
import type { PowerState } from "../../cortex-m/timeline";

/** Seconds in each state at one clock speed. */
export type Residency = { hz: number } & Record<PowerState, number>;

export abstract class PowerMeter {
  joules = 0;
  /** When the core last woke. */
  wokeAt = 0;
  /** Told the time and the energy so far whenever the power changes. It is constant in between. */
  onSettle?: (seconds: number, joules: number) => void;
  /** Told of each stretch at one speed and in one state, as it ends. */
  onStretch?: (state: PowerState, hz: number, from: number) => void;
  private readonly rows = new Map<number, Residency>();

  constructor(readonly board: Board) {}

  /** Ends the running stretch, so that it is counted. */
  abstract settle(): void;

  residency(): Residency[] {
    this.settle();
    return [...this.rows.values()].map((row) => ({ ...row })).sort((a, b) => a.hz - b.hz);
  }

  /** A speed between two points, as in the middle of a switch, is priced as the faster. */
  protected account(state: PowerState, hz: number, from: number, until: number): void {
    const { board, rows } = this;
    const point = board.points.find((each) => each.hz >= hz) ?? topPoint(board);
    const watts =
      state === "run" ? point.watts : ((state === "stop" ? board.stop?.watts : undefined) ?? point.idleWatts);
    if (!rows.has(hz)) rows.set(hz, { hz, run: 0, sleep: 0, stop: 0 });
    rows.get(hz)![state] += until - from;
    this.joules += (until - from) * watts;
    if (state !== "run") this.wokeAt = until;
    this.onStretch?.(state, hz, from);
    this.onSettle?.(until, this.joules);
  }
}
