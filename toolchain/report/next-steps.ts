/** What the user could change next, each with its modelled gain. */
import { idleRule, raceJoules } from "../../formats/energy";
import type { Limits, LogHeader } from "../../formats/frame-log";
import { racingBoard } from "../../formats/race";
import type { Summary } from "../../formats/summary";
import { duration, scaled } from "../../formats/units";
import { type Board, topPoint } from "../../hal/description";
import { reservedCycles } from "../../planner/rates";
import { dangerZonesOf, shortestFrameSeconds } from "../../planner/timing";
import type { Ledger } from "./ledger";

/** A smaller share of the energy is not worth a sentence. */
const LEAST_GAIN = 0.01;
/** Nor is a frame that is only a little shorter. */
const SHORTER_SHARE = 0.75;
const EXAMPLE_EVERY = 10;

interface Run {
  header: LogHeader;
  ledger: Ledger;
  summary: Summary;
  watts: number;
}

export function nextSteps(ledger: Ledger, summary: Summary): string[] {
  const { header, recorded } = ledger;
  if (!header || !(recorded.joules > 0)) return [];
  const run = { header, ledger, summary, watts: recorded.joules / recorded.seconds };
  return [allowStop(run), ownRate(run), fittingFrame(run)].filter((step) => step !== undefined);
}

/** As lines under a summary. */
export function nextStepsText(ledger: Ledger, summary: Summary): string[] {
  const steps = nextSteps(ledger, summary).map((step) => `- ${step}`);
  return steps.length > 0 ? ["", "What you could do next, as modelled:", ...steps] : [];
}

function gainText(joules: number, { ledger, watts }: Run): string | undefined {
  const share = joules / ledger.recorded.joules;
  if (!(share >= LEAST_GAIN && share < 1)) return undefined;
  return `${Math.floor(100 * share)}% less energy, ${scaled(watts * (1 - share), "W")} in place of ${scaled(watts, "W")}`;
}

function allowStop(run: Run): string | undefined {
  const gain = gainText(run.ledger.stopGainJoules, run);
  if (!gain) return undefined;
  return run.header.source === "sim"
    ? `Allow Stop, with --deep-sleep on: ${gain}.`
    : `Allow Stop, with deepSleep: "on": about ${gain}. A board does not stop while it is on USB or sending.`;
}

function ownRate(run: Run): string | undefined {
  const { header, ledger, summary } = run;
  const { idle, stop } = ledger.uses();
  const slackWatts = (idle.joules + stop.joules) / (idle.seconds + stop.seconds) || 0;
  const costs = summary.tasks
    .filter(({ every, name }) => every === 1 && ledger.byTask.has(name))
    .map(({ name }) => ({
      name,
      joules: ledger.byTask.get(name)!.joules - ledger.byTask.get(name)!.seconds * slackWatts,
    }));
  // With one such task, a longer frame does the same.
  if (costs.length < 2) return undefined;
  const { name, joules } = costs.reduce((dearest, each) => (each.joules > dearest.joules ? each : dearest));
  const gain = gainText(joules * (1 - 1 / EXAMPLE_EVERY), run);
  const how = header.source === "sim" ? `--every ${name}=${EXAMPLE_EVERY}` : `every: ${EXAMPLE_EVERY}`;
  return (
    gain && `Give ${name}, the dearest task, a rate of its own if it can wait. With ${how}: about ${gain}.`
  );
}

function fittingFrame({ header, ledger, summary, watts }: Run): string | undefined {
  const { board, frameSeconds, tasks } = header;
  const worstCycles = tasks.map((name) => {
    const task = summary.tasks.find((each) => each.name === name);
    return Math.max(
      task?.worstCyclesBefore ?? 0,
      task?.worstCyclesAfter ?? 0,
      ledger.byTask.get(name)?.mostCycles ?? 0,
    );
  });
  const fitting = roundedUp(
    shortestFrameSeconds(asPlanned(header, ledger.firstLimits), reservedCycles(worstCycles, ratesOf(header))),
  );
  const milliseconds = Number((fitting * 1e3).toPrecision(2));
  const how = header.source === "sim" ? `--frame ${milliseconds}ms` : `frameMs: ${milliseconds}`;
  // A job that was cut short has not shown how long it is.
  if (summary.lost > 0) {
    return header.source === "sim" && fitting > frameSeconds
      ? `Lengthen the frame to ${duration(fitting)}, the shortest that fits every job here, with ${how}.`
      : undefined;
  }
  if (summary.failed > 0 || !(fitting > 0 && fitting < SHORTER_SHARE * frameSeconds)) return undefined;

  const frames = ledger.recorded.seconds / frameSeconds;
  const perFrame = (key: "jobs" | "cycles"): number =>
    [...ledger.byTask.values()].reduce((sum, task) => sum + task[key], 0) / frames;
  const rule = idleRule(board, header.deepSleep === true);
  const joules = raceJoules(racingBoard(header), rule, fitting, perFrame("jobs"), perFrame("cycles"));
  return (
    `Shorten the frame to ${duration(fitting)}, the shortest that fits, with ${how}: ${scaled(frameSeconds / fitting, "")} times the rate. ` +
    `At top speed that takes ${scaled(joules, "J")} a frame in place of ${scaled(watts * frameSeconds, "J")}, and ${scaled(joules / fitting, "W")}.`
  );
}

function ratesOf({ every }: LogHeader): { every: number[] } | undefined {
  return every && { every };
}

/** A build adds the cost of its app's own checkpoints to the board's. How much shows in the first danger zone. */
function asPlanned(header: LogHeader, limits?: Limits): Board {
  const { board, frameSeconds, tasks } = header;
  if (limits?.worstCycles.length !== tasks.length) return board;
  const [zone] = dangerZonesOf(board, frameSeconds, reservedCycles(limits.worstCycles, ratesOf(header)));
  const added = (Math.max(0, zone - limits.dangerZones[0]) * topPoint(board).hz) / tasks.length;
  return { ...board, costs: { ...board.costs, checkpointCycles: board.costs.checkpointCycles + added } };
}

/** To two digits. */
function roundedUp(seconds: number): number {
  const unit = 10 ** (Math.floor(Math.log10(seconds)) - 1);
  return Math.ceil(seconds / unit - 1e-9) * unit;
}
