/** The yardstick for energy: the same jobs at top speed, and then the cheapest idle state. */
import { type Board, capabilitiesOf, topPoint } from "../hal/description";
import { idleRule, type IdleRule, raceJoules, USUAL_COST_SHARE } from "./energy";
import type { LogHeader } from "./frame-log";

/** Did the kernel in machine code run this? A simulation pays the stated costs, and that kernel seldom needs them all. */
export function ranNatively({ version, source, board }: LogHeader): boolean {
  return source !== "sim" && version > 1 && capabilitiesOf(board).kernel === "native";
}

/** Racing is not charged more for the kernel than the run was. */
export function racingBoard(header: LogHeader): Board {
  const { board } = header;
  if (!ranNatively(header)) return board;
  const { releaseCycles, closeCycles } = board.costs;
  const usual = {
    releaseCycles: USUAL_COST_SHARE * releaseCycles,
    closeCycles: USUAL_COST_SHARE * closeCycles,
  };
  return { ...board, costs: { ...board.costs, ...usual } };
}

export class Race {
  private readonly board: Board;
  private readonly rule: IdleRule;
  private readonly frameCycles: number;
  private jobs = 0;
  private dueCycles = 0;
  /** The work of slower tasks, which goes on in the next frame if this one has no room. */
  private waitingCycles = 0;

  constructor(private readonly header: LogHeader) {
    this.board = racingBoard(header);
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
    const { frameSeconds } = this.header;
    const share = Math.min(this.waitingCycles, Math.max(0, this.frameCycles - this.dueCycles));
    const joules = raceJoules(this.board, this.rule, frameSeconds, this.jobs, this.dueCycles + share);
    this.waitingCycles -= share;
    this.jobs = this.dueCycles = 0;
    return joules;
  }
}
