import { largest } from "../formats/workload";

/** How many cycles a task's jobs take: a few values, each with its probability. */
export interface Distribution {
  cycles: Float64Array;
  probability: Float64Array;
}

const MAX_BINS = 48;

/**
 * Few distinct values are kept as they are. Otherwise neighbours merge into their mean, in bins that are
 * narrow both in probability and in cycles, so that a long tail keeps its shape.
 */
export function distributionOf(samples: ArrayLike<number>): Distribution {
  const sorted = Float64Array.from(samples).sort();
  const distinct = sorted.reduce((count, value, index) => count + Number(value !== sorted[index - 1]), 0);
  const merges = distinct > MAX_BINS;
  const maxCount = merges ? sorted.length / (MAX_BINS / 2) : 0;
  const maxWidth = merges ? (sorted[sorted.length - 1] - sorted[0]) / (MAX_BINS / 2) : 0;
  const cycles: number[] = [];
  const probability: number[] = [];
  for (let first = 0, end = 0; first < sorted.length; first = end) {
    let excess = 0;
    const joins = (value: number): boolean =>
      value === sorted[first] || (end - first < maxCount && value - sorted[first] <= maxWidth);
    for (; end < sorted.length && joins(sorted[end]); end++) excess += sorted[end] - sorted[first];
    cycles.push(sorted[first] + excess / (end - first));
    probability.push((end - first) / sorted.length);
  }
  return { cycles: Float64Array.from(cycles), probability: Float64Array.from(probability) };
}

/** The greatest sample, in whole cycles. Never 0: even an empty job needs a moment of its own to start. */
export function worstOf(samples: ArrayLike<number>): number {
  return Math.ceil(Math.max(1, largest(samples)) - 1e-6);
}

/** κ(ε): the least number of cycles that no more than a share ε of the jobs exceed. */
export function percentileOf(samples: ArrayLike<number>, epsilon: number): number {
  const sorted = Float64Array.from(samples).sort();
  return sorted[Math.max(0, Math.ceil(sorted.length * (1 - epsilon) - 1e-9) - 1)];
}
