/** The paper's experiments: which workload, frame lengths, seeds and policies. */
import { join } from "node:path";
import type { Policy } from "../../firmware/policy";
import type { CycleDistribution, WorkloadDescription } from "../../formats/synthetic";
import { readWorkloadFile } from "../../formats/workload-file";

export interface Variant {
  /** What differs from the paper's best. */
  policy: Partial<Policy>;
  /** It gets the second phase's plan at the right frame. */
  clairvoyant?: true;
}

export interface Study {
  title: string;
  workload: WorkloadDescription;
  framesMs: number[];
  seeds: number;
  variants: Record<string, Variant>;
}

export type StudyName = "four" | "nineLong" | "nineShort" | "nineMild";

export const DELTAS = [0, 0.2, 0.5, 1];
export const killing = (delta: number): string => `kill, δ = ${delta}`;
export const suspending = (delta: number): string => `suspend, δ = ${delta}`;

const FOUR_TASK_VARIANTS: Study["variants"] = {
  ...Object.fromEntries(DELTAS.map((delta) => [killing(delta), { policy: { overrun: "kill", delta } }])),
  ...Object.fromEntries(DELTAS.map((delta) => [suspending(delta), { policy: { delta } }])),
  "resume at end": { policy: { resume: "end" } },
  "at slack, unhurried": { policy: { othersSpeed: "planned" } },
  "at end, unhurried": { policy: { resume: "end", othersSpeed: "planned" } },
  bound: { policy: { adapt: "bound" } },
  "κ stretched": { policy: { overrun: "kill", epsilon: 0.05, kappa: "stretch" } },
  "κ shifted": { policy: { overrun: "kill", epsilon: 0.05, kappa: "shift" } },
};

const NINE_TASK_VARIANTS: Study["variants"] = {
  adaptation: { policy: {} },
  "no adaptation": { policy: { adapt: "none" } },
  clairvoyant: { policy: { adapt: "none" }, clairvoyant: true },
};

export function paperStudies(): Record<StudyName, Study> {
  const example = (name: string): WorkloadDescription =>
    readWorkloadFile(join(__dirname, "../../examples/workloads", name));
  const nine = {
    workload: example("nine-tasks.json"),
    framesMs: [40, 48, 58, 64, 70, 76, 84, 94, 104, 116, 130, 150],
    variants: NINE_TASK_VARIANTS,
  };
  const short = { ...nine.workload, frames: [208, 42] };
  return {
    nineLong: { ...nine, title: "Nine tasks, long", seeds: 6 },
    four: {
      title: "Four tasks",
      workload: example("four-tasks.json"),
      framesMs: [22, 26, 29, 32, 35, 38, 41, 45, 50, 55, 60, 70],
      seeds: 300,
      variants: FOUR_TASK_VARIANTS,
    },
    nineShort: { ...nine, title: "Nine tasks, short", workload: short, seeds: 300 },
    nineMild: {
      ...nine,
      title: "Nine tasks, short, mild growth",
      workload: withMildGrowth(short),
      seeds: 300,
    },
  };
}

/** The tasks that double grow by half instead. */
function withMildGrowth({ frames, tasks }: WorkloadDescription): WorkloadDescription {
  const milder = (grown: CycleDistribution): CycleDistribution => {
    if (grown.kind !== "bursty" || grown.max === undefined) throw new Error("Expected a clipped bursty task");
    return { ...grown, mean: grown.mean * 0.75, deviation: grown.deviation * 0.75, max: grown.max * 0.75 };
  };
  return {
    frames,
    tasks: tasks.map(({ name, phases: [first, ...grown] }) => ({
      name,
      phases: [first, ...grown.map(milder)],
    })),
  };
}
