/** The source's random scenarios, planned as a build plans them, and played by either form of the kernel. */
import fc from "fast-check";
import { offerPlan } from "../../firmware/kernel/replan";
import { Simulation } from "../../host-sim/virtual/simulation";
import { makeTaskSet } from "../../planner";
import { reservedCycles } from "../../planner/rates";
import { withRoundingMargin } from "../../planner/timing";
import { cases, prepare } from "../kernel/arbitraries";
import { playRates, prepareRates, rateScenarios, slowestPlan } from "../kernel/rate-scenarios";
import { compileKernel } from "./compiled-kernel";

const RECORDS = { sendsRecords: true, about: "about", aboutEveryFrames: 7 };

/** Each costs a compilation, so they are few, and are not shrunk. Without `hasRates`, every task runs in every frame, and the kernel is compiled for that. */
export function kernelScenarios(count, hasRates, options) {
  const drawn = fc.sample(rateScenarios(options), { ...cases(count), unbiased: true });
  return drawn.map((scenario) => {
    if (hasRates) return { ...scenario, hasRates };
    return {
      ...scenario,
      hasRates,
      every: scenario.every.map(() => 1),
      offset: scenario.offset.map(() => 0),
      changes: [],
    };
  });
}

/** The margin is a share of the frame. A frame that was long enough grows if it has to, until it holds that too. */
function withMargin(scenario) {
  let { frameSeconds } = prepareRates(scenario);
  let board, shortestSeconds;
  for (let round = 0; round < 3; round++) {
    board = withRoundingMargin(scenario.board, frameSeconds);
    shortestSeconds = prepareRates({ ...scenario, board, stretch: 1 }).frameSeconds;
    if (scenario.stretch >= 1) frameSeconds = Math.max(frameSeconds, shortestSeconds);
  }
  return { ...scenario, board, stretch: frameSeconds / shortestSeconds };
}

function plansOf(planned) {
  if (!planned.hasRates) return prepare(planned);
  const { request } = prepareRates(planned);
  const plan = { worstCycles: reservedCycles(request.worstCycles, request.rates), ...slowestPlan(request) };
  return { taskSet: makeTaskSet(request, plan), otherPlan: plan };
}

/** Compiles once. Each form then plays any `shares` of the worst cases, on the board as it really is. */
export function bothForms(scenario) {
  const planned = withMargin(scenario);
  const { board, policy } = scenario;
  const plans = plansOf(planned);
  const taskSet = { ...plans.taskSet, ...RECORDS };
  let compiled;
  const play = (shares, changes, kernel, offer) =>
    playRates({ ...planned, shares, changes }, (_, workload) => {
      const simulation = new Simulation(board, taskSet, policy, workload, kernel);
      if (policy.replan === "on") offer(plans.otherPlan);
      // A link that is sometimes behind makes the kernel keep totals.
      let records = 0;
      simulation.board.hasRoom = (urgent) => ++records % 7 > (urgent ? 0 : 2);
      return simulation;
    });
  return {
    plannedBoard: planned.board,
    source: (shares) => play(shares, scenario.changes, undefined, offerPlan),
    machineCode: (shares, changes = scenario.changes) =>
      play(shares, changes, (compiled ??= compileKernel(policy, taskSet)), compiled.offerPlan),
  };
}
