import { DONE, type Ending, type Jobs, STOPPED } from "../../firmware/kernel/jobs";
import type { TaskSet } from "../../firmware/kernel/task-set";
import type { Job } from "../../formats/frame-log";
import type { Workload } from "../../formats/workload";
import { topPoint } from "../../hal/description";
import type { VirtualBoard } from "./board";

/** Plays a workload on a virtual board, and writes down what really ran there, whatever the kernel believes. */
export class VirtualJobs implements Jobs {
  /** Each task's latest job, and the frame that released it. */
  private readonly jobs: Job[] = [];
  private readonly releasedIn: number[] = [];
  private frame = 0;
  private stopRequested = false;

  constructor(
    private readonly board: VirtualBoard,
    private readonly workload: Workload,
    private readonly taskSet?: Pick<TaskSet, "frameSeconds" | "stopCycles">,
  ) {}

  /** Starts the account of the jobs that a frame releases, and returns it. It fills in as they run. */
  openFrame(frame: number, releases: (task: number) => boolean = () => true): Job[] {
    const released: Job[] = [];
    this.frame = frame;
    for (let task = 0; task < this.workload.tasks.length; task++) {
      if (!releases(task)) continue;
      released.push(
        (this.jobs[task] = { task: this.workload.tasks[task], outcome: "dropped", cycles: 0, slices: [] }),
      );
      this.releasedIn[task] = frame;
    }
    return released;
  }

  latestJob(task: number): Job | undefined {
    return this.jobs[task];
  }

  /** Completes the account of a job that is due: what it would have needed, if it is lost. */
  settle(task: number): void {
    const job = this.jobs[task];
    if (job.outcome !== "done") job.neededCycles = this.workload.cycles[task][this.releasedIn[task]];
  }

  run(task: number, frame: number): Ending {
    const { board } = this;
    const { dispatchCycles, checkpointCycles } = board.description.costs;
    const job = this.jobs[task];
    if (frame !== this.releasedIn[task] || job.outcome === "done") {
      throw new Error(`The kernel runs a job of task ${task} from frame ${frame}, and there is none`);
    }
    const neededCycles = this.workload.cycles[task][frame];
    const laterSeconds = (this.frame - frame) * (this.taskSet?.frameSeconds ?? 0);
    if (job.outcome !== "dropped") job.resumes = (job.resumes ?? 0) + 1;
    // Part of a dispatch is putting the last slice away. For a stopped job, that is part of the checkpoint.
    const putAwayCycles = Math.min(dispatchCycles / 2, checkpointCycles);
    for (;;) {
      board.spendOverhead(dispatchCycles - putAwayCycles);
      const start = board.now();
      const cyclesLeft = neededCycles - job.cycles;
      const cycles = board.work(cyclesLeft);
      job.slices.push({ start: start + laterSeconds, end: board.now() + laterSeconds, hz: board.hz });
      board.spendOverhead(putAwayCycles);
      if (cycles === cyclesLeft) {
        job.cycles = neededCycles;
        job.outcome = "done";
        return DONE;
      }
      job.cycles += cycles;
      board.poll();
      if (this.stopRequested) {
        // A task's own stop cycles stand for a time, whatever the speed.
        const ownCycles = ((this.taskSet?.stopCycles[task] ?? 0) * board.hz) / topPoint(board.description).hz;
        board.spendOverhead(checkpointCycles - putAwayCycles + ownCycles);
        job.outcome = "killed";
        return STOPPED;
      }
    }
  }

  readonly requestStop = (): void => {
    this.stopRequested = true;
  };

  withdrawStop(): void {
    this.stopRequested = false;
  }

  readonly startPolling = (): void => {
    throw new Error("A virtual board can always interrupt");
  };

  discard(): void {
    // A row of a trace has no continuation to forget.
  }

  closeFrame(): void {
    this.board.oweOverhead(this.board.description.costs.closeCycles);
  }
}
