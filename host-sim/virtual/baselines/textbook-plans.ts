/** The classic rules are step functions of the start time, so they run on our kernel and pay what it pays. */
import { NEVER, type Overheads, type Plan } from "../../../firmware/kernel/task-set";

export interface Timing extends Overheads {
  frameSeconds: number;
  /** Slowest first. */
  hz: number[];
  worstCycles: number[];
}

export function racePlan(timing: Timing): Plan {
  return planOf(timing, () => [NEVER, timing.hz.length - 1]);
}

/** The lowest single speed that fits all worst cases. */
export function staticPlan(timing: Timing): Plan {
  const speed = latestStarts(timing, 0).findIndex((latest) => timing.releaseSeconds < latest);
  return planOf(timing, () => [NEVER, speed]);
}

/** It asks for the slowest speed, which the kernel raises to the schedulability bound. */
export function greedyPlan(timing: Timing): Plan {
  return planOf(timing, () => [NEVER, 0]);
}

/** The remaining worst cases over the remaining time, rounded up. */
export function cycleConservingPlan(timing: Timing): Plan {
  return planOf(timing, (task) => latestStarts(timing, task).flatMap((latest, speed) => [latest, speed]));
}

/** Keeps rounding from spoiling worst cases that fit exactly. */
const TIE_FRAMES = 1e-13;

/** For each speed, the last start from which it finishes the worst cases of this task and the later ones. */
function latestStarts(timing: Timing, task: number): number[] {
  const { frameSeconds, hz, closeSeconds, dispatchSeconds, checkpointSeconds, lagSeconds } = timing;
  const remaining = timing.worstCycles.slice(task);
  const cycles = remaining.reduce((sum, worst) => sum + worst);
  const overheadSeconds =
    closeSeconds + lagSeconds + remaining.length * (dispatchSeconds + checkpointSeconds + lagSeconds);
  const finishBy = frameSeconds * (1 + TIE_FRAMES) - overheadSeconds;
  return hz.map((speedHz, speed) => (speed === hz.length - 1 ? NEVER : finishBy - cycles / speedHz));
}

/** These rules do not look at the present speed, so all of a task's functions are one. */
function planOf({ hz, worstCycles }: Timing, stepsOf: (task: number) => number[]): Plan {
  const steps: number[] = [];
  const firstStep = worstCycles.flatMap((_, task) => {
    const first = steps.length;
    steps.push(...stepsOf(task));
    return hz.map(() => first);
  });
  return { worstCycles, firstStep, steps };
}
