/** How often each task gets a job. Left out, they are all 1 and all 0. */
export interface Rates {
  every?: number[];
  /** Below `every`. */
  offset?: number[];
}

/** What each job of each frame needs. */
export interface Workload extends Rates {
  tasks: string[];
  /** One column for each task, one row for each frame. Where a frame does not release the task, it is 0. */
  cycles: Float64Array[];
}

export function frameCount(workload: Workload): number {
  return workload.cycles[0].length;
}

export function hasRates({ every }: Rates): boolean {
  return every?.some((frames) => frames > 1) ?? false;
}

/** Only those that say something, so that a workload of one rate has neither key. */
export function ratesOf({ every, offset }: Rates): Rates {
  return hasRates({ every })
    ? { every, offset: every?.map((frames, task) => (offset?.[task] ?? 0) % frames) }
    : {};
}

export function releases({ every, offset }: Rates, task: number, frame: number): boolean {
  return !every || frame % every[task] === (offset?.[task] ?? 0);
}

/** What a task's jobs need, without the frames that give it none. */
export function jobCycles(workload: Workload, task: number): Float64Array {
  const column = workload.cycles[task];
  return hasRates(workload) ? column.filter((_, frame) => releases(workload, task, frame)) : column;
}

/** The frames from `start` up to, but not including, `end`. */
export function sliceFrames(workload: Workload, start: number, end: number): Workload {
  const { tasks, every } = workload;
  const offset = every?.map((frames, task) => (workload.offset?.[task] ?? 0) + frames - (start % frames));
  const cycles = workload.cycles.map((column) => column.subarray(start, end));
  return { tasks, cycles, ...ratesOf({ every, offset }) };
}

/** 0 if there are none. */
export function largest(cycles: ArrayLike<number>): number {
  let most = 0;
  for (let index = 0; index < cycles.length; index++) if (cycles[index] > most) most = cycles[index];
  return most;
}
