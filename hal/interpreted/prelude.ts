/**
 * The entry of a bundle's first line: stand-ins for the built-ins with which an app could disturb the scheduler.
 * They come before the app's own top-level code, which may call them or keep a reference.
 */
import type { Clear, Espruino, Print } from "../espruino/built-ins";
import { queueing, sparing } from "../espruino/stand-ins";
import { settings } from "./board-setup";
import type { StandIns } from "./stand-in-state";

declare const E: Espruino;
declare const Serial: { prototype: { setConsole(force?: boolean): void } };
declare const console: Record<"log" | "debug" | "info" | "warn" | "error", Print>;
declare const global: AbiGlobals & {
  print: Print;
  clearTimeout: Clear;
  clearInterval: Clear;
  setTime(seconds: number): void;
  setDeepSleep(allowed: boolean): void;
};

function isOurTimer(id: number): boolean {
  return id === $I.timerId;
}

function setTimerAgain(): void {
  if ($I.scheduler) $I.scheduler.setTimerAgain();
}

function queueLine(values: unknown[]): boolean {
  return !!$I.scheduler && $I.scheduler.queueLine(values);
}

function standInForTimers(): void {
  const builtInSetTime = global.setTime;
  global.clearTimeout = sparing(global.clearTimeout, isOurTimer, setTimerAgain);
  global.clearInterval = sparing(global.clearInterval, isOurTimer, setTimerAgain);
  global.setTime = function (seconds) {
    if ($I.scheduler) $I.scheduler.setCalendar(seconds, builtInSetTime);
    else builtInSetTime(seconds);
  };
}

/** The policy says whether the board may stop at all. Within it, the app may forbid that and allow it again. */
function standInForDeepSleep(): void {
  $I.setDeepSleep = global.setDeepSleep;
  global.setDeepSleep = function (allowed) {
    $I.forbidsStop = !allowed;
    setTimerAgain();
  };
}

function standInForConsole(): void {
  global.print =
    console.log =
    console.debug =
    console.info =
    console.warn =
    console.error =
      queueing(global.print, queueLine);
  E.getConsole = function () {
    return $I.awayConsole || $I.getConsole();
  };
  E.setConsole = function (device, options) {
    $I.setConsole(device, options);
    $I.consoleOptions = options;
    // In a frame the console stays away, and comes back at its new place.
    if ($I.awayConsole === undefined) return;
    $I.awayConsole = $I.getConsole();
    $I.setConsole(null);
  };
  Serial.prototype.setConsole = function (force) {
    E.setConsole(this, { force: force });
  };
}

/** `reset()`, `load()` and `save()` all begin with "kill". Only after `save()` is there anything left to restart. */
function followInterpreter(): void {
  E.on("kill", function () {
    $I.awaitsRestart = !!$I.scheduler;
    if ($I.scheduler) $I.halt();
  });
  E.on("init", function () {
    if ($I.awaitsRestart && !$I.scheduler) $I.start();
  });
}

// After `save()`, older firmware runs the boot code again among the saved variables.
if (!global.$I) {
  global.$I = {
    clearTimeout: global.clearTimeout,
    getConsole: E.getConsole,
    setConsole: E.setConsole,
  } as StandIns;
  standInForTimers();
  standInForConsole();
  if (settings.hasStop) standInForDeepSleep();
  followInterpreter();
}
// Until the first frame the speed is the top one anyway.
global.$B = function () {};
