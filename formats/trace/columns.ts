/** Which of a table's columns are tasks. */
import { InputError } from "../input-error";
import type { Column } from "./table/layout";
import { quoted } from "../files/text";

const LISTED_COLUMNS = 24;

function folded(name: string): string {
  return name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s_-]+/g, " ")
    .trim();
}

function withoutUnit(name: string): string {
  return folded(name).replace(/ ?[([][^([]*[)\]]$| ([mμun]?s|sec)$/, "");
}

function taskName({ name, index }: Column): string {
  return name || `task${index + 1}`;
}

export function columnLabel({ name, index }: Column): string {
  return name ? `column ${quoted(name)}` : `column ${index + 1}`;
}

/** Logs tell tasks apart by name, so a repeated one is numbered. */
export function taskNames(columns: Column[]): string[] {
  const names = new Set<string>();
  for (const column of columns) {
    let name = taskName(column);
    for (let copy = 2; names.has(name); copy++) name = `${taskName(column)} (${copy})`;
    names.add(name);
  }
  return [...names];
}

/** The column that an entry of --columns means. */
export function findColumn(wanted: string, columns: Column[], subject: string): Column {
  const tests: ((column: Column) => boolean)[] = [
    (column) => taskName(column) === wanted,
    (column) => String(column.index + 1) === wanted,
    (column) => folded(taskName(column)) === folded(wanted),
    (column) => withoutUnit(taskName(column)) === folded(wanted.replace(/^(#|%|\/\/)/, "")),
  ];
  const matches = tests.map((test) => columns.filter(test)).find((found) => found.length > 0) ?? [];
  if (matches.length === 1) return matches[0];
  const listed = (matches.length > 0 ? matches : columns).map(({ index, name }) =>
    name ? `${index + 1} ${quoted(name)}` : index + 1,
  );
  throw new InputError(
    `${subject} has ${matches.length > 0 ? "more than one" : "no"} column ${quoted(wanted)}. Give --columns ` +
      `names or numbers from: ${listed.slice(0, LISTED_COLUMNS).join(", ")}${listed.length > LISTED_COLUMNS ? ", ..." : ""}.`,
  );
}

/** Refuses a table in which some column is plainly no task's work. `values` has the columns of numbers. */
export function refuseOtherColumns(
  columns: Column[],
  values: Map<Column, Float64Array>,
  subject: string,
): void {
  const roles = new Map<Column, string>();
  for (const column of columns) {
    const own = values.get(column);
    const others = [...values.values()].filter((other) => other !== own);
    const role = own
      ? others.length > 0 && indexRole(column, own, others)
      : column.kind === "text"
        ? "text"
        : "empty";
    if (role) roles.set(column, role);
  }
  const rest = new Map([...values].filter(([column]) => !roles.has(column)));
  for (const column of findTotals(rest)) roles.set(column, "a total");
  if (roles.size === 0) return;
  const findings = [...roles].map(
    ([column, role]) => `${columnLabel(column)} ${values.has(column) ? "looks like" : "is"} ${role}`,
  );
  const tasks = columns.filter((column) => !roles.has(column));
  const example = tasks.length > 0 ? `, for instance --columns ${columnsArgument(tasks, columns)}` : "";
  throw new InputError(
    `${subject}: ${findings.slice(0, LISTED_COLUMNS).join(", ")}. Name the tasks' columns with --columns${example}`,
  );
}

/** Ready to paste into a shell: a name that would not survive that goes by its number. */
function columnsArgument(tasks: Column[], all: Column[]): string {
  const isSafe = ({ name }: Column): boolean =>
    /^\p{L}[\p{L}\p{N} _.&()[\]/+:-]*$/u.test(name) &&
    all.filter((other) => other.name === name).length === 1;
  const list = tasks.map((column) => (isSafe(column) ? column.name : column.index + 1)).join(",");
  return /^[\w,.-]+$/.test(list) ? list : `"${list}"`;
}

const STAMP_NAME = /time ?stamp|^(date ?time|epoch|unix ?time|uptime)$/;
const CLOCK_NAME =
  /^(t|ts|time|date|stamp|clock|elapsed|elapsed time|start|release|millis|micros|ticks?|seconds|secs?|[mμu]?s)$/;
const COUNTER_NAME =
  /^(#|[nik]|no\.?|nr\.?|id|idx|index|row|seq|sequence|count|counter|unnamed: 0|n?(frame|sample|iter|iteration|step|run)s? ?(#|no\.?|nr|num|number|id|idx|index|count)?)$/;

/** Work can grow steadily too, so rising is never enough: it takes a telling name, or a start that no work has. */
function indexRole(column: Column, values: Float64Array, others: Float64Array[]): string | undefined {
  const name = withoutUnit(column.name);
  if (STAMP_NAME.test(name)) return "a time stamp";
  const [first, last] = [values[0], values[values.length - 1]];
  const countsUp = values.length > 1 && values.every((value, row) => value === first + row);
  if (COUNTER_NAME.test(name) && countsUp) return "a frame counter";
  // A clock or a counter starts again where two recordings were joined.
  const stalls = values.reduce((count, value, row) => count + Number(row > 0 && value <= values[row - 1]), 0);
  if (values.length < 2 || stalls > values.length / 20) return undefined;
  if (CLOCK_NAME.test(name)) return "a time stamp";
  if (/^(#|n?frame.*|index|idx|row|seq)$/.test(name) && COUNTER_NAME.test(name)) return "a frame counter";

  if (
    countsUp &&
    first <= 1 &&
    values.length >= 3 &&
    (values.length >= 10 || others.some((other) => other[0] > 10 * last))
  ) {
    return "a frame counter";
  }
  if (column.index > 0) return undefined;
  const isEpoch = [1, 1e3, 1e6, 1e9].some(
    (scale) => first > 1e9 * scale && last < Math.min(4e9 * scale, first * 1.001),
  );
  if (isEpoch && others.every((other) => first > 10 * other[0])) return "a time stamp";
  return !column.name && first === 0 && values.length >= 5 ? "a time stamp" : undefined;
}

function findTotals(columns: Map<Column, Float64Array>): Column[] {
  if (columns.size < 2) return [];
  const named = [...columns.keys()].filter(({ name }) => /\btotal\b/.test(folded(name)));
  if (named.length > 0 && named.length < columns.size) return named;
  const all = [...columns.values()];
  const isBusy = (values: Float64Array): boolean => values.some((value) => value > 0);
  if (all.filter(isBusy).length < 3) return [];
  const isSumOfOthers = (values: Float64Array): boolean => {
    // Whole numbers add up exactly. Fractions were each rounded for printing.
    const tolerance = values.every(Number.isInteger) ? 0 : 0.01;
    return values.every(
      (value, row) =>
        Math.abs(all.reduce((sum, other) => sum + other[row], 0) - 2 * value) <= tolerance * value,
    );
  };
  // Constants, ramps and phases can add up by chance. Values that wander cannot.
  const wanders = (values: Float64Array): boolean => {
    const head = values.subarray(0, 1000);
    return new Set(head.subarray(1).map((value, row) => Math.fround(value - head[row]))).size > 3;
  };
  return [...columns]
    .filter(
      ([{ name }, values]) =>
        (/^(sum|all|overall)$/.test(withoutUnit(name)) || wanders(values)) && isSumOfOthers(values),
    )
    .map(([column]) => column);
}
