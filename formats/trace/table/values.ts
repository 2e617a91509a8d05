/** Reads the chosen columns of every row. */
import { InputError } from "../../input-error";
import { quoted } from "../../files/text";
import { columnLabel } from "../columns";
import { type Column, type Layout, RULE } from "./layout";
import { type DecimalMark, isMissing, plainNumber, readNumber } from "./numbers";
import { Rows } from "./rows";

const MAX_VALUES = 50_000_000;
const SUMMARY_LABEL = /^(grand total|totals?|sum|mean|average|avg|median|max|min)\b/i;

export interface ValueRules {
  /** Undefined if the file leaves it open. */
  mark?: DecimalMark;
  unit?: string;
  missing?: "skip" | "zero";
}

export function readValues(
  text: string,
  layout: Layout,
  columns: Column[],
  rules: ValueRules,
  subject: string,
): Float64Array[] {
  const capacity = Math.min(countLines(text), Math.floor(MAX_VALUES / columns.length));
  const values = columns.map(() => new Float64Array(capacity + 1));
  const indexes = Int32Array.from(columns, ({ index }) => index);
  const markCode = rules.mark?.charCodeAt(0) ?? -1;
  const width = layout.columns.length;
  const labelled = layout.columns[0].kind === "text";
  const rows = new Rows(text, layout.separator, layout.aligned);
  const { starts, ends } = rows;
  let count = 0;
  let summaryLine = 0;
  while (rows.next()) {
    if (rows.line < layout.firstDataLine || rows.isComment()) continue;
    let usable = rows.width === width || isDataRow(rows, layout, rules, subject);
    for (let task = 0; usable && task < indexes.length; task++) {
      const index = indexes[task];
      let value = index < rows.width ? plainNumber(text, starts[index], ends[index], markCode) : NaN;
      if (Number.isNaN(value)) {
        value = unusualValue(rows, columns[task], rules, layout, subject);
        usable = !Number.isNaN(value);
      }
      values[task][count] = value;
    }
    if (!usable) continue;
    if (labelled) summaryLine = SUMMARY_LABEL.test(rows.cell(0)) ? summaryLine || rows.line : 0;
    if (++count > capacity)
      throw new InputError(`${subject} has over 50 million values. Use fewer rows or --columns.`);
  }
  if (count === 0)
    throw new InputError(
      `${subject} has a value missing in every row. Give --missing zero, or other --columns.`,
    );
  if (summaryLine > layout.firstDataLine) {
    throw new InputError(
      `${subject}, line ${summaryLine} looks like a total, not a frame. Remove it, or start it with #.`,
    );
  }
  return values.map((column) => column.subarray(0, count));
}

function countLines(text: string): number {
  let count = 1;
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) count++;
  return count;
}

function isRepeatedHeading(rows: Rows, layout: Layout): boolean {
  const source = rows.source();
  return layout.preamble.has(source.toLowerCase()) || RULE.test(source);
}

/** Judges a row that has more or fewer fields than the others. */
function isDataRow(rows: Rows, layout: Layout, rules: ValueRules, subject: string): boolean {
  const width = layout.columns.length;
  // Between real separators, a short row only lacks its last values. Between blanks, it could lack any.
  if (rows.width < width && !layout.aligned) return true;
  if (rows.width > width && /^(#|\/\/)/.test(rows.cell(width))) return true;
  if (isRepeatedHeading(rows, layout) || (rows.width < width && rules.missing === "skip")) return false;
  const cure =
    rows.width < width
      ? "Complete it, or give --missing skip to leave such rows out."
      : "Correct the row, or start it with #.";
  throw new InputError(
    `${subject}, line ${rows.line}: ${quoted(rows.source())} has ${rows.width} field${rows.width > 1 ? "s" : ""}, where the table has ${width}. ${cure}`,
  );
}

/** A cell that is more than plain digits. Returns NaN if its row is to be left out. */
function unusualValue(
  rows: Rows,
  column: Column,
  rules: ValueRules,
  layout: Layout,
  subject: string,
): number {
  const cell = rows.cell(column.index);
  if (rules.mark === "." && /^\d+(\.\d+)?(e[+-]?\d\d?)?$/i.test(cell) && cell.length < 64)
    return Number(cell);
  const fault = (problem: string): InputError =>
    new InputError(`${subject}, line ${rows.line}, ${columnLabel(column)}: ${problem}`);
  const reading = readNumber(cell.replace(/\s(#|\/\/).*/, "").trim());
  const possible = [reading["."], reading[","]].filter((value) => !Number.isNaN(value));
  if (possible.length === 0) {
    if (isRepeatedHeading(rows, layout)) return NaN;
    if (!isMissing(cell)) {
      throw fault(
        `${quoted(cell)} is not a number. Correct it, start the line with #, or choose other --columns.`,
      );
    }
    if (rules.missing) return rules.missing === "zero" ? 0 : NaN;
    throw fault(
      `the value is missing${cell && ` (${quoted(cell)})`}. Give --missing skip to leave such rows out, or --missing zero to count it as no work.`,
    );
  }
  const value = rules.mark ? reading[rules.mark] : possible[0];
  if (Number.isNaN(value)) {
    throw fault(
      `${quoted(cell)} does not fit the decimal mark "${rules.mark}". Correct it, or set the mark with --decimal.`,
    );
  }
  if (!rules.mark && possible.some((other) => other !== value)) {
    throw fault(
      `${quoted(cell)} is ${reading["."]} with --decimal point and ${reading[","]} with --decimal comma. Give one of them.`,
    );
  }
  if (reading.unit && reading.unit !== (rules.unit ?? "cycles")) {
    throw fault(
      `${quoted(cell)} is not in ${rules.unit ?? "cycles"}. Give --unit ${reading.unit}, and use one unit throughout.`,
    );
  }
  if (value < 0 || value === Infinity)
    throw fault(`${quoted(cell)} cannot be an amount of work. Correct it, or choose other --columns.`);
  return Math.abs(value);
}
