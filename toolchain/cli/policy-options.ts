import { type Command, Option } from "commander";
import { DEFAULT_POLICY, type Policy } from "../../firmware/policy";
import { InputError } from "../../formats/input-error";
import type * as Schema from "../../formats/policy-schema";
import type * as Validate from "../../formats/files/validate";
import { lazy } from "./lazy";

/** The options as they were typed. */
export type PolicyFlags = Partial<Record<keyof Policy, string>>;

const HELP: Record<keyof Policy, [value: string, meaning: string]> = {
  overrun: ["kill|suspend", "what happens to a job at its time-out"],
  delta: ["X[,X...]", "time out this far from the next danger zone (0) towards the deadline (1)"],
  epsilon: ["off|X[,X...]", "time out by percentiles, leaving room for all but this share of later jobs"],
  window: ["all|K", "how many of the next tasks get only their percentile"],
  resume: ["end|slack", "resume after the last task, or at the first slack"],
  resumeSpeed: ["top|present|global|alpha|urgency", "the speed of a resumed job"],
  globalWorst: ["off|CYCLES[,CYCLES...]", "what no job ever exceeds"],
  alpha: ["X", "the share by which a suspended job is expected to pass its worst case"],
  othersSpeed: ["planned|top|step|step-each", "the speed of the others while a job waits"],
  resumeOrder: ["task|random|shortest|fair", "which waiting job goes on first"],
  weights: ["X[,X...]", "each task's share of a fair round"],
  leastSliceMs: ["MS", "the shortest slice of a fair round"],
  seed: ["N", "for a --workload, and for the random order"],
  pastWorst: ["unchanged|top|laxity", "the speed of a job that passes its worst case"],
  adapt: ["none|bound|shift", "how the plan follows a new worst case"],
  growth: ["X", "multiplies a killed job's cycles to guess its need"],
  kappa: ["stretch|shift", "how a percentile follows a new worst case"],
  forget: ["off|FRAMES", "lower a worst case that so many frames have not seen"],
  replan: ["on|off", "rebuild the plan when the load drifts"],
  replanDelay: ["FRAMES", "from a rebuild to its use"],
  boost: ["on|off", "start slowly, and go to top speed at the last safe moment"],
  headroom: ["auto|X", "boost in time for this share more than the worst case"],
  pace: ["on|off", "with boost, follow the recent load once the plan is out of date"],
  deepSleep: ["on|off", "allow Stop mode between frames"],
};

export const POLICY_NAMES = Object.keys(HELP) as (keyof Policy)[];

export function flagOf(name: keyof Policy): string {
  return `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

export function addPolicyOptions(command: Command): Command {
  for (const name of POLICY_NAMES) {
    const [value, meaning] = HELP[name];
    const help = `${meaning}: ${value} (default: ${DEFAULT_POLICY[name]})`;
    command.addOption(new Option(`${flagOf(name)} <value>`, help).helpGroup("Policy:"));
  }
  return command;
}

export function policyFromFlags(flags: PolicyFlags, taskCount: number): Policy {
  const { POLICY_SCHEMAS, completePolicy } = lazy<typeof Schema>("formats/policy-schema");
  const { describeIssue } = lazy<typeof Validate>("formats/files/validate");
  const chosen = POLICY_NAMES.flatMap((name) => {
    const text = flags[name];
    if (text === undefined) return [];
    const parsed = POLICY_SCHEMAS[name].safeParse(valueOf(text));
    if (parsed.success) return [[name, parsed.data]];
    const fault = describeIssue(parsed.error.issues[0], valueOf(text));
    throw new InputError(fault.replace("the top level", flagOf(name)).replace(/^\[/, `${flagOf(name)}[`));
  });
  return completePolicy(Object.fromEntries(chosen), taskCount, "The policy", flagOf);
}

function valueOf(text: string): string | number | number[] {
  const numbers = text.split(",").map((part) => (part.trim() === "" ? NaN : Number(part)));
  if (!numbers.every(Number.isFinite)) return text;
  return numbers.length === 1 ? numbers[0] : numbers;
}
