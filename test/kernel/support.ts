import * as assert from "uvu/assert";
import { DEFAULT_POLICY } from "../../firmware/policy";
import { NEVER } from "../../firmware/kernel/task-set";
import { NO_COSTS } from "../../hal/description";
import { Simulation } from "../../host-sim/virtual/simulation";
import { makeTaskSet } from "../../planner";

/** The cycles of a job that never ends. */
export const FOR_EVER = 1e15;

export const QUARTERS = [0.25, 0.5, 0.75, 1];

/** The plainest policy. Tests start from it, so that they do not move with the defaults. */
export const PLAIN = {
  ...DEFAULT_POLICY,
  overrun: "kill",
  delta: 0,
  epsilon: "off",
  resume: "end",
  resumeSpeed: "top",
  othersSpeed: "planned",
  resumeOrder: "task",
  pastWorst: "unchanged",
  adapt: "none",
  growth: 1,
  forget: "off",
  replan: "off",
  boost: "off",
  headroom: 0,
  pace: "off",
  deepSleep: "off",
};

/** A board with no costs, whose power grows with the cube of its speed. */
export function boardOf(speedsHz, more = {}) {
  const topHz = speedsHz.at(-1);
  const points = speedsHz.map((hz) => ({ hz, watts: (hz / topHz) ** 3, idleWatts: 0 }));
  return { name: "test", points, costs: NO_COSTS, ...more };
}

export function workloadOf(rows) {
  return {
    tasks: rows[0].map((_, task) => `t${task}`),
    cycles: rows[0].map((_, task) => Float64Array.from(rows, (row) => row[task])),
  };
}

/** A plan from each task's steps, as the paper writes them: pairs of a start time and a speed. */
export function planOf(board, worstCycles, functions = worstCycles.map(() => [[0, 0]])) {
  const steps = [];
  const firstStep = functions.flatMap((points) => {
    const first = steps.length;
    points.forEach(([, speed], index) => steps.push(points[index + 1]?.[0] ?? NEVER, speed));
    return board.points.map(() => first);
  });
  return { worstCycles, firstStep, steps };
}

/**
 * A small example, in round numbers: a frame of 100 s, and at top speed 1,000 cycles a second. Work is given,
 * and reported, in seconds at top speed, and speeds as shares of it. Unless `steps` says otherwise, the plan
 * asks for the slowest speed, which leaves the schedulability bound.
 */
export function example({ speeds = [1], worst, steps, samples, rows, board: more, ...choices }) {
  const board = boardOf(speeds.map(inCycles), more);
  const policy = { ...PLAIN, ...choices };
  const worstCycles = worst.map(inCycles);
  const request = {
    board,
    frameSeconds: 100,
    policy,
    samples: (samples ?? worst.map((w) => [w])).map((each) => each.map(inCycles)),
  };
  const taskSet = makeTaskSet(request, planOf(board, worstCycles, steps));
  const simulation = new Simulation(board, taskSet, policy, workloadOf(rows.map((row) => row.map(inCycles))));
  return { simulation, board, worstCycles, runAll: () => rows.map(() => simulation.runFrame()) };
}

export function inCycles(seconds) {
  return Math.round(seconds * 1000);
}

/** Each frame as text, such as "0-40@0.5 | 40-100@1 killed". Jobs are apart by bars. */
export function timelines(settings) {
  return example(settings).runAll().map(timeline);
}

export function timeline(frame) {
  const short = (seconds) => Number(seconds.toFixed(1));
  const slice = ({ start, end, hz }) => `${short(start)}-${short(end)}@${hz / 1000}`;
  return frame.jobs
    .map((job) => [...job.slices.map(slice), ...(job.outcome === "done" ? [] : [job.outcome])].join(" "))
    .join(" | ");
}

/** The worst cases after each frame, in seconds at top speed. */
export function worstCases(settings) {
  const { simulation } = example(settings);
  return settings.rows.map(() => {
    simulation.runFrame();
    return simulation.limits().worstCycles.map((cycles) => Math.round(cycles / 100) / 10);
  });
}

export function assertClose(actual, expected, share = 1e-9) {
  assert.ok(Math.abs(actual - expected) <= Math.abs(expected) * share, `${actual} is not ${expected}`);
}
