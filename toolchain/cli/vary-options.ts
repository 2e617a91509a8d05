/** `--vary NAME=VALUES`: from what was typed to the points of a sweep. */
import { InvalidArgumentError } from "commander";
import { InputError } from "../../formats/input-error";
import { SCHEDULER_NAMES, type SchedulerName } from "../experiments/schedulers";
import type { SweepPoint } from "../experiments/sweep";
import { quoted } from "../../formats/files/text";
import { type ExperimentFlags, ExperimentReader } from "./experiment-options";
import { flagOf, POLICY_NAMES } from "./policy-options";
import { parseSeconds, parseTraining } from "./values";

const MAX_POINTS = 100_000;

/** The flags at one point, and how its row is labelled. */
interface Setting {
  flags: ExperimentFlags & { scheduler?: SchedulerName };
  varied: SweepPoint["varied"];
}

interface Choice {
  flags: Partial<Setting["flags"]>;
  varied: Setting["varied"];
}

/** By the name of the flag, without its dashes. */
const CHOOSERS = new Map<string, (text: string) => Choice>([
  [
    "frame",
    (text) => ({ flags: { frame: parseSeconds(text) }, varied: { frameSeconds: tidy(parseSeconds(text)) } }),
  ],
  ["train", (text) => ({ flags: { train: parseTraining(text) }, varied: { train: parseTraining(text) } })],
  ["board", (board) => ({ flags: { board }, varied: { board } })],
  ["scheduler", (text) => ({ flags: { scheduler: parseScheduler(text) }, varied: { scheduler: text } })],
  ...POLICY_NAMES.filter((name) => name !== "seed").map((name): [string, (text: string) => Choice] => [
    flagOf(name).slice(2),
    (text) => ({
      flags: { [name]: text.replaceAll("/", ",") },
      varied: { [name]: Number.isFinite(Number(text)) ? Number(text) : text },
    }),
  ]),
]);

/** Every combination. The last `--vary` changes fastest. */
export function sweepPoints(flags: ExperimentFlags, varyTexts: string[]): SweepPoint[] {
  let settings: Setting[] = [{ flags, varied: {} }];
  for (const text of varyTexts) {
    const choices = parseVary(text);
    if (Object.keys(choices[0].varied).some((name) => name in settings[0].varied)) {
      throw new InputError(
        `--vary ${quoted(text)}: that option is varied twice. Put its values in one list.`,
      );
    }
    if (settings.length * choices.length > MAX_POINTS) {
      throw new InputError(
        `The sweep has more than ${MAX_POINTS} points. Vary fewer options, or take longer steps.`,
      );
    }
    settings = settings.flatMap((setting) =>
      choices.map((choice) => ({
        flags: { ...setting.flags, ...choice.flags },
        varied: { ...setting.varied, ...choice.varied },
      })),
    );
  }
  const reader = new ExperimentReader();
  return settings.map(({ flags, varied }) => ({
    varied,
    scheduler: flags.scheduler ?? "ours",
    experiment: reader.read(flags),
  }));
}

function parseVary(text: string): Choice[] {
  try {
    const [, name, list] = /^\s*-*([^=]+?)\s*=(.*)$/.exec(text) ?? [];
    const items = list?.split(",").map((item) => item.trim());
    if (!items || items.includes("")) {
      throw new InvalidArgumentError("Give NAME=VALUES, such as delta=0,0.2,1 or frame=30ms..60ms:5ms.");
    }
    if (name === "seed")
      throw new InvalidArgumentError("Every point runs on many seeds. Set how many with --seeds.");
    const choose = CHOOSERS.get(name.replace(/(?<=[a-z])[A-Z]/g, "-$&").toLowerCase());
    if (!choose)
      throw new InvalidArgumentError(`No such option. Use one of ${[...CHOOSERS.keys()].join(", ")}.`);
    // A board's path may hold two dots.
    const values = items.flatMap((item) =>
      item.includes("..") && name !== "board" ? expandRange(item) : [item],
    );
    return values.map(choose);
  } catch (error) {
    if (error instanceof InvalidArgumentError)
      throw new InputError(`--vary ${quoted(text)}: ${error.message}`);
    throw error;
  }
}

/** FROM..TO:STEP, all numbers or all times. TO is included if a step lands on it. */
function expandRange(range: string): string[] {
  const parts = /^(.+?)\.\.(.+):(.+)$/.exec(range)?.slice(1) ?? [];
  const areTimes = parts.some((part) => /s\s*$/i.test(part));
  const [from, to, step] = parts.map(areTimes ? parseSeconds : Number);
  const count = Math.floor((to - from) / step + 1e-9) + 1;
  if (!(step > 0 && to >= from)) {
    throw new InvalidArgumentError(
      "Write a range upwards, as FROM..TO:STEP, such as 0..1:0.25 or 30ms..60ms:5ms.",
    );
  }
  if (!(count <= MAX_POINTS))
    throw new InvalidArgumentError(`That is over ${MAX_POINTS} values. Take longer steps.`);
  return Array.from({ length: count }, (_, index) => `${tidy(from + index * step)}${areTimes ? "s" : ""}`);
}

/** 0.3, where the sum of three tenths is 0.30000000000000004. */
function tidy(value: number): number {
  return Number(value.toPrecision(12));
}

function parseScheduler(text: string): SchedulerName {
  const name = SCHEDULER_NAMES.find((each) => each === text);
  if (name) return name;
  throw new InvalidArgumentError(
    `${quoted(text)} is no scheduler. Use one of ${SCHEDULER_NAMES.join(", ")}.`,
  );
}
