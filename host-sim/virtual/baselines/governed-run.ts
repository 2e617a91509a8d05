import type { Board } from "../../../hal/description";
import { idleRule } from "../../../formats/energy";
import type { Frame, Job } from "../../../formats/frame-log";
import { VirtualBoard } from "../board";
import { frameCount, releases, type Workload } from "../../../formats/workload";
import type { Governor } from "./governors";

export interface GovernedRun {
  board: Board;
  frameSeconds: number;
  workload: Workload;
  deepSleep: boolean;
}

/** A job that is neither done nor due. */
interface Open {
  job: Job;
  neededCycles: number;
  releasedIn: number;
  dueAt: number;
}

const ignore = (): void => undefined;

/**
 * Runs jobs by earliest deadline at whatever speed the governor wants, and kills what is left
 * when it is due. It pays the board's costs and sleeps as our kernel does. The governor's own work is free.
 */
export function* governedFrames(run: GovernedRun, governor: Governor): Generator<Frame> {
  const { frameSeconds, workload } = run;
  const { costs, points } = run.board;
  const board = new VirtualBoard(run.board);
  const rule = idleRule(run.board, run.deepSleep);
  let speed = points.length - 1;
  let seenUntil = 0;

  function showBusyTime(): void {
    governor.advance(board.now() - seenUntil, board.hz);
    seenUntil = board.now();
  }

  /** The last moment to stop a job and still close the frame, at this speed. */
  function deadlineAt(atSpeed: number): number {
    return frameSeconds - (costs.checkpointCycles + costs.closeCycles) / points[atSpeed].hz;
  }

  /** Until it is done, or the frame is over. */
  function runJob({ job, neededCycles, releasedIn }: Open, frame: number): void {
    const sinceRelease = (frame - releasedIn) * frameSeconds;
    if (board.now() + costs.dispatchCycles / board.hz >= deadlineAt(speed)) return;
    board.spendOverhead(costs.dispatchCycles);
    do {
      showBusyTime();
      if (board.now() + costs.switchSeconds < deadlineAt(governor.speed))
        speed = board.setSpeed(governor.speed);
      const start = board.now();
      board.armTimeout(Math.min(start + governor.steadySeconds, deadlineAt(speed)), ignore);
      const cyclesLeft = neededCycles - job.cycles;
      const cycles = board.work(cyclesLeft);
      job.slices.push({ start: sinceRelease + start, end: sinceRelease + board.now(), hz: board.hz });
      if (cycles === cyclesLeft) {
        Object.assign(job, { outcome: "done", cycles: neededCycles, neededCycles: undefined });
        return;
      }
      job.cycles += cycles;
    } while (board.now() < deadlineAt(speed));
    board.spendOverhead(costs.checkpointCycles);
    job.outcome = "killed";
  }

  function sleep(): void {
    showBusyTime();
    const slackSeconds = Math.max(0, frameSeconds - board.now());
    if (slackSeconds > rule.idleSlackSeconds) speed = rule.idleSpeed;
    board.idleUntil(frameSeconds, speed, slackSeconds > rule.stopSlackSeconds, ignore);
    governor.advance(slackSeconds, 0);
    seenUntil = board.now();
  }

  let open: Open[] = [];
  const waiting: Frame[] = [];
  const isOpen = (job: Job): boolean => open.some((each) => each.job === job);
  for (let frame = 0; frame < frameCount(workload); frame++) {
    const jobs: Job[] = [];
    workload.tasks.forEach((task, index) => {
      if (!releases(workload, index, frame)) return;
      const neededCycles = workload.cycles[index][frame];
      const job: Job = { task, outcome: "dropped", cycles: 0, slices: [], neededCycles };
      jobs.push(job);
      open.push({ job, neededCycles, releasedIn: frame, dueAt: frame + (workload.every?.[index] ?? 1) });
    });
    if (open.length > 0) {
      board.spendOverhead(costs.releaseCycles);
      for (const each of open.sort((a, b) => a.dueAt - b.dueAt)) runJob(each, frame);
      board.spendOverhead(costs.closeCycles);
    }
    sleep();
    open = open.filter(({ job, dueAt }) => job.outcome !== "done" && dueAt > frame + 1);
    waiting.push({ frame, jobs, energyJ: board.takeJoules() });
    while (waiting.length > 0 && !waiting[0].jobs.some(isOpen)) yield waiting.shift()!;
  }
  for (const frame of waiting) yield { ...frame, jobs: frame.jobs.filter((job) => !isOpen(job)) };
}
