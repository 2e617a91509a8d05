import { isLost } from "../../../formats/frame-log";
import { type Piece, Pieces, type RatedJob } from "../../../formats/pieces";
import {
  frameAt,
  framesLater,
  rowCount,
  type Run,
  type ShownFrame,
  type Stage,
  stageAt,
  wasSuspended,
} from "../logged-run";

/** How much a job deserves to be seen. */
export const RANKS = { ordinary: 0, suspended: 1, failed: 2, lost: 3 };

export interface TaskSeries {
  /** Under the rows that released the jobs. */
  cycles: (number | null)[];
  worstCycles: (number | null)[];
  ranks: Uint8Array;
  isSlow: boolean;
}

/** A job, with the frame that released it. */
export interface PlacedJob {
  job: RatedJob;
  released: ShownFrame;
  index: number;
  stage: Stage;
  /** The frame in which it last ran. */
  endFrame: number;
}

export interface Survey {
  /** The rank of the worst job that ends in each frame, plus a fraction for how late the frame ends. */
  frameRanks: Float32Array;
  tasks: Map<string, TaskSeries>;
  /** Under the row in which each ended, or the nearest to it. */
  losses: { row: number; index: number; releaseRow: number }[];
  /** What ran in a row's frame, of its own jobs and of earlier ones. */
  piecesAt(row: number): Piece[];
  /** A row's own jobs, then the earlier ones that have not yet ended. */
  jobsAt(row: number): PlacedJob[];
  /** Rows below 0 are those of `run.earlier`. */
  jobsReleasedAt(row: number): PlacedJob[];
}

/** One pass over the run, for all that the charts look up later. */
export function survey(run: Run): Survey {
  const rows = rowCount(run);
  const blank = (): null[] => new Array(rows).fill(null);
  const tasks = new Map<string, TaskSeries>(
    run.tasks.map((task) => [
      task,
      { cycles: blank(), worstCycles: blank(), ranks: new Uint8Array(rows), isSlow: false },
    ]),
  );
  const jobsReleasedAt = (row: number): PlacedJob[] => {
    const { released, stage } =
      row < 0 ? run.earlier.at(row)! : { released: frameAt(run, row), stage: stageAt(run, row) };
    return released.jobs.map((job, index) => ({
      job,
      released,
      index,
      stage,
      endFrame: released.frame + framesLater(job, stage.frameSeconds),
    }));
  };
  const frameRanks = new Float32Array(rows);
  const losses: Survey["losses"] = [];
  const pieces = new Pieces();
  // Only for rows that share in earlier jobs. The others are quickly made again, and would fill the memory.
  const shared = new Map<number, { ran: Piece[]; earlier: PlacedJob[] }>();
  let open: (PlacedJob & { releaseRow: number })[] = [];
  for (let row = -run.earlier.length; row < rows; row++) {
    const own = jobsReleasedAt(row);
    const frame = row < 0 ? own[0].released.frame : run.columns.frame[row];
    const stage = own[0]?.stage ?? stageAt(run, row);
    const ran = pieces.inFrame(
      frame,
      own.map(({ job }) => job),
      stage.frameSeconds,
    );
    const earlier = open.filter(({ endFrame }) => endFrame >= frame);
    open = [...earlier, ...own.map((placed) => ({ ...placed, releaseRow: row }))];
    if (row < 0) continue;
    if (earlier.length > 0) shared.set(row, { ran, earlier });
    stage.tasks?.forEach(
      (task, index) => (tasks.get(task)!.worstCycles[row] = stage.limits?.worstCycles[index] ?? null),
    );
    for (const { job, index } of own) {
      const series = tasks.get(job.task)!;
      series.cycles[row] = job.cycles;
      series.ranks[row] = rank(job);
      series.isSlow ||= job.every > 1;
      if (!stage.tasks) series.worstCycles[row] = stage.limits?.worstCycles[index] ?? null;
    }
    // After a reboot, and at the log's end, nothing goes on.
    const nextFrame = run.columns.frame[row + 1] > frame ? run.columns.frame[row + 1] : Infinity;
    for (const { job, index, releaseRow } of open.filter(({ endFrame }) => endFrame < nextFrame)) {
      frameRanks[row] = Math.max(frameRanks[row], rank(job));
      if (isLost(job)) losses.push({ row, index, releaseRow });
    }
    open = open.filter(({ endFrame }) => endFrame >= nextFrame);
    frameRanks[row] += Math.min(1, (ran.at(-1)?.end ?? 0) / run.longestSeconds) / 2;
  }
  return {
    frameRanks,
    tasks,
    losses,
    jobsReleasedAt,
    jobsAt: (row) => [...jobsReleasedAt(row), ...(shared.get(row)?.earlier ?? [])],
    piecesAt: (row) =>
      shared.get(row)?.ran ??
      new Pieces().inFrame(run.columns.frame[row], frameAt(run, row).jobs, stageAt(run, row).frameSeconds),
  };
}

function rank(job: RatedJob): number {
  if (isLost(job)) return RANKS.lost;
  if (job.outcome === "failed") return RANKS.failed;
  return wasSuspended(job) ? RANKS.suspended : RANKS.ordinary;
}
