/** Checks what an app gave to `defineApp`, and works out the board that it will have. */
import { dirname } from "node:path";
import { z } from "zod";
import type { Policy } from "../../firmware/policy";
import { INTERPRETED_EXTRA_CYCLES, PICO_COSTS } from "../../hal/boards/espruino";
import { type Board, type Costs, topPoint } from "../../hal/description";
import { InputError } from "../../formats/input-error";
import { resolveBoard } from "../../formats/board-file";
import { completePolicy, POLICY_SCHEMAS } from "../../formats/policy-schema";
import { quoted } from "../../formats/files/text";
import { validate } from "../../formats/files/validate";
import { atOrAbove } from "../../formats/wire/about";

/** What the fields of a frame record can hold. */
const MAX_TASKS = 32;
const MAX_SPEEDS = 16;
const COUNTER_CYCLES = 2 ** 32;

const schema = z.strictObject({
  board: z.string(),
  frameMs: z.number().positive(),
  tasks: z
    .array(
      z.strictObject({
        name: z.string().min(1).max(64),
        run: z.custom((value) => value === true, "must be a function, such as (frame) => {}."),
        wcec: z.number().positive().optional(),
      }),
    )
    .min(1)
    .max(MAX_TASKS),
  minHz: z.number().positive().optional(),
  usb: z.enum(["hold", "scale"]).default("hold"),
  jit: z.enum(["on", "off"]).default("on"),
  baud: z.int().min(1200).max(1_000_000).optional(),
  watchdogMs: z.number().positive().optional(),
  ...z.object(POLICY_SCHEMAS).partial().shape,
});

export interface AppSettings {
  /** With only the speeds that the app may use. */
  board: Board;
  frameSeconds: number;
  tasks: { name: string; wcec?: number }[];
  policy: Policy;
  holdOnUsb: boolean;
  jit: boolean;
  baud?: number;
  watchdogSeconds: number;
  /** The app's code may use the firmware's queue of hardware timers. Known once that code has been checked. */
  usesTimerQueue?: boolean;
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

  const twin = app.tasks.find((task, index) => app.tasks.findIndex(({ name }) => name === task.name) < index);
  if (twin) refuse(`two tasks are named ${quoted(twin.name)}. Give each its own name.`);
  if (app.minHz && app.minHz > topHz)
    refuse(`minHz is above the top speed of ${described.name}. Make it ${topHz} or less.`);
  if (described.points.length > MAX_SPEEDS)
    refuse(`the board has over ${MAX_SPEEDS} speeds. Take some out of its file.`);
  if (policy.deepSleep === "on" && !described.stop)
    refuse(`the board ${described.name} has no Stop mode. Leave out deepSleep.`);
  if (described.device?.driver === "stm32f4" && frameSeconds * topHz >= COUNTER_CYCLES) {
    const longestMs = Math.floor(COUNTER_CYCLES / topHz) * 1000;
    refuse(
      `a frame must end before the cycle counter wraps. Make frameMs ${longestMs} or less, and let a task act on every nth frame.`,
    );
  }
  if (app.watchdogMs && app.watchdogMs < 2 * app.frameMs) {
    refuse(
      `the watchdog is fed once a frame, early or late in it. Make watchdogMs ${2 * app.frameMs} or more.`,
    );
  }
  return {
    board: { ...atOrAbove(described, app.minHz ?? 0), costs: withKernelCosts(described, app.jit === "on") },
    frameSeconds,
    tasks: app.tasks,
    policy,
    jit: app.jit === "on",
    holdOnUsb: app.usb === "hold",
    baud: app.baud,
    watchdogSeconds: (app.watchdogMs ?? 0) / 1000,
  };
}

/** An app's kernel is interpreted, so it is never free, whatever a description leaves out. */
function withKernelCosts({ costs, device }: Board, jit: boolean): Costs {
  // A description gives the costs with the frame loop compiled if its driver can do that, and else without.
  const compiles = device?.driver === "stm32f4";
  const dispatchCycles =
    costs.dispatchCycles || PICO_COSTS.dispatchCycles + (compiles ? 0 : INTERPRETED_EXTRA_CYCLES);
  return {
    ...costs,
    dispatchCycles: dispatchCycles + (compiles && !jit ? INTERPRETED_EXTRA_CYCLES : 0),
    checkpointCycles: costs.checkpointCycles || PICO_COSTS.checkpointCycles,
    releaseCycles: costs.releaseCycles || PICO_COSTS.releaseCycles,
    closeCycles: costs.closeCycles || PICO_COSTS.closeCycles,
  };
}
