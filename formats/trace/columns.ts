/** The names of a table's columns, and of the tasks that they become. */
import { InputError } from "../input-error";
import { quoted } from "../files/text";
import { splitUnit } from "./table/units";

export const LISTED_COLUMNS = 24;

export interface Named {
  index: number;
  /** Empty if it has none. */
  name: string;
}

export function folded(name: string): string {
  return name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s_-]+/g, " ")
    .trim();
}

export function withoutUnit(name: string): string {
  return folded(splitUnit(name).stem).replace(/ ?[([][^([]*[)\]]$/, "");
}

export function taskName({ name, index }: Named): string {
  return name || `task${index + 1}`;
}

export function columnLabel({ name, index }: Named): string {
  return name ? `column ${quoted(name)}` : `column ${index + 1}`;
}

/** Logs tell tasks apart by name, so a repeated one is numbered. */
export function distinctNames(wanted: string[]): string[] {
  const names = new Set<string>();
  for (const first of wanted) {
    let name = first;
    for (let copy = 2; names.has(name); copy++) name = `${first} (${copy})`;
    names.add(name);
  }
  return [...names];
}

/** The column that a value of the option `flag` means. */
export function findColumn<Each extends Named>(
  wanted: string,
  columns: Each[],
  subject: string,
  flag: string,
  noun = "column",
): Each {
  const tests: ((column: Named) => boolean)[] = [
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
    `${subject} has ${matches.length > 0 ? "more than one" : "no"} ${noun} ${quoted(wanted)}. Give ${flag} ` +
      `names or numbers from: ${listed.slice(0, LISTED_COLUMNS).join(", ")}${listed.length > LISTED_COLUMNS ? ", ..." : ""}.`,
  );
}

export function findTask(wanted: string, tasks: string[], subject: string, flag: string): number {
  const named = tasks.map((name, index) => ({ name, index }));
  return findColumn(wanted.trim(), named, subject, flag, "task").index;
}

/** How an option names a column. A name that would not survive a shell goes by its number. */
export function reference({ name, index }: Named, all: Named[]): string {
  const isSafe =
    /^\p{L}[\p{L}\p{N} _.&()[\]/+:-]*$/u.test(name) &&
    all.filter((other) => other.name === name).length === 1;
  // A task that is called "2" would be found before the second.
  return isSafe || /^\d+$/.test(name) ? name : String(index + 1);
}
