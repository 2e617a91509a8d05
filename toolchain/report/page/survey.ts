import { isLost } from "../../../formats/frame-log";
import { type Piece, Pieces, type RatedJob } from "../../../formats/pieces";
import { frameAt, limitsOf, rowCount, type Run, stageAt, wasSuspended } from "../logged-run";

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
  /** What ran in a row's frame, of its own jobs and of earlier ones. */
  piecesAt(row: number): Piece[];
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
  const pieces = new Pieces();
  const shared = new Map<number, Piece[]>();
  for (let row = 0; row < rows; row++) {
    const stage = stageAt(run, row);
    const { frame, jobs } = frameAt(run, row);
    jobs.forEach((job, index) => {
      const series = tasks.get(job.task) as TaskSeries;
      series.cycles[row] = job.cycles;
      series.worstCycles[row] = limitsOf(stage, jobs, index).worstCycles ?? null;
      series.ranks[row] = rank(job);
      frameRanks[row] = Math.max(frameRanks[row], rank(job));
      if (isLost(job)) losses.push({ row, index });
    });
    const ran = pieces.inFrame(frame, jobs, stage.frameSeconds);
    frameRanks[row] += (ran.at(-1)?.end ?? 0) / run.longestSeconds / 2;
    // The others are quickly made again, and would fill the memory.
    if (ran.some(({ releasedIn }) => releasedIn !== frame)) shared.set(row, ran);
  }
  const piecesAt = (row: number): Piece[] =>
    shared.get(row) ??
    new Pieces().inFrame(run.columns.frame[row], frameAt(run, row).jobs, stageAt(run, row).frameSeconds);
  return { frameRanks, tasks, losses, piecesAt };
}

function rank(job: RatedJob): number {
  if (isLost(job)) return RANKS.lost;
  if (job.outcome === "failed") return RANKS.failed;
  return wasSuspended(job) ? RANKS.suspended : RANKS.ordinary;
}
