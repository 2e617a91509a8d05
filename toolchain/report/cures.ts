/** For each lost job of a simulation, a setting that saves it. Each is found by simulating the same jobs again. */
import type { Policy } from "../../firmware/policy";
import { counted } from "../../formats/event-text";
import { type Frame, isLost, type LogHeader } from "../../formats/frame-log";
import { jobKey, lostJobs, scenarioOfLog } from "../simulate/replay";
import type { Scenario } from "../simulate/simulate";

/** Each trial runs the whole log again, so a longer one gets no cures. */
export const MAX_REPLAYED_JOBS = 200_000;

/** From the least to the most that the user gives up. */
const POLICIES: Partial<Policy>[] = [
  { overrun: "suspend" },
  { boost: "on" },
  { adapt: "shift" },
  { overrun: "suspend", boost: "on" },
  { overrun: "suspend", boost: "on", headroom: 1 },
];
const FRAME_FACTORS = [1.25, 1.5, 2, 4, 10];

/** Sentences, by `jobKey`. */
export function curesOf(header: LogHeader, frames: readonly Frame[]): Map<string, string> {
  const cures = new Map<string, string>();
  const lost = frames.flatMap(({ frame, jobs }) =>
    jobs.filter(isLost).map(({ task }) => jobKey(frame, task)),
  );
  const scenario = lost.length > 0 ? scenarioOfLog(header, frames) : undefined;
  // A log that was edited, or that another release wrote, may not come out the same.
  if (!scenario || String([...lostJobs(scenario)]) !== String(lost)) return cures;
  for (const [flags, changed] of trials(scenario)) {
    const stillLost = lostJobs(changed);
    if (stillLost.size >= lost.length) continue;
    const rest = stillLost.size > 0 ? counted(stillLost.size, "job") : "no job";
    const sentence = `With ${flags} it is done, and the same simulation loses ${rest}.`;
    for (const key of lost) if (!stillLost.has(key) && !cures.has(key)) cures.set(key, sentence);
    if (cures.size === lost.length) break;
  }
  return cures;
}

function* trials(scenario: Scenario): Generator<[flags: string, Scenario]> {
  const tried = new Set([""]);
  for (const policy of POLICIES) {
    const changes = Object.entries(policy).filter(
      ([name, value]) => scenario.policy[name as keyof Policy] !== value,
    );
    const flags = changes.map(([name, value]) => `--${name} ${value}`).join(" ");
    if (!tried.has(flags)) yield [flags, { ...scenario, policy: { ...scenario.policy, ...policy } }];
    tried.add(flags);
  }
  yield ["--train all", { ...scenario, training: scenario.workload }];
  for (const factor of FRAME_FACTORS) {
    const milliseconds = Number((scenario.frameSeconds * factor * 1e3).toPrecision(2));
    yield [`--frame ${milliseconds}ms`, { ...scenario, frameSeconds: milliseconds / 1e3 }];
  }
}
