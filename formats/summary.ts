/** The totals of a frame log: what `--json` prints. */
import { idleRule, type IdleRule, raceJoules } from "./energy";
import {
  type Frame,
  isFrame,
  isHeader,
  isLost,
  type Job,
  type Limits,
  type LogHeader,
  type LogLine,
} from "./frame-log";

const SUMMARY_VERSION = 1;

export interface TaskSummary {
  name: string;
  jobs: number;
  lost: number;
  failed: number;
  /** Jobs that were suspended and resumed. */
  resumed: number;
  /** Jobs that ran on past their time-out, in code that cannot be stopped. */
  overstayed: number;
  worstCyclesBefore?: number;
  worstCyclesAfter?: number;
  overloaded: boolean;
  /** Keyed by the speed in Hz. */
  secondsAtHz: Record<string, number>;
}

export interface Summary {
  format: "espruino-dvs/summary";
  version: typeof SUMMARY_VERSION;
  /** These three count the frames whose records are missing too. All else is from the records that came. */
  frames: number;
  jobs: number;
  lost: number;
  failed: number;
  skippedFrames: number;
  missingFrames: number;
  lastLossFrame?: number;
  energyJ: number;
  /** The same jobs, lost ones as far as they are known, at top speed and then idle. */
  raceEnergyJ: number;
  /** The share of jobs that were lost. */
  killingRate: number;
  /** The cycles that lost jobs still needed. It and the fairness measures are known only to a simulation. */
  lostCycles?: number;
  /** The least laxity of a task over the greatest: with laxity over all its jobs, and over its lost ones. */
  fairness?: { allJobs: number; lostJobs: number };
  tasks: TaskSummary[];
}

class TaskTally {
  jobs = 0;
  lost = 0;
  failed = 0;
  resumed = 0;
  overstayed = 0;
  /** Σ e/r over lost jobs: the share of its need that each one got. */
  lostLaxity = 0;
  lostCycles = 0;
  // Two short arrays, since this is the innermost loop of a simulation.
  readonly speedsHz: number[] = [];
  readonly seconds: number[] = [];

  constructor(readonly name: string) {}

  add(job: Job): void {
    this.jobs++;
    if (job.outcome === "failed") this.failed++;
    if (job.resumes) this.resumed++;
    if (job.overstayed) this.overstayed++;
    if (isLost(job)) this.lost++;
    if (job.neededCycles) {
      this.lostLaxity += job.cycles / job.neededCycles;
      this.lostCycles += job.neededCycles - job.cycles;
    }
    for (const slice of job.slices) {
      let index = this.speedsHz.indexOf(slice.hz);
      if (index < 0) this.seconds[(index = this.speedsHz.push(slice.hz) - 1)] = 0;
      this.seconds[index] += slice.end - slice.start;
    }
  }
}

/** Feed it a log line by line. It keeps no frame, so a log of any length fits. */
export class Tally {
  header: LogHeader | undefined;
  private rule: IdleRule | undefined;
  private readonly tasks = new Map<string, TaskTally>();
  private inOrder: TaskTally[] = [];
  private firstLimits: Limits | undefined;
  private lastLimits: Limits | undefined;
  private lastLossFrame: number | undefined;
  private readonly totals = {
    frames: 0,
    jobs: 0,
    lost: 0,
    skippedFrames: 0,
    missingFrames: 0,
    energyJ: 0,
    raceEnergyJ: 0,
  };

  add(line: LogLine): void {
    if (isFrame(line)) this.addFrame(line);
    else if (isHeader(line)) this.addHeader(line);
    else if (line.event === "gap") {
      this.totals.frames += line.frames;
      this.totals.missingFrames += line.frames;
      this.totals.jobs += line.frames * this.inOrder.length;
      this.totals.lost += line.lost;
    }
  }

  /** What was learned in the last frame, which no later frame is there to tell. */
  setFinalLimits(limits: Limits): void {
    this.lastLimits = limits;
  }

  summary(): Summary {
    const tallies = [...this.tasks.values()];
    const { frames, jobs, lost, ...rest } = this.totals;
    const simulated = this.header?.source === "sim";
    return {
      format: "espruino-dvs/summary",
      version: SUMMARY_VERSION,
      frames,
      jobs,
      lost,
      failed: sum(tallies.map((task) => task.failed)),
      ...rest,
      lastLossFrame: this.lastLossFrame,
      killingRate: jobs ? lost / jobs : 0,
      lostCycles: simulated ? sum(tallies.map((task) => task.lostCycles)) : undefined,
      fairness: simulated ? fairness(tallies) : undefined,
      tasks: tallies.map((task) => this.taskSummary(task)),
    };
  }

  private addHeader(header: LogHeader): void {
    this.header = header;
    this.rule = idleRule(header.board, header.deepSleep === true);
    this.inOrder = header.tasks.map((name) => this.taskNamed(name));
    this.firstLimits = this.lastLimits = undefined;
  }

  private addFrame(frame: Frame): void {
    const { totals } = this;
    let cycles = 0;
    for (let index = 0; index < frame.jobs.length; index++) {
      const job = frame.jobs[index];
      if (this.inOrder[index]?.name !== job.task) this.inOrder[index] = this.taskNamed(job.task);
      this.inOrder[index].add(job);
      cycles += job.neededCycles ?? job.cycles;
      if (!isLost(job)) continue;
      totals.lost++;
      this.lastLossFrame = frame.frame;
    }
    totals.frames++;
    totals.jobs += frame.jobs.length;
    totals.skippedFrames += frame.skipped ?? 0;
    totals.energyJ += frame.energyJ;
    if (this.header && this.rule) {
      totals.raceEnergyJ += raceJoules(
        this.header.board,
        this.rule,
        this.header.frameSeconds,
        frame.jobs.length,
        cycles,
      );
    }
    if (frame.limits) this.firstLimits ??= frame.limits;
    if (frame.limits) this.lastLimits = frame.limits;
  }

  private taskNamed(name: string): TaskTally {
    if (!this.tasks.has(name)) this.tasks.set(name, new TaskTally(name));
    return this.tasks.get(name)!;
  }

  private taskSummary(task: TaskTally): TaskSummary {
    const { name, jobs, lost, failed, resumed, overstayed } = task;
    const index = this.inOrder.indexOf(task);
    const speeds = task.speedsHz.map((hz, at) => [hz, task.seconds[at]]).sort((a, b) => a[0] - b[0]);
    return {
      name,
      jobs,
      lost,
      failed,
      resumed,
      overstayed,
      worstCyclesBefore: this.firstLimits?.worstCycles[index],
      worstCyclesAfter: this.lastLimits?.worstCycles[index],
      overloaded: this.lastLimits?.overloaded.includes(name) ?? false,
      secondsAtHz: Object.fromEntries(speeds),
    };
  }
}

/** A task that lost no job has laxity 1, and a dropped job ran 0 cycles. */
function fairness(tasks: TaskTally[]): { allJobs: number; lostJobs: number } {
  const spread = (laxities: number[]): number =>
    Math.max(...laxities) > 0 ? Math.min(...laxities) / Math.max(...laxities) : 1;
  return {
    allJobs: spread(
      tasks.map((task) => (task.jobs ? (task.jobs - task.lost + task.lostLaxity) / task.jobs : 1)),
    ),
    lostJobs: spread(tasks.map((task) => (task.lost ? task.lostLaxity / task.lost : 1))),
  };
}

function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}
