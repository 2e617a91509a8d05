/** Why a job was lost. A log holds what happened and the limits in force; the reason is worked out from those. */
import { counted } from "../../formats/event-text";
import { jobEnd, limitsOf, type ShownFrame, type Stage, wasSuspended } from "./logged-run";
import { cyclesText, duration, scaled } from "../../formats/units";

/** A job that is stopped just as it reaches its worst case may miss it by a rounding. */
const ROUNDING = 1e-6;

/** One sentence on a killed or dropped job of a frame. */
export function lossReason(frame: ShownFrame, index: number, stage: Stage): string {
  const job = frame.jobs[index];
  const cause = (): string => culpritClause(frame, index, stage) ?? lateClause(frame, index, stage);
  if (job.outcome === "dropped") {
    return `${job.task} never started, because its time had passed: ${cause()}.`;
  }
  const when = job.slices.length > 0 ? ` at ${duration(jobEnd(job))}` : "";
  const how = wasSuspended(job) ? "was suspended, resumed and then killed" : "was killed";
  const need = job.neededCycles ? ` of the ${scaled(job.neededCycles, "")} that it needed` : "";
  const facts = `${job.task} ${how}${when}, after ${cyclesText(job.cycles)}${need}`;
  const { worstCycles } = limitsOf(stage, frame.jobs, index);
  if (worstCycles === undefined) return `${facts}: its time-out came before it finished.`;
  const worst = `worst case of ${scaled(worstCycles, "")}`;
  if (stage.limits?.overloaded.includes(job.task)) {
    return `${facts}: it is overloaded, and its ${worst} is capped at what fits in the frame.`;
  }
  if (job.cycles >= worstCycles * (1 - ROUNDING)) {
    const frames = job.every > 1 ? `its ${counted(job.every, "frame")}` : "the frame";
    return `${facts}: it outran its ${worst}, and ${frames} had no more time to spare.`;
  }
  return `${facts}, still within its ${worst}: ${cause()}.`;
}

/** Names the earlier job that took this one's time, if there is one. */
function culpritClause({ jobs }: ShownFrame, index: number, stage: Stage): string | undefined {
  const earlier = jobs.slice(0, index);
  const stuck = earlier.findLast((job) => job.overstayed);
  if (stuck) return `${stuck.task} ran until ${duration(jobEnd(stuck))} in code that cannot be stopped`;
  const excess = earlier.map(
    (job, task) => job.cycles - (limitsOf(stage, jobs, task).worstCycles ?? Infinity) * (1 + ROUNDING),
  );
  const most = Math.max(0, ...excess);
  if (most === 0) return undefined;
  return `${earlier[excess.indexOf(most)].task} had run ${cyclesText(most)} past its own worst case`;
}

function lateClause({ jobs, delayedSeconds }: ShownFrame, index: number, stage: Stage): string {
  const { limits } = stage;
  if (delayedSeconds > 0) return `code outside the tasks held the frame up for ${duration(delayedSeconds)}`;
  if (jobs[index].every > 1) return `its ${counted(jobs[index].every, "frame")} left it too little time`;
  if (limits && limits.dangerZones[0] < 0) return "the tasks' worst cases do not fit in the frame together";
  const zone = limitsOf(stage, jobs, index).dangerZone;
  const start = jobs[index].slices[0]?.start;
  if (start !== undefined) {
    return zone !== undefined && start > zone
      ? `it started at ${duration(start)}, and its danger zone had begun at ${duration(zone)}`
      : "its time-out came first";
  }
  const before = jobs.slice(0, index).findLast((job) => job.slices.length > 0);
  return before ? `${before.task} ran until ${duration(jobEnd(before))}` : "the frame began late";
}
