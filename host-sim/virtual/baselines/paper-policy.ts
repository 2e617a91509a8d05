import { DEFAULT_POLICY, type Policy } from "../../../firmware/policy";

/**
 * The paper's best: shift, suspend, δ = 0. Where it leaves the choice open, this takes what it calls the
 * safest. Every option that acts is named, so that a change to our defaults cannot move a baseline.
 */
export const PAPER_POLICY: Readonly<Policy> = {
  ...DEFAULT_POLICY,
  overrun: "suspend",
  delta: 0,
  epsilon: "off",
  window: "all",
  resume: "slack",
  resumeSpeed: "top",
  othersSpeed: "top",
  resumeOrder: "task",
  pastWorst: "unchanged",
  adapt: "shift",
  growth: 1,
  kappa: "stretch",
  forget: "off",
  replan: "off",
  boost: "off",
  headroom: 0,
  pace: "off",
  deepSleep: "off",
};
