/**
 * The JavaScript that stays: what the machine code calls back, and stand-ins for the built-ins with which an
 * app could disturb it. Every function here takes variable blocks for as long as the app runs.
 */
import { bootPort, entries, settings } from "../board-setup";
import { CONSOLE_HOOK, STOP_HOOK } from "../hooks";
import type { Clear, Espruino, Native, Print, SetTimer } from "../../espruino/built-ins";
import { lineOf, noticing, queueing, sparing } from "../../espruino/stand-ins";

declare const E: Espruino;
declare const console: { log?: Print };
declare const global: AbiGlobals & Record<string, unknown>;
declare const print: Print;
declare const clearWatch: Clear;
declare const clearTimeout: Clear;
declare const setTimeout: SetTimer;
declare const setInterval: SetTimer;
declare function setTime(seconds: number): void;
declare function echo(on: boolean): void;

const onSignal = $L.entry(entries.onSignal, "void()");
const halt = $L.entry(entries.halt, "void()");
const stopForGood = $L.entry(entries.stopForGood, "void()");
const takeLine = $L.entry(entries.takeLine, "bool(JsVar,int)");
const setBuses = $L.setBuses;
const builtInClearWatch = clearWatch;
const builtInClearTimeout = clearTimeout;
let watchId = 0;
let wakeTimer = 0;
let onErrorFlag: Native | undefined;
let leaveStop: Native;

/** `onFlag` hears of the firmware's error flags. */
export function stayResident(onFlag?: Native): void {
  onErrorFlag = onFlag;
  $L.keep(CONSOLE_HOOK, writeToConsole);
  watchId = bootPort.watchSignal(onSignal);
  global.clearWatch = sparing(builtInClearWatch, isOurWatch, watchAgain);
  // After the boot code the firmware sets every watch up again, and only then tells the app.
  E.prependListener("init", bootPort.detachSignal);
  E.on("errorFlag", watchAgain);
  if (settings.deepSleep) standInForTimers();
  if (settings.noticesTimers) noticeTimers($L.entry(entries.noteTimer, "void(int)"));
  if (settings.queuesPrints && settings.hasCompiledTasks) global.$G = [takeLine, print];
  if (settings.queuesPrints) global.print = console.log = queueing(print, queueValues);
  if (settings.readsClock) global.getTime = $L.entry(entries.getTime, "JsVar()");
  if (settings.holdsTopSpeed) global.$B = $L.entry(entries.holdTopSpeed, "void(bool)");
  global.$X = stop;
  // First of all, and in machine code: an app's listener may throw, or the memory be full.
  E.prependListener("kill", stopForGood);
  E.on("kill", onKill);
  // Else the console would redraw its prompt in the middle of a record.
  echo(false);
}

function writeToConsole(text: string): void {
  (global[E.getConsole()!] as { write(text: string): void }).write(text);
}

/** Returns false if the line is for the firmware to print. @rare */
export function queueValues(values: unknown[]): boolean {
  const line = lineOf(values);
  return !!takeLine(line, line.length);
}

function isOurWatch(id: number): boolean {
  return id === watchId;
}

/** Also hears of `errorFlags`: the firmware removes every watch that falls due along with a handler that it has cut off. @rare */
function watchAgain(errorFlags?: string[]): void {
  if (errorFlags && onErrorFlag) onErrorFlag();
  if (!watchId || bootPort.isSignalWatched()) return;
  watchId = bootPort.watchSignal(onSignal);
  // It tells of each flag only once, until they are read.
  if (errorFlags) E.getErrorFlags();
}

function noticeTimers(note: Native): void {
  global.setTimeout = noticing(setTimeout, note);
  global.setInterval = noticing(setInterval, note);
}

function standInForTimers(): void {
  const builtInSetTime = setTime;
  leaveStop = $L.entry(entries.leaveStop, "void(bool)");
  $L.keep(STOP_HOOK, allowStop);
  global.clearTimeout = global.clearInterval = sparing(builtInClearTimeout, isOurTimer, loseWakeTimer);
  global.setTime = function (seconds: number) {
    leaveStop(false);
    builtInSetTime(seconds);
  };
}

function isOurTimer(id: number): boolean {
  return wakeTimer > 0 && id === wakeTimer;
}

function loseWakeTimer(): void {
  wakeTimer = 0;
  leaveStop(false);
}

function allowStop(ms: number): number {
  if (wakeTimer) builtInClearTimeout(wakeTimer);
  wakeTimer = ms > 0 && $W ? setTimeout(endStop, ms) : 0;
  E.setFlags({ deepSleep: wakeTimer > 0 });
  return wakeTimer;
}

function endStop(): void {
  wakeTimer = 0;
  leaveStop(true);
}

/** For a host: ends the scheduling, and leaves the rest of the app running at top speed. @rare */
function stop(): void {
  halt();
  if (!watchId) return;
  if (bootPort.isSignalWatched()) builtInClearWatch(watchId);
  watchId = 0;
  E.removeListener("init", bootPort.detachSignal);
  E.removeListener("errorFlag", watchAgain);
  delete global.clearWatch;
  delete global.setDeepSleep;
  if (settings.deepSleep) {
    delete global.clearTimeout;
    delete global.clearInterval;
    delete global.setTime;
  }
  if (settings.noticesTimers) {
    delete global.setTimeout;
    delete global.setInterval;
  }
  if (settings.queuesPrints) {
    delete global.print;
    delete console.log;
  }
  if (settings.readsClock) delete global.getTime;
  // A watchdog cannot be turned off, but the firmware can be left to feed it.
  if (settings.watchdogSeconds) E.enableWatchdog(settings.watchdogSeconds, true);
  echo(true);
}

/** `reset()`, `load()` and `save()` begin with this. After `save()` the bundle runs anew, among what is left. */
function onKill(): void {
  stop();
  setBuses(false);
  E.removeListener("kill", stopForGood);
  E.removeListener("kill", onKill);
  delete global.$X;
}
