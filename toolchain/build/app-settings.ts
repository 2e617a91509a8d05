/** Checks what an app gave to `defineApp`, and works out the board that it will have. */
import { dirname } from "node:path";
import { z } from "zod";
import type { App, Task } from "../../firmware/app";
import type { Policy } from "../../firmware/policy";
import { INTERPRETED_COSTS, NATIVE_COSTS } from "../../hal/boards/espruino";
import { type Board, type Capabilities, type Costs, capabilitiesOf, topPoint } from "../../hal/description";
import { InputError } from "../../formats/input-error";
import { resolveBoard } from "../../formats/board-file";
import { completePolicy, POLICY_SCHEMAS } from "../../formats/policy-schema";
import { quoted } from "../../formats/files/text";
import { validate } from "../../formats/files/validate";
import { atOrAbove } from "../../formats/wire/about";
import { hasDividerSpeeds } from "../../hal/ports/stm32f4/links";

/** What the fields of a frame record can hold. */
const MAX_TASKS = 32;
const MAX_SPEEDS = 16;
export const MAX_EVERY = 2 ** 24;
/** No kernel in machine code needs this many cycles between two jobs, and no interpreted one fewer. */
const INTERPRETED_DISPATCH_CYCLES = 100_000;
const DAY_MS = 86_400_000;

const compile = z.enum(["off", "exact", "float"]).optional();
const schema = z.strictObject({
  board: z.string(),
  frameMs: z.number().positive().max(DAY_MS),
  tasks: z
    .array(
      z.strictObject({
        name: z.string().min(1).max(64),
        run: z.custom((value) => value === true, "must be a function, such as (frame) => {}."),
        wcec: z.number().positive().optional(),
        every: z.int().min(1).max(MAX_EVERY).optional(),
        minHz: z.number().positive().optional(),
        offset: z.int().min(0).max(MAX_EVERY).optional(),
        compile,
      }),
    )
    .min(1)
    .max(MAX_TASKS),
  minHz: z.number().positive().optional(),
  usb: z.enum(["hold", "scale"]).default("hold"),
  kernel: z.enum(["native", "interpreted"]).optional(),
  jit: z.enum(["on", "off"]).optional(),
  telemetry: z.enum(["on", "off"]).optional(),
  compile,
  baud: z.int().min(1200).max(1_000_000).optional(),
  watchdogMs: z.number().positive().optional(),
  allow: z.array(z.string()).optional(),
  ...z.object(POLICY_SCHEMAS).partial().shape,
});

export interface AppSettings {
  /** With only the speeds that the app may use. */
  board: Board;
  frameSeconds: number;
  tasks: { name: string; wcec?: number; every?: number; offset?: number; minHz?: number }[];
  policy: Policy;
  holdOnUsb: boolean;
  baud?: number;
  telemetry?: "on" | "off";
  /** For a run, which logs every frame: records wait for what the firmware prints, where a board would total them. */
  keepsAllRecords?: boolean;
  watchdogSeconds: number;
  /** The tasks that could be machine code, and whose author has not chosen. */
  compilable?: string[];
  /** What the author should know of these settings. */
  notices?: string[];
  /** The app's code may use the firmware's queue of hardware timers. Known once that code has been checked. */
  usesTimerQueue?: boolean;
  /** Stop mode is allowed, but the app may keep the board out of it. */
  hindersStop?: boolean;
}

/** Settings to try in place of the app's own. Its tasks go by their names. */
export type Change = Partial<Omit<App, "tasks">> & { tasks?: (Partial<Task> & Pick<Task, "name">)[] };

/** `given` has passed `checkSettings`. */
export function changedSettings(given: unknown, change: Change): unknown {
  const app = given as App;
  const tasks = app.tasks.map((task) => ({
    ...task,
    ...change.tasks?.find(({ name }) => name === task.name),
  }));
  return { ...app, ...change, tasks };
}

/** Another frame, and a watchdog that allows for it. */
export function withFrame(
  { watchdogSeconds }: Pick<AppSettings, "watchdogSeconds">,
  frameMs: number,
): Change {
  const watchdogMs = Math.ceil(2 * frameMs);
  return watchdogSeconds > 0 && 1000 * watchdogSeconds < watchdogMs ? { frameMs, watchdogMs } : { frameMs };
}

export function checkSettings(given: unknown, file: string): AppSettings {
  const app = validate(given, schema, file);
  const refuse = (message: string): never => {
    throw new InputError(`${file}: ${message}`);
  };
  const policy = completePolicy(app, app.tasks.length, file, (name) => name);
  const described = resolveBoard(app.board, dirname(file));
  const topHz = topPoint(described).hz;
  const frameSeconds = app.frameMs / 1000;

  const kernel = kernelChoice(app, refuse);
  const namesake = app.tasks.find(
    (task, index) => app.tasks.findIndex(({ name }) => name === task.name) < index,
  );
  if (namesake) refuse(`two tasks are named ${quoted(namesake.name)}. Give each its own name.`);
  if (app.minHz && app.minHz > topHz)
    refuse(`minHz is above the top speed of ${described.name}. Make it ${topHz} or less.`);
  for (const { name, minHz = 0 } of app.tasks) {
    if (minHz > topHz)
      refuse(
        `the minHz of ${quoted(name)} is above the top speed of ${described.name}. Make it ${topHz} or less.`,
      );
  }
  if (described.points.length > MAX_SPEEDS)
    refuse(`the board has over ${MAX_SPEEDS} speeds. Take some out of its file.`);
  if (policy.deepSleep === "on" && !described.stop)
    refuse(`the board ${described.name} has no Stop mode. Leave out deepSleep.`);
  const isNative = kernel === "native" && capabilitiesOf(described).kernel === "native";
  if (isNative && !hasDividerSpeeds(described)) {
    refuse(
      `the driver of ${described.name} has only its top speed, a half and a quarter. Mend the board's file.`,
    );
  }
  if (app.telemetry === "off" && policy.replan === "on")
    refuse(
      'the host rebuilds a plan from the records that telemetry: "off" leaves out. Leave out one of the two.',
    );
  if (app.watchdogMs && app.watchdogMs < 2 * app.frameMs) {
    refuse(
      `the watchdog is fed once a frame, early or late in it. Make watchdogMs ${2 * app.frameMs} or more.`,
    );
  }
  return {
    board: withKernel(atOrAbove(described, app.minHz ?? 0), kernel),
    frameSeconds,
    tasks: app.tasks,
    policy,
    compilable: app.tasks
      .filter((task) => isNative && !(task.compile ?? app.compile))
      .map(({ name }) => name),
    holdOnUsb: app.usb === "hold",
    baud: app.baud,
    telemetry: app.telemetry,
    watchdogSeconds: (app.watchdogMs ?? 0) / 1000,
    notices: hasStaleCosts(described)
      ? [
          `${app.board}: its costs are those of an interpreted driver that is gone, so the built-in ones are used. Run "dvs doctor" again.`,
        ]
      : [],
  };
}

/** `jit: "off"` is the older spelling of `kernel: "interpreted"`. */
export function kernelChoice(
  { kernel, jit }: Pick<App, "kernel" | "jit">,
  refuse: (message: string) => never,
): Capabilities["kernel"] {
  const byJit = jit === "off" ? "interpreted" : "native";
  if (kernel && jit && kernel !== byJit)
    refuse(`kernel "${kernel}" and jit "${jit}" say opposite things. Leave out jit.`);
  return kernel ?? byJit;
}

/** As the first release's doctor measured a Pico or a WiFi. */
function hasStaleCosts(board: Board): boolean {
  return (
    capabilitiesOf(board).kernel === "native" && board.costs.dispatchCycles >= INTERPRETED_DISPATCH_CYCLES
  );
}

/** An app's kernel is never free, whatever a description leaves out. */
export function withKernel(board: Board, kernel: Capabilities["kernel"]): Board {
  const isNative = capabilitiesOf(board).kernel === "native";
  if (isNative && kernel === "interpreted") {
    const device = { ...board.device!, driver: "portable" as const };
    return { ...board, points: [topPoint(board)], costs: INTERPRETED_COSTS, device };
  }
  const costs = hasStaleCosts(board) ? NATIVE_COSTS : board.costs;
  const usual = isNative ? NATIVE_COSTS : INTERPRETED_COSTS;
  const cycles: Partial<Costs> = {
    dispatchCycles: costs.dispatchCycles || usual.dispatchCycles,
    checkpointCycles: costs.checkpointCycles || usual.checkpointCycles,
    releaseCycles: costs.releaseCycles || usual.releaseCycles,
    closeCycles: costs.closeCycles || usual.closeCycles,
  };
  return { ...board, costs: { ...costs, ...cycles } };
}
