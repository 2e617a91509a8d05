import type { Engine } from "./engines";

export type Verdict =
  | "right"
  | "refused"
  | "refused unbuilt"
  | "differs"
  | "not modelled"
  | "does not apply"
  | "left out"
  | "WRONG";

export interface Result {
  verdict: Verdict;
  /** The refusal, the listed differences, the reason for leaving it out, or what went wrong. */
  notes: string[];
  /** How often it was killed or suspended. */
  stops?: number;
}

export interface Test {
  /** Its path below the suite's folder. */
  name: string;
  text: string;
}

/** A result that needs no run, or the programs to run and how to judge what they print. */
export type Plan = Result | { programs: string[]; judge(outputs: string[]): Result };

export interface Suite {
  tests: Test[];
  plan(test: Test): Promise<Plan>;
  /** The listed differences that account for every one of a wrong test's failures, if there are such. */
  explain(test: Test, failures: string[]): string[] | undefined;
}

export async function runTests(suite: Suite, tests: Test[], engine: Engine): Promise<Result[]> {
  const plans: Plan[] = [];
  for (const test of tests) plans.push(await suite.plan(test));
  const outputs = engine(plans.flatMap((plan) => ("programs" in plan ? plan.programs : [])));
  return plans.map((plan) =>
    "programs" in plan ? plan.judge(outputs.splice(0, plan.programs.length)) : plan,
  );
}

/** A test that says that it comes from a fuzzer or a crash. */
export const FROM_A_CRASH = /fuzz|crash|segfault|assert(ion)? fail|stack overflow/i;
