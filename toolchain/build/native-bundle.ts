/** The kernel for an STM32F4: machine code, and the JavaScript that checks the board, loads it and stays beside it. */
import { compileToThumb } from "../../compiler/subset";
import type { Links } from "../../compiler/kernel/bundle";
import type { CompiledTasks } from "../../compiler/tasks";
import { COUNTED_OUTCOMES, HEAD_WORDS } from "../../firmware/telemetry/records";
import type { TaskSet } from "../../firmware/kernel/task-set";
import { leastStaySeconds } from "../../formats/energy";
import { recordBytes } from "../../formats/wire/frame-record";
import { stopLeadSeconds, topPoint } from "../../hal/description";
import type { Settings } from "../../hal/native/board-setup";
import { portLinks } from "../../hal/ports/stm32f4/links";
import type { AppSettings } from "./app-settings";
import { cached } from "./cache";
import { baudOf, type KernelCode, linkedApp, linkedPolicy } from "./links";
import { loaderOf } from "./loader";

/**
 * The firmware chooses the real-time clock's source 2 s after power-up, and may stall or jump then. This counts from
 * the end of the unpacking, which takes 0.15 s or more.
 */
const SETTLE_MICROS = 1_950_000;
/** USB sets its timing for the clock that it finds, and is reported to fail below this. */
const LEAST_USB_HZ = 42e6;
const BLOCK_BYTES = 13;
const RESERVE_BLOCKS = 176;
const LEAST_OUTBOX_BYTES = 320;
const PRINT_BYTES = 640;
const MOST_LEEWAY_BYTES = 192;
const FIRMWARE_BUFFER_BYTES = 128;
/** They come out of the app's memory. Beside a silent app the firmware prints only its own errors. */
const MOST_WAITING_BYTES = { prints: 3000, silent: 600 };
/** The entries of hal/native/entries.ts that only the loader calls. Their code is freed with it. */
export const DRIVER_START_UP = [
  "useExports",
  "findFlags",
  "flagsAreFound",
  "setSlowness",
  "takeHardware",
  "keepValue",
];

/** What the driver has to know of the app. */
export interface Uses {
  queuesPrints: boolean;
  readsClock: boolean;
  setsTimers: boolean;
  movesConsole: boolean;
  noticesTimers: boolean;
  holdsTopSpeed: boolean;
  hasCompiledTasks: boolean;
}

export function driverLinks(app: AppSettings, uses: Uses, longestRecordBytes: number): Links {
  const { board, frameSeconds } = app;
  const topSpeed = board.points.length - 1;
  const nanos = Math.round(frameSeconds * 1e9);
  const waitingBytes = app.keepsAllRecords ? bytesBehindOutput(app, uses) : 0;
  const settings: Settings = {
    ...uses,
    topSpeed,
    topMegahertz: topPoint(board).hz / 1e6,
    usbSpeed: app.holdOnUsb ? topSpeed : board.points.findIndex(({ hz }) => hz >= LEAST_USB_HZ),
    frameSeconds,
    frameWholeSeconds: Math.floor(nanos / 1e9),
    frameMicros: Math.floor(nanos / 1000) % 1e6,
    frameNanos: nanos % 1000,
    settleMicros: SETTLE_MICROS,
    deepSleep: app.policy.deepSleep === "on",
    stopSeconds: stopLeadSeconds(board),
    stopPaysMicros: Math.round(leastStaySeconds(board) * 1e6),
    watchdogSeconds: app.watchdogSeconds,
    sendsRecords: app.telemetry !== "off",
    outboxBytes:
      Math.max(LEAST_OUTBOX_BYTES, longestRecordBytes + 32) +
      (uses.queuesPrints ? PRINT_BYTES : 0) +
      waitingBytes,
    // What the wire carries in two frames. Records wait longer behind the app's output, so more of them may.
    leewayBytes:
      waitingBytes +
      Math.min(
        MOST_LEEWAY_BYTES + (uses.queuesPrints ? PRINT_BYTES / 2 : 0),
        Math.floor((baudOf(app) / 5) * frameSeconds),
      ),
  };
  return { settings, ...portLinks(board) };
}

/** The records that gather while the firmware sends a full buffer of its own. */
function bytesBehindOutput(app: AppSettings, { queuesPrints }: Uses): number {
  const frames = Math.ceil((10 * FIRMWARE_BUFFER_BYTES) / baudOf(app) / app.frameSeconds);
  const mostBytes = MOST_WAITING_BYTES[queuesPrints ? "prints" : "silent"];
  return Math.min(mostBytes, frames * recordBytes(HEAD_WORDS + 6 * app.tasks.length));
}

function usesOf({ facts, machineCode }: CompiledTasks, { holdsTopSpeed, givesWay }: TaskSet): Uses {
  const { prints, readsClock, setsTimers, movesConsole } = facts;
  const noticesTimers = setsTimers && givesWay;
  const hasCompiledTasks = machineCode !== undefined;
  return {
    hasCompiledTasks,
    queuesPrints: prints,
    readsClock,
    setsTimers,
    noticesTimers,
    movesConsole,
    holdsTopSpeed,
  };
}

export async function nativeKernel(
  app: AppSettings,
  taskSet: TaskSet,
  compiled: CompiledTasks,
): Promise<KernelCode> {
  const { board } = app;
  const items = taskSet.taskCount * (3 + COUNTED_OUTCOMES) + board.points.length + 2;
  const longestRecordBytes = Math.max(
    recordBytes(HEAD_WORDS + 2 * items),
    recordBytes(0) + taskSet.about.length,
  );
  const links: Links = {
    hal: "hal/native/hal.ts",
    jobs: "firmware/runtime/native/jobs.ts",
    policy: linkedPolicy(app),
    taskSet,
    ...driverLinks(app, usesOf(compiled, taskSet), longestRecordBytes),
    app: linkedApp(app, compiled),
  };
  // As start-up code, `start` would copy much of the kernel, and cost more Storage than it saves memory.
  const startUp = [...DRIVER_START_UP, "bindGlobals", "bindTask", "meetCompiled"];
  const machineCode = cached(["kernel", links], () =>
    compileToThumb("firmware/runtime/native/main.ts", links, startUp),
  );
  const { aboutEveryFrames, sendsRecords, taskCount, topSpeed } = taskSet;
  const { prelude, load, blocks } = await loaderOf(
    app,
    machineCode,
    "firmware/runtime/native/boot.ts",
    {
      ...links,
      taskSet: { aboutEveryFrames, sendsRecords, taskCount, topSpeed },
    },
    compiled.machineCode?.bytes,
  );
  const image = Buffer.from(machineCode.bytes).toString("latin1");
  const reserveBlocks = compiled.facts.mayLeak ? RESERVE_BLOCKS : 0;
  return {
    prelude,
    codeWith: (edit, printable) => load(Buffer.from(edit(image), "latin1"), printable),
    blocks:
      Math.round((machineCode.sizeBytes + (compiled.machineCode?.sizeBytes ?? 0)) / BLOCK_BYTES) +
      blocks +
      reserveBlocks,
  };
}
