/** `dvs build`: an app, its plan, the kernel and a driver, in one file that starts by itself. */
import type { Policy } from "../../firmware/policy";
import { type Board, capabilitiesOf, topPoint } from "../../hal/description";
import { InputError } from "../../formats/input-error";
import { describeMisfit } from "../../planner/rates";
import type { Profile } from "../../formats/profile-file";
import { type AppSettings, checkSettings } from "./app-settings";
import { assemble, timedBoard, traitsOf } from "./assemble";
import { fitToBoard } from "./checks";
import { baudOf } from "./links";
import { withGuesses, withinReach } from "./profiling";
import { describeLoad, type Expectation, expectationsOf, profileBeside, unknownTasks } from "./expectations";
import { type CompiledTasks, compileTasks, readApp } from "../../compiler/tasks";

export interface Build {
  code: string;
  id: string;
  board: Board;
  frameSeconds: number;
  tasks: string[];
  /** For each task, at the start. */
  every: number[];
  offset: number[];
  policy: Policy;
  baud: number;
  /** For each task, the time that is set aside to stop its job. */
  stopSeconds: number[];
  /** What the author should know, a sentence each. */
  notices: string[];
  /** The app, its imports, modules and declarations. */
  filesRead: string[];
  /** The source line of an exception, from its stack on the board. */
  placeOf(stack: string): string | undefined;
}

export interface BuildOptions {
  /** By default APP.profile.json, if it lies beside the app. */
  profile?: Profile;
  /** Accept a board that exists only as a description. */
  forEmulator?: boolean;
  /** Changes the app's settings, once they are checked. */
  revise?: (app: AppSettings) => AppSettings;
  /** Measures the tasks that have no `wcec` and no profile. It is given a build with time to spare for them. */
  profileOnEmulator?: (roomy: Build) => Profile | Promise<Profile>;
}

export async function buildApp(file: string, options: BuildOptions = {}): Promise<Build> {
  const source = await readApp(file);
  const fitted = fitToBoard(source, checkSettings(source.settings, file), options.forEmulator);
  const app = options.revise?.(fitted.app) ?? fitted.app;
  if (!app.board.device && !options.forEmulator) {
    throw new InputError(
      `${file}: the board ${app.board.name} exists only as a description, so there is nothing to build for. ` +
        'Use "dvs run" with it, or name a board that has a driver, such as "pico".',
    );
  }
  const tasks = await compileTasks(source, app.policy.overrun, app.board);
  const notices = [...(app.notices ?? []), ...fitted.notices, ...tasks.warnings, ...tasks.unstoppable];
  const profile = options.profile ?? profileBeside(file, notices);

  const unknown = unknownTasks(app, profile);
  let emulated: Profile = {};
  if (unknown.length > 0 && options.profileOnEmulator) {
    emulated = await options.profileOnEmulator(await roomyBuild(app, tasks));
  }
  const unmeasured = options.profileOnEmulator
    ? unknown.filter((name) => !Object.hasOwn(emulated, name))
    : [];
  const measured = unknown.filter((name) => Object.hasOwn(emulated, name));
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
  const fits = (guess: AppSettings): boolean =>
    !misfitOf(app, tasks, expectationsOf(file, guess, profile, emulated, []));
  const guessed = unmeasured.length > 0 ? withGuesses(app, unmeasured, fits) : app;
  const expectations = expectationsOf(file, guessed, profile, emulated, notices);

  const misfit = misfitOf(app, tasks, expectations);
  // An app that the first release built for an interpreted kernel had no time set aside for reaching a checkpoint.
  const hasty = { ...tasks, stopCycles: tasks.stopCycles.map(() => 0) };
  const fitsHastily =
    misfit &&
    capabilitiesOf(app.board).kernel === "interpreted" &&
    !traitsOf(app, tasks).rates &&
    !misfitOf(app, hasty, expectations);
  if (fitsHastily) {
    notices.push(
      `${file}: ${misfit} It is built without the time that a job may take to stop, so one that overruns can make others late.`,
    );
  } else if (misfit) {
    const load = describeLoad(app, expectations, traitsOf(app, tasks));
    throw new InputError(`${file}: ${misfit} Raise frameMs, or shorten a task.\n${load}`);
  }
  const build = await buildFrom(app, fitsHastily ? hasty : tasks, expectations);
  return {
    ...build,
    notices: [...notices, ...fitted.checkBundle(build.code, tasks)],
    filesRead: source.filesRead,
  };
}

function misfitOf(app: AppSettings, tasks: CompiledTasks, expectations: Expectation[]): string | undefined {
  const { rates, checkpoints } = traitsOf(app, tasks);
  return describeMisfit(
    timedBoard(app, rates !== undefined),
    app.frameSeconds,
    app.tasks.map((task) => task.name),
    expectations.map((task) => task.worstCycles),
    rates,
    checkpoints,
  );
}

/** Pinned to top speed, with a whole period for each task and a link that keeps up. */
function roomyBuild(app: AppSettings, tasks: CompiledTasks): Promise<Build> {
  const top = topPoint(app.board);
  const roomy: AppSettings = {
    ...app,
    board: { ...app.board, points: [top] },
    tasks: app.tasks.map(withinReach),
    frameSeconds: app.frameSeconds * (app.tasks.length + 1),
    policy: { ...app.policy, adapt: "none", forget: "off", deepSleep: "off" },
    watchdogSeconds: 0,
    baud: 115200,
  };
  const expectations = app.tasks.map(({ every = 1 }): Expectation => {
    const worstCycles = Math.ceil(every * app.frameSeconds * top.hz);
    return { worstCycles, samples: [worstCycles], measured: false, source: "wcec" };
  });
  // A task with no cost of stopping counts as one that cannot span frames.
  if (traitsOf(app, tasks).rates) return buildFrom(roomy, tasks, expectations);
  // There is time for any checkpoint, and without their cost this kernel stays the same while the app is edited.
  const free = app.tasks.map(() => 0);
  return buildFrom(roomy, { ...tasks, stopCycles: free, resumeCycles: free }, expectations);
}

async function buildFrom(
  app: AppSettings,
  compiled: CompiledTasks,
  expectations: Expectation[],
): Promise<Build> {
  const { board, frameSeconds, policy } = app;
  return {
    ...(await assemble(app, compiled, expectations)),
    board,
    frameSeconds,
    tasks: app.tasks.map((task) => task.name),
    every: app.tasks.map((task) => task.every ?? 1),
    offset: app.tasks.map((task) => task.offset ?? 0),
    policy,
    baud: baudOf(app),
    stopSeconds: traitsOf(app, compiled).checkpoints!.stopCycles.map(
      (cycles) => (cycles + board.costs.checkpointCycles) / topPoint(board).hz,
    ),
    notices: [],
    filesRead: [],
    placeOf: compiled.placeOf,
  };
}
