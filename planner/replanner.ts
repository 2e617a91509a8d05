/** The paper's "other CPU": it watches the frames, and rebuilds the plan when they have drifted from it. */
import type { Plan } from "../firmware/kernel/task-set";
import type { Frame } from "../formats/frame-log";
import { makePlan, type PlanRequest } from ".";
import { worstOf } from "./distribution";

/** Plans are built from this many recent frames. Drift is first looked for, and then again, after a few. */
const WINDOW_FRAMES = 128;
const CHECK_EVERY_FRAMES = 16;
/** Two-sample Kolmogorov–Smirnov: the distance that chance exceeds once in a thousand is this · √(1/n + 1/m). */
const CHANCE_DISTANCE = 1.95;
/** A drift must also move the mean by this share of the worst case. */
const LEAST_DRIFT = 0.02;

export class Replanner {
  private readonly recent: number[][];
  private planned: Float64Array[] | undefined;
  private worstCycles: readonly number[] | undefined;
  private framesSinceCheck = 0;

  /** With no `samples`, nothing is known of the plan in force, and the first check rebuilds it. */
  constructor(
    private readonly request: Omit<PlanRequest, "samples"> & Partial<Pick<PlanRequest, "samples">>,
    /** Needed with several rates, where a frame has only some jobs. */
    private readonly tasks?: string[],
  ) {
    this.recent = tasks?.map(() => []) ?? [];
    this.planned = request.samples?.map(sorted);
  }

  /** Returns a new plan when one is due. */
  observe(frame: Frame): Plan | undefined {
    this.worstCycles = frame.limits?.worstCycles ?? this.worstCycles;
    frame.jobs.forEach((job, index) => {
      const samples = (this.recent[this.tasks?.indexOf(job.task) ?? index] ??= []);
      // A dropped job says nothing of its need. A killed one gives a lower bound, which is the best we have.
      if (job.outcome !== "dropped" && samples.push(job.cycles) > WINDOW_FRAMES) samples.shift();
    });
    // A plan that still waits on the board must not be displaced again and again.
    if (++this.framesSinceCheck < Math.max(CHECK_EVERY_FRAMES, this.request.policy.replanDelay + 1))
      return undefined;
    this.framesSinceCheck = 0;
    if (!this.worstCycles || this.recent.some((samples) => samples.length === 0)) return undefined;

    const samples = this.recent.map(sorted);
    const worstCycles = this.worstCycles;
    if (this.planned?.every((planned, task) => !hasDrifted(planned, samples[task]))) return undefined;
    this.planned = samples;
    const capped = samples.map((cycles, task) => cycles.map((value) => Math.min(value, worstCycles[task])));
    return makePlan({ ...this.request, samples: capped, worstCycles });
  }
}

function sorted(samples: ArrayLike<number>): Float64Array {
  return Float64Array.from(samples).sort();
}

function hasDrifted(planned: Float64Array, recent: Float64Array): boolean {
  const mean = (samples: Float64Array): number =>
    samples.reduce((sum, value) => sum + value) / samples.length;
  if (Math.abs(mean(recent) - mean(planned)) < LEAST_DRIFT * worstOf(planned)) return false;
  let distance = 0;
  for (let a = 0, b = 0; a < planned.length && b < recent.length;) {
    const value = Math.min(planned[a], recent[b]);
    while (planned[a] === value) a++;
    while (recent[b] === value) b++;
    distance = Math.max(distance, Math.abs(a / planned.length - b / recent.length));
  }
  // A handful of planned samples would otherwise make any distance look like chance.
  return (
    distance >
    CHANCE_DISTANCE * Math.sqrt(1 / Math.max(planned.length, CHECK_EVERY_FRAMES) + 1 / recent.length)
  );
}
