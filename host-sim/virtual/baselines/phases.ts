/** Finds the phases of a recording, for the clairvoyant baseline, by binary segmentation. */
import { frameCount, sliceFrames, type Workload } from "../../../formats/workload";

/** A shorter phase would be a look at single frames, not at a distribution. */
const LEAST_FRAMES = 32;
const MOST_PHASES = 16;
/** A cut must explain this share of the variance of the jobs' cycles. */
const LEAST_EXPLAINED = 0.1;

/** The first frame of each phase. */
export function findPhaseStarts(workload: Workload): number[] {
  return startsWithin(workload, Math.max(LEAST_FRAMES, Math.ceil(frameCount(workload) / MOST_PHASES)));
}

export function splitPhases(workload: Workload, starts: number[]): Workload[] {
  return starts.map((start, phase) =>
    sliceFrames(workload, start, starts[phase + 1] ?? frameCount(workload)),
  );
}

function startsWithin(workload: Workload, leastFrames: number): number[] {
  const cut = bestCut(workload, leastFrames);
  if (cut === undefined) return [0];
  const [before, after] = splitPhases(workload, [0, cut]).map((part) => startsWithin(part, leastFrames));
  return [...before, ...after.map((start) => cut + start)];
}

/** The cut after which a mean for each side, and each task, leaves the least squared error. */
function bestCut(workload: Workload, leastFrames: number): number | undefined {
  const frames = frameCount(workload);
  const explained = new Float64Array(frames);
  let squaredError = 0;
  for (const column of workload.cycles) {
    // Measured from the first job, so that a constant task has no error at all, even from rounding.
    const mean = column.reduce((sum, cycles) => sum + (cycles - column[0]), 0) / frames;
    let excess = 0;
    for (let cut = 0; cut < frames; cut++) {
      if (Math.min(cut, frames - cut) >= leastFrames)
        explained[cut] += (excess ** 2 * frames) / (cut * (frames - cut));
      const error = column[cut] - column[0] - mean;
      excess += error;
      squaredError += error ** 2;
    }
  }
  const most = explained.reduce((best, each) => Math.max(best, each));
  return most > LEAST_EXPLAINED * squaredError ? explained.indexOf(most) : undefined;
}
