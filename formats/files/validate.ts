/** Turns zod's findings into sentences that name the place and the cure. */
import type { core, ZodType } from "zod";
import { InputError } from "../input-error";
import { quoted } from "./text";

type Issue = core.$ZodIssue;

/** Returns the checked value, or throws an InputError that starts with `subject`. */
export function validate<Value>(value: unknown, schema: ZodType<Value>, subject: string): Value {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  // A newer version explains every other fault, and a misspelt key explains the missing one.
  const { issues } = result.error;
  const issue =
    issues.find(({ path }) => path.length === 1 && path[0] === "version") ??
    issues.find(({ code }) => code === "unrecognized_keys") ??
    issues[0];
  throw new InputError(`${subject}: ${describeIssue(issue, value, schema)}`);
}

/** One sentence on an issue that was found in `root`. With the schema, it lists the keys that exist. */
export function describeIssue(issue: Issue, root: unknown, schema?: ZodType): string {
  const place = issue.path.length > 0 ? keyPath(issue.path) : "the top level";
  const value = issue.path.reduce<unknown>((parent, key) => Object(parent)[key], root);
  if (issue.code === "unrecognized_keys") {
    const known = knownKeys(schema, issue.path);
    const cure = known.length > 0 ? `The keys there are ${known.join(", ")}.` : "Correct or remove it.";
    return `unknown key ${quoted(issue.keys[0])} at ${place}. ${cure}`;
  }
  const wanted = expectation(issue);
  if (wanted === undefined)
    return `${place} ${issue.code === "custom" ? "" : "is not valid: "}${issue.message}`;
  if (value === undefined) return `${place} is missing. Add it, as ${wanted}.`;
  return `${place} is ${shown(value)}. Make it ${wanted}.`;
}

const TYPE_NAMES: Record<string, string> = {
  int: "a whole number",
  number: "a number, with no quotes or unit",
  string: "text in quotes",
  boolean: "true or false",
  array: "a list in [ ]",
  tuple: "a list in [ ]",
  object: "an object in { }",
  record: "an object in { }",
};

function expectation(issue: Issue): string | undefined {
  switch (issue.code) {
    case "invalid_type":
      return TYPE_NAMES[issue.expected] ?? `a ${issue.expected}`;
    case "invalid_value":
      return issue.values.map(shown).join(" or ");
    case "too_small":
      return bound(issue.origin, issue.inclusive ? "at least" : "more than", issue.minimum);
    case "too_big":
      return bound(issue.origin, issue.inclusive ? "at most" : "less than", issue.maximum);
    case "invalid_union": {
      const choices = issue.errors.map(([first]) => (first.path.length > 0 ? undefined : expectation(first)));
      return choices.length > 0 && !choices.includes(undefined) ? choices.join(", or ") : undefined;
    }
    default:
      return undefined;
  }
}

function bound(origin: string, relation: string, limit: number | bigint): string {
  if (origin === "array") return `a list of ${relation} ${limit}`;
  if (origin === "string") return `text of ${relation} ${limit} character${limit === 1 ? "" : "s"}`;
  return `${relation} ${limit}`;
}

function shown(value: unknown): string {
  if (typeof value === "string") return quoted(value);
  if (typeof value === "function") return "a function";
  if (Array.isArray(value)) return `a list of ${value.length}`;
  return typeof value === "object" && value !== null ? "an object" : String(value);
}

function keyPath(path: PropertyKey[]): string {
  const step = (key: PropertyKey): string =>
    typeof key === "number"
      ? `[${key}]`
      : /^\w+$/.test(String(key))
        ? `.${String(key)}`
        : `[${quoted(String(key))}]`;
  return path.map(step).join("").replace(/^\./, "");
}

/** The parts of a zod definition that lead to a nested schema. */
interface Definition {
  shape?: Record<PropertyKey, ZodType>;
  element?: ZodType;
  valueType?: ZodType;
  innerType?: ZodType;
  in?: ZodType;
}

function knownKeys(schema: ZodType | undefined, path: PropertyKey[]): string[] {
  if (!schema) return [];
  const { shape, element, valueType, innerType, in: input } = schema.def as Definition;
  if (innerType ?? input) return knownKeys(innerType ?? input, path);
  if (path.length === 0) return Object.keys(shape ?? {});
  return knownKeys(shape?.[path[0]] ?? element ?? valueType, path.slice(1));
}

/** For the `version` key of a file that we read: refuses what a later release wrote. */
export function versionCheck(newest: number): [(version: number) => boolean, string] {
  return [
    (version) => version <= newest,
    `is newer than ${newest}, the last that this dvs reads. Update espruino-dvs.`,
  ];
}
