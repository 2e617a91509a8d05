import { controlTask, PAUSE } from "../../firmware/rates/control";
import { startKernel } from "../../firmware/kernel/kernel";
import { handlerSeconds, overloaded } from "../../firmware/kernel/learn";
import { reservedZone, worstCycles } from "../../firmware/kernel/limits";
import type { Policy } from "../../firmware/policy";
import { link } from "../../firmware/kernel/setup";
import type { TaskSet } from "../../firmware/kernel/task-set";
import type { Frame, Job, Limits } from "../../formats/frame-log";
import type { Workload } from "../../formats/workload";
import type { Board } from "../../hal/description";
import { VirtualBoard } from "./board";
import { VirtualJobs } from "./jobs";

/** What a simulation needs of a kernel. By default that is its source, as it is. */
export interface Kernel {
  start(parts: Parameters<typeof link>[0]): void;
  control(task: number, frames: number): number;
  worstCycles(): ArrayLike<number>;
  reservedZone(task: number, nextZone: number): number;
  isOverloaded(task: number): boolean;
  handlerSeconds(): number;
}

/** The source is one static instance, so a new simulation ends the last. */
const SOURCE: Kernel = {
  start(parts) {
    link(parts);
    startKernel();
  },
  control: controlTask,
  worstCycles: () => worstCycles,
  reservedZone,
  isOverloaded: (task) => overloaded[task] === 1,
  handlerSeconds: () => handlerSeconds,
};

/** A task's rate as the app has asked for it, kept apart from the kernel's own count. */
interface Rate {
  every: number;
  offset: number;
  paused: boolean;
  /** The frame at whose release its latest job is due, until that job is settled. */
  dueAt?: number;
}

/** The kernel on a virtual board. */
export class Simulation {
  readonly board: VirtualBoard;
  private readonly jobs: VirtualJobs;
  private readonly rates: Rate[];
  private nextFrame = 0;
  /** The frame that the kernel waits for. It is ahead of `nextFrame` when that has no job, or is skipped. */
  private awaitedFrame = 0;
  private loggedLimits: Limits | undefined;

  constructor(
    description: Board,
    private readonly taskSet: TaskSet,
    private readonly policy: Policy,
    private readonly workload: Workload,
    private readonly kernel: Kernel = SOURCE,
  ) {
    this.board = new VirtualBoard(description);
    this.jobs = new VirtualJobs(this.board, workload, taskSet);
    this.rates = workload.tasks.map((_, task) => ({
      every: taskSet.every[task] ?? 1,
      offset: taskSet.offset[task] ?? 0,
      paused: false,
    }));
    kernel.start({ hal: this.board, jobs: this.jobs, policy, taskSet });
    // The wait for the first release belongs to no frame.
    this.board.takeJoules();
  }

  /** Every row of the workload gives a frame. A job that spans frames goes on filling in while it `isOpen`. */
  runFrame(): Frame {
    const { board } = this;
    const number = this.nextFrame++;
    const frame: Frame = { frame: number, jobs: this.jobs.openFrame(number, this.releases), energyJ: 0 };
    if (this.limitsHaveMoved()) frame.limits = this.loggedLimits = this.limits();
    const restedJoules = this.restingJoules(this.awaitedFrame - number);
    // A kernel that is late skips to the frame whose time it is.
    if (this.awaitedFrame === number) {
      board.wake();
      this.awaitedFrame += Math.round(board.epochStepSeconds / this.taskSet.frameSeconds);
    }
    this.settleJobs();
    frame.energyJ = board.takeJoules() + restedJoules - this.restingJoules(this.awaitedFrame - number - 1);
    return frame;
  }

  /** Runs `count` frames, and gives each when all its jobs have ended. One that is still open at the end is left out. */
  *completeFrames(count: number): Generator<Frame> {
    const waiting: Frame[] = [];
    const isOpen = (job: Job): boolean => this.isOpen(job);
    for (let index = 0; index < count; index++) {
      waiting.push(this.runFrame());
      while (waiting.length > 0 && !waiting[0].jobs.some(isOpen)) yield waiting.shift()!;
    }
    for (const frame of waiting) yield { ...frame, jobs: frame.jobs.filter((job) => !isOpen(job)) };
  }

  /** Between frames: `pauseTask`, `resumeTask` or `setEvery`, as `controlTask` takes them. */
  control(task: number, frames: number): number {
    const { board, taskSet } = this;
    let refusal = 0;
    board.during((this.awaitedFrame - this.nextFrame + 1e-3) * taskSet.frameSeconds, () => {
      refusal = this.kernel.control(task, frames);
    });
    this.awaitedFrame += Math.round(board.epochStepSeconds / taskSet.frameSeconds);
    const rate = this.rates[task];
    if (frames <= 0) rate.paused = frames === PAUSE;
    else if (!refusal && frames !== rate.every) {
      rate.every = frames;
      if (rate.dueAt !== undefined) rate.dueAt = Math.max(rate.dueAt, releaseFrom(this.nextFrame, rate));
    }
    return refusal;
  }

  /** Is it neither done nor due? */
  isOpen(job: Job): boolean {
    return this.rates.some(({ dueAt }, task) => dueAt !== undefined && this.jobs.latestJob(task) === job);
  }

  /** What the kernel has learned so far. */
  limits(): Limits {
    const dangerZones: number[] = [];
    for (let task = this.taskSet.taskCount; task--;)
      dangerZones[task] = this.kernel.reservedZone(task, dangerZones[task + 1] ?? 0);
    return {
      worstCycles: Array.from(this.kernel.worstCycles()),
      dangerZones,
      overloaded: this.workload.tasks.filter((_, task) => this.isOverloaded(task)),
      ...(this.taskSet.learnsHandlers && { handlerSeconds: this.kernel.handlerSeconds() }),
    };
  }

  private readonly releases = (task: number): boolean => {
    const rate = this.rates[task];
    const frame = this.nextFrame - 1;
    if (rate.paused || rate.dueAt !== undefined || (frame - rate.offset) % rate.every !== 0) return false;
    rate.dueAt = frame + rate.every;
    return true;
  };

  private settleJobs(): void {
    for (let task = 0; task < this.rates.length; task++) {
      const rate = this.rates[task];
      if (rate.dueAt === undefined) continue;
      if (rate.dueAt > this.nextFrame && this.jobs.latestJob(task)!.outcome !== "done") continue;
      this.jobs.settle(task);
      rate.dueAt = undefined;
    }
  }

  /** The board books a whole idle at once. This much of it belongs to the frames with no job that are to come. */
  private restingJoules(frames: number): number {
    return this.taskSet.hasRates ? frames * this.taskSet.frameSeconds * this.board.restingWatts : 0;
  }

  private isOverloaded(task: number): boolean {
    return this.policy.adapt !== "none" && this.kernel.isOverloaded(task);
  }

  private limitsHaveMoved(): boolean {
    const logged = this.loggedLimits;
    if (!logged) return true;
    const cycles = this.kernel.worstCycles();
    let overloadedTasks = 0;
    for (let task = 0; task < this.taskSet.taskCount; task++) {
      if (logged.worstCycles[task] !== cycles[task]) return true;
      if (this.isOverloaded(task)) overloadedTasks++;
    }
    return overloadedTasks !== logged.overloaded.length;
  }
}

/** The first frame from `frame` on that releases a task with this rate. */
function releaseFrom(frame: number, { every, offset }: Rate): number {
  return frame + ((((offset - frame) % every) + every) % every);
}
