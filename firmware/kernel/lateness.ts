/**
 * Who pays when a job's turn comes after its danger zone has begun, as it does behind a handler. First what the tasks
 * have learned beyond their first worst cases, then the long jobs, and only then the job itself. Decisions only.
 */
import type { int } from "../../hal/int";
import { budgetCycles, budgetsLast, firstBudget, isLongTurn, taskInTurn, turnCount } from "../rates/budgets";
import { dangerZone, latestStart, slowness, stopCycles, timeout } from "./limits";
import { policy, taskSet } from "./setup";

let startedLate: boolean;

export function noteFrameStart(now: number): void {
  if (!isolatesJobs()) startedLate = now > dangerZone[taskInTurn(0)];
}

/** Else a job may run into the next one's danger zone, and the next one is meant to pay for that. */
function isolatesJobs(): boolean {
  return policy.delta === 0 && policy.epsilon === "off";
}

/** Is the turn late, and might anyone else pay for that? */
export function mayBorrow(task: int, now: number): boolean {
  const hasLenders = taskSet.taskCount > 1 && (policy.adapt !== "none" || !budgetsLast());
  return (
    (hasLenders || taskSet.choreSeconds > 0) && now > dangerZone[task] && (isolatesJobs() || startedLate)
  );
}

/** The time-out that leaves the job its first worst case, as far as the rest of the frame can pay for it. @rare */
export function lateTimeout(turn: int, now: number): number {
  const task = taskInTurn(turn);
  let lentCycles: number = 0;
  for (let later = turn + 1; later < turnCount(); later++) {
    const lender = taskInTurn(later);
    const givesAll = isLongTurn(later) && !isLongTurn(turn);
    lentCycles += budgetCycles[lender] + (givesAll ? stopCycles(lender) : -firstBudget(lender));
  }
  // The frame before may have done a chore though there was no time. A job that cannot be stopped starts all the same.
  const chores = stopCycles(task) > 0 ? 1 : 2;
  const lentSeconds = lentCycles / taskSet.topHz + chores * taskSet.choreSeconds * slowness;
  const shortSeconds = now - dangerZone[task] - (budgetCycles[task] - firstBudget(task)) / taskSet.topHz;
  return Math.max(timeout[task], budgetEnd(task) + Math.min(shortSeconds, lentSeconds));
}

/** The time-out with no leeway. */
function budgetEnd(task: int): number {
  return isolatesJobs() ? timeout[task] : dangerZone[task] - latestStart(task, budgetCycles[task], 0);
}
