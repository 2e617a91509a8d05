/** The paper's figures, from our runs. */
import { generateWorkload } from "../../formats/synthetic";
import { estimate } from "../../toolchain/experiments/statistics";
import type { Chart } from "./chart";
import { bySeed, type Measure, type Results, type StudyResult } from "./results";
import { DELTAS, killing, suspending } from "./studies";

/** By the name of its file. */
export function figuresOf({ four, nineLong, nineShort }: Results): Record<string, Chart> {
  const [kills, suspends] = [DELTAS.map(killing), DELTAS.map(suspending)];
  const adaptations = Object.keys(nineLong.variants);
  const resumes = [suspending(0), "resume at end", "at slack, unhurried", "at end, unhurried"];
  return {
    "four-tasks": jobs("Four tasks: the jobs of one seed", four),
    "nine-tasks": jobs("Nine tasks, short: four of them, for one seed", nineShort),
    "kill-rate": killingRate("Killing: the killing rate", four, kills),
    "kill-fairness": fairness("Killing: fairness", four, kills),
    "kill-energy": energy("Killing: energy", four, kills, killing(0)),
    "suspend-or-kill": killingRate("Suspending against killing", four, [killing(0.2), suspending(0.2)]),
    "suspend-rate": killingRate("Suspending: the killing rate", four, suspends),
    "suspend-fairness": fairness("Suspending: fairness", four, suspends),
    "suspend-energy": energy("Suspending: energy", four, suspends, suspending(0)),
    resume: withFirstLineNamed(
      "resume at slack",
      killingRate("Resuming at the first slack or at the end", four, resumes),
    ),
    "adaptation-energy": energy("Nine tasks, long: energy", nineLong, adaptations, "clairvoyant"),
    "adaptation-rate": {
      ...killingRate("Nine tasks, short: the killing rate", nineShort, adaptations),
      yScale: "from zero",
    },
    "bound-or-shift": {
      ...energy("Bound against shift", four, ["bound"], suspending(0)),
      yLabel: "energy above shift (%)",
    },
    kappa: killingRate("The two rules for κ", four, ["κ stretched", "κ shifted"]),
  };
}

function withFirstLineNamed(name: string, chart: Chart): Chart {
  const [first, ...others] = chart.lines;
  return { ...chart, lines: [{ ...first, name }, ...others] };
}

function jobs(title: string, { workload }: StudyResult): Chart {
  const { tasks, cycles } = generateWorkload(workload, 1);
  const [first, second] = workload.frames;
  return {
    title,
    xLabel: "frame",
    yLabel: "million cycles",
    shades: [{ from: first, to: first + second - 1, label: "second phase" }],
    lines: tasks
      .slice(0, 4)
      .map((name, task) => ({ name, points: Array.from(cycles[task], (each, x) => ({ x, y: each / 1e6 })) })),
  };
}

type Read = (variant: string, measure: Measure) => number[];

function killingRate(title: string, study: StudyResult, variants: string[]): Chart {
  const samples = (read: Read, variant: string): number[] =>
    read(variant, "killingRate").map((share) => 100 * share);
  return {
    title,
    yLabel: "jobs lost (%)",
    yScale: "logarithmic",
    ...overFrameLengths(study, variants, samples),
  };
}

function fairness(title: string, study: StudyResult, variants: string[]): Chart {
  const samples = (read: Read, variant: string): number[] => read(variant, "fairnessLostJobs");
  return {
    title,
    yLabel: "fairness over lost jobs (1 is fair)",
    ...overFrameLengths(study, variants, samples),
  };
}

function energy(title: string, study: StudyResult, variants: string[], reference: string): Chart {
  const samples = (read: Read, variant: string): number[] => {
    const referenceJ = read(reference, "energyJ");
    return read(variant, "energyJ").map((joules, seed) => 100 * (joules / referenceJ[seed] - 1));
  };
  return { title, yLabel: `energy above ${reference} (%)`, ...overFrameLengths(study, variants, samples) };
}

function overFrameLengths(
  study: StudyResult,
  variants: string[],
  samples: (read: Read, variant: string) => number[],
): Pick<Chart, "xLabel" | "shades" | "lines"> {
  const [first, grown] = study.fitsMs;
  return {
    xLabel: "frame length (ms)",
    shades: [
      { from: first, to: grown, label: "overload after growth" },
      { from: study.framesMs[0], to: first, label: "overload" },
    ],
    lines: variants.map((name) => ({
      name,
      points: study.framesMs.map((x) => {
        const { mean, ci95 } = estimate(
          samples((variant, measure) => bySeed(study, [x], variant, measure), name),
        );
        return { x, y: mean, error: ci95 };
      }),
    })),
  };
}
