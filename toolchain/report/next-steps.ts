/** What the user could change next. Each step is tried first, and its figures are those of that trial. */
import { counted } from "../../formats/event-text";
import type { Advice, LogHeader } from "../../formats/frame-log";
import type { Summary } from "../../formats/summary";
import { cyclesText, duration, scaled } from "../../formats/units";
import { SAFE_FRAME_SHARE, topPoint } from "../../hal/description";
import { overheadsOf } from "../../planner/timing";
import type { Ledger } from "./ledger";

/** Settings in place of the run's own, as an app spells them. */
export interface Trial {
  deepSleep?: "on";
  frameMs?: number;
  tasks?: { name: string; every?: number; wcec?: number; compile?: "exact" }[];
}

export interface Outcome {
  ledger: Ledger;
  summary: Summary;
}

/** Yields each trial, and is told how the same frames went with it: undefined if it was refused or did not end. */
export type Trying<Result> = Generator<Trial, Result, Outcome | undefined>;

type Verdict = { step: string } | { reason: string };

/** A smaller share of the energy is not worth a sentence, or a trial. */
const LEAST_GAIN = 0.05;
/** Nor is a frame that is only a little shorter. One that is this many times too long was chosen for another reason. */
const SHORTENING = { least: 1.25, most: 10 };
/** Compiling is tried on a task that takes this share of the time, and advised if it becomes so many times as fast. */
const COMPILING = { leastBusyShare: 0.02, leastSpeedUp: 1.5 };
const EXAMPLE_EVERY = 10;
/** If so many times the frame lose jobs too, its length is not the cause. */
const GENEROUS_FACTOR = 4;
const WCEC = { margin: 1.2, mostTrials: 3 };
const FRAME_MARGINS = [1, 1.1, 1.3];

/** `compilable` names the tasks that could be machine code and are not. */
export function* nextSteps(run: Outcome, compilable: string[] = []): Trying<Advice> {
  const { ledger, summary } = run;
  const verdicts: Verdict[] = [];
  if (!ledger.header || !(ledger.recorded.joules > 0))
    verdicts.push({ reason: "The run has no figures of energy." });
  else if (summary.failed > 0)
    verdicts.push({ reason: "Jobs threw, so the run does not show their whole work." });
  else {
    if (compilable.length > 0) verdicts.push(yield* machineCode(run, compilable));
    for (const attempt of summary.lost > 0 ? [higherWcec, longerFrame] : [allowStop, ownRate, shorterFrame])
      verdicts.push(yield* attempt(run));
  }
  return {
    event: "advice",
    steps: verdicts.flatMap((verdict) => ("step" in verdict ? [verdict.step] : [])),
    reasons: verdicts.flatMap((verdict) => ("reason" in verdict ? [verdict.reason] : [])),
  };
}

export function adviceText({ steps, reasons }: Advice): { title: string; items: string[] } {
  return steps.length > 0
    ? { title: "What you could do next, as tried on the same frames", items: steps }
    : { title: "Why there is no advice", items: reasons };
}

function* machineCode(run: Outcome, compilable: string[]): Trying<Verdict> {
  const { byTask, seconds } = run.ledger;
  const meanCycles = ({ ledger }: Outcome, name: string): number => {
    const { cycles = 0, jobs = 0 } = ledger.byTask.get(name) ?? {};
    return cycles / jobs;
  };
  const dear = taskCosts(run).filter(
    ({ name, share }) =>
      share >= LEAST_GAIN || (byTask.get(name)?.seconds ?? 0) >= COMPILING.leastBusyShare * seconds,
  );
  let names = dear.map(({ name }) => name).filter((name) => compilable.includes(name));
  if (names.length === 0) return { reason: "No interpreted task takes long enough for compile to pay." };
  // Machine code takes room, so only the tasks that gain keep it.
  for (;;) {
    const trial: Trial = { tasks: names.map((name) => ({ name, compile: "exact" })) };
    const how = spelling(run, trial);
    const outcome = yield trial;
    if (!outcome || !isSound(outcome, run)) return { reason: failureText(how, outcome) };
    const gaining = names.filter(
      (name) => meanCycles(run, name) >= COMPILING.leastSpeedUp * meanCycles(outcome, name),
    );
    const jobs = names
      .map(
        (name) =>
          `a job of ${name} takes ${cyclesText(meanCycles(outcome, name))} in place of ${scaled(meanCycles(run, name), "")}`,
      )
      .join(", ");
    if (gaining.length === 0) return { reason: `Little is gained with ${how}: ${jobs}.` };
    if (gaining.length === names.length)
      return {
        step: `Compile to machine code, with ${how}: ${jobs}, no job lost, and ${powerText(outcome, run)}.`,
      };
    names = gaining;
  }
}

function* allowStop(run: Outcome): Trying<Verdict> {
  const { board, deepSleep, source } = headerOf(run);
  const { stopGainJoules, recorded } = run.ledger;
  if (!board.stop) return { reason: `The board ${board.name} has no Stop mode.` };
  if (deepSleep) return { reason: "Stop mode is allowed already." };
  if (stopGainJoules < LEAST_GAIN * recorded.joules)
    return { reason: "The slack between frames is too short for Stop mode to pay." };
  const caveat =
    source === "sim"
      ? ""
      : " A board does not stop while it is on USB, and in Stop its serial ports are deaf.";
  return yield* saving(run, { deepSleep: "on" }, "Allow Stop", caveat);
}

function* ownRate(run: Outcome): Trying<Verdict> {
  const costs = taskCosts(run).filter(({ every }) => every === 1);
  if (costs.length < 2)
    return { reason: "No two tasks run in every frame, so a rate of its own would help none." };
  const [{ name, share }] = costs;
  if (share < LEAST_GAIN) return { reason: "No task in every frame costs enough to be worth a slower rate." };
  const title = `Give ${name}, the dearest task in every frame, a rate of its own if it can wait`;
  return yield* saving(run, { tasks: [{ name, every: EXAMPLE_EVERY }] }, title);
}

function* saving(run: Outcome, trial: Trial, title: string, caveat = ""): Trying<Verdict> {
  const outcome = yield trial;
  const how = spelling(run, trial);
  if (!outcome || !isSound(outcome, run)) return { reason: failureText(how, outcome) };
  const gain = 1 - wattsOf(outcome) / wattsOf(run);
  return gain < LEAST_GAIN
    ? { reason: `Little or nothing is saved with ${how}: ${powerText(outcome, run)}.` }
    : {
        step: `${title}, with ${how}: ${Math.floor(100 * gain)}% less energy, ${powerText(outcome, run)}.${caveat}`,
      };
}

function* shorterFrame(run: Outcome): Trying<Verdict> {
  const { frameSeconds, deepSleep } = headerOf(run);
  const fitting = fittingSeconds(run);
  if (deepSleep || frameSeconds > SHORTENING.most * fitting)
    return { reason: "The frame is far longer than its work, so its length is the app's choice." };
  const found = yield* firstSoundFrame(run, fitting, frameSeconds / SHORTENING.least);
  if (!found) return { reason: "A much shorter frame would leave the worst cases too little room." };
  const rate = scaled((1000 * frameSeconds) / found.trial.frameMs, "");
  return {
    step: `If a higher rate helps, shorten the frame, with ${spelling(run, found.trial)}: ${rate} times the rate, no job lost, and ${powerText(found.outcome, run)}.`,
  };
}

/** The kernel learns a longer worst case only by losing jobs to it. A lost job shows only a part of its length, so this may take several trials. */
function* higherWcec(run: Outcome): Trying<Verdict> {
  const { source, tasks } = headerOf(run);
  const longestOf = ({ ledger }: Outcome, name: string): number => ledger.byTask.get(name)?.mostCycles ?? 0;
  const names = tasks.filter(
    (name, task) => longestOf(run, name) > (run.ledger.firstLimits?.worstCycles[task] ?? Infinity),
  );
  if (names.length === 0) return { reason: "No job ran longer than its first worst case." };
  if (source === "sim") return { reason: "Some jobs are longer than any in the training frames." };
  for (let seen = run, tries = 1; ; tries++) {
    const trial: Trial = {
      tasks: names.map((name) => ({ name, wcec: roundedUp(WCEC.margin * longestOf(seen, name)) })),
    };
    const how = spelling(run, trial);
    const outcome = yield trial;
    if (outcome && isSound(outcome, run))
      return {
        step: `Plan for longer jobs from the start, with ${how}: no job lost, and ${powerText(outcome, run)}.`,
      };
    if (!outcome || tries === WCEC.mostTrials) return { reason: failureText(how, outcome) };
    seen = outcome;
  }
}

/** A job that was cut short has not shown how long it is, so a generous frame comes first. */
export function* longerFrame(run: Outcome): Trying<Verdict> {
  const { frameSeconds } = headerOf(run);
  const trial = withFrame(Math.max(GENEROUS_FACTOR * frameSeconds, 2 * fittingSeconds(run)));
  const outcome = yield trial;
  if (!outcome || !isSound(outcome, run)) {
    const result = outcome?.summary.lost
      ? `loses ${counted(outcome.summary.lost, "job")} too`
      : "does not help";
    return {
      reason: `A frame of ${duration(trial.frameMs / 1000)} ${result}, so some job does not end, waits for long handlers, or is far longer than its first worst case.`,
    };
  }
  const least = Math.max(fittingSeconds(outcome), FRAME_MARGINS[1] * frameSeconds);
  const found = (yield* firstSoundFrame(run, least, trial.frameMs / 1000)) ?? { trial, outcome };
  return {
    step: `Lengthen the frame, with ${spelling(run, found.trial)}: no job lost, and ${powerText(found.outcome, run)}.`,
  };
}

function* firstSoundFrame(
  run: Outcome,
  leastSeconds: number,
  belowSeconds: number,
): Trying<{ trial: { frameMs: number }; outcome: Outcome } | undefined> {
  for (const trial of FRAME_MARGINS.map((margin) => withFrame(margin * leastSeconds))) {
    if (!(trial.frameMs > 0 && trial.frameMs < 1000 * belowSeconds)) break;
    const outcome = yield trial;
    if (outcome && isSound(outcome, run)) return { trial, outcome };
  }
  return undefined;
}

/** What the first plan took of the frame, and what the jobs needed beyond it. An emulated app keeps room for a real core. */
function fittingSeconds(run: Outcome): number {
  const { board, frameSeconds, tasks, every, source } = headerOf(run);
  const { firstLimits, byTask } = run.ledger;
  if (!firstLimits) return frameSeconds;
  const moreCycles = tasks.map(
    (name, task) =>
      Math.max(0, (byTask.get(name)?.mostCycles ?? 0) - firstLimits.worstCycles[task]) / (every?.[task] ?? 1),
  );
  const plannedSeconds =
    frameSeconds - firstLimits.dangerZones[0] + overheadsOf(board, tasks.length).releaseSeconds;
  const seconds = moreCycles.reduce((sum, cycles) => sum + cycles / topPoint(board).hz, plannedSeconds);
  return source === "sim" ? seconds : seconds / SAFE_FRAME_SHARE;
}

/** Dearest first: each task's share of the energy, beyond what idling would have taken in its time. */
function taskCosts({ ledger, summary }: Outcome): { name: string; every: number; share: number }[] {
  const { idle, stop } = ledger.uses();
  const slackWatts = (idle.joules + stop.joules) / (idle.seconds + stop.seconds) || 0;
  return summary.tasks
    .map(({ name, every }) => {
      const { joules = 0, seconds = 0 } = ledger.byTask.get(name) ?? {};
      return { name, every, share: (joules - seconds * slackWatts) / ledger.recorded.joules };
    })
    .sort((a, b) => b.share - a.share);
}

function isSound({ summary }: Outcome, before: Outcome): boolean {
  const { lost, failed, skippedFrames, delayedFrames } = summary;
  return lost + failed + skippedFrames === 0 && delayedFrames <= before.summary.delayedFrames;
}

function failureText(how: string, outcome: Outcome | undefined): string {
  return `With ${how}, ${outcome ? "not every job is done in time" : "the app is refused, or does not run to the end"}.`;
}

/** To two digits. */
function roundedUp(value: number): number {
  const unit = 10 ** (Math.floor(Math.log10(value)) - 1);
  return Number((Math.ceil(value / unit - 1e-9) * unit).toPrecision(2));
}

const withFrame = (seconds: number): { frameMs: number } => ({ frameMs: roundedUp(1000 * seconds) });

function spelling(run: Outcome, { deepSleep, frameMs, tasks = [] }: Trial): string {
  const isSimulated = headerOf(run).source === "sim";
  if (deepSleep) return isSimulated ? "--deep-sleep on" : 'deepSleep: "on"';
  if (frameMs) return isSimulated ? `--frame ${frameMs}ms` : `frameMs: ${frameMs}`;
  const [{ name, every, wcec, compile }] = tasks;
  if (wcec) return tasks.map((task) => `wcec: ${task.wcec} on ${task.name}`).join(" and ");
  if (compile) return `compile: "${compile}" on ${tasks.map((task) => task.name).join(" and ")}`;
  return isSimulated ? `--every ${name}=${every}` : `every: ${every} on ${name}`;
}

const headerOf = ({ ledger }: Outcome): LogHeader => ledger.header!;
const wattsOf = ({ ledger, summary }: Outcome): number => summary.energyJ / ledger.seconds;
const powerText = (outcome: Outcome, before: Outcome): string =>
  `${scaled(wattsOf(outcome), "W")} in place of ${scaled(wattsOf(before), "W")}`;
