/** From the log of a simulation back to its scenario, so that other settings can be tried on the same jobs. */
import { DEFAULT_POLICY } from "../../firmware/policy";
import { type Frame, isFrame, isLost, type LogHeader } from "../../formats/frame-log";
import { ratesOf } from "../../formats/workload";
import { firstFrames, type Scenario, simulate } from "./simulate";

/** Undefined for a log that does not say how it was simulated, or that lacks frames. */
export function scenarioOfLog(
  header: LogHeader,
  frames: readonly Pick<Frame, "frame" | "jobs">[],
): Scenario | undefined {
  const { source, board, frameSeconds, tasks, policy, trainFrames } = header;
  const isWhole = frames.every(
    ({ frame, jobs }, row) => frame === row && jobs.every(({ task }) => tasks.includes(task)),
  );
  if (source !== "sim" || !policy || !trainFrames || !isWhole) return undefined;
  const cycles = tasks.map(() => new Float64Array(frames.length));
  frames.forEach(({ jobs }, frame) => {
    for (const job of jobs) cycles[tasks.indexOf(job.task)][frame] = job.neededCycles ?? job.cycles;
  });
  const workload = { tasks, cycles, ...ratesOf(header) };
  const training = firstFrames(workload, trainFrames);
  return { workload, board, frameSeconds, policy: { ...DEFAULT_POLICY, ...policy }, training };
}

export function jobKey(frame: number, task: string): string {
  return `${frame} ${task}`;
}

export function lostJobs(scenario: Scenario): Set<string> {
  const lost = new Set<string>();
  simulate(scenario, (line) => {
    if (isFrame(line)) for (const job of line.jobs) if (isLost(job)) lost.add(jobKey(line.frame, job.task));
  });
  return lost;
}
