/** How long a run has to be to show each task. */

/** The build profiles no longer than this, since it keeps the user waiting. */
export const MOST_BUILD_FRAMES = 1000;
const JOBS_TO_SEE = 3;

/** Until each task has had a few jobs, within the two limits. */
export function framesToSee(
  { every, offset }: { every: number[]; offset: number[] },
  least: number,
  most: number,
): number {
  const lastJobs = every.map((frames, task) => (offset[task] % frames) + (JOBS_TO_SEE - 1) * frames);
  return Math.max(least, Math.min(most, Math.max(...lastJobs) + 1));
}

/** A task that is slower than the build's run gets its job in the last frame, when the others have gathered most for it. */
export function withinReach<Task extends { every?: number; offset?: number }>(task: Task): Task {
  return (task.every ?? 1) >= MOST_BUILD_FRAMES ? { ...task, offset: MOST_BUILD_FRAMES - 1 } : task;
}
