/** `dvs build`: an app, its plan, the kernel and a driver, in one file that starts by itself. */
import { type AppSource, readApp } from "../../compiler/tasks";
import type { Policy } from "../../firmware/policy";
import { InputError } from "../../formats/input-error";
import { type Board, topPoint } from "../../hal/description";
import { type AppSettings, type Change, changedSettings } from "./app-settings";
import { assemble, type Bundle, timedBoard, traitsOf } from "./assemble";
import { describeFullness, describeLoad, describeMisfit, fits, type Load } from "./fit";
import { baudOf } from "./links";
import { type CheckedLoad, loadOf, type LoadOptions } from "./load";
import type { Measure, Measured } from "./profiling";
import { describeShrinking } from "./shrinking";
import { describeReserve } from "./reserve";

export interface Build extends Bundle {
  board: Board;
  frameSeconds: number;
  tasks: string[];
  /** For each task, at the start. */
  every: number[];
  offset: number[];
  policy: Policy;
  baud: number;
  telemetry: "on" | "off";
  /** For each task, the time that is set aside to stop its job. */
  stopSeconds: number[];
  /** What the author should know, a sentence each. */
  notices: string[];
  /** How much Storage and memory it leaves, in words. */
  room: string;
  /** The app, its imports, modules and declarations. */
  filesRead: string[];
  /** The source line of an exception, from its stack on the board. */
  placeOf(stack: string): string | undefined;
}

export interface AppBuild extends Build, Pick<AppSettings, "compilable"> {
  /** The same app with other settings. Undefined if they are refused, or do not fit. */
  variant(change: Change): Promise<Build | undefined>;
}

export interface BuildOptions extends LoadOptions {
  /** Runs a build, to measure the tasks that have no `wcec` and no profile. */
  profileOnEmulator?: (build: Build) => Measured;
  /** Told before work that keeps the user waiting. */
  onWaiting?(sentence: string): void;
}

export async function buildApp(file: string, options: BuildOptions = {}): Promise<AppBuild> {
  const source = await readApp(file);
  const { profileOnEmulator } = options;
  const measure: Measure | undefined =
    profileOnEmulator && (async (load) => profileOnEmulator(await buildFrom(load)));
  const loadWith = (change: Change): Promise<CheckedLoad | undefined> =>
    loadOf({ ...source, settings: changedSettings(source.settings, change) }, options, measure).catch(
      notOffered,
    );
  const variant = async (change: Change): Promise<Build | undefined> => {
    const load = await loadWith(change);
    return load && fits(load) ? finish(source, load).catch(notOffered) : undefined;
  };
  const finishOrExplain = async (load: CheckedLoad): Promise<AppBuild> => {
    try {
      return { ...(await finish(source, load)), compilable: load.app.compilable, variant };
    } catch (error) {
      if (!(error instanceof InputError) || load.fitted.fitsStorage(await buildFrom(load))) throw error;
      throw new InputError(`${error.message}\n${await describeShrinking(load.app, variant)}`);
    }
  };

  const load = await loadOf(source, options, measure);
  if (fits(load)) return finishOrExplain(load);
  options.onWaiting?.("The frame is too short, so other settings are being tried.");
  const misfit = `${file}: ${await describeMisfit(load, loadWith)}`;
  if (!load.fallback)
    throw new InputError(
      `${misfit} Raise frameMs, or shorten a task.\n${[describeLoad(load), ...describeReserve(load)].join("\n")}`,
    );
  load.notices.push(`${misfit} ${load.fallback.sentence}`);
  return finishOrExplain({ ...load, ...load.fallback.load });
}

/** Settings that the author did not write must not end the command, whatever is wrong with them. */
function notOffered(): undefined {}

async function finish({ filesRead }: AppSource, load: CheckedLoad): Promise<Build> {
  const build = await buildFrom(load);
  const notices = [...load.notices, ...describeFullness(load), ...load.fitted.checkBundle(build, load.tasks)];
  return { ...build, notices, room: load.fitted.describeRoom(build, load.tasks), filesRead };
}

async function buildFrom({ app, tasks: compiled, expectations }: Load): Promise<Build> {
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
    telemetry: app.telemetry ?? "on",
    stopSeconds: traitsOf(app, compiled).checkpoints!.stopCycles.map(
      (cycles) => (cycles + timedBoard(app, false).costs.checkpointCycles) / topPoint(board).hz,
    ),
    notices: [],
    room: "",
    filesRead: [],
    placeOf: compiled.placeOf,
  };
}
