/** The interpreted kernel, on the portable driver: for every board without machine code, and as a safe mode. */
import type { Links } from "../../compiler/kernel/bundle";
import type { CompiledTasks } from "../../compiler/tasks";
import type { TaskSet } from "../../firmware/kernel/task-set";
import { firmwaresOf } from "../../hal/boards/facts";
import { type Board, stopLeadSeconds, topPoint } from "../../hal/description";
import type { Settings } from "../../hal/interpreted/board-setup";
import type { AppSettings } from "./app-settings";
import { baudOf, compileBoardCode, type KernelCode, linkedApp, linkedPolicy } from "./links";

type HalChoices = Pick<AppSettings, "board" | "baud" | "watchdogSeconds" | "usesTimerQueue" | "telemetry">;

/** Its SDK resets the chip when the interpreter has not been idle for about 3 s, and no call prevents that. */
export const ESP8266_BUSY_SECONDS = 2.5;

/** So much of the kernel's text comes to one variable block, as measured on the emulated Pico. */
const TEXT_BYTES_PER_BLOCK = 11.6;

function isEsp8266(board: Board): boolean {
  return firmwaresOf(board)[0]?.family === "ESP8266";
}

/** Binds `hal` to the interpreted HAL. */
export function halLinks(choices: HalChoices, uses: Pick<Settings, "deepSleep" | "hasHandlers">): Links {
  const { board } = choices;
  const [firmware] = firmwaresOf(board);
  const settings: Settings = {
    ...uses,
    hz: board.points.map((point) => point.hz),
    topSpeed: board.points.length - 1,
    topHz: topPoint(board).hz,
    slowestHz: board.points[0].hz,
    isStm32f4: firmware?.family === "STM32F4",
    isUnknown: !firmware,
    baud: baudOf(choices),
    setsBaud: choices.baud !== undefined && (firmware?.console.device ?? "Serial1") === "Serial1",
    txPin: firmware?.console.tx ?? "",
    rxPin: firmware?.console.rx ?? "",
    mayUseTimer: !choices.usesTimerQueue && !isEsp8266(board),
    hasStop: board.stop !== undefined,
    stopSeconds: stopLeadSeconds(board),
    sendsRecords: choices.telemetry !== "off",
    watchdogSeconds: choices.watchdogSeconds,
  };
  return {
    hal: "hal/interpreted/hal.ts",
    driver: `hal/interpreted/drivers/${board.device?.driver ?? "portable"}.ts`,
    settings,
  };
}

export function halPrelude(links: Links): Promise<string> {
  return compileBoardCode("hal/interpreted/prelude.ts", links);
}

export async function interpretedKernel(
  app: AppSettings,
  taskSet: TaskSet,
  compiled: CompiledTasks,
): Promise<KernelCode> {
  const links = {
    ...halLinks(app, {
      deepSleep: app.policy.deepSleep === "on",
      hasHandlers: compiled.facts.hasHandlers,
    }),
    jobs: "firmware/runtime/interpreted/jobs.ts",
    policy: linkedPolicy(app),
    taskSet: linkedTaskSet(isEsp8266(app.board) ? withinBusyLimit(taskSet) : taskSet),
    app: linkedApp(app, compiled),
  };
  const kernel = await compileBoardCode("firmware/runtime/interpreted/main.ts", links);
  const prelude = await halPrelude(links);
  const blocks = Math.round((prelude.length + kernel.length) / TEXT_BYTES_PER_BLOCK);
  return { prelude, codeWith: (edit) => edit(kernel), blocks };
}

/** Brings the deadline of a long frame forward, but not past what the worst cases need. */
function withinBusyLimit(taskSet: TaskSet): TaskSet {
  const { frameSeconds, closeSeconds, releaseSeconds, dispatchSeconds, checkpointSeconds, topHz } = taskSet;
  const neededSeconds = Array.from(taskSet.plan.worstCycles).reduce(
    (sum, cycles) => sum + dispatchSeconds + cycles / topHz + checkpointSeconds,
    releaseSeconds,
  );
  const busySeconds = Math.max(ESP8266_BUSY_SECONDS, neededSeconds);
  return { ...taskSet, closeSeconds: Math.max(closeSeconds, frameSeconds - busySeconds) };
}

/** In the forms that take the interpreter the least memory and time. */
export function linkedTaskSet(taskSet: TaskSet): object {
  const { worstCycles, firstStep, steps } = taskSet.plan;
  const plan = { worstCycles, firstStep: Uint16Array.from(firstStep), steps: Float32Array.from(steps) };
  return { ...withShortFractions(taskSet), plan };
}

/** The interpreter parses a number each time that it meets it, digit by digit. */
function withShortFractions(taskSet: TaskSet): object {
  const shorten = (name: string, value: unknown): unknown =>
    name.endsWith("Seconds") && name !== "frameSeconds" ? Math.ceil(Number(value) * 1e6) / 1e6 : value;
  return Object.fromEntries(Object.entries(taskSet).map(([name, value]) => [name, shorten(name, value)]));
}
