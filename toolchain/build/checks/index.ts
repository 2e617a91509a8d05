/** Holds an app against what is true of its board, and says where it will differ from a plain Espruino program. */
import type { AppSource, CompiledTasks } from "../../../compiler/tasks";
import { atOrAbove } from "../../../formats/wire/about";
import { firmwaresOf } from "../../../hal/boards/facts";
import type { AppSettings } from "../app-settings";
import type { Bundle } from "../assemble";
import { chooseBusClock } from "./buses";
import { chooseDeepSleep, findStopHindrances } from "./deep-sleep";
import { checkDriver } from "./driver";
import { noticesOf, type Subject } from "./findings";
import { checkLogPort } from "./log-port";
import { checkMemory, describeRoom } from "./memory";
import { checkNames } from "./names";
import { storageLeft } from "./storage";
import { usesTimerQueue } from "./timer-queue";
import { checkUploadHabits } from "./upload-habits";
import { checkBusyTime, checkWatchdog, hasWatchdog } from "./watchdog";

export interface FittedApp {
  /** With what the app's code asks for: Stop mode, and only the speeds that keep its buses fast enough. */
  app: AppSettings;
  notices: string[];
  /** The notices that have to wait for the whole bundle. `compiled` is the app's part of it. */
  checkBundle(bundle: Bundle, compiled: CompiledTasks): string[];
  fitsStorage(bundle: Bundle): boolean;
  /** In Storage and in memory. */
  hasRoom(bundle: Bundle, compiled: CompiledTasks): boolean;
  describeRoom(bundle: Bundle, compiled: CompiledTasks): string;
}

/** An app that cannot work on the board is refused. The emulator is told the same, and may try it. */
export function fitToBoard(source: AppSource, app: AppSettings, forEmulator = false): FittedApp {
  const subject: Subject = { file: source.file, app, uses: source.uses, firmwares: firmwaresOf(app.board) };
  const fatal = forEmulator ? "told" : "refused";
  const buses = chooseBusClock(subject);
  const sleep = chooseDeepSleep(subject, (source.settings as { deepSleep?: unknown }).deepSleep);
  const hindrances = sleep.deepSleep === "on" ? findStopHindrances(subject) : [];
  const findings = [
    ...checkNames(subject),
    ...checkUploadHabits(subject, source.bundledModules),
    ...checkWatchdog(subject),
    ...checkLogPort(subject),
    ...checkDriver(subject),
    ...buses.findings,
    ...sleep.findings,
    ...hindrances,
  ];
  return {
    app: {
      ...app,
      board: atOrAbove(app.board, 2 * buses.leastBusHz),
      policy: { ...app.policy, deepSleep: sleep.deepSleep },
      watchdogSeconds: hasWatchdog(subject) ? app.watchdogSeconds : 0,
      hindersStop: hindrances.length > 0,
      usesTimerQueue: usesTimerQueue(subject),
    },
    notices: noticesOf(findings, fatal),
    fitsStorage: (bundle) =>
      !subject.firmwares.length || subject.firmwares.some((each) => storageLeft(each, bundle) >= 0),
    describeRoom: (bundle, compiled) => describeRoom(subject, bundle, compiled),
    hasRoom: (bundle, compiled) => checkMemory(subject, bundle, compiled).length === 0,
    checkBundle: (bundle, compiled) =>
      noticesOf(
        [...checkMemory(subject, bundle, compiled), ...checkBusyTime(subject, compiled.facts)],
        fatal,
      ),
  };
}
