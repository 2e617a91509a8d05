/** The profile file: measured cycles for each task, from which `dvs build` plans. */
import { z } from "zod";
import { largest } from "./workload";
import { readJson } from "./files/json";
import { versionCheck } from "./files/validate";

const PROFILE_FORMAT = "espruino-dvs/profile";
const PROFILE_VERSION = 1;

/** Cycle samples by task name. */
export type Profile = Record<string, number[]>;

export interface TaskSamples {
  name: string;
  /** The jobs that ran to their end. */
  cycles: number[];
  /** The jobs that were killed: each needed at least this much. */
  atLeast: number[];
}

export interface Measurements {
  /** Where the figures come from, for a reader. */
  source: string;
  frames: number;
  tasks: TaskSamples[];
}

const samples = z.array(z.number().nonnegative());
const schema = z.object({
  format: z.literal(PROFILE_FORMAT),
  version: z.int().refine(...versionCheck(PROFILE_VERSION)),
  tasks: z.array(z.object({ name: z.string(), cycles: samples, atLeast: samples.default([]) })),
});

export function readProfile(file: string): Profile {
  return toProfile(readJson(file, "profile", schema).tasks);
}

/** A killed job says something only if it outran every finished one. A task of which none finished is left out. */
export function toProfile(tasks: readonly TaskSamples[]): Profile {
  const entries = tasks
    .filter(({ cycles }) => cycles.length > 0)
    .map(({ name, cycles, atLeast }): [string, number[]] => {
      const longest = largest(cycles);
      return [name, [...cycles, ...atLeast.filter((bound) => bound > longest)]];
    });
  return Object.fromEntries(entries);
}

/** One line for each task, so that a change shows well in a diff. */
export function profileText({ source, frames, tasks }: Measurements): string {
  const head = JSON.stringify({ format: PROFILE_FORMAT, version: PROFILE_VERSION, source, frames });
  const lines = tasks.map((task) => `  ${JSON.stringify(task)}`);
  return `${head.slice(0, -1)},"tasks":[\n${lines.join(",\n")}\n]}\n`;
}
