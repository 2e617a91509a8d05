/** Each claim of the paper, the test that we put it to, and what the figures say. */
import { estimate } from "../../toolchain/experiments/statistics";
import type { Measure } from "./results";
import { DELTAS, killing, type StudyName, suspending } from "./studies";

/** A variant's measure, for each seed. */
export type Samples = (variant: string, measure: Measure) => number[];

export interface Finding {
  holds: boolean;
  figures: string;
}

export interface Claim {
  claim: string;
  test: string;
  study: StudyName;
  judge(samples: Samples): Finding;
}

const SAME_ENERGY = 0.02;
const SAME_KILLING = 0.1;
const SAME_FAIRNESS = 0.05;
const CLOSE_ENERGY = 0.05;
const CLOSE_KILLING = 0.9;

const FAIRNESS = "fairnessLostJobs";
const percent = (share: number, decimals = 0): string => `${(100 * share).toFixed(decimals)}%`;
const rate = (share: number): string => (share === 0 ? "0%" : `${(100 * share).toPrecision(3)}%`);
const signed = (share: number): string => `${share < -5e-5 ? "−" : "+"}${percent(Math.abs(share), 2)}`;

function means(samples: Samples, variants: string[], measure: Measure): number[] {
  return variants.map((variant) => estimate(samples(variant, measure)).mean);
}

/** Seed for seed, and with 95% confidence. */
function isLower(samples: Samples, measure: Measure, variant: string, than: string): boolean {
  const others = samples(than, measure);
  const { mean, ci95 } = estimate(samples(variant, measure).map((value, seed) => value - others[seed]));
  return ci95 !== null && mean + ci95 < 0;
}

function alike(claim: string, pair: [string, string]): Claim {
  return {
    claim,
    test: `Energy within ${percent(SAME_ENERGY)}, killing rates within ${percent(SAME_KILLING)} of the greater, fairness within ${SAME_FAIRNESS}`,
    study: "four",
    judge(samples) {
      const [energy, kills, fairness] = (["energyJ", "killingRate", FAIRNESS] as const).map((measure) =>
        means(samples, pair, measure),
      );
      const change = energy[1] / energy[0] - 1;
      return {
        holds:
          Math.abs(change) <= SAME_ENERGY &&
          Math.abs(kills[0] - kills[1]) <= SAME_KILLING * Math.max(...kills) &&
          Math.abs(fairness[0] - fairness[1]) <= SAME_FAIRNESS,
        figures: `Energy ${signed(change)}, killed ${kills.map(rate).join(" and ")}, fairness ${fairness.map((each) => each.toFixed(2)).join(" and ")}`,
      };
    },
  };
}

function closeInKills(claim: string, study: StudyName): Claim {
  return {
    claim,
    test: `It closes ${percent(CLOSE_KILLING)} of the gap from no adaptation to clairvoyant, in the short run`,
    study,
    judge(samples) {
      const [never, adapting, clairvoyant] = means(
        samples,
        ["no adaptation", "adaptation", "clairvoyant"],
        "killingRate",
      );
      const closed = (never - adapting) / (never - clairvoyant);
      return {
        holds: never > clairvoyant && closed >= CLOSE_KILLING,
        figures: `Killed ${rate(adapting)}, against ${rate(never)} unadapted and ${rate(clairvoyant)} clairvoyant: ${percent(closed)} closed`,
      };
    },
  };
}

export const CLAIMS: Claim[] = [
  {
    claim: "δ trades fairness for kills",
    test: "From δ = 0 to δ = 1, the killing rate and the fairness both fall",
    study: "four",
    judge(samples) {
      const [strict, lax] = [killing(0), killing(1)];
      const kills = means(samples, [strict, lax], "killingRate").map(rate);
      const fairness = means(samples, [strict, lax], FAIRNESS).map((each) => each.toFixed(2));
      return {
        holds: isLower(samples, "killingRate", lax, strict) && isLower(samples, FAIRNESS, lax, strict),
        figures: `Killed ${kills.join(" → ")}, fairness ${fairness.join(" → ")}`,
      };
    },
  },
  {
    claim: "A large δ puts the losses on the last task",
    test: "From δ = 0 to δ = 1, its share of the lost jobs rises",
    study: "four",
    judge(samples) {
      const variants = DELTAS.map(killing);
      const lost = means(samples, variants, "lost");
      const shares = means(samples, variants, "lostByLastTask").map((jobs, index) => jobs / lost[index]);
      return {
        holds: shares[shares.length - 1] > shares[0],
        figures: `At δ = ${DELTAS.join(", ")}: ${shares.map((share) => percent(share)).join(", ")}`,
      };
    },
  },
  {
    claim: "δ = 0.2 is a good compromise",
    test: "Its killing rate is nearer that of δ = 1, and its fairness nearer that of δ = 0",
    study: "four",
    judge(samples) {
      const [kills, fairness] = (["killingRate", FAIRNESS] as const).map((measure) =>
        means(samples, [0, 0.2, 1].map(killing), measure),
      );
      const nearerLax = ([strict, middle, lax]: number[]): boolean =>
        Math.abs(middle - lax) < Math.abs(middle - strict);
      return {
        holds: nearerLax(kills) && !nearerLax(fairness),
        figures: `At δ = 0, 0.2 and 1: killed ${kills.map(rate).join(", ")}; fairness ${fairness.map((each) => each.toFixed(2)).join(", ")}`,
      };
    },
  },
  {
    claim: "δ does not affect energy",
    test: `All δ are within ${percent(SAME_ENERGY)}`,
    study: "four",
    judge(samples) {
      const energy = means(samples, DELTAS.map(killing), "energyJ");
      const spread = Math.max(...energy) / Math.min(...energy) - 1;
      return { holds: spread <= SAME_ENERGY, figures: `They differ by ${percent(spread, 2)}` };
    },
  },
  {
    claim: "Suspending loses fewer jobs than killing",
    test: "Its killing rate is lower, at δ = 0.2",
    study: "four",
    judge(samples) {
      const [kill, suspend] = means(samples, [killing(0.2), suspending(0.2)], "killingRate");
      return {
        holds: isLower(samples, "killingRate", suspending(0.2), killing(0.2)),
        figures: `Killed ${rate(kill)} → ${rate(suspend)}`,
      };
    },
  },
  {
    claim: "With suspension, δ = 0 is best",
    test: `No other δ has a lower killing rate, or saves over ${percent(SAME_ENERGY)} of the energy`,
    study: "four",
    judge(samples) {
      const variants = DELTAS.map(suspending);
      const energy = means(samples, variants, "energyJ");
      const saving = 1 - Math.min(...energy) / energy[0];
      const kills = means(samples, variants, "killingRate").map(rate);
      return {
        holds:
          saving <= SAME_ENERGY &&
          !variants.some((variant) => isLower(samples, "killingRate", variant, variants[0])),
        figures: `At δ = ${DELTAS.join(", ")}: killed ${kills.join(", ")}. The greatest saving is ${percent(saving, 2)}`,
      };
    },
  },
  {
    claim: "Adaptation is close to clairvoyant in energy",
    test: `Within ${percent(CLOSE_ENERGY)}, in the long run`,
    study: "nineLong",
    judge(samples) {
      const [adapting, clairvoyant] = means(samples, ["adaptation", "clairvoyant"], "energyJ");
      const change = adapting / clairvoyant - 1;
      return { holds: Math.abs(change) <= CLOSE_ENERGY, figures: `Energy ${signed(change)}` };
    },
  },
  closeInKills("Adaptation is close to clairvoyant in kills", "nineShort"),
  closeInKills("The same, with mild growth", "nineMild"),
  {
    claim: "Adapting uses less energy than not adapting",
    test: "Its energy is lower, in the long run",
    study: "nineLong",
    judge(samples) {
      const [adapting, never] = means(samples, ["adaptation", "no adaptation"], "energyJ");
      const kills = means(samples, ["adaptation", "no adaptation"], "killingRate").map(rate);
      return {
        holds: isLower(samples, "energyJ", "adaptation", "no adaptation"),
        figures: `Energy ${signed(adapting / never - 1)}, killed ${kills.join(" against ")}`,
      };
    },
  },
  alike("Resuming at the first slack ≈ at the end", [suspending(0), "resume at end"]),
  alike("The same, with the other jobs unhurried", ["at slack, unhurried", "at end, unhurried"]),
  alike("Shift ≈ bound", [suspending(0), "bound"]),
  alike("Stretching κ ≈ shifting κ", ["κ stretched", "κ shifted"]),
];
