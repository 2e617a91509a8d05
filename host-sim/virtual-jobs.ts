import { DONE, type Ending, type Jobs, STOPPED } from "../firmware/jobs";
import type { Job } from "../formats/frame-log";
import type { VirtualBoard } from "./virtual-board";
import type { Workload } from "../formats/workload";

/** Plays a workload on a virtual board, and writes down what really ran there, whatever the kernel believes. */
export class VirtualJobs implements Jobs {
  private jobs: Job[] = [];
  private frame = 0;
  private stopRequested = false;

  constructor(
    private readonly board: VirtualBoard,
    private readonly workload: Workload,
  ) {}

  /** Starts the account of a frame, and returns it. It fills in as the frame runs. */
  openFrame(frame: number): Job[] {
    this.jobs = this.workload.tasks.map((task) => ({ task, outcome: "dropped", cycles: 0, slices: [] }));
    this.frame = frame;
    return this.jobs;
  }

  /** Completes the account: what each lost job would have needed. */
  settleFrame(): void {
    for (let task = 0; task < this.jobs.length; task++) {
      const job = this.jobs[task];
      if (job.outcome !== "done") job.neededCycles = this.workload.cycles[task][this.frame];
    }
  }

  run(task: number, frame: number): Ending {
    const { board } = this;
    const { dispatchCycles, checkpointCycles } = board.description.costs;
    const job = this.jobs[task];
    const neededCycles = this.workload.cycles[task][frame];
    if (job.outcome !== "dropped") job.resumes = (job.resumes ?? 0) + 1;
    // Part of a dispatch is putting the last slice away. For a stopped job, that is part of the checkpoint.
    const putAwayCycles = Math.min(dispatchCycles / 2, checkpointCycles);
    for (;;) {
      board.spendOverhead(dispatchCycles - putAwayCycles);
      const start = board.now();
      const cyclesLeft = neededCycles - job.cycles;
      const cycles = board.work(cyclesLeft);
      job.slices.push({ start, end: board.now(), hz: board.hz });
      board.spendOverhead(putAwayCycles);
      if (cycles === cyclesLeft) {
        job.cycles = neededCycles;
        job.outcome = "done";
        return DONE;
      }
      job.cycles += cycles;
      board.poll();
      if (this.stopRequested) {
        board.spendOverhead(checkpointCycles - putAwayCycles);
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
