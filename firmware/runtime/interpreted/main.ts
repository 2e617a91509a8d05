/** The entry of the interpreted kernel, and the commands that a host may type at its console. */
import { standIns } from "../../../hal/interpreted/built-ins";
import { halt, whenAbandoned } from "../../../hal/interpreted/hal";
import { app } from "./board-setup";
import { failAbandonedJob } from "./jobs";
import { controlTask } from "../../rates/control";
import { takeEarlyControls } from "../early-controls";
import { recoverFrame, startKernel } from "../../kernel/kernel";
import { offerTables } from "../../kernel/replan";
import { policy, taskSet } from "../../kernel/setup";

declare const global: AbiGlobals;
declare const E: { CRC32(data: string): number; toArrayBuffer(bytes: string): ArrayBuffer };
declare function atob(base64: string): string;

/** A plan arrives as 32-bit floats: its worst cases, its first steps, then its steps. */
function receivePlan(base64: string, crc32: number): void {
  if (E.CRC32(base64) !== crc32) return;
  const bytes = E.toArrayBuffer(atob(base64));
  offerTables(
    new Float32Array(bytes, 0, taskSet.taskCount),
    new Float32Array(bytes, 4 * taskSet.taskCount),
    new Float32Array(bytes, 4 * taskSet.taskCount * (taskSet.topSpeed + 2)),
  );
}

function recover(): void {
  failAbandonedJob();
  recoverFrame();
}

global.$X = standIns.halt = halt;
standIns.start = startKernel;
if (policy.replan === "on") global.$P = receivePlan;
whenAbandoned(recover);
startKernel();
if (app.controlsRates) takeEarlyControls(controlTask);
