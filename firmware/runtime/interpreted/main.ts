/** The entry of the interpreted kernel, and the commands that a host may type at its console. */
import type { Espruino } from "../../../hal/espruino/built-ins";
import { standIns } from "../../../hal/interpreted/built-ins";
import { halt, whenAbandoned } from "../../../hal/interpreted/hal";
import { app } from "../board-setup";
import { failAbandonedJob } from "./jobs";
import { controlTask } from "../../rates/control";
import { takeEarlyControls } from "../early-controls";
import { acceptPlans } from "../plans";
import { recoverFrame, startKernel } from "../../kernel/kernel";
import { offerTables } from "../../kernel/replan";
import { policy, taskSet } from "../../kernel/setup";

declare const global: AbiGlobals;
declare const E: Espruino;

function offerPlan(text: string, firstsAt: number, stepsAt: number): void {
  const bytes = E.toArrayBuffer(text);
  offerTables(
    new Float32Array(bytes, 0, taskSet.taskCount),
    new Float32Array(bytes, firstsAt),
    new Float32Array(bytes, stepsAt),
  );
}

function recover(): void {
  failAbandonedJob();
  recoverFrame();
}

global.$X = standIns.halt = halt;
standIns.start = startKernel;
if (policy.replan === "on") acceptPlans(offerPlan);
whenAbandoned(recover);
startKernel();
if (app.controlsRates) takeEarlyControls(controlTask);
