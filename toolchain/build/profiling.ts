/** Measures on the emulator the tasks that have no `wcec` and no profile. It runs the code that will be flashed. */
import type { CompiledTasks } from "../../compiler/tasks";
import { quoted } from "../../formats/files/text";
import type { Profile } from "../../formats/profile-file";
import { duration } from "../../formats/units";
import { type Board, topPoint } from "../../hal/description";
import type { AppSettings } from "./app-settings";
import { traitsOf } from "./assemble";
import { emulatedExpectation, type Expectation } from "./expectations";
import { fits, type Load, neededSecondsOf } from "./fit";

/** What a run shows of each task. */
export interface Measured {
  /** The jobs that ran to their end. */
  finished: Map<string, number[]>;
  /** The most that a job ran before it was cut short. */
  cutCycles: Map<string, number>;
  /** Sentences on what went wrong in it. */
  remarks: string[];
}

export type Measure = (load: Load) => Promise<Measured>;

/** The build profiles no longer than this, since it keeps the user waiting. */
export const MOST_BUILD_FRAMES = 400;
const JOBS_TO_SEE = 3;
/** A job that takes longer than this, and longer than its period, is taken never to end. */
const LONGEST_JOB_SECONDS = 5;
/** Of its period, shared among all the tasks. */
const GUESSED_SHARES = [1 / 2, 1 / 4, 1 / 8, 1 / 16, 1 / 64];
/** A job that takes less of a frame than this at the slowest speed is seldom sliced. */
const UNSLICED_SHARE = 0.25;
const FAST_BAUD = 115_200;

/** Until each task has had a few jobs, within the two limits. */
export function framesToSee(
  { every, offset }: { every: number[]; offset: number[] },
  least: number,
  most: number,
): number {
  const lastJobs = every.map((frames, task) => (offset[task] % frames) + (JOBS_TO_SEE - 1) * frames);
  return Math.max(least, Math.min(most, Math.max(...lastJobs) + 1));
}

/** The named tasks' jobs that ran to their end. Those that their period cuts short get another run, with more time. */
export async function measureJobs(
  app: AppSettings,
  tasks: CompiledTasks,
  names: string[],
  measure: Measure,
  notices: string[],
): Promise<Profile> {
  const topHz = topPoint(app.board).hz;
  let run = await measure(roomy(app, tasks, 1));
  const finished = new Map(run.finished);
  const cut = names.filter((name) => run.cutCycles.has(name));
  const shortestCut = Math.min(...cut.map((name) => run.cutCycles.get(name)!));
  if (shortestCut < LONGEST_JOB_SECONDS * topHz) {
    const periodSeconds = app.tasks
      .filter(({ name }) => cut.includes(name))
      .map(({ every = 1 }) => every * app.frameSeconds);
    run = await measure(roomy(app, tasks, Math.max(2, LONGEST_JOB_SECONDS / Math.min(...periodSeconds))));
    for (const name of cut)
      finished.set(
        name,
        [finished, run.finished].flatMap((jobs) => jobs.get(name) ?? []),
      );
  }
  notices.push(...run.remarks);
  for (const name of cut.filter((each) => run.cutCycles.has(each)))
    notices.push(
      `While it was profiled, a job of ${quoted(name)} had not ended after ${duration(run.cutCycles.get(name)! / topHz)}. The plan leaves that job out.`,
    );
  return Object.fromEntries([...finished].filter(([name, jobs]) => names.includes(name) && jobs.length > 0));
}

/**
 * A job that runs in slices pays for each, and runs slower once it has been resumed. Only the app's own frames show
 * how much. Returns the expectations with that, and whether every such job ended.
 */
export async function measureSlicing(
  load: Load,
  measure: Measure,
): Promise<{ expectations: Expectation[]; allEnded: boolean }> {
  const { app, tasks, expectations } = load;
  const { rates } = traitsOf(app, tasks);
  const unslicedCycles = UNSLICED_SHARE * app.frameSeconds * app.board.points[0].hz;
  const isSliced = expectations.map(
    ({ source, worstCycles }, task) =>
      source === "emulator" &&
      worstCycles > unslicedCycles &&
      rates?.canSpan?.[task] &&
      rates.every[task] > 1,
  );
  if (!isSliced.some(Boolean) || !fits(load)) return { expectations, allEnded: true };
  const { finished, cutCycles } = await measure({ ...load, app: observed(app) });
  const names = app.tasks.map(({ name }) => name);
  const hasNoEnd = (name: string, task: number): boolean =>
    Boolean(isSliced[task]) && cutCycles.has(name) && !finished.has(name);
  return {
    expectations: expectations.map((whole, task) => {
      // One that had all the slack and did not end needs more than it got, which is more than fits.
      const samples = hasNoEnd(names[task], task) ? [cutCycles.get(names[task])!] : finished.get(names[task]);
      const sliced = isSliced[task] && samples ? emulatedExpectation(samples) : whole;
      return { ...sliced, worstCycles: Math.max(sliced.worstCycles, whole.worstCycles) };
    }),
    allEnded: !names.some(hasNoEnd),
  };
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

/** With a link that keeps up. A task that is slower than the run gets its job in the last frame, when the others have gathered most for it. */
function observed(app: AppSettings): AppSettings {
  const tasks = app.tasks.map((task) =>
    (task.every ?? 1) >= MOST_BUILD_FRAMES ? { ...task, offset: MOST_BUILD_FRAMES - 1 } : task,
  );
  return { ...app, tasks, watchdogSeconds: 0, baud: FAST_BAUD, telemetry: "on" };
}

/** At top speed, with so many whole periods for each task. */
function roomy(app: AppSettings, tasks: CompiledTasks, periods: number): Load {
  const expectations = app.tasks.map(({ every = 1 }): Expectation => {
    const worstCycles = Math.ceil(periods * every * app.frameSeconds * topPoint(app.board).hz);
    return { worstCycles, samples: [worstCycles], measured: false, source: "wcec" };
  });
  // There is time for any checkpoint, and without their cost this kernel stays the same while the app is edited.
  const free = app.tasks.map(() => 1);
  const load: Load = {
    app: {
      ...observed(app),
      board: racing(app.board),
      frameSeconds: periods * app.frameSeconds * (app.tasks.length + 1),
      policy: { ...app.policy, adapt: "none", forget: "off", deepSleep: "off" },
    },
    tasks: traitsOf(app, tasks).rates ? tasks : { ...tasks, stopCycles: free, resumeCycles: free },
    expectations,
  };
  // In a very short frame, the kernel's own time is more than one period.
  return {
    ...load,
    app: { ...load.app, frameSeconds: Math.max(load.app.frameSeconds, 1.01 * neededSecondsOf(load)) },
  };
}

/** No slower speed pays on it. It keeps them, since the speed of the buses and the app's own code depend on that. */
function racing(board: Board): Board {
  return { ...board, points: board.points.map(({ hz }) => ({ hz, watts: 1, idleWatts: 0 })) };
}
