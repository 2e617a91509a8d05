/** Random rates, offsets and changes at run time, on top of `arbitraries.ts`. */
import fc from "fast-check";
import { PAUSE, RESUME } from "../../firmware/rates/control";
import { Simulation } from "../../host-sim/virtual/simulation";
import { makeTaskSet } from "../../planner";
import { occupiedCycles, reservedCycles } from "../../planner/rates";
import { shortestFrameSeconds } from "../../planner/timing";
import { cyclesFor, exactly, often, scenarios } from "./arbitraries";
import { workloadOf } from "./support";

const FRAMES = 48;
const every = fc.oneof(fc.constant(1), fc.integer({ min: 2, max: 4 }), fc.integer({ min: 2, max: 12 }));
const change = fc.record({
  atFrame: fc.nat(FRAMES),
  task: fc.nat(5),
  frames: fc.oneof(fc.constantFrom(PAUSE, RESUME, RESUME), every),
});

/** `share` is what a job needs of its worst case. With `costly`, some tasks take time to stop. */
export function rateScenarios({
  share,
  changes = fc.array(change, { maxLength: 8 }),
  costly = false,
  ...rest
}) {
  return scenarios({ ...rest, row: () => fc.constant([]) }).chain((scenario) => {
    const count = scenario.worstCycles.length;
    return fc
      .record({
        every: exactly(count, every),
        offset: exactly(count, often(0, fc.nat(13))),
        shares: exactly(FRAMES, exactly(count, share)),
        changes,
        stopCycles: exactly(count, costly ? often(0, fc.integer({ min: 1, max: 200_000 })) : fc.constant(0)),
      })
      .map((rates) => ({ ...scenario, ...rates }));
  });
}

export function prepareRates(scenario) {
  const { board, policy, worstCycles: sizes, stretch, every, offset, stopCycles, traits } = scenario;
  const rates = scenario.hasOneRate ? undefined : { every, offset };
  const checkpoints = { stopCycles, resumeCycles: stopCycles.map((cycles) => Math.round(cycles / 2)) };
  // Long jobs are the rule here, and not the exception.
  const worstCycles = sizes.map((cycles, task) => cycles * (task % 2 ? every[task] : 1));
  const frameSeconds =
    shortestFrameSeconds(board, occupiedCycles(worstCycles, { rates, checkpoints })) * stretch;
  // One sample for each task keeps planning quick.
  const samples = worstCycles.map((cycles) => [0.6 * cycles]);
  return {
    frameSeconds,
    request: { board, frameSeconds, policy, samples, worstCycles, rates, checkpoints, ...traits },
  };
}

/**
 * Returns each job with its task, its release, what it needed, the least worst case that the kernel held for it
 * while it was open, and whether it has ended. `start` makes the simulation. A scenario may have `traits` for the
 * planner, and `handlersIn`, which gives the handlers that the board runs.
 */
export function playRates(scenario, start = simulate) {
  const { frameSeconds, request } = prepareRates(scenario);
  const workload = workloadOf(scenario.shares);
  const simulation = start(request, workload);
  const handlers = scenario.handlersIn?.(frameSeconds, request) ?? [];
  simulation.board.handlers.push(...handlers);
  const rates = scenario.every.map((frames) => ({ frames, paused: false }));
  const runs = [];
  const frames = [];
  const refusals = [];
  scenario.shares.forEach((row, frame) => {
    for (const { task: draw, frames } of scenario.changes.filter((each) => each.atFrame === frame)) {
      const task = draw % rates.length;
      const least = simulation.control(task, frames);
      if (least) refusals.push({ task, frames, least });
      else if (frames > 0) rates[task].frames = frames;
      else rates[task].paused = frames === PAUSE;
    }
    const before = simulation.limits();
    row.forEach((share, task) => (workload.cycles[task][frame] = cyclesFor(share, before.worstCycles[task])));
    for (const run of runs)
      if (simulation.isOpen(run.job)) run.worst = Math.min(run.worst, before.worstCycles[run.task]);
    const open = runs.filter((run) => simulation.isOpen(run.job));
    for (const job of simulation.runFrame().jobs) {
      const task = workload.tasks.indexOf(job.task);
      const needs = workload.cycles[task][frame];
      open.push((runs[runs.length] = { job, task, frame, needs, worst: before.worstCycles[task] }));
    }
    const after = simulation.limits();
    for (const run of open) if (!simulation.isOpen(run.job)) Object.assign(run, { endedIn: frame, after });
    frames.push({ after, rates: structuredClone(rates), nextIsLateBy: simulation.board.now() });
  });
  return {
    frameSeconds,
    frames,
    refusals,
    handlers,
    runs,
    ended: runs.filter((run) => run.after),
    simulation,
  };
}

export function simulate(request, workload, more = {}) {
  const guessed = {
    worstCycles: reservedCycles(request.worstCycles, request.rates),
    ...slowestPlan(request),
  };
  return new Simulation(
    request.board,
    { ...makeTaskSet(request, guessed), ...more },
    request.policy,
    workload,
  );
}

/** Safety must not rest on the plan. */
export function slowestPlan({ board, samples }) {
  return { firstStep: Array(samples.length * board.points.length).fill(0), steps: [1e9, 0] };
}
