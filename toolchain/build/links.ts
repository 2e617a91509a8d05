import type { CompiledTasks } from "../../compiler/tasks";
import type { TaskSet } from "../../firmware/task-set";
import { bootBaudOf, topPoint } from "../../hal/description";
import type { Settings } from "../../hal/espruino/board-setup";
import type { AppSettings } from "./app-settings";
import { bundleBoardCode, type Links } from "../../compiler/kernel/bundle";
import { specialise } from "../../compiler/kernel/specialise";

type HalChoices = Pick<AppSettings, "board" | "holdOnUsb" | "baud" | "watchdogSeconds">;

/** A kernel's part of a bundle. */
export interface KernelCode {
  /** Runs before the app. */
  prelude: string;
  /** Runs after it. `edit` is given the text that holds the about record, and may not change its length. */
  codeWith(edit: (text: string) => string): string;
}

export function baudOf({ board, baud }: Pick<AppSettings, "board" | "baud">): number {
  return baud ?? bootBaudOf(board);
}

/** Binds `hal` to the Espruino HAL, on the board's driver. */
export function halLinks(choices: HalChoices, uses: { prints: boolean; deepSleep: boolean }): Links {
  const { board } = choices;
  const driver = board.device?.driver ?? "portable";
  const settings: Settings = {
    hz: board.points.map((point) => point.hz),
    topSpeed: board.points.length - 1,
    topHz: topPoint(board).hz,
    slowestHz: board.points[0].hz,
    baud: baudOf(choices),
    setsBaud: choices.baud !== undefined,
    mayLackTimer: driver === "portable",
    queuesPrints: uses.prints,
    holdOnUsb: choices.holdOnUsb && driver === "stm32f4" && board.points.length > 1,
    deepSleep: uses.deepSleep,
    stopSeconds: board.stop ? board.stop.enterSeconds + board.stop.wakeSeconds : 0,
    watchdogSeconds: choices.watchdogSeconds,
  };
  return { hal: "hal/espruino/hal.ts", driver: `hal/espruino/drivers/${driver}.ts`, settings };
}

/** One statement on one line, which starts the code of `entry`. */
export async function compileBoardCode(entry: string, links: Links, jit = true): Promise<string> {
  const { code, marks } = await bundleBoardCode(entry, links);
  // Only there do we know that the firmware has a JIT compiler, and which one.
  return specialise(code, marks, jit && links.driver === "hal/espruino/drivers/stm32f4.ts");
}

export async function interpretedKernel(
  app: AppSettings,
  taskSet: TaskSet,
  compiled: CompiledTasks,
): Promise<KernelCode> {
  const uses = { prints: /\b(print|console)\b/.test(compiled.code), asksIfKilled: compiled.asksIfKilled };
  const links = kernelLinks(app, taskSet, uses);
  const prelude = await compileBoardCode("hal/espruino/prelude.ts", links);
  const kernel = await compileBoardCode("firmware/board-main.ts", links);
  return { prelude, codeWith: (edit) => edit(kernel) };
}

export function kernelLinks(
  app: AppSettings,
  taskSet: TaskSet,
  uses: { prints: boolean; asksIfKilled: boolean },
): Links {
  const { worstCycles, firstStep, steps } = taskSet.plan;
  return {
    ...halLinks(app, { prints: uses.prints, deepSleep: app.policy.deepSleep === "on" }),
    jobs: "firmware/compiled-jobs.ts",
    policy: app.policy,
    taskSet: {
      ...withShortFractions(taskSet),
      plan: { worstCycles, firstStep: Uint16Array.from(firstStep), steps: Float32Array.from(steps) },
    },
    app: { asksIfKilled: uses.asksIfKilled },
  };
}

/** The interpreter parses a number each time that it meets it, digit by digit. */
function withShortFractions(taskSet: TaskSet): object {
  const shorten = (name: string, value: unknown): unknown =>
    name.endsWith("Seconds") && name !== "frameSeconds" ? Math.ceil(Number(value) * 1e6) / 1e6 : value;
  return Object.fromEntries(Object.entries(taskSet).map(([name, value]) => [name, shorten(name, value)]));
}
