/** Gives slack to the jobs that were stopped, or could not start. */
import type { int } from "../../hal/int";
import { dispatch, hasTimeToRun, hasTimeUntil, IN_SLACK, now, speed } from "./dispatch";
import { STOPPED } from "./jobs";
import { dispatchSeconds, lagSeconds } from "./limits";
import { finishJob, loseJob } from "./outcome";
import { ofTask } from "./per-task";
import {
  clearWaiting,
  nextToResume,
  removeWaiting,
  resumeSpeed,
  totalWeight,
  waiting,
  waitingJobs,
} from "./resume-policy";
import { policy } from "./setup";

/** Gives the time until `limit` to the waiting jobs. `laterTasks` of this frame have yet to start. @rare */
export function resumeJobs(limit: number, laterTasks: int): void {
  let anyFinished = true;
  while (anyFinished && waitingJobs && canResumeUntil(limit)) {
    anyFinished =
      policy.resumeOrder === "fair"
        ? runFairRound(limit, laterTasks)
        : resumeJob(nextToResume(), limit, limit, laterTasks);
  }
}

/** Choosing takes time too, and none is set aside for it. So this is asked before anything is chosen. */
function canResumeUntil(limit: number): boolean {
  return hasTimeUntil(limit - 2 * lagSeconds);
}

/** Each job gets its share. Only a job that finishes early leaves time for another round. */
function runFairRound(limit: number, laterTasks: int): boolean {
  const jobsInRound = waitingJobs;
  const secondsPerWeight = (limit - now) / totalWeight();
  for (let index = 0; index < waitingJobs && canResumeUntil(limit);) {
    const share = secondsPerWeight * ofTask(policy.weights, waiting[index]);
    const takesTheRest = share < policy.leastSliceMs / 1000 || index + 1 === jobsInRound;
    const until = takesTheRest ? limit : Math.min(limit, now + share);
    if (!resumeJob(waiting[index], until, limit, laterTasks)) index++;
  }
  return waitingJobs < jobsInRound;
}

/** Returns whether the job has left the queue. */
function resumeJob(task: int, until: number, limit: number, laterTasks: int): boolean {
  if (!hasTimeToRun(task, until - 2 * lagSeconds)) return false;
  const seconds = limit - now - waitingJobs * (dispatchSeconds + 2 * lagSeconds);
  if (dispatch(task, resumeSpeed(seconds, laterTasks, speed), until, IN_SLACK) === STOPPED) return false;
  removeWaiting(task);
  finishJob(task);
  return true;
}

export function loseWaitingJobs(): void {
  for (let index = 0; index < waitingJobs; index++) loseJob(waiting[index]);
  clearWaiting();
}
