/** Random boards, task sets, policies and workloads. */
import fc from "fast-check";
import * as assert from "uvu/assert";
import { DEFAULT_POLICY } from "../../firmware/policy";
import { offerPlan } from "../../firmware/kernel/replan";
import { pico } from "../../hal/boards/espruino";
import { NO_COSTS } from "../../hal/description";
import { Simulation } from "../../host-sim/virtual/simulation";
import { makePlan, makeTaskSet } from "../../planner";
import { shortestFrameSeconds } from "../../planner/timing";
import { FOR_EVER, planOf, workloadOf } from "./support";

/** `DVS_CASES=100 make test` tries a hundred times as many cases, and `DVS_SEED` tries other ones. */
export function cases(count) {
  return { seed: Number(process.env.DVS_SEED ?? 1), numRuns: count * Number(process.env.DVS_CASES ?? 1) };
}

/** Checks a property, and then that each of the situations in `expected` came up in it often enough. */
export function holds(arbitrary, runs, expected, body) {
  const counts = Object.fromEntries(expected.map((name) => [name, 0]));
  const saw = (name, happened) => void (counts[name] += Number(Boolean(happened)));
  fc.assert(
    fc.property(arbitrary, (scenario) => body(scenario, saw)),
    { ...cases(runs), includeErrorInReport: true },
  );
  for (const name of expected) assert.ok(counts[name] >= 10, `only ${counts[name]} cases of: ${name}`);
}

const MAX_TASKS = 6;
/** Evenly spread, where `fc.double` would crowd around 0. */
export const between = (least, most) =>
  fc.integer({ min: 0, max: 1000 }).map((step) => least + ((most - least) * step) / 1000);
export const often = (usual, other) => fc.oneof(fc.constant(usual), other);
export const exactly = (length, each) => fc.array(each, { minLength: length, maxLength: length });
const choice = fc.constantFrom;

const overhead = often(0, fc.integer({ min: 1, max: 300_000 }));
const costs = fc.record({
  switchSeconds: often(0, between(0, 0.005)),
  switchJoules: between(0, 1e-4),
  dispatchCycles: overhead,
  checkpointCycles: overhead,
  releaseCycles: overhead,
  closeCycles: overhead,
});

const boards = fc
  .record({
    megahertz: fc.uniqueArray(fc.integer({ min: 10, max: 100 }), { minLength: 1, maxLength: 5 }),
    exponent: between(0.5, 3),
    idleShare: between(0, 0.6),
    costs: often(NO_COSTS, costs),
    isNative: fc.boolean(),
  })
  .map(({ megahertz, exponent, idleShare, costs, isNative }) => ({
    name: "random",
    points: megahertz
      .toSorted((a, b) => a - b)
      .map((each) => ({
        hz: each * 1e6,
        watts: (each / 100) ** exponent,
        idleWatts: idleShare * (each / 100) ** exponent,
      })),
    costs,
    stop: { watts: 1e-5, enterSeconds: 0.005, wakeSeconds: 0.001 },
    ...(isNative && { device: pico.device }),
  }));

function policyChoices(taskCount) {
  const perTask = (each) => fc.oneof(each, exactly(taskCount, each));
  return {
    overrun: choice("kill", "suspend"),
    delta: often(0, perTask(fc.oneof(choice(0, 1), between(0, 1)))),
    epsilon: fc.oneof(choice("off"), choice("off"), perTask(between(0, 1))),
    window: often("all", fc.integer({ min: 1, max: MAX_TASKS })),
    resume: choice("end", "slack"),
    resumeSpeed: choice("top", "present", "global", "alpha", "urgency"),
    globalWorst: often("off", perTask(between(1e5, 2e7))),
    alpha: between(0, 2),
    othersSpeed: choice("planned", "top", "step", "step-each"),
    resumeOrder: choice("task", "random", "shortest", "fair"),
    weights: perTask(between(0.1, 5)),
    leastSliceMs: often(0, between(0, 30)),
    seed: fc.integer({ min: 1, max: 2147483646 }),
    pastWorst: choice("unchanged", "top", "laxity"),
    adapt: choice("none", "bound", "shift"),
    growth: often(1, between(1, 3)),
    kappa: choice("stretch", "shift"),
    forget: often("off", fc.integer({ min: 1, max: 5 })),
    replan: choice("off", "on"),
    replanDelay: fc.integer({ min: 0, max: 3 }),
    boost: choice("off", "on"),
    headroom: fc.oneof(choice(0, "auto"), between(0, 1)),
    pace: choice("off", "on"),
    deepSleep: choice("off", "on"),
  };
}

export const UNTRIED_OPTIONS = Object.keys(DEFAULT_POLICY).filter((name) => !(name in policyChoices(1)));

/** With the combinations that the command line refuses put right. */
function allowed(policy) {
  return {
    ...policy,
    delta: policy.epsilon === "off" ? policy.delta : 0,
    forget: policy.adapt === "none" ? "off" : policy.forget,
    globalWorst: policy.resumeSpeed === "global" && policy.globalWorst === "off" ? 1e7 : policy.globalWorst,
  };
}

/** What a job needs, as a share of its worst case at the time. */
export const within = fc.oneof(choice(1, 1, 0), between(0, 1));
export const anything = fc.oneof(within, within, between(1, 1.3), between(1, 4), choice(Infinity));

/** Safety must not rest on the plan, so most plans here are nonsense: any speed from any time. */
const stepFunction = fc.array(fc.tuple(between(0, 1), between(0, 0.999)), { minLength: 1, maxLength: 4 });

/**
 * `fixed` overrides the policy. `stretch` is the frame over the shortest one that fits.
 * `row` gives the arbitrary of one frame's needs, for a number of tasks.
 */
export function scenarios({ fixed = {}, stretch = often(1, between(1, 4)), row }) {
  return fc.integer({ min: 1, max: MAX_TASKS }).chain((taskCount) =>
    fc.record({
      board: boards,
      policy: fc.record({ ...policyChoices(taskCount), ...fixed }).map(allowed),
      worstCycles: exactly(
        taskCount,
        fc.integer({ min: 1, max: 400 }).map((size) => size * 10_007),
      ),
      stretch,
      planned: fc.integer({ min: 0, max: 19 }).map((draw) => draw === 7),
      functions: exactly(taskCount, stepFunction),
      shares: fc.array(
        row((each) => exactly(taskCount, each)),
        { minLength: 1, maxLength: 24, size: "max" },
      ),
    }),
  );
}

export function prepare({ board, policy, worstCycles, stretch, planned, functions }) {
  const frameSeconds = shortestFrameSeconds(board, worstCycles) * stretch;
  const samples = worstCycles.map((cycles) => [0.2, 0.5, 0.6, 1].map((share) => share * cycles));
  const request = { board, frameSeconds, policy, samples, worstCycles };
  const nonsense = (each) =>
    planOf(
      board,
      worstCycles,
      each.map((points) =>
        points
          .map(([time, speed]) => [time * frameSeconds, Math.floor(speed * board.points.length)])
          .sort((a, b) => a[0] - b[0]),
      ),
    );
  const taskSet = makeTaskSet(request, planned ? makePlan(request) : nonsense(functions));
  return { frameSeconds, taskSet, otherPlan: nonsense(functions.toReversed()) };
}

export function cyclesFor(share, worstCycles) {
  return share === Infinity ? FOR_EVER : Math.floor(share * worstCycles);
}

/** Runs a scenario. For each frame: its log, what its jobs needed, and the limits before and after it. */
export function play(scenario) {
  const { board, policy, shares } = scenario;
  const { frameSeconds, taskSet, otherPlan } = prepare(scenario);
  const workload = workloadOf(shares);
  const simulation = new Simulation(board, taskSet, policy, workload);
  const frames = shares.map((row, index) => {
    const before = simulation.limits();
    const needs = row.map((share, task) => cyclesFor(share, before.worstCycles[task]));
    needs.forEach((cycles, task) => (workload.cycles[task][index] = cycles));
    if (policy.replan === "on" && index === 3) offerPlan(otherPlan);
    const { jobs } = simulation.runFrame();
    return { jobs, needs, before, after: simulation.limits(), nextIsLateBy: simulation.board.now() };
  });
  return { frameSeconds, frames };
}
