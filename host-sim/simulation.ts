import { startKernel } from "../firmware/kernel";
import { overloaded } from "../firmware/learn";
import { dangerZone, worstCycles } from "../firmware/limits";
import type { Policy } from "../firmware/policy";
import { link } from "../firmware/setup";
import type { TaskSet } from "../firmware/task-set";
import type { Board } from "../hal/description";
import type { Frame, Limits } from "../formats/frame-log";
import { VirtualBoard } from "./virtual-board";
import { VirtualJobs } from "./virtual-jobs";
import type { Workload } from "../formats/workload";

/** The kernel on a virtual board. The kernel is one static instance, so a new simulation ends the last. */
export class Simulation {
  readonly board: VirtualBoard;
  private readonly jobs: VirtualJobs;
  private nextFrame = 0;
  /** The frame that the kernel waits for. It is ahead of `nextFrame` when the kernel has skipped some. */
  private awaitedFrame = 0;
  private loggedLimits: Limits | undefined;

  constructor(
    description: Board,
    private readonly taskSet: TaskSet,
    private readonly policy: Policy,
    private readonly workload: Workload,
  ) {
    this.board = new VirtualBoard(description);
    this.jobs = new VirtualJobs(this.board, workload);
    link({ hal: this.board, jobs: this.jobs, policy, taskSet });
    startKernel();
    // The wait for the first release belongs to no frame.
    this.board.takeJoules();
  }

  /** Every row of the workload gives a frame. If the kernel skips it, all its jobs are dropped. */
  runFrame(): Frame {
    const frame: Frame = { frame: this.nextFrame, jobs: this.jobs.openFrame(this.nextFrame), energyJ: 0 };
    if (this.limitsHaveMoved()) frame.limits = this.loggedLimits = this.limits();
    if (this.awaitedFrame === this.nextFrame) {
      this.board.wake();
      this.awaitedFrame += Math.round(this.board.epochStepSeconds / this.taskSet.frameSeconds);
    }
    this.jobs.settleFrame();
    frame.energyJ = this.board.takeJoules();
    this.nextFrame++;
    return frame;
  }

  /** What the kernel has learned so far. */
  limits(): Limits {
    return {
      worstCycles: [...worstCycles],
      dangerZones: [...dangerZone],
      overloaded: this.workload.tasks.filter((_, task) => this.isOverloaded(task)),
    };
  }

  private isOverloaded(task: number): boolean {
    return this.policy.adapt !== "none" && overloaded[task] === 1;
  }

  private limitsHaveMoved(): boolean {
    const logged = this.loggedLimits;
    if (!logged) return true;
    let overloadedTasks = 0;
    for (let task = 0; task < this.taskSet.taskCount; task++) {
      if (logged.worstCycles[task] !== worstCycles[task]) return true;
      if (this.isOverloaded(task)) overloadedTasks++;
    }
    return overloadedTasks !== logged.overloaded.length;
  }
}
