/** Where a run's time and energy went. A log has the jobs and the totals; the rest is modelled from the board's description. */
import { idleRule, type IdleRule, slackJoules, speedAfterSlack, usualCostShare } from "../../formats/energy";
import {
  type Frame,
  isFrame,
  isHeader,
  type Limits,
  type LogHeader,
  type LogLine,
} from "../../formats/frame-log";
import { type Closing, Pieces, type RatedJob, slackStart } from "../../formats/pieces";
import { ranNatively } from "../../formats/race";
import { topPoint } from "../../hal/description";

export interface Share {
  seconds: number;
  joules: number;
}

type TaskAccount = Share & { mostCycles: number; cycles: number; jobs: number };

export type Use = "kernel" | "switches" | "idle" | "stop" | "outside" | "unrecorded";

const nothing = (): Share => ({ seconds: 0, joules: 0 });
/** Less than this share of the energy, left over, is the model's error and not something that ran. */
const MODEL_ERROR = 0.01;

/** The native kernel works at top speed. */
export function closingOf(header: LogHeader): Closing {
  const cycles = header.board.costs.closeCycles;
  return ranNatively(header)
    ? { cycles: usualCostShare(header.board) * cycles, hz: topPoint(header.board).hz }
    : { cycles };
}

/** Feed it a log line by line. */
export class Ledger {
  header: LogHeader | undefined;
  firstLimits: Limits | undefined;
  /** Of the frames that have a record. */
  readonly recorded = nothing();
  readonly atHz = new Map<number, Share>();
  readonly byTask = new Map<string, TaskAccount>();
  /** What the slack would have cost less, had Stop been allowed. */
  stopGainJoules = 0;
  private readonly modelled = { kernel: nothing(), switches: nothing(), idle: nothing(), stop: nothing() };
  private readonly unrecorded = nothing();
  private readonly pieces = new Pieces();
  private every = new Map<string, number>();
  private rules: { own: IdleRule; withStop: IdleRule } | undefined;
  private delayedSeconds = 0;
  private speed = 0;

  add(line: LogLine): void {
    if (isFrame(line)) this.addFrame(line);
    else if (isHeader(line)) {
      this.header = line;
      this.firstLimits = undefined;
      this.every = new Map(line.tasks.map((task, index) => [task, line.every?.[index] ?? 1]));
      this.rules = {
        own: idleRule(line.board, line.deepSleep === true),
        withStop: idleRule(line.board, true),
      };
      this.speed = line.board.points.length - 1;
    } else if (line.event === "gap" && line.energyJ !== undefined)
      charge(this.unrecorded, line.frames * (this.header?.frameSeconds ?? 0), line.energyJ);
    // A job that was released before a pause keeps its deadline.
    else if (line.event === "rate" && line.every > 0) this.every.set(line.task, line.every);
  }

  /** A frame before those that count, whose jobs go on in them. */
  carry({ frame, jobs }: { frame: number; jobs: RatedJob[] }, frameSeconds?: number): void {
    this.pieces.inFrame(frame, jobs, frameSeconds);
  }

  rated({ jobs }: Frame): RatedJob[] {
    return jobs.map((job) => ({ ...job, every: this.every.get(job.task) ?? 1 }));
  }

  get seconds(): number {
    return this.recorded.seconds + this.unrecorded.seconds;
  }

  /** All but the jobs. With them, it adds up to the log's energy. */
  uses(): Record<Use, Share> {
    const joulesOf = (shares: Iterable<Share>): number =>
      [...shares].reduce((sum, { joules }) => sum + joules, 0);
    const rest = Math.max(0, this.recorded.joules - joulesOf(this.atHz.values()));
    const modelled = joulesOf(Object.values(this.modelled));
    const outside = rest - modelled > MODEL_ERROR * this.recorded.joules ? rest - modelled : 0;
    const fitted = ({ seconds, joules }: Share): Share => ({
      seconds,
      joules: (joules * (rest - outside)) / modelled || 0,
    });
    const { kernel, switches, idle, stop } = this.modelled;
    return {
      kernel: fitted(kernel),
      switches: fitted(switches),
      idle: fitted(idle),
      stop: fitted(stop),
      outside: { seconds: this.delayedSeconds, joules: outside },
      unrecorded: this.unrecorded,
    };
  }

  private addFrame(frame: Frame): void {
    const { header, rules } = this;
    this.firstLimits ??= frame.limits;
    for (const { task, cycles, neededCycles } of frame.jobs) {
      const own = this.accountOf(task);
      own.mostCycles = Math.max(own.mostCycles, neededCycles ?? cycles);
      own.cycles += cycles;
      own.jobs++;
    }
    const pieces = this.pieces.inFrame(frame.frame, this.rated(frame), header?.frameSeconds);
    for (const { task, start, end, hz } of pieces) {
      const joules = (end - start) * (header?.board.points.find((point) => point.hz === hz)?.watts ?? 0);
      if (!this.atHz.has(hz)) this.atHz.set(hz, nothing());
      for (const share of [this.atHz.get(hz)!, this.accountOf(task)]) charge(share, end - start, joules);
    }
    if (!header || !rules) return;

    const { board, frameSeconds, source } = header;
    // The emulator's figure covers the frames that were skipped before this one.
    charge(this.recorded, frameSeconds * (1 + (source === "run" ? (frame.skipped ?? 0) : 0)), frame.energyJ);
    const closing = closingOf(header);
    const toKernelSpeed = (): number =>
      closing.hz && pieces.length > 0 ? this.switchTo(board.points.length - 1) : 0;
    let seconds = frame.delayedSeconds ?? 0;
    this.delayedSeconds += seconds;
    seconds += toKernelSpeed();
    for (const { start, end, hz } of pieces) {
      const speed = Math.max(
        0,
        board.points.findIndex((point) => point.hz === hz),
      );
      // Around a switch, most of the kernel's time passes at the slower speed.
      const { watts } = board.points[closing.hz ? this.speed : Math.min(speed, this.speed)];
      const kernelSeconds = Math.max(0, start - seconds - this.switchTo(speed));
      charge(this.modelled.kernel, kernelSeconds, kernelSeconds * watts);
      seconds = end;
    }
    seconds += toKernelSpeed();
    const closed = Math.max(seconds, Math.min(frameSeconds, slackStart(pieces, closing)));
    charge(this.modelled.kernel, closed - seconds, (closed - seconds) * board.points[this.speed].watts);

    const slack = Math.max(0, frameSeconds - closed);
    const joules = slackJoules(board, rules.own, this.speed, slack);
    this.stopGainJoules += joules - slackJoules(board, rules.withStop, this.speed, slack);
    const idleSpeed = speedAfterSlack(rules.own, this.speed, slack);
    const switchJoules = idleSpeed === this.speed ? 0 : board.costs.switchJoules;
    const state = slack > rules.own.stopSlackSeconds ? this.modelled.stop : this.modelled.idle;
    charge(state, slack - this.switchTo(idleSpeed), joules - switchJoules);
  }

  private accountOf(task: string): TaskAccount {
    if (!this.byTask.has(task)) this.byTask.set(task, { ...nothing(), mostCycles: 0, cycles: 0, jobs: 0 });
    return this.byTask.get(task)!;
  }

  /** Returns the time that it takes. */
  private switchTo(speed: number): number {
    if (speed === this.speed) return 0;
    const { switchSeconds, switchJoules } = this.header!.board.costs;
    this.speed = speed;
    charge(this.modelled.switches, switchSeconds, switchJoules);
    return switchSeconds;
  }
}

function charge(share: Share, seconds: number, joules: number): void {
  share.seconds += seconds;
  share.joules += joules;
}
