/** From an app's source to its load: its settings, its compiled tasks, and what is expected of each. */
import type { AppSource } from "../../compiler/tasks";
import { InputError } from "../../formats/input-error";
import type { Profile } from "../../formats/profile-file";
import { capabilitiesOf, topPoint } from "../../hal/description";
import { type AppSettings, checkSettings } from "./app-settings";
import { traitsOf } from "./assemble";
import { fitToBoard, type FittedApp } from "./checks";
import { expectationsOf, profileBeside, unknownTasks } from "./expectations";
import { fits, type Load } from "./fit";
import { linkedPolicy } from "./links";
import { compileWithinRoom } from "./code-room";
import { type Measure, measureJobs, measureSlicing, withGuesses } from "./profiling";
import { describeReserve } from "./reserve";
import { quoted } from "../../formats/files/text";

export interface LoadOptions {
  /** By default APP.profile.json, if it lies beside the app. */
  profile?: Profile;
  /** Accept a board that exists only as a description. */
  forEmulator?: boolean;
  /** Changes the app's settings, once they are checked. */
  revise?: (app: AppSettings) => AppSettings;
}

export interface CheckedLoad extends Load {
  fitted: FittedApp;
  notices: string[];
  /** If it does not fit: a load that does and is worth running, and what that gives up. */
  fallback?: { load: Load; sentence: string };
}

/** Of the way from a job's cycles in one piece to its cycles in slices. */
const SLICING_SHARES = [0.75, 0.5, 0.25, 0];

export async function loadOf(
  source: AppSource,
  options: LoadOptions,
  measure?: Measure,
): Promise<CheckedLoad> {
  const { file } = source;
  const fitted = fitToBoard(source, checkSettings(source.settings, file), options.forEmulator);
  const given = options.revise?.(fitted.app) ?? fitted.app;
  if (!given.board.device && !options.forEmulator) {
    throw new InputError(
      `${file}: the board ${given.board.name} exists only as a description, so there is nothing to build for. ` +
        'Use "dvs run" with it, or name a board that has a driver, such as "pico".',
    );
  }
  const tasks = await compileWithinRoom(source, linkedPolicy(given).overrun, given, fitted);
  const notices = [...(given.notices ?? []), ...fitted.notices, ...tasks.warnings, ...tasks.unstoppable];
  const app = withPacedTasks(given, tasks.waitsOnTime, notices);
  const profile = options.profile ?? profileBeside(file, notices);

  const unknown = measure ? unknownTasks(app, profile) : [];
  const emulated =
    measure && unknown.length > 0 ? await measureJobs(app, tasks, unknown, measure, notices) : {};
  const measured = Object.keys(emulated);
  const unmeasured = unknown.filter((name) => !measured.includes(name));
  if (measured.length > 0)
    notices.push(
      `With no wcec and no profile, these tasks were profiled on the emulator: ${measured.join(", ")}.`,
    );
  if (unmeasured.length > 0) {
    notices.push(
      `The emulator could not measure these tasks, so each starts with an even share of the frame: ${unmeasured.join(", ")}. ` +
        "Give them a wcec, or a profile from a board.",
    );
  }
  const guessed = withGuesses(app, unmeasured, (guess) =>
    fits({ app, tasks, expectations: expectationsOf(file, guess, profile, emulated, []) }),
  );
  const whole = { app, tasks, expectations: expectationsOf(file, guessed, profile, emulated, notices) };
  const sliced = measure && (await measureSlicing(whole, measure));
  const load = { ...whole, expectations: sliced?.expectations ?? whole.expectations };
  const fallback =
    sliced?.allEnded === false ? undefined : (withLessSlicing(load, whole) ?? withoutStops(load));
  notices.push(...describeReserve(load));
  return { ...load, fitted, notices, fallback };
}

/** A loop that waits on the time would fall behind at a slower clock. A task's own `minHz` has the last word. */
function withPacedTasks(app: AppSettings, places: (string | undefined)[], notices: string[]): AppSettings {
  const tasks = app.tasks.map((task, index) => {
    if (!places[index] || task.minHz || app.board.points.length === 1) return task;
    notices.push(
      `${places[index]}: this loop waits on the time, so ${quoted(task.name)} runs at top speed. A minHz of its own would allow less.`,
    );
    return { ...task, minHz: topPoint(app.board).hz };
  });
  return { ...app, tasks };
}

/** Its long jobs were seen to end, in the slack that the others leave. */
function withLessSlicing(sliced: Load, whole: Load): CheckedLoad["fallback"] {
  const load = SLICING_SHARES.map((share) => ({
    ...sliced,
    expectations: sliced.expectations.map((task, index) => ({
      ...task,
      worstCycles: Math.ceil(share * task.worstCycles + (1 - share) * whole.expectations[index].worstCycles),
    })),
  })).find(fits);
  const sentence =
    "It is built with less set aside for its long jobs, which ended on the emulator in the slack of the others.";
  return load && { load, sentence };
}

/** An app that the first release built for an interpreted kernel had no time set aside for reaching a checkpoint. */
function withoutStops({ app, tasks, expectations }: Load): CheckedLoad["fallback"] {
  const load = { app, expectations, tasks: { ...tasks, stopCycles: tasks.stopCycles.map(() => 0) } };
  const isOld = capabilitiesOf(app.board).kernel === "interpreted" && !traitsOf(app, tasks).rates;
  const sentence =
    "It is built without the time that a job may take to stop, so one that overruns can make others late.";
  return isOld && fits(load) ? { load, sentence } : undefined;
}
