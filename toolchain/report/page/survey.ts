import { isLost, type Job } from "../../../formats/frame-log";
import { frameAt, jobEnd, rowCount, type Run, stageAt } from "../logged-run";

/** How much a job deserves to be seen. */
export const RANKS = { ordinary: 0, suspended: 1, failed: 2, lost: 3 };

export interface TaskSeries {
  cycles: (number | null)[];
  worstCycles: (number | null)[];
  ranks: Uint8Array;
}

export interface Survey {
  /** The rank of each frame's worst job, plus a fraction for how late the frame ends. */
  frameRanks: Float32Array;
  tasks: Map<string, TaskSeries>;
  losses: { row: number; index: number }[];
}

/** One pass over the run, for all that the charts look up later. */
export function survey(run: Run): Survey {
  const rows = rowCount(run);
  const blank = (): null[] => new Array(rows).fill(null);
  const tasks = new Map<string, TaskSeries>(
    run.tasks.map((task) => [task, { cycles: blank(), worstCycles: blank(), ranks: new Uint8Array(rows) }]),
  );
  const frameRanks = new Float32Array(rows);
  const losses: Survey["losses"] = [];
  for (let row = 0; row < rows; row++) {
    const { limits } = stageAt(run, row);
    frameAt(run, row).jobs.forEach((job, index) => {
      const series = tasks.get(job.task) as TaskSeries;
      series.cycles[row] = job.cycles;
      series.worstCycles[row] = limits?.worstCycles[index] ?? null;
      series.ranks[row] = rank(job);
      frameRanks[row] = Math.max(frameRanks[row], rank(job) + jobEnd(job) / run.longestSeconds / 2);
      if (isLost(job)) losses.push({ row, index });
    });
  }
  return { frameRanks, tasks, losses };
}

function rank(job: Job): number {
  if (isLost(job)) return RANKS.lost;
  if (job.outcome === "failed") return RANKS.failed;
  return job.resumes ? RANKS.suspended : RANKS.ordinary;
}
