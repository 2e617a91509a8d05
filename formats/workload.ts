/** What each job of each frame needs. */
export interface Workload {
  tasks: string[];
  /** One column for each task, one row for each frame. */
  cycles: Float64Array[];
}

export function frameCount(workload: Workload): number {
  return workload.cycles[0].length;
}

/** The frames from `start` up to, but not including, `end`. */
export function sliceFrames(workload: Workload, start: number, end: number): Workload {
  return { tasks: workload.tasks, cycles: workload.cycles.map((column) => column.subarray(start, end)) };
}

/** 0 if there are none. */
export function largest(cycles: ArrayLike<number>): number {
  let most = 0;
  for (let index = 0; index < cycles.length; index++) if (cycles[index] > most) most = cycles[index];
  return most;
}
