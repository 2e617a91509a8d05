import type { Summary } from "../../formats/summary";
import { type Estimate, estimate } from "./statistics";

export const MEASURE_NAMES = [
  "energyJ",
  "energyOverFloor",
  "lost",
  "killingRate",
  "lostCycles",
  "fairnessAllJobs",
  "fairnessLostJobs",
] as const;

export type MeasureName = (typeof MEASURE_NAMES)[number];
/** Of one run. */
export type Measures = Record<MeasureName, number>;
/** Of one run for each of several seeds. */
export type Estimates = Record<MeasureName, Estimate>;

export function measuresOf(summary: Summary, floorJ: number): Measures {
  const { energyJ, lost, killingRate, lostCycles, fairness } = summary;
  if (lostCycles === undefined || !fairness) throw new Error("Only a simulation knows what lost jobs needed");
  return {
    energyJ,
    energyOverFloor: energyJ === floorJ ? 1 : energyJ / floorJ,
    lost,
    killingRate,
    lostCycles,
    fairnessAllJobs: fairness.allJobs,
    fairnessLostJobs: fairness.lostJobs,
  };
}

export function estimatesOf(runs: Measures[]): Estimates {
  const entries = MEASURE_NAMES.map((name) => [name, estimate(runs.map((run) => run[name]))]);
  return Object.fromEntries(entries) as Estimates;
}
