import { z } from "zod";
import { InputError } from "./input-error";
import type { CycleDistribution, WorkloadDescription } from "./synthetic";
import { readJson } from "./files/json";
import { quoted } from "./files/text";
import { versionCheck } from "./files/validate";
import type { RateChoices } from "./trace/options";
import { perTask } from "./trace/rates";

/** Version 1 has no rates. */
const WORKLOAD_FILE_VERSION = 2;
/** A workload is held in memory, at eight bytes a job. */
const MAX_JOBS = 50_000_000;

const cycles = z.number().min(0).max(1e15);
const clipped = { mean: cycles.min(1), deviation: cycles, min: cycles.optional(), max: cycles.optional() };

const distributionSchema = z.discriminatedUnion(
  "kind",
  [
    z.strictObject({ kind: z.literal("constant"), cycles }),
    z.strictObject({ kind: z.literal("uniform"), min: cycles, max: cycles }),
    z.strictObject({ kind: z.literal("normal"), ...clipped }),
    z.strictObject({ kind: z.literal("bursty"), ...clipped, burstFrames: z.number().positive() }),
  ],
  { error: 'give a "kind" of "constant", "uniform", "normal" or "bursty".' },
);

const workloadFileSchema = z.strictObject({
  version: z
    .int()
    .min(1)
    .refine(...versionCheck(WORKLOAD_FILE_VERSION))
    .optional(),
  about: z.string().optional(),
  frames: z.array(z.int().min(1)).min(1),
  tasks: z
    .array(
      z.strictObject({
        name: z.string().min(1),
        every: z.int().min(1).optional(),
        offset: z.int().min(0).optional(),
        phases: z.array(distributionSchema).min(1),
      }),
    )
    .min(1),
});

/** `chosen` takes the place of the file's own rates. */
export function readWorkloadFile(file: string, chosen: RateChoices = {}): WorkloadDescription {
  const { frames, tasks: written } = readJson(file, "workload file", workloadFileSchema);
  const names = written.map(({ name }) => name);
  const [every, offset] = (["every", "offset"] as const).map((key) =>
    perTask(chosen[key], names, `The workload file ${file}`, `--${key}`),
  );
  const tasks = written.map((task, index) => ({
    ...task,
    ...(every[index] !== undefined && { every: every[index] }),
    ...(offset[index] !== undefined && { offset: offset[index] }),
  }));
  const fault = findFault({ frames, tasks });
  if (fault) throw new InputError(`The workload file ${file}: ${fault}`);
  return { frames, tasks };
}

function findFault({ frames, tasks }: WorkloadDescription): string | undefined {
  const jobs = tasks.length * frames.reduce((sum, length) => sum + length);
  if (jobs > MAX_JOBS) return `it describes ${jobs} jobs, and the limit is ${MAX_JOBS}. Lower "frames".`;
  for (const [index, { name, phases, every = 1, offset = 0 }] of tasks.entries()) {
    if (offset % every >= jobs / tasks.length)
      return `tasks[${index}] has no job before the last frame. Lower its "offset".`;
    if (tasks.findIndex((task) => task.name === name) < index) {
      return `tasks[${index}] repeats the name ${quoted(name)}. Rename it.`;
    }
    if (phases.length > frames.length) {
      return `tasks[${index}] has ${phases.length} phases, and "frames" has ${frames.length}. Add the missing length to "frames".`;
    }
    const crossed = phases.findIndex(hasCrossedLimits);
    if (crossed >= 0) return `tasks[${index}].phases[${crossed}] has its min above its max. Swap them.`;
  }
  return undefined;
}

function hasCrossedLimits(distribution: CycleDistribution): boolean {
  return distribution.kind !== "constant" && (distribution.min ?? 0) > (distribution.max ?? Infinity);
}
