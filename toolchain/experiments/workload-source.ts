import { findPhaseStarts } from "../../host-sim/virtual/baselines/phases";
import { generateWorkload, phaseStarts, type WorkloadDescription } from "../../formats/synthetic";
import { frameCount, hasRates, type Workload } from "../../formats/workload";

/** A recording, which is the same for every seed, or a description to draw from. */
export type WorkloadSource = Workload | WorkloadDescription;

export function isRecording(source: WorkloadSource): source is Workload {
  return "cycles" in source;
}

export function workloadOf(source: WorkloadSource, seed: number): Workload {
  return isRecording(source) ? source : generateWorkload(source, seed);
}

export function hasSeveralRates(source: WorkloadSource): boolean {
  return hasRates(isRecording(source) ? source : { every: source.tasks.map(({ every = 1 }) => every) });
}

export function phaseStartsOf(source: WorkloadSource): number[] {
  return isRecording(source) ? findPhaseStarts(source) : phaseStarts(source);
}

export function frameCountOf(source: WorkloadSource): number {
  return isRecording(source) ? frameCount(source) : source.frames.reduce((sum, frames) => sum + frames);
}
