/** Joins an app's compiled tasks, its plan and a kernel into one bundle. */
import { createHash } from "node:crypto";
import { checkEspruinoCode, type CompiledTasks } from "../../compiler/tasks";
import { EARLY_CONTROLS } from "../../firmware/runtime/early-controls";
import type { TaskSet } from "../../firmware/kernel/task-set";
import { idleRule } from "../../formats/energy";
import { aboutText } from "../../formats/wire/about";
import { recordSeconds } from "../../formats/wire/frame-record";
import { type Board, type Costs, capabilitiesOf, topPoint } from "../../hal/description";
import { makeTaskSet } from "../../planner";
import type { TaskTraits } from "../../planner/rates";
import { withRoundingMargin } from "../../planner/timing";
import type { AppSettings } from "./app-settings";
import type { Expectation } from "./expectations";
import { interpretedKernel } from "./interpreted-bundle";
import { baudOf } from "./links";
import { nativeKernel } from "./native-bundle";

export interface Bundle {
  /** Printable ASCII, in three lines. */
  code: string;
  /** The same program in fewer bytes, which only a file in Storage can hold. */
  stored: Buffer;
  /** About how many variable blocks the kernel keeps. */
  kernelBlocks: number;
  id: string;
}

/** The id is a hash of the whole bundle, with this in its place. */
const ID_PLACEHOLDER = "@@@@@@";
/** How often a board repeats who it is. Each time keeps it out of Stop mode for a while. */
const ABOUT_EVERY_SECONDS = { awake: 5, deepSleep: 15 };
/** A statement or two, in which a first task may set or read its pins. */
const LEAD_IN_SECONDS = 0.0006;

/** The board as the kernel has to reckon with it. */
export function timedBoard({ board, frameSeconds, tasks }: AppSettings, hasRates: boolean): Board {
  const timed = hasRates ? { ...board, costs: withRates(board.costs, tasks.length) } : board;
  if (capabilitiesOf(board).kernel !== "native") return timed;
  // Only a task that has checkpoints pays for them: see `traitsOf`.
  return withRoundingMargin({ ...timed, costs: { ...timed.costs, checkpointCycles: 0 } }, frameSeconds);
}

/** With rates, each release shares the frame out anew. The factors are from the emulated Pico. */
function withRates(costs: Costs, taskCount: number): Costs {
  return {
    ...costs,
    dispatchCycles: 1.3 * costs.dispatchCycles,
    releaseCycles: costs.releaseCycles + (1 + 1.5 * taskCount) * costs.dispatchCycles,
  };
}

export function traitsOf({ tasks, board }: AppSettings, compiled: CompiledTasks): TaskTraits {
  const slowdown = capabilitiesOf(board).hurriesToTop ? 1 : topPoint(board).hz / board.points[0].hz;
  const isNative = capabilitiesOf(board).kernel === "native";
  const { hasCheckpoints } = compiled.facts;
  const putAwayCycles = isNative && hasCheckpoints ? board.costs.checkpointCycles : 0;
  const stopCycles = compiled.stopCycles.map(
    (cycles) => cycles && Math.ceil(cycles * slowdown) + putAwayCycles,
  );
  // A compiled long job leaves the slack of most frames alone.
  const isLongJob = (task: number): boolean =>
    compiled.machineCode !== undefined && (tasks[task].every ?? 1) > 1;
  const choresMayWait =
    isNative && (!hasCheckpoints || stopCycles.every((cycles, task) => !cycles || isLongJob(task)));
  const checkpoints = { stopCycles, resumeCycles: compiled.resumeCycles, choresMayWait };
  const minHz = tasks.map((task) => task.minHz ?? 0);
  const every = tasks.map((task) => task.every ?? 1);
  if (!compiled.facts.controlsRates && every.every((frames) => frames === 1)) return { checkpoints, minHz };
  const offset = tasks.map((task) => task.offset ?? 0);
  const canSpan = compiled.resumable.map((resumable, task) => resumable && stopCycles[task] > 0);
  return { checkpoints, minHz, rates: { every, offset, canSpan } };
}

function taskSetOf(app: AppSettings, compiled: CompiledTasks, expectations: Expectation[]): TaskSet {
  const { board, frameSeconds, policy, watchdogSeconds } = app;
  const tasks = app.tasks.map((task) => task.name);
  const { facts } = compiled;
  const traits = traitsOf(app, compiled);
  const planned = makeTaskSet({
    board: timedBoard(app, traits.rates !== undefined),
    frameSeconds,
    policy: app.hindersStop ? { ...policy, deepSleep: "off" } : policy,
    samples: expectations.map((task) => task.samples),
    worstCycles: expectations.map((task) => task.worstCycles),
    guessed: expectations.some((task) => !task.measured),
    recordSeconds: capabilitiesOf(board).sendsBesideJobs ? 0 : recordSeconds(tasks.length, baudOf(app)),
    hasHandlers: facts.hasHandlers || facts.setsTimers || facts.usesPromises,
    ...traits,
  });
  const aboutSeconds = policy.deepSleep === "on" ? ABOUT_EVERY_SECONDS.deepSleep : ABOUT_EVERY_SECONDS.awake;
  // Only a frame feeds the watchdog.
  const fedFrames = watchdogSeconds ? Math.floor(watchdogSeconds / frameSeconds) - 1 : Infinity;
  const { every, offset } = traits.rates ?? {};
  return {
    ...planned,
    stopSlackSeconds: idleRule(board, policy.deepSleep === "on").stopSlackSeconds,
    longestIdleFrames: Math.min(planned.longestIdleFrames, Math.ceil(fedFrames / 2)),
    holdsTopSpeed: compiled.facts.holdsTopSpeed && topPoint(board) !== board.points[0],
    leadInSeconds:
      capabilitiesOf(board).kernel === "native" && compiled.facts.touchesPins ? LEAD_IN_SECONDS : 0,
    sendsRecords: app.telemetry !== "off",
    about: aboutText({
      build: ID_PLACEHOLDER,
      board,
      frameSeconds,
      tasks,
      policy,
      every,
      offset,
      minHz: traits.minHz,
    }),
    aboutEveryFrames: Math.max(1, Math.round(aboutSeconds / frameSeconds)),
  };
}

export async function assemble(
  app: AppSettings,
  compiled: CompiledTasks,
  expectations: Expectation[],
): Promise<Bundle> {
  const taskSet = taskSetOf(app, compiled, expectations);
  const kernel = await (capabilitiesOf(app.board).kernel === "native" ? nativeKernel : interpretedKernel)(
    app,
    taskSet,
    compiled,
  );
  // The interpreter searches the globals in order, so the stop flag is first. For each `Error` it counts
  // the characters up to the throw, so the app comes before the kernel.
  const { resumes, asksIfKilled } = compiled.facts;
  const used = [...(resumes ? ["$R"] : []), ...(asksIfKilled ? ["$C"] : [])];
  const globals = `var ${["$F=false", "$K", "$T", ...used]};${compiled.facts.controlsRates ? EARLY_CONTROLS : ""}`;
  const head = `${globals}${kernel.prelude}\n${compiled.code}\n`;
  const id = createHash("sha256")
    .update(head + kernel.codeWith((text) => text, true))
    .digest("base64url")
    .slice(0, ID_PLACEHOLDER.length);
  const bundle = (printable: boolean): string =>
    `${head};${kernel.codeWith((text) => text.replace(ID_PLACEHOLDER, id), printable)}\n`;
  const code = bundle(true);
  checkEspruinoCode(code);
  return { code, stored: Buffer.from(bundle(false), "latin1"), kernelBlocks: kernel.blocks, id };
}
