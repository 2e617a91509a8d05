/** Refuses a table that is not plainly one of durations, with the options that would read it. */
import { InputError } from "../input-error";
import { columnLabel, folded, LISTED_COLUMNS, reference } from "./columns";
import { CurableError, type Cure, flagsOf } from "./cure";
import { isPinName } from "./levels";
import { repeats, type Role, ROLES, type Roles } from "./roles";
import type { Column } from "./table/layout";

const DURATION_NAME = /dur|exec|cycles|elapsed|took|run ?time|cpu|wcet|latency/;

export function refusal(columns: Column[], roles: Roles, subject: string): InputError {
  const findings = columns
    .filter((column) => roles.of.has(column))
    .map((column) => `${columnLabel(column)} ${ROLES[roles.of.get(column)!]}`);
  const found = findings.slice(0, LISTED_COLUMNS).join(", ") || "more than one column could be the durations";
  const [lead, cure] = advice(columns, roles);
  const message = `${subject}: ${found}. ${lead}`;
  return cure ? new CurableError(message, cure) : new InputError(message);
}

function advice(columns: Column[], { of, spans }: Roles): [lead: string, cure?: Cure] {
  const having = (role?: Role): Column[] => columns.filter((column) => of.get(column) === role);
  const nameOf = (column: Column): string => reference(column, columns);
  const [[task], [counts], pins, rest] = [
    having("task"),
    having("counts"),
    having("level"),
    having(undefined),
  ];
  const forJobs = task && { taskColumn: nameOf(task) };
  const named =
    rest.find(({ name }) => DURATION_NAME.test(folded(name))) ??
    rest.find(({ name, unit }) => unit ?? /time/i.test(name));

  if (counts) {
    if (rest.length === 0) return ["Write each bin as one number, its upper edge, and give --counts."];
    // Of a bin's two edges, the upper is the safe one.
    const bins = rest.findLast(({ index }) => index < counts.index) ?? rest[0];
    const lead = "A histogram has lost the order of its jobs. To run them in a shuffled one, give";
    return [lead, { ...forJobs, counts: nameOf(counts), columns: [nameOf(bins)] }];
  }
  if (spans.length > 0 && !named) {
    const between = spans
      .slice(0, task ? 1 : LISTED_COLUMNS)
      .map(([a, b]) => [nameOf(a), nameOf(b)] as const);
    return ["To take the time from each start to its end, give", { ...forJobs, between }];
  }
  if (rest.length === 0 ? pins.length > 0 : !named && pins.some(isPinName))
    return [
      "A job is a pulse. If the level is 0 during it, give --pulses low, and else",
      { ...forJobs, pulses: "high" },
    ];
  if (rest.length === 0)
    return [
      "That leaves no durations. Record how long each job takes, or name the columns that say so with --columns.",
    ];
  if (task)
    return ["For a table with a row for each job, give", { ...forJobs, columns: [nameOf(named ?? rest[0])] }];
  const labels = rest.length === 1 ? having("text").find(({ sample }) => repeats(sample)) : undefined;
  const perhaps = labels
    ? `If each row is a job of the task that it names, give ${flagsOf({ taskColumn: nameOf(labels) })}. `
    : "";
  return [`${perhaps}Name the tasks' columns with --columns, for instance`, { columns: rest.map(nameOf) }];
}
