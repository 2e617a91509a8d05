/** `dvs build`: an app, its plan, the kernel and a driver, in one file that starts by itself. */
import { createHash } from "node:crypto";
import type { Policy } from "../../firmware/policy";
import type { TaskSet } from "../../firmware/task-set";
import { type Board, topPoint } from "../../hal/description";
import { InputError } from "../../formats/input-error";
import { aboutText } from "../../formats/wire/about";
import { recordSeconds } from "../../formats/wire/frame-record";
import { makeTaskSet } from "../../planner";
import { describeOverload } from "../../planner/timing";
import type { Profile } from "../../formats/profile-file";
import { type AppSettings, checkSettings } from "./app-settings";
import { fitToBoard } from "./checks";
import { baudOf, compileBoardCode, kernelLinks } from "./links";
import { describeLoad, type Expectation, expectationsOf, profileBeside, unknownTasks } from "./expectations";
import { checkEspruinoCode, type CompiledTasks, compileTasks, readApp } from "../../compiler/tasks";

export interface Build {
  code: string;
  id: string;
  board: Board;
  frameSeconds: number;
  tasks: string[];
  policy: Policy;
  baud: number;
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
  /** Measures the tasks that have no `wcec` and no profile. It is given a build with time to spare for them. */
  profileOnEmulator?: (roomy: Build) => Profile | Promise<Profile>;
}

/** The id is a hash of the whole bundle, with this in its place. */
const ID_PLACEHOLDER = "@@@@@@";
/** How often a board repeats who it is. Each time keeps it out of Stop mode for a while. */
const ABOUT_EVERY_SECONDS = { awake: 5, deepSleep: 15 };

export async function buildApp(file: string, options: BuildOptions = {}): Promise<Build> {
  const source = await readApp(file);
  const fitted = fitToBoard(source, checkSettings(source.settings, file), options.forEmulator);
  const { app } = fitted;
  if (!app.board.device && !options.forEmulator) {
    throw new InputError(
      `${file}: the board ${app.board.name} exists only as a description, so there is nothing to build for. ` +
        'Use "dvs run" with it, or name a board that has a driver, such as "pico".',
    );
  }
  const tasks = await compileTasks(source, app.policy.overrun);
  const notices = [...fitted.notices, ...tasks.warnings, ...tasks.unstoppable];
  const profile = options.profile ?? profileBeside(file, notices);

  const unknown = unknownTasks(app, profile);
  let emulated: Profile = {};
  if (unknown.length > 0 && options.profileOnEmulator) {
    emulated = await options.profileOnEmulator(await roomyBuild(app, tasks));
    notices.push(
      `With no wcec and no profile, these tasks were profiled on the emulator: ${unknown.join(", ")}.`,
    );
  }
  const expectations = expectationsOf(file, app, profile, emulated, notices);

  const overload = describeOverload(
    app.board,
    app.frameSeconds,
    expectations.map((task) => task.worstCycles),
  );
  if (overload)
    throw new InputError(
      `${file}: ${overload} Raise frameMs, or shorten a task.\n${describeLoad(app, expectations)}`,
    );
  const build = await assemble(app, tasks, expectations);
  return {
    ...build,
    notices: [...notices, ...fitted.checkBundle(build.code, tasks.code)],
    filesRead: source.filesRead,
  };
}

/** Pinned to top speed, with a whole frame for each task and a link that keeps up. */
function roomyBuild(app: AppSettings, tasks: CompiledTasks): Promise<Build> {
  const top = topPoint(app.board);
  const worstCycles = Math.ceil(app.frameSeconds * top.hz);
  const roomy: AppSettings = {
    ...app,
    board: { ...app.board, points: [top] },
    frameSeconds: app.frameSeconds * (app.tasks.length + 1),
    policy: { ...app.policy, adapt: "none", forget: "off", deepSleep: "off" },
    watchdogSeconds: 0,
    baud: 115200,
  };
  return assemble(
    roomy,
    tasks,
    app.tasks.map(() => ({ worstCycles, samples: [worstCycles], measured: false, source: "wcec" })),
  );
}

async function assemble(
  app: AppSettings,
  compiled: CompiledTasks,
  expectations: Expectation[],
): Promise<Build> {
  const { board, frameSeconds, policy } = app;
  const tasks = app.tasks.map((task) => task.name);
  const baud = baudOf(app);
  const planned = makeTaskSet({
    board,
    frameSeconds,
    policy,
    samples: expectations.map((task) => task.samples),
    worstCycles: expectations.map((task) => task.worstCycles),
    guessed: expectations.some((task) => !task.measured),
    recordSeconds: recordSeconds(tasks.length, baud),
  });
  const aboutSeconds = policy.deepSleep === "on" ? ABOUT_EVERY_SECONDS.deepSleep : ABOUT_EVERY_SECONDS.awake;
  const taskSet: TaskSet = {
    ...planned,
    sendsRecords: true,
    about: aboutText({ build: ID_PLACEHOLDER, board, frameSeconds, tasks, policy }),
    aboutEveryFrames: Math.max(1, Math.round(aboutSeconds / frameSeconds)),
  };
  const uses = { prints: /\b(print|console)\b/.test(compiled.code), asksIfKilled: compiled.asksIfKilled };
  const links = kernelLinks(app, taskSet, uses);
  const prelude = await compileBoardCode("hal/espruino/prelude.ts", links);
  const kernel = await compileBoardCode("firmware/board-main.ts", links, app.jit);
  // The interpreter searches the globals in order, so the stop flag is first. For each `Error` it counts
  // the characters up to the throw, so the app comes before the kernel.
  const head = `var $F=false,$K,$R,$C,$T;${prelude}\n${compiled.code}\n`;
  const id = createHash("sha256")
    .update(head + kernel)
    .digest("base64url")
    .slice(0, ID_PLACEHOLDER.length);
  const code = `${head};${kernel.replace(ID_PLACEHOLDER, id)}\n`;
  checkEspruinoCode(code);
  return {
    code,
    id,
    board,
    frameSeconds,
    tasks,
    policy,
    baud,
    notices: [],
    filesRead: [],
    placeOf: compiled.placeOf,
  };
}
