/** Checks the policy options, which are the same for `dvs sim` and `defineApp`. */
import { z } from "zod";
import { DEFAULT_POLICY, type Policy } from "../firmware/policy";
import { InputError } from "./input-error";

const perTask = (each: z.ZodNumber): z.ZodType<number | number[]> => z.union([each, z.array(each)]);
const orOff = <Value>(schema: z.ZodType<Value>): z.ZodType<Value | "off"> =>
  z.union([z.literal("off"), schema]);
const share = z.number().min(0).max(1);
const onOff = z.enum(["on", "off"]);

export const POLICY_SCHEMAS: { [Name in keyof Policy]: z.ZodType<Policy[Name]> } = {
  overrun: z.enum(["kill", "suspend"]),
  delta: perTask(share),
  epsilon: orOff(perTask(share)),
  window: z.union([z.literal("all"), z.int().min(1)]),
  resume: z.enum(["end", "slack"]),
  resumeSpeed: z.enum(["top", "present", "global", "alpha", "urgency"]),
  globalWorst: orOff(perTask(z.number().positive())),
  alpha: z.number().min(0).max(1000),
  othersSpeed: z.enum(["planned", "top", "step", "step-each"]),
  resumeOrder: z.enum(["task", "random", "shortest", "fair"]),
  weights: perTask(z.number().positive()),
  leastSliceMs: z.number().min(0),
  seed: z.int().min(1).max(2147483646),
  pastWorst: z.enum(["unchanged", "top", "laxity"]),
  adapt: z.enum(["none", "bound", "shift"]),
  growth: z.number().min(1).max(1000),
  kappa: z.enum(["stretch", "shift"]),
  forget: orOff(z.int().min(1)),
  replan: onOff,
  replanDelay: z.int().min(0),
  boost: onOff,
  headroom: z.union([z.literal("auto"), z.number().min(0).max(1000)]),
  pace: onOff,
  deepSleep: onOff,
};

/**
 * Fills in the defaults, and checks what no single option shows. `spell` gives an option's name as the
 * user writes it, and `subject` says where.
 */
export function completePolicy(
  chosen: Partial<Policy>,
  taskCount: number,
  subject: string,
  spell: (name: keyof Policy) => string,
): Policy {
  const given = Object.entries(chosen).filter(
    ([name, value]) => name in DEFAULT_POLICY && value !== undefined,
  );
  const policy: Policy = { ...DEFAULT_POLICY, ...Object.fromEntries(given) };
  const refuse = (message: string): never => {
    throw new InputError(`${subject}: ${message}`);
  };
  for (const name of ["delta", "epsilon", "globalWorst", "weights"] as const) {
    const value = policy[name];
    if (typeof value === "object" && value.length !== taskCount) {
      refuse(
        `${spell(name)} has ${value.length} values for ${taskCount} tasks. Give one value, or one for each task.`,
      );
    }
  }
  if (policy.epsilon !== "off" && [policy.delta].flat().some((delta) => delta !== 0)) {
    refuse(
      `${spell("delta")} and ${spell("epsilon")} are two ways to place the time-outs. Leave one of them out.`,
    );
  }
  if (policy.resumeSpeed === "global" && policy.globalWorst === "off") {
    refuse(
      `${spell("resumeSpeed")} "global" needs the cycles that no job exceeds. Give them as ${spell("globalWorst")}.`,
    );
  }
  if (policy.forget !== "off" && policy.adapt === "none") {
    refuse(
      `a worst case that ${spell("forget")} has lowered could never rise again. Set ${spell("adapt")} to "shift" or "bound".`,
    );
  }
  return policy;
}
