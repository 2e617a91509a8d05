/** Whether an app's worst cases fit its frame, and if not, the settings with which they do. */
import type { CompiledTasks } from "../../compiler/tasks";
import { quoted } from "../../formats/files/text";
import { REAL_SLOWNESS, SAFE_FRAME_SHARE, topPoint } from "../../hal/description";
import { neededSeconds } from "../../planner/rates";
import { type AppSettings, type Change, MAX_EVERY, withFrame } from "./app-settings";
import { timedBoard, traitsOf } from "./assemble";
import { type Expectation, SOURCE_WORDS } from "./expectations";

/** All that a bundle is made from. */
export interface Load {
  app: AppSettings;
  tasks: CompiledTasks;
  expectations: Expectation[];
}

/** The load of the same app with other settings, compiled and measured anew. Undefined if they are refused. */
export type LoadWith = (change: Change) => Promise<Load | undefined>;

/** Checkpoints and slices depend on the settings, so each figure leads to a slightly different one. */
const MOST_TRIES = 5;
const MARGIN_PER_TRY = 0.01;
const CLOSE_ENOUGH = 0.97;
/** Of the longest task. */
const LONG_SHARE = 0.1;

export function neededSecondsOf({ app, tasks, expectations }: Load): number {
  const traits = traitsOf(app, tasks);
  const worstCycles = expectations.map((task) => task.worstCycles);
  return neededSeconds(timedBoard(app, traits.rates !== undefined), worstCycles, traits);
}

/** What a frame would need even if the jobs took no time. */
export function reservedSecondsOf(load: Load): number {
  return neededSecondsOf({
    ...load,
    expectations: load.expectations.map((task) => ({ ...task, worstCycles: 0 })),
  });
}

export function fits(load: Load): boolean {
  return neededSecondsOf(load) <= load.app.frameSeconds * (1 + 1e-12);
}

export function describeFullness(load: Load): string[] {
  const share = Math.min(1, neededSecondsOf(load) / load.app.frameSeconds);
  if (share <= SAFE_FRAME_SHARE || !load.app.board.device) return [];
  return [
    `The worst cases fill ${Math.ceil(100 * share)}% of the frame, and a real core may be ${REAL_SLOWNESS} times as slow as the emulators. ` +
      'Measure your board with "dvs doctor", and watch it with "dvs log".',
  ];
}

/** Every setting that this names has been built with, and fits. */
export async function describeMisfit(load: Load, loadWith: LoadWith): Promise<string> {
  const { board, frameSeconds } = load.app;
  const frame = await shortestFrame(load, loadWith);
  const rate = await slowerRate(load, loadWith);
  const compiled = await compiledTasks(load, loadWith);
  const watchdog = frame?.watchdogMs ? `, with watchdogMs: ${frame.watchdogMs}` : "";
  return [
    `The worst cases do not fit in a frame of ${Number((1000 * frameSeconds).toPrecision(6))} ms on ${board.name}, even at top speed.`,
    ...(frame ? [`The shortest frame that fits is ${frame.frameMs} ms${watchdog}.`] : []),
    ...(rate ? [`They ${frame ? "also " : ""}fit if ${quoted(rate.name)} has every: ${rate.every}.`] : []),
    ...(compiled
      ? [`With compile: "exact" on ${compiled.map(quoted).join(" and ")}, they fit as they are.`]
      : []),
  ].join(" ");
}

/** What fills a frame that is too short: the kernel's own share, and the longest task. */
export function describeLoad(load: Load): string {
  const { app, expectations } = load;
  const kernelMs = Number((1000 * reservedSecondsOf(load)).toPrecision(2));
  const cycles = Math.max(...expectations.map((task) => task.worstCycles));
  const longest = expectations.findIndex((task) => task.worstCycles === cycles);
  return (
    `The kernel reserves ${kernelMs} ms. The longest task is ${quoted(app.tasks[longest].name)}, ` +
    `with ${cycles.toLocaleString("en-US")} cycles ${SOURCE_WORDS[expectations[longest].source]}`
  );
}

async function shortestFrame(first: Load, loadWith: LoadWith): Promise<Change | undefined> {
  let fitting: Change | undefined;
  let load: Load | undefined = first;
  for (let tries = 0; load && tries < MOST_TRIES; tries++) {
    const frameMs = roundedUp(1000 * neededSecondsOf(load) * (1 + tries * MARGIN_PER_TRY));
    if (fitting && frameMs > CLOSE_ENOUGH * fitting.frameMs!) break;
    const change = withFrame(first.app, frameMs);
    load = await loadWith(change);
    if (load && fits(load)) fitting = change;
  }
  return fitting;
}

/** A `wcec` or a profile would go on saying what it says. */
async function compiledTasks({ app, expectations }: Load, loadWith: LoadWith): Promise<string[] | undefined> {
  const mostCycles = Math.max(...expectations.map((task) => task.worstCycles));
  const names = app.tasks
    .filter(
      (_, task) =>
        expectations[task].source === "emulator" && expectations[task].worstCycles > LONG_SHARE * mostCycles,
    )
    .map(({ name }) => name)
    .filter((name) => app.compilable?.includes(name));
  const load =
    names.length > 0 && (await loadWith({ tasks: names.map((name) => ({ name, compile: "exact" })) }));
  return load &&
    fits(load) &&
    load.expectations.every(({ measured }, task) => measured || !expectations[task].measured)
    ? names
    : undefined;
}

/** A task that has a rate of its own can best afford a slower one. */
async function slowerRate(
  first: Load,
  loadWith: LoadWith,
): Promise<{ name: string; every: number } | undefined> {
  const { app, expectations } = first;
  const everyOf = (task: number): number => app.tasks[task].every ?? 1;
  const share = (task: number): number => expectations[task].worstCycles / everyOf(task);
  const task = [...app.tasks.keys()]
    .sort((a, b) => Number(everyOf(b) > 1) - Number(everyOf(a) > 1) || share(b) - share(a))
    .find((each) => leastEvery(first, each));
  let load: Load | undefined = first;
  for (let tries = 0; task !== undefined && load && tries < MOST_TRIES; tries++) {
    const least = leastEvery(load, task);
    if (!least) break;
    const rate = { name: app.tasks[task].name, every: Math.ceil(least * (1 + tries * MARGIN_PER_TRY)) };
    load = await loadWith({ tasks: [rate] });
    if (load && fits(load)) return rate;
  }
  return undefined;
}

/** If its jobs stayed as long as they are. */
function leastEvery(load: Load, task: number): number | undefined {
  const { app, tasks } = load;
  const spanning = { ...tasks, resumable: tasks.resumable.with(task, true) };
  const fitsWith = (every: number): boolean =>
    fits({
      ...load,
      tasks: spanning,
      app: { ...app, tasks: app.tasks.with(task, { ...app.tasks[task], every }) },
    });
  // A share that is smaller than this would mostly go into entering the job and leaving it.
  const leastShareCycles = (app.frameSeconds * topPoint(app.board).hz) / 100;
  let [low, high] = [
    1,
    Math.min(MAX_EVERY, Math.ceil(load.expectations[task].worstCycles / leastShareCycles)),
  ];
  if (high < 2 || !fitsWith(high)) return undefined;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (fitsWith(middle)) high = middle;
    else low = middle;
  }
  return high;
}

function roundedUp(value: number): number {
  const unit = 10 ** (Math.floor(Math.log10(value)) - 3);
  return Number((Math.ceil(value / unit - 1e-9) * unit).toPrecision(4));
}
