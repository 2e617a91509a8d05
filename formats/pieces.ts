/** What ran in each frame. A log lists a job that spans frames once, under the frame that released it. */
import type { Job, Slice } from "./frame-log";

/** A slice, or the part of one that lies in a frame. Its times are from that frame's release. */
export interface Piece extends Slice {
  task: string;
  releasedIn: number;
}

/** `every` is the rate of its task at the job's release. */
export type RatedJob = Job & { every: number };

/** Give it the frames in order. */
export class Pieces {
  private open: { job: RatedJob; releasedIn: number; next: number }[] = [];

  /** In the order in which they ran. A job that is due in its own frame is not cut, even if it overstays. */
  inFrame(frame: number, jobs: readonly RatedJob[], frameSeconds = Infinity): Piece[] {
    const earlier = this.open.filter(
      ({ job, releasedIn, next }) => releasedIn < frame && next < job.slices.length,
    );
    this.open = [...earlier, ...jobs.map((job) => ({ job, releasedIn: frame, next: 0 }))];
    const pieces: Piece[] = [];
    for (const entry of this.open) {
      const { job, releasedIn } = entry;
      const from = releasedIn === frame ? 0 : (frame - releasedIn) * frameSeconds;
      const length = job.every === 1 ? Infinity : frameSeconds;
      // A log rounds its times, so a slice that ends with a frame may seem to reach into the next.
      const sliver = from > 0 ? 1e-6 * (1 + from) : -1;
      for (; entry.next < job.slices.length; entry.next++) {
        const slice = job.slices[entry.next];
        const [start, end] = [Math.max(0, slice.start - from), Math.min(length, slice.end - from)];
        if (end - start > sliver && start < length)
          pieces.push({ start, end, hz: slice.hz, task: job.task, releasedIn });
        if (slice.end - from > length) break;
      }
    }
    return pieces.sort((a, b) => a.start - b.start);
  }
}

/** The kernel's work after a frame's last job. With no `hz`, it runs at that job's speed. */
export interface Closing {
  cycles: number;
  hz?: number;
}

/** When the kernel has closed the frame, so that its slack begins. */
export function slackStart(pieces: readonly Piece[], closing?: Closing, delayedSeconds = 0): number {
  const last = pieces.at(-1);
  return last ? Math.max(last.end, 0) + (closing?.cycles ?? 0) / (closing?.hz ?? last.hz) : delayedSeconds;
}
