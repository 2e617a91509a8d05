import { NO_COSTS } from "../../hal/description";

export const HEADER = {
  format: "espruino-dvs/log",
  version: 1,
  source: "sim",
  board: {
    name: "two-speed",
    points: [
      { hz: 1e6, watts: 0.01, idleWatts: 0.001 },
      { hz: 2e6, watts: 0.03, idleWatts: 0.001 },
    ],
    costs: NO_COSTS,
  },
  frameSeconds: 0.1,
  tasks: ["read", "draw"],
};

export const LIMITS = { worstCycles: [40_000, 60_000], dangerZones: [0.05, 0.07], overloaded: [] };

/** Each stretch is [start in ms, end in ms, MHz]. */
export function job(task, outcome = "done", stretches = [[0, 10, 1]], rest = {}) {
  const slices = stretches.map(([start, end, megahertz]) => ({
    start: start / 1e3,
    end: end / 1e3,
    hz: megahertz * 1e6,
  }));
  const cycles = stretches.reduce((sum, [start, end, megahertz]) => sum + (end - start) * megahertz * 1e3, 0);
  return { task, outcome, cycles, slices, ...rest };
}

export function frame(number, jobs, rest = {}) {
  return { frame: number, jobs, energyJ: 0.002, ...rest };
}

export function logText(lines) {
  return lines.map((line) => `${JSON.stringify(line)}\n`).join("");
}

/** An ordinary frame, a suspension, a kill with a drop, and after a skipped frame a throw. */
export const EVENTFUL_LOG = logText([
  HEADER,
  frame(0, [job("read"), job("draw", "done", [[10, 40, 1]])], { limits: LIMITS }),
  frame(1, [
    job(
      "read",
      "done",
      [
        [0, 20, 1],
        [21, 70, 2],
        [80, 90, 2],
      ],
      { resumes: 1 },
    ),
    job("draw", "done", [[70, 80, 2]]),
  ]),
  frame(2, [job("read", "killed", [[0, 100, 2]], { neededCycles: 250_000 }), job("draw", "dropped", [])]),
  { event: "error", atFrame: 4, task: "draw", message: "no screen", place: "app.ts:7" },
  frame(4, [job("read"), job("draw", "failed", [[10, 12, 1]])], { skipped: 1 }),
]);

const RATED = { ...HEADER, version: 2, app: "oven", tasks: ["draw", "read"], every: [4, 1], offset: [1, 0] };
const reading = () => job("read", "done", [[0, 10, 1]]);
const drawing = (outcome, ...stretches) => job("draw", outcome, stretches, { resumes: stretches.length - 1 });

/** `draw` comes first in the task order, so a frame without it has `read` in its place. Its second job is killed. */
export const RATED_LOG = logText([
  RATED,
  frame(0, [reading()], {
    limits: { worstCycles: [150_000, 10_000], dangerZones: [0.3, 0.09], overloaded: [] },
  }),
  frame(1, [drawing("done", [10, 100, 1], [110, 150, 1]), reading()]),
  frame(2, [reading()]),
  frame(3, [job("read", "dropped", [])], { delayedSeconds: 0.095 }),
  frame(4, [reading()]),
  frame(5, [drawing("killed", [10, 100, 1], [110, 200, 1], [210, 300, 1], [310, 400, 1]), reading()]),
  ...[6, 7, 8].map((number) => frame(number, [reading()])),
]);
