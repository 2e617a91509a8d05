/** How long a run has to be to show each task, and what to take for a task that it does not show. */
import { topPoint } from "../../hal/description";
import type { AppSettings } from "./app-settings";

/** The build profiles no longer than this, since it keeps the user waiting. */
export const MOST_BUILD_FRAMES = 400;
const JOBS_TO_SEE = 3;
/** Of its period, shared among all the tasks. */
const GUESSED_SHARES = [1 / 2, 1 / 4, 1 / 8, 1 / 16, 1 / 64];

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

/** Gives each of the named tasks a `wcec`: the largest share of its period that `fits`, or else the smallest. */
export function withGuesses(
  app: AppSettings,
  names: string[],
  fits: (app: AppSettings) => boolean,
): AppSettings {
  const frameCycles = (app.frameSeconds * topPoint(app.board).hz) / app.tasks.length;
  const guesses = GUESSED_SHARES.map((share) => ({
    ...app,
    tasks: app.tasks.map((task) =>
      names.includes(task.name)
        ? { ...task, wcec: Math.ceil(share * (task.every ?? 1) * frameCycles) }
        : task,
    ),
  }));
  return guesses.find(fits) ?? guesses.at(-1)!;
}
