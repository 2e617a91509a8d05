/** Every job ends in one of these two calls, which tell those who keep count. */
import type { int } from "../../hal/int";
import { closeJob } from "../rates/budgets";
import { noteRecent } from "./forget";
import { noteFinished, noteKilled } from "./learn";
import { worstCycles } from "./limits";
import { notePace } from "./pace";
import { jobs, policy, taskSet } from "./setup";
import { recordEnd, recordLoss } from "../telemetry/telemetry";

/** It ran to its end, or threw. */
export function finishJob(task: int): void {
  const cycles = closeJob(task);
  recordEnd(task, cycles);
  if (policy.adapt === "none") return;
  noteFinished(task, cycles);
  if (policy.forget !== "off") noteRecent(task, cycles, policy.forget);
  if (taskSet.paces) notePace(task, cycles);
}

/** It was killed, or dropped. @rare */
export function loseJob(task: int): void {
  const cycles = closeJob(task);
  jobs.discard(task);
  recordLoss(task, cycles);
  if (policy.adapt === "none") return;
  noteKilled(task, cycles);
  if (policy.forget !== "off") noteRecent(task, worstCycles[task], policy.forget);
}
