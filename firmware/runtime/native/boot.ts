/** The last step of a native bundle, in JavaScript: hands the tasks to the machine code, and starts it. */
import { framed } from "../../../hal/framing";
import { entries, settings } from "../../../hal/native/board-setup";
import type { Espruino, Native } from "../../../hal/espruino/built-ins";
import { queueValues, stayResident } from "../../../hal/native/boot/resident";
import type { LoadCompiled } from "../abi";
import { takeEarlyControls } from "../early-controls";
import { errorRecord } from "../error-record";
import { acceptPlans } from "../plans";
import { policy, taskSet } from "../../kernel/setup";
import { app } from "../board-setup";
import { MEMORY_HOOK, NO_REPORT, REPORT_HOOK, RESUME, TIMER_HOOK } from "./slots";

declare const E: Espruino;
declare const global: AbiGlobals & Record<string, unknown>;
declare const process: { memory(collects: number): { free: number } };
declare function peek32(address: number): number;
declare function atob(base64: string): string;

/** The firmware's timers count in these. */
const MICROS_PER_TICK = 1e6 / 1048576;
/** The firmware keeps its timers under the name "\xff", which a minifier would write as a bare ÿ. */
const HIDDEN_ROOT_BASE64 = "/w==";
const NO_TIMER_TICKS = 1e9;

const rethrow = $L.entry(entries.rethrow, "void()");
let takePlan: Native;

function report(task: number, frame: number): number {
  try {
    rethrow();
  } catch (error) {
    if (app.usesPromises && task === NO_REPORT) return 1;
    const record = errorRecord(task, frame, error, app.hasMachineCode ? peek32($A as number) : 0);
    if (record) sendRecord(record);
  }
  return 1;
}

function sendRecord(record: string): void {
  const line = taskSet.sendsRecords ? framed(record, E.CRC32(record)).trim() : record;
  if (!queueValues([line])) (global[E.getConsole()!] as { println(line: string): void }).println(line);
}

function firstTimerMicros(): number {
  let ticks = NO_TIMER_TICKS;
  const timers = (global[atob(HIDDEN_ROOT_BASE64)] as { timers: { time: number }[] }).timers;
  for (const id in timers) ticks = Math.min(ticks, timers[id].time);
  return ticks * MICROS_PER_TICK;
}

function freeBlocks(collects: number): number {
  return process.memory(collects).free;
}

function offerPlan(text: string, firstsAt: number, stepsAt: number): void {
  const bytes = E.toFlatString(text);
  const at = bytes ? E.getAddressOf(bytes, true) : 0;
  if (at) takePlan(bytes, at, at + firstsAt, at + stepsAt);
}

function bindGlobalsAndHooks(): void {
  // Any fraction makes it a float. The machine code sets it to 0.
  global.$F = 0.5;
  $L.entry(entries.bindGlobals, "void(JsVar)")($F);
  if (app.resumes) $L.keep(RESUME, $R);
  $L.keep(REPORT_HOOK, report);
  if (settings.setsTimers) $L.keep(TIMER_HOOK, firstTimerMicros);
  if (app.mayLeak) $L.keep(MEMORY_HOOK, freeBlocks);
}

/** @rare */
function start(): void {
  bindGlobalsAndHooks();
  stayResident(app.mayLeak ? $L.entry(entries.noteErrorFlag, "void()") : undefined);
  const fault = $F
    ? "the firmware stores numbers in a way that the driver does not know."
    : app.hasMachineCode &&
      ($A as LoadCompiled)($L.entry(entries.meetCompiled, "void(int)"), $L.unpackTasks!);
  if (fault) {
    global.$X!();
    return $L.fail(fault);
  }
  const bindTask = $L.entry(entries.bindTask, "void(int,JsVar)");
  for (let task = 0; task < taskSet.taskCount; task++) bindTask(task, $T[task]);
  if (policy.replan === "on") {
    takePlan = $L.entry(entries.offerPlan, "void(JsVar,int,int,int)");
    acceptPlans(offerPlan);
  }
  $L.entry(entries.start, "void()")();
  if (app.controlsRates) takeEarlyControls($L.entry(entries.control, "int(int,int)"));
}

start();
