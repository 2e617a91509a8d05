/** Workloads drawn from a description: seeded distributions of cycles, in phases. */
import { uniformFloat64 } from "pure-rand/distribution/uniformFloat64";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";
import type { RandomGenerator } from "pure-rand/types/RandomGenerator";
import { ratesOf, releases, type Workload } from "./workload";

interface Clipped {
  mean: number;
  deviation: number;
  min?: number;
  max?: number;
}

export type CycleDistribution =
  | { kind: "constant"; cycles: number }
  | { kind: "uniform"; min: number; max: number }
  | ({ kind: "normal" } & Clipped)
  /** Log-normal, and each job resembles those of the last `burstFrames` or so. */
  | ({ kind: "bursty"; burstFrames: number } & Clipped);

export interface WorkloadDescription {
  /** The length of each phase. */
  frames: number[];
  /** A task with fewer distributions than there are phases keeps its last. */
  tasks: { name: string; every?: number; offset?: number; phases: CycleDistribution[] }[];
}

/** Each task draws from a stream of its own, so a change to one task leaves the others' jobs as they were. */
export function generateWorkload(description: WorkloadDescription, seed: number): Workload {
  const streams = xoroshiro128plus(seed);
  const starts = phaseStarts(description);
  const rates = ratesOf({
    every: description.tasks.map((task) => task.every ?? 1),
    offset: description.tasks.map((task) => task.offset ?? 0),
  });
  const cycles = description.tasks.map(({ phases }, task) => {
    streams.jump();
    const random = streams.clone();
    const column = new Float64Array(description.frames.reduce((sum, frames) => sum + frames));
    description.frames.forEach((frames, phase) => {
      const draw = sampler(phases[Math.min(phase, phases.length - 1)], random);
      for (let frame = 0; frame < frames; frame++) column[starts[phase] + frame] = Math.round(draw());
    });
    return rates.every ? column.map((need, frame) => (releases(rates, task, frame) ? need : 0)) : column;
  });
  return { tasks: description.tasks.map((task) => task.name), cycles, ...rates };
}

/** The first frame of each phase. */
export function phaseStarts({ frames }: WorkloadDescription): number[] {
  let end = 0;
  return frames.map((length) => (end += length) - length);
}

function sampler(distribution: CycleDistribution, random: RandomGenerator): () => number {
  switch (distribution.kind) {
    case "constant":
      return () => distribution.cycles;
    case "uniform":
      return () => distribution.min + uniformFloat64(random) * (distribution.max - distribution.min);
    case "normal":
      return () => clip(distribution.mean + distribution.deviation * standardNormal(random), distribution);
    case "bursty": {
      const logVariance = Math.log1p((distribution.deviation / distribution.mean) ** 2);
      const memory = Math.exp(-1 / distribution.burstFrames);
      let level = standardNormal(random);
      return () => {
        level = memory * level + Math.sqrt(1 - memory ** 2) * standardNormal(random);
        const factor = Math.exp(level * Math.sqrt(logVariance) - logVariance / 2);
        return clip(distribution.mean * factor, distribution);
      };
    }
  }
}

function clip(cycles: number, { min = 0, max = Infinity }: Clipped): number {
  return Math.min(max, Math.max(min, cycles));
}

/** Box and Muller's transform. */
function standardNormal(random: RandomGenerator): number {
  const radius = Math.sqrt(-2 * Math.log(1 - uniformFloat64(random)));
  return radius * Math.cos(2 * Math.PI * uniformFloat64(random));
}
