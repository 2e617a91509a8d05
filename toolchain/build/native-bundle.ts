/** The kernel for an STM32F4: machine code, and the JavaScript that checks the board, loads it and stays beside it. */
import { compileToThumb } from "../../compiler/subset";
import type { MachineCode } from "../../compiler/thumb";
import type { Links } from "../../compiler/kernel/bundle";
import type { CompiledTasks } from "../../compiler/tasks";
import type { app as NativeApp } from "../../firmware/runtime/native/board-setup";
import { COUNTED_OUTCOMES, HEAD_WORDS } from "../../firmware/telemetry/records";
import type { TaskSet } from "../../firmware/kernel/task-set";
import { leastStaySeconds } from "../../formats/energy";
import { recordBytes } from "../../formats/wire/frame-record";
import { firmwaresOf } from "../../hal/boards/facts";
import { stopLeadSeconds, topPoint } from "../../hal/description";
import type { boot as Boot, Settings } from "../../hal/native/board-setup";
import { portLinks } from "../../hal/ports/stm32f4/links";
import type { AppSettings } from "./app-settings";
import { cached } from "./cache";
import { baudOf, compileBoardCode, type KernelCode } from "./links";

/** The firmware chooses the real-time clock's source 2 s after power-up, and may stall or jump then. */
const SETTLE_MICROS = 2_100_000;
/** USB sets its timing for the clock that it finds, and is reported to fail below this. */
const LEAST_USB_HZ = 42e6;
/** The interpreter holds a literal whole while it reads it, so the image goes in pieces. */
const PIECE_BYTES = 768;
const LEAST_OUTBOX_BYTES = 320;
const PRINT_BYTES = 640;
const MOST_LEEWAY_BYTES = 192;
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
  holdsTopSpeed: boolean;
}

export function driverLinks(app: AppSettings, uses: Uses, longestRecordBytes: number): Links {
  const { board, frameSeconds } = app;
  const topSpeed = board.points.length - 1;
  const nanos = Math.round(frameSeconds * 1e9);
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
    outboxBytes:
      Math.max(LEAST_OUTBOX_BYTES, longestRecordBytes + 32) + (uses.queuesPrints ? PRINT_BYTES : 0),
    // What the wire carries in two frames. Records wait longer behind the app's output, so more of them may.
    leewayBytes: Math.min(
      MOST_LEEWAY_BYTES + (uses.queuesPrints ? PRINT_BYTES / 2 : 0),
      Math.floor((baudOf(app) / 5) * frameSeconds),
    ),
  };
  return { settings, ...portLinks(board) };
}

function usesOf({ facts }: CompiledTasks, { holdsTopSpeed }: TaskSet): Uses {
  const { prints, readsClock, setsTimers, movesConsole } = facts;
  return { queuesPrints: prints, readsClock, setsTimers, movesConsole, holdsTopSpeed };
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
  const { asksIfKilled, defersStops, resumes, controlsRates, usesPromises, mayLeak } = compiled.facts;
  const nativeApp: typeof NativeApp = {
    asksIfKilled,
    defersStops,
    resumes,
    controlsRates,
    usesPromises,
    mayLeak,
  };
  const links: Links = {
    hal: "hal/native/hal.ts",
    jobs: "firmware/runtime/native/jobs.ts",
    policy: app.policy,
    taskSet,
    ...driverLinks(app, usesOf(compiled, taskSet), longestRecordBytes),
    app: nativeApp,
  };
  const startUp = [...DRIVER_START_UP, "bindGlobals", "bindTask", "start"];
  const machineCode = cached(["kernel", links], () =>
    compileToThumb("firmware/runtime/native/main.ts", links, startUp),
  );
  const { aboutEveryFrames, taskCount, topSpeed } = taskSet;
  const scripts = {
    ...links,
    ...bootLinks(app, machineCode),
    taskSet: { aboutEveryFrames, taskCount, topSpeed },
  };
  const { prelude, load } = await loaderOf("firmware/runtime/native/boot.ts", scripts);
  const image = Buffer.from(machineCode.bytes).toString("latin1");
  return { prelude, codeWith: (edit) => load({ ...machineCode, bytes: Buffer.from(edit(image), "latin1") }) };
}

export function bootLinks(app: AppSettings, { entries, sizeBytes, startUp }: MachineCode): Links {
  const { boardIds } = app.board.device!;
  const { tx = "B6", rx = "B7" } = firmwaresOf(app.board)[0]?.console ?? {};
  const boot: typeof Boot = {
    boardIds: boardIds.length > 0 && Object.fromEntries(boardIds.map((id) => [id, 1])),
    imageBytes: sizeBytes,
    startUpBytes: startUp.bytes.length,
    baud: app.baud ?? 0,
    txPin: tx,
    rxPin: rx,
  };
  const later = Object.entries(startUp.entries).map(([name, offset]) => [name, sizeBytes + offset]);
  return { boot, entries: { ...entries, ...Object.fromEntries(later) } };
}

/** `entry` is the last step, which starts the machine code. Each step runs only if all is well so far. */
export async function loaderOf(
  entry: string,
  links: Links,
): Promise<{ prelude: string; load(code: MachineCode): string }> {
  const [prelude, allocate, start, last] = await Promise.all(
    ["hal/native/boot/prelude.ts", "hal/native/boot/allocate.ts", "hal/native/boot/start.ts", entry].map(
      (path) => compileBoardCode(path, links),
    ),
  );
  const load = ({ bytes, sizeBytes, startUp }: MachineCode): string =>
    `${allocate}if($L){${piecesOf(bytes, 0)}${piecesOf(startUp.bytes, sizeBytes)}${start}}if($L)${last}`;
  return { prelude, load };
}

function piecesOf(bytes: Uint8Array, offset: number): string {
  const pieces = [];
  for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
    pieces.push(
      `$L.put(${offset + at},"${Buffer.from(bytes.subarray(at, at + PIECE_BYTES)).toString("base64")}");`,
    );
  }
  return pieces.join("");
}
