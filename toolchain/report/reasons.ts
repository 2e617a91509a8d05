/** Why a job was lost. A log holds what happened and the limits in force; the reason is worked out from those. */
import { counted } from "../../formats/event-text";
import { framesLater, jobEnd, limitsOf, type ShownFrame, type Stage, wasSuspended } from "./logged-run";
import { cyclesText, duration, scaled, whole } from "../../formats/units";

/** A job that is stopped just as it reaches its worst case may miss it by a rounding. */
const ROUNDING = 1e-6;

/** What became of a killed or dropped job of a frame, why, and what would have saved it if that is known. */
export function lossReason(frame: ShownFrame, index: number, stage: Stage): string {
  const { cure } = frame.jobs[index];
  return causeOfLoss(frame, index, stage) + (cure ? ` ${cure}` : "");
}

function causeOfLoss(frame: ShownFrame, index: number, stage: Stage): string {
  const job = frame.jobs[index];
  const cause = (): string => culpritClause(frame, index, stage) ?? lateClause(frame, index, stage);
  if (job.outcome === "dropped") {
    return `${job.task} never started, because its time had passed: ${cause()}.`;
  }
  const later = framesLater(job, stage.frameSeconds);
  const at = ` at ${duration(jobEnd(job) - later * (stage.frameSeconds ?? 0))}`;
  const when = later > 0 ? `, released in frame ${whole(frame.frame)},` : "";
  const how = wasSuspended(job) ? "was suspended, resumed and then killed" : "was killed";
  const need = job.neededCycles
    ? `, ${scaled(job.neededCycles - job.cycles, "")} short of what it needed`
    : "";
  const facts = `${job.task}${when} ${how}${job.slices.length > 0 ? at : ""}${later > 0 ? ` of frame ${whole(frame.frame + later)}` : ""}, after ${cyclesText(job.cycles)}${need}`;
  const { worstCycles } = limitsOf(stage, frame.jobs, index);
  if (worstCycles === undefined) return `${facts}: its time-out came before it finished.`;
  const worst = `worst case of ${scaled(worstCycles, "")}`;
  if (stage.limits?.overloaded.includes(job.task)) {
    return `${facts}: it is overloaded, and its ${worst} is capped at what fits in the frame.`;
  }
  if (job.cycles >= worstCycles * (1 - ROUNDING)) {
    return `${facts}: it outran its ${worst}, and ${endClause(frame, index, stage)}.`;
  }
  return `${facts}, still within its ${worst}: ${cause()}.`;
}

/** What stopped a job that had outrun its worst case. */
function endClause({ jobs }: ShownFrame, index: number, { overrun }: Stage): string {
  const job = jobs[index];
  if (job.every > 1) return `its ${counted(job.every, "frame")} had no more time to spare`;
  const next = jobs.slice(index + 1).find(({ slices }) => slices[0]?.start >= jobEnd(job));
  if (!next) return "the frame had no more time to spare";
  const zone = `then the danger zone of ${next.task} began`;
  if (overrun === "suspend") return `${zone}. The later jobs left no time to resume it`;
  return `${zone}. ${overrun ? "The policy kills" : 'Under overrun: "kill", the kernel kills'} a job there, even if the later jobs leave slack`;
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
