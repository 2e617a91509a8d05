/** The entry of the machine code. `boot.ts` calls what it exports. */
import type { int } from "../../../hal/int";
import { stopForGood as stopDriver } from "../../../hal/native/entries";
import * as js from "../../../hal/native/interpreter";
import { controlTask } from "../../rates/control";
import { startKernel } from "../../kernel/kernel";
import { offerTables, replanCount } from "../../kernel/replan";
import { policy } from "../../kernel/setup";
import { app } from "../board-setup";
import { unbindTasks } from "./jobs";
import { onErrorFlag, setReserve, takeReserve } from "./memory";
import { OFFERED_PLAN, USED_PLAN } from "./slots";

export {
  findFlags,
  flagsAreFound,
  leaveStop,
  getTime,
  halt,
  holdTopSpeed,
  keepValue,
  noteTimer,
  onSignal,
  setSlowness,
  takeHardware,
  takeLine,
  useExports,
} from "../../../hal/native/entries";
export { rethrow } from "../../../hal/native/interpreter";
export { bindGlobals, bindTask, meetCompiled } from "./jobs";

let plansTaken: int = 0;

export function start(): void {
  if (app.mayLeak) takeReserve();
  startKernel();
}

export function stopForGood(): void {
  stopDriver();
  unbindTasks();
  if (app.mayLeak) setReserve(0);
}

export function noteErrorFlag(): void {
  if (app.mayLeak) onErrorFlag();
}

export function control(task: int, frames: int): int {
  return app.controlsRates ? controlTask(task, frames) : 0;
}

/** The tables lie in `bytes`, a flat string, which has to stay where it is for as long as they are used. */
export function offerPlan(bytes: int, cycles: Float32Array, firsts: Float32Array, steps: Float32Array): void {
  if (policy.replan === "off") return;
  if (plansTaken !== replanCount) js.keep(USED_PLAN, js.lock(js.keptIn(OFFERED_PLAN)));
  plansTaken = replanCount;
  js.keep(OFFERED_PLAN, js.lock(bytes));
  offerTables(cycles, firsts, steps);
}
