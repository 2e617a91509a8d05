/** Reads the chosen columns of every row. */
import { InputError } from "../../input-error";
import { quoted } from "../../files/text";
import { columnLabel } from "../columns";
import { type Column, type Layout, RULE } from "./layout";
import { type DecimalMark, isMissing, plainNumber, readNumber } from "./numbers";
import { Rows } from "./rows";
import { cyclesPer, type Unit, unitOf } from "./units";

export const MAX_VALUES = 50_000_000;
const SUMMARY_LABEL = /^(grand total|totals?|sum|mean|average|avg|median|max|min)\b/i;

export interface ValueRules {
  /** Undefined if the file leaves it open. */
  mark?: DecimalMark;
  unit?: Unit;
  missing?: "skip" | "zero";
  topHz: number;
}

export interface Values {
  /** For each column, in its own unit. NaN where one is missing. */
  values: Float64Array[];
  /** Each row's line in the file. */
  lines: Int32Array;
}

export function readValues(
  text: string,
  layout: Layout,
  columns: Column[],
  rules: ValueRules,
  subject: string,
): Values {
  const capacity = Math.min(countLines(text), Math.floor(MAX_VALUES / columns.length));
  const values = columns.map(() => new Float64Array(capacity + 1));
  const indexes = Int32Array.from(columns, ({ index }) => index);
  const lines = new Int32Array(capacity + 1);
  const hasUnitBeside = columns.map(({ index }) => layout.columns[index + 1]?.kind === "units");
  const markCode = rules.mark?.charCodeAt(0) ?? -1;
  const width = layout.columns.length;
  const labelled = layout.columns[0].kind === "text";
  const rows = new Rows(text, layout.separator, layout.aligned);
  const { starts, ends } = rows;
  let count = 0;
  let summaryLine = 0;
  while (rows.next()) {
    if (rows.line < layout.firstDataLine || rows.isComment()) continue;
    const shape = rows.width === width ? "whole" : shapeOf(rows, layout, rules, subject);
    if (shape === "heading") continue;
    let hasText = false;
    for (let task = 0; task < indexes.length; task++) {
      const index = indexes[task];
      const isPlain = shape === "whole" && index < rows.width && !hasUnitBeside[task];
      let value = isPlain ? plainNumber(text, starts[index], ends[index], markCode) : NaN;
      if (Number.isNaN(value) && shape === "whole") {
        value = unusualValue(rows, columns[task], rules, layout, subject);
        hasText ||= Number.isNaN(value);
      }
      values[task][count] = value;
    }
    if (hasText && isRepeatedHeading(rows, layout)) continue;
    lines[count] = rows.line;
    if (labelled) summaryLine = SUMMARY_LABEL.test(rows.cell(0)) ? summaryLine || rows.line : 0;
    if (++count > capacity)
      throw new InputError(`${subject} has over 50 million values. Use fewer rows or --columns.`);
  }
  if (count === 0) throw new InputError(`${subject} has no row of numbers under its header. Check the path.`);
  if (summaryLine > layout.firstDataLine) {
    throw new InputError(
      `${subject}, line ${summaryLine} looks like a total, not a frame. Remove it, or start it with #.`,
    );
  }
  return { values: values.map((column) => column.subarray(0, count)), lines: lines.subarray(0, count) };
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
function shapeOf(
  rows: Rows,
  layout: Layout,
  rules: ValueRules,
  subject: string,
): "whole" | "heading" | "broken" {
  const width = layout.columns.length;
  // Between real separators, a short row only lacks its last values. Between blanks, it could lack any.
  if (rows.width < width && !layout.aligned) return "whole";
  if (rows.width > width && /^(#|\/\/)/.test(rows.cell(width))) return "whole";
  if (isRepeatedHeading(rows, layout)) return "heading";
  if (rows.width < width && rules.missing === "skip") return "broken";
  const cure =
    rows.width < width
      ? "Complete it, or give --missing skip to leave such rows out."
      : "Correct the row, or start it with #.";
  throw new InputError(
    `${subject}, line ${rows.line}: ${quoted(rows.source())} has ${rows.width} field${rows.width > 1 ? "s" : ""}, where the table has ${width}. ${cure}`,
  );
}

/** A cell that is more than plain digits. NaN if it holds no value. */
function unusualValue(
  rows: Rows,
  column: Column,
  rules: ValueRules,
  layout: Layout,
  subject: string,
): number {
  const cell = rows.cell(column.index);
  const beside = layout.columns[column.index + 1]?.kind === "units" ? rows.cell(column.index + 1) : "";
  if (!beside && rules.mark === "." && /^\d+(\.\d+)?(e[+-]?\d\d?)?$/i.test(cell) && cell.length < 64)
    return Number(cell);
  const fault = (problem: string): InputError =>
    new InputError(`${subject}, line ${rows.line}, ${columnLabel(column)}: ${problem}`);
  const reading = readNumber(cell.replace(/\s(#|\/\/).*/, "").trim());
  const possible = [reading["."], reading[","]].filter((value) => !Number.isNaN(value));
  if (possible.length === 0) {
    if (isMissing(cell) || isRepeatedHeading(rows, layout)) return NaN;
    throw fault(
      `${quoted(cell)} is not a number. Correct it, start the line with #, or choose other --columns.`,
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
  if (!Number.isFinite(value))
    throw fault(`${quoted(cell)} is too large. Correct it, or choose other --columns.`);
  if (beside && !unitOf(beside)) throw fault(`${quoted(beside)} is no unit. Write cycles, s, ms, us or ns.`);
  const [own, usual] = [unitOf(beside) ?? reading.unit, column.unit ?? rules.unit];
  if (!own || own === (usual ?? "cycles")) return value;
  if (usual) return (value * cyclesPer(own, rules.topHz)) / cyclesPer(usual, rules.topHz);
  throw fault(
    `${quoted(cell)} has a unit, and other cells have none. Say what they are in, such as with --unit ${own}`,
  );
}
