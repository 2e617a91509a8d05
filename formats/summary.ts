/** The totals of a frame log: what `--json` prints. */
import {
  type Frame,
  type Gap,
  type GapTotals,
  isFrame,
  isHeader,
  isLost,
  type Job,
  type Limits,
  type LogEvent,
  type LogHeader,
  type LogLine,
  missedReleases,
} from "./frame-log";
import { type Race, raceOf } from "./race";

const SUMMARY_VERSION = 1;

export interface TaskSummary {
  name: string;
  /** Frames from one release to the next, at the log's end. 0 if it is paused. */
  every: number;
  /** Why the kernel paused it. */
  pausedBecause?: string;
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
  /** These three count the frames whose records are missing too. So do the others, as far as the board sent totals. */
  frames: number;
  jobs: number;
  /** Each release that never ran, since its frames were skipped, is a dropped job. */
  lost: number;
  failed: number;
  skippedFrames: number;
  missingFrames: number;
  /** The missing frames for which the board sent totals: of each task's jobs, and of energy. */
  totalledFrames: number;
  /** Frames that code outside the tasks made late. */
  delayedFrames: number;
  longestDelaySeconds: number;
  /** What the kernel has learned to set aside for that code in each frame. */
  handlerSeconds?: number;
  /** What the driver's check at the start found wrong. */
  fault?: string;
  lastLossFrame?: number;
  energyJ: number;
  /** The same work at top speed and then idle. In a simulation that is all that the lost jobs needed, too. Totalled frames count as the others do. */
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
  every = 1;
  offset = 0;
  pausedBecause: string | undefined;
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

  addTotals({ jobs, killed, dropped, failed }: GapTotals): void {
    this.jobs += jobs;
    this.lost += killed + dropped;
    this.failed += failed;
  }
}

/** Feed it a log line by line. It keeps no frame, so a log of any length fits. */
export class Tally {
  header: LogHeader | undefined;
  private race: Race | undefined;
  private readonly tasks = new Map<string, TaskTally>();
  private inOrder: TaskTally[] = [];
  private firstLimits: Limits | undefined;
  private lastLimits: Limits | undefined;
  private lastLossFrame: number | undefined;
  private fault: string | undefined;
  private totalledJoules = 0;
  private readonly totals = {
    frames: 0,
    jobs: 0,
    lost: 0,
    failed: 0,
    skippedFrames: 0,
    missingFrames: 0,
    totalledFrames: 0,
    delayedFrames: 0,
    longestDelaySeconds: 0,
    energyJ: 0,
    raceEnergyJ: 0,
  };

  add(line: LogLine): void {
    if (isFrame(line)) this.addFrame(line);
    else if (isHeader(line)) this.addHeader(line);
    else this.addEvent(line);
  }

  /** What was learned in the last frame, which no later frame is there to tell. */
  setFinalLimits(limits: Limits): void {
    this.lastLimits = limits;
  }

  summary(): Summary {
    const tallies = [...this.tasks.values()];
    const { jobs, lost, energyJ, raceEnergyJ } = this.totals;
    const simulated = this.header?.source === "sim";
    return {
      format: "espruino-dvs/summary",
      version: SUMMARY_VERSION,
      ...this.totals,
      energyJ: energyJ + this.totalledJoules,
      raceEnergyJ: energyJ > 0 ? raceEnergyJ * (1 + this.totalledJoules / energyJ) : raceEnergyJ,
      handlerSeconds: this.lastLimits?.handlerSeconds,
      fault: this.fault,
      lastLossFrame: this.lastLossFrame,
      killingRate: jobs ? lost / jobs : 0,
      lostCycles: simulated ? sum(tallies.map((task) => task.lostCycles)) : undefined,
      fairness: simulated ? fairness(tallies) : undefined,
      tasks: tallies.map((task) => this.taskSummary(task)),
    };
  }

  private addHeader(header: LogHeader): void {
    this.header = header;
    this.race = raceOf(header);
    this.inOrder = header.tasks.map((name) => this.taskNamed(name));
    this.inOrder.forEach((task, index) => {
      task.every = header.every?.[index] ?? 1;
      task.offset = header.offset?.[index] ?? 0;
      task.pausedBecause = undefined;
    });
    this.firstLimits = this.lastLimits = undefined;
  }

  private addEvent(event: LogEvent): void {
    if (event.event === "gap") this.addGap(event);
    if (event.event === "fault") this.fault = event.message;
    if (event.event === "rate" || event.event === "paused") {
      const task = this.taskNamed(event.task);
      task.every = event.event === "rate" ? event.every : 0;
      task.pausedBecause = event.event === "paused" ? event.reason : undefined;
    }
  }

  private addGap({ frames, jobs, lost, failed, perTask, energyJ }: Gap): void {
    const { totals } = this;
    totals.frames += frames;
    totals.missingFrames += frames;
    if (perTask && energyJ !== undefined) totals.totalledFrames += frames;
    totals.jobs += jobs ?? Math.round(sum(this.inOrder.map(({ every }) => (every ? frames / every : 0))));
    totals.lost += lost;
    totals.failed += failed ?? 0;
    this.totalledJoules += energyJ ?? 0;
    for (const each of perTask ?? []) this.taskNamed(each.task).addTotals(each);
  }

  private addFrame(frame: Frame): void {
    const { totals } = this;
    if (frame.skipped) this.addSkipped(frame);
    for (let index = 0; index < frame.jobs.length; index++) {
      const job = frame.jobs[index];
      const task = this.inOrder[index]?.name === job.task ? this.inOrder[index] : this.taskNamed(job.task);
      task.add(job);
      this.race?.release(job, task.every);
      if (job.outcome === "failed") totals.failed++;
      if (!isLost(job)) continue;
      totals.lost++;
      this.lastLossFrame = frame.frame;
    }
    totals.frames++;
    totals.jobs += frame.jobs.length;
    totals.skippedFrames += frame.skipped ?? 0;
    totals.energyJ += frame.energyJ;
    totals.raceEnergyJ += this.race?.closeFrame(frame) ?? 0;
    if (frame.delayedSeconds) {
      totals.delayedFrames++;
      totals.longestDelaySeconds = Math.max(totals.longestDelaySeconds, frame.delayedSeconds);
    }
    if (frame.limits) this.firstLimits ??= frame.limits;
    if (frame.limits) this.lastLimits = frame.limits;
  }

  private addSkipped(frame: Frame): void {
    for (const task of this.inOrder) {
      const dropped = missedReleases(frame, task.every, task.offset);
      task.addTotals({ task: task.name, jobs: dropped, killed: 0, dropped, failed: 0 });
      this.totals.jobs += dropped;
      this.totals.lost += dropped;
      if (dropped) this.lastLossFrame = frame.frame - 1;
    }
  }

  private taskNamed(name: string): TaskTally {
    if (!this.tasks.has(name)) {
      this.tasks.set(name, new TaskTally(name));
      if (!this.header) this.inOrder.push(this.tasks.get(name)!);
    }
    return this.tasks.get(name)!;
  }

  private taskSummary(task: TaskTally): TaskSummary {
    const { name, every, pausedBecause, jobs, lost, failed, resumed, overstayed } = task;
    const index = this.inOrder.indexOf(task);
    const speeds = task.speedsHz.map((hz, at) => [hz, task.seconds[at]]).sort((a, b) => a[0] - b[0]);
    return {
      name,
      every,
      pausedBecause,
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
