/** Tries the next steps of a simulation by simulating its jobs again. */
import type { Advice, Frame, LogHeader } from "../../formats/frame-log";
import { frameCount, ratesOf, type Workload } from "../../formats/workload";
import { scenarioOfLog } from "../simulate/replay";
import { firstFrames, type Scenario, simulate } from "../simulate/simulate";
import { Ledger } from "./ledger";
import { nextSteps, type Outcome, type Trial, type Trying } from "./next-steps";

/** A log rounds its figures, and leaves out the jobs that were open at its end. */
const REPLAY_TOLERANCE = 0.03;

/** For a log that brings no advice of its own. `frames` are all of its frames, if it is short enough to run again. */
export function adviceOnLog(header: LogHeader | undefined, frames: readonly Frame[] | undefined): Advice {
  const scenario = header && frames && scenarioOfLog(header, frames);
  if (scenario) {
    const outcome = outcomeOf(scenario);
    const loggedJoules = frames.reduce((sum, { energyJ }) => sum + energyJ, 0);
    if (Math.abs(outcome.summary.energyJ - loggedJoules) <= REPLAY_TOLERANCE * loggedJoules)
      return tryOn(scenario, nextSteps(outcome));
  }
  const reason =
    header?.source === "sim"
      ? "this log is too long to simulate again, or does not come out the same. Simulate fewer frames."
      : 'that takes the app itself. "dvs run APP --advice --log FILE" tries it on the emulator, and keeps it in the log.';
  return {
    event: "advice",
    steps: [],
    reasons: [`Advice is given only once it has been tried, and ${reason}`],
  };
}

export function outcomeOf(scenario: Scenario): Outcome {
  const ledger = new Ledger();
  return { ledger, summary: simulate(scenario, (line) => ledger.add(line)).summary };
}

export function tryOn<Result>(scenario: Scenario, trying: Trying<Result>): Result {
  let next = trying.next();
  while (!next.done) next = trying.next(outcomeOf(changed(scenario, next.value)));
  return next.value;
}

function changed(scenario: Scenario, { deepSleep, frameMs, tasks = [] }: Trial): Scenario {
  const workload = tasks.reduce(withRate, scenario.workload);
  return {
    ...scenario,
    workload,
    training: firstFrames(workload, frameCount(scenario.training)),
    frameSeconds: frameMs ? frameMs / 1000 : scenario.frameSeconds,
    policy: { ...scenario.policy, ...(deepSleep && { deepSleep }) },
  };
}

/** As `--every` reads a trace: each release takes the job that was recorded in its frame. */
function withRate(workload: Workload, { name, every = 1 }: { name: string; every?: number }): Workload {
  const { tasks, cycles, offset } = workload;
  const task = tasks.indexOf(name);
  return {
    tasks,
    cycles: cycles.with(
      task,
      cycles[task].map((need, frame) => (frame % every ? 0 : need)),
    ),
    ...ratesOf({ every: (workload.every ?? tasks.map(() => 1)).with(task, every), offset }),
  };
}
