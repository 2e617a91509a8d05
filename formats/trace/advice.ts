/** Refuses a table that is not plainly one of durations, with the options that would read it. */
import { InputError } from "../input-error";
import { argument, columnLabel, folded, LISTED_COLUMNS } from "./columns";
import { repeats, type Role, ROLES, type Roles } from "./roles";
import type { Column } from "./table/layout";

const DURATION_NAME = /dur|exec|cycles|elapsed|took|run ?time|cpu|wcet|latency/;

export function refusal(columns: Column[], roles: Roles, subject: string): InputError {
  const findings = columns
    .filter((column) => roles.of.has(column))
    .map((column) => `${columnLabel(column)} ${ROLES[roles.of.get(column)!]}`);
  const found = findings.slice(0, LISTED_COLUMNS).join(", ") || "more than one column could be the durations";
  return new InputError(`${subject}: ${found}. ${advice(columns, roles)}`);
}

/** It ends in the options, so that they can be pasted. */
function advice(columns: Column[], { of, spans }: Roles): string {
  const having = (role?: Role): Column[] => columns.filter((column) => of.get(column) === role);
  const option = (flag: string, chosen: Column[]): string => `${flag} ${argument(chosen, columns)}`;
  const [[task], [counts], rest] = [having("task"), having("counts"), having(undefined)];
  const forJobs = task ? `${option("--task-column", [task])} ` : "";
  const named =
    rest.find(({ name }) => DURATION_NAME.test(folded(name))) ??
    rest.find(({ name, unit }) => unit ?? /time/i.test(name));

  if (counts) {
    if (rest.length === 0) return "Write each bin as one number, its upper edge, and give --counts.";
    // Of a bin's two edges, the upper is the safe one.
    const bins = rest.findLast(({ index }) => index < counts.index) ?? rest[0];
    return `A histogram has lost the order of its jobs. To run them in a shuffled one, give ${forJobs}${option("--counts", [counts])} ${option("--columns", [bins])}`;
  }
  if (spans.length > 0 && !named) {
    const pairs = spans.slice(0, task ? 1 : LISTED_COLUMNS).map((pair) => option("--between", pair));
    return `To take the time from each start to its end, give ${forJobs}${pairs.join(" ")}`;
  }
  if (rest.length === 0) {
    return having("level").length > 0 && having("stamp").length > 0
      ? `A job is a pulse. If the level is 0 during it, give --pulses low, and else ${forJobs}--pulses high`
      : "That leaves no durations. Record how long each job takes, or name the columns that say so with --columns.";
  }
  if (task)
    return `For a table with a row for each job, give ${forJobs}${option("--columns", [named ?? rest[0]])}`;
  const labels = rest.length === 1 ? having("text").find(({ sample }) => repeats(sample)) : undefined;
  const perhaps = labels
    ? `If each row is a job of the task that it names, give ${option("--task-column", [labels])}. `
    : "";
  return `${perhaps}Name the tasks' columns with --columns, for instance ${option("--columns", rest)}`;
}
