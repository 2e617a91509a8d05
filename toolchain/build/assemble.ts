/** Joins an app's compiled tasks, its plan and a kernel into one bundle. */
import { createHash } from "node:crypto";
import { checkEspruinoCode, type CompiledTasks } from "../../compiler/tasks";
import { EARLY_CONTROLS } from "../../firmware/early-controls";
import type { TaskSet } from "../../firmware/task-set";
import { aboutText } from "../../formats/wire/about";
import { recordSeconds } from "../../formats/wire/frame-record";
import { type Board, runsMachineCode, topPoint } from "../../hal/description";
import { makeTaskSet } from "../../planner";
import type { RateRequest } from "../../planner/rates";
import { withRoundingMargin } from "../../planner/timing";
import type { AppSettings } from "./app-settings";
import type { Expectation } from "./expectations";
import { interpretedKernel } from "./interpreted-bundle";
import { baudOf } from "./links";
import { nativeKernel } from "./native-bundle";

export interface Bundle {
  code: string;
  id: string;
}

/** The id is a hash of the whole bundle, with this in its place. */
const ID_PLACEHOLDER = "@@@@@@";
/** How often a board repeats who it is. Each time keeps it out of Stop mode for a while. */
const ABOUT_EVERY_SECONDS = { awake: 5, deepSleep: 15 };
/** A statement or two, in which a first task may set or read its pins. */
const LEAD_IN_SECONDS = 0.0006;
const TOUCHES_PINS =
  /\b([A-H]\d\d?|LED\d?|BTN\d?|digital\w+|analog\w+|Pin|p(ee|o)ke?\d+|SPI\d|I2C\d|Serial\d)\b/;
/** Entering a stopped job again, on the emulated Pico, a few calls deep. */
export const RESUME_CYCLES = 120_000;

/** The board as the kernel has to reckon with it: its costs include those of this app's checkpoints. */
export function timedBoard({ board, frameSeconds }: AppSettings, compiled: CompiledTasks): Board {
  const checkpointCycles =
    board.costs.checkpointCycles + compiled.checkpointGapCycles + compiled.unwindCycles;
  const timed = { ...board, costs: { ...board.costs, checkpointCycles } };
  return runsMachineCode(board) ? withRoundingMargin(timed, frameSeconds) : timed;
}

/** Undefined if every task runs in every frame, for good. */
export function ratesOf({ tasks }: AppSettings, compiled: CompiledTasks): RateRequest | undefined {
  const every = tasks.map((task) => task.every ?? 1);
  if (!compiled.controlsRates && every.every((frames) => frames === 1)) return undefined;
  const offset = tasks.map((task) => task.offset ?? 0);
  return { every, offset, canSpan: compiled.resumable, resumeCycles: RESUME_CYCLES };
}

function taskSetOf(app: AppSettings, compiled: CompiledTasks, expectations: Expectation[]): TaskSet {
  const { board, frameSeconds, policy, watchdogSeconds } = app;
  const tasks = app.tasks.map((task) => task.name);
  const rates = ratesOf(app, compiled);
  const planned = makeTaskSet({
    board: timedBoard(app, compiled),
    frameSeconds,
    policy,
    samples: expectations.map((task) => task.samples),
    worstCycles: expectations.map((task) => task.worstCycles),
    guessed: expectations.some((task) => !task.measured),
    // By DMA, a record leaves beside the next jobs.
    recordSeconds: runsMachineCode(board) ? 0 : recordSeconds(tasks.length, baudOf(app)),
    rates,
  });
  const aboutSeconds = policy.deepSleep === "on" ? ABOUT_EVERY_SECONDS.deepSleep : ABOUT_EVERY_SECONDS.awake;
  // Only a frame feeds the watchdog.
  const fedFrames = watchdogSeconds ? Math.floor(watchdogSeconds / frameSeconds) - 1 : Infinity;
  const { every, offset } = rates ?? {};
  return {
    ...planned,
    longestIdleFrames: Math.min(planned.longestIdleFrames, Math.ceil(fedFrames / 2)),
    holdsTopSpeed: compiled.holdsTopSpeed && topPoint(board) !== board.points[0],
    leadInSeconds: runsMachineCode(board) && TOUCHES_PINS.test(compiled.code) ? LEAD_IN_SECONDS : 0,
    sendsRecords: true,
    about: aboutText({ build: ID_PLACEHOLDER, board, frameSeconds, tasks, policy, every, offset }),
    aboutEveryFrames: Math.max(1, Math.round(aboutSeconds / frameSeconds)),
  };
}

export async function assemble(
  app: AppSettings,
  compiled: CompiledTasks,
  expectations: Expectation[],
): Promise<Bundle> {
  const taskSet = taskSetOf(app, compiled, expectations);
  const kernel = await (runsMachineCode(app.board) ? nativeKernel : interpretedKernel)(
    app,
    taskSet,
    compiled,
  );
  // The interpreter searches the globals in order, so the stop flag is first. For each `Error` it counts
  // the characters up to the throw, so the app comes before the kernel.
  const globals = `var $F=false,$K,$R,$C,$T;${compiled.controlsRates ? EARLY_CONTROLS : ""}${compiled.holdsTopSpeed ? "function $B(){}" : ""}`;
  const head = `${globals}${kernel.prelude}\n${compiled.code}\n`;
  const id = createHash("sha256")
    .update(head + kernel.codeWith((text) => text))
    .digest("base64url")
    .slice(0, ID_PLACEHOLDER.length);
  const code = `${head};${kernel.codeWith((text) => text.replace(ID_PLACEHOLDER, id))}\n`;
  checkEspruinoCode(code);
  return { code, id };
}
