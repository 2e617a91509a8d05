import type { Board } from "../../hal/description";
import { idleRule } from "../../formats/energy";
import type { Frame, Job } from "../../formats/frame-log";
import { VirtualBoard } from "../virtual-board";
import { frameCount, type Workload } from "../../formats/workload";
import type { Governor } from "./governors";

export interface GovernedRun {
  board: Board;
  frameSeconds: number;
  workload: Workload;
  deepSleep: boolean;
}

const ignore = (): void => undefined;

/**
 * Runs each frame's jobs in order at whatever speed the governor wants, and kills what is left at the
 * deadline. It pays the board's costs and sleeps as our kernel does. The governor's own work is free.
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

  function runJob(task: string, neededCycles: number): Job {
    const job: Job = { task, outcome: "dropped", cycles: 0, slices: [], neededCycles };
    if (board.now() + costs.dispatchCycles / board.hz >= deadlineAt(speed)) return job;
    board.spendOverhead(costs.dispatchCycles);
    do {
      showBusyTime();
      if (board.now() + costs.switchSeconds < deadlineAt(governor.speed))
        speed = board.setSpeed(governor.speed);
      const start = board.now();
      board.armTimeout(Math.min(start + governor.holdSeconds, deadlineAt(speed)), ignore);
      const cyclesLeft = neededCycles - job.cycles;
      const cycles = board.work(cyclesLeft);
      job.slices.push({ start, end: board.now(), hz: board.hz });
      if (cycles === cyclesLeft) return { task, outcome: "done", cycles: neededCycles, slices: job.slices };
      job.cycles += cycles;
    } while (board.now() < deadlineAt(speed));
    board.spendOverhead(costs.checkpointCycles);
    return { ...job, outcome: "killed" };
  }

  function sleep(): void {
    showBusyTime();
    const slackSeconds = Math.max(0, frameSeconds - board.now());
    if (slackSeconds > rule.idleSlackSeconds) speed = rule.idleSpeed;
    board.idleUntil(frameSeconds, speed, slackSeconds > rule.stopSlackSeconds, ignore);
    governor.advance(slackSeconds, 0);
    seenUntil = board.now();
  }

  for (let frame = 0; frame < frameCount(workload); frame++) {
    board.spendOverhead(costs.releaseCycles);
    const jobs = workload.tasks.map((task, index) => runJob(task, workload.cycles[index][frame]));
    board.spendOverhead(costs.closeCycles);
    sleep();
    yield { frame, jobs, energyJ: board.takeJoules() };
  }
}
